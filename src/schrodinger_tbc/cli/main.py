"""The `tbc` command: it finds the subcommand, and turns failures into messages."""

import sys
import warnings
from pkgutil import resolve_name
from typing import NoReturn

from schrodinger_tbc.cli import process
from schrodinger_tbc.cli.parser import build_parser
from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import AccuracyWarning, InputError, RunError, SettingError, print_line


def main(argv: list[str] | None = None) -> int:
    process.set_variables()
    options = build_parser().parse_line(sys.argv[1:] if argv is None else argv)
    name = f"tbc {options.pop('command')}"

    # Many of a study's jobs share its console.
    place = (
        f"{options['output']}: "
        if options.keys() & {"scan_point", "task"} and "output" in options
        else ""
    )
    if "output" in options:
        solver_digest()  # That of the code which runs, whatever is edited meanwhile.

    def say(level: str, message: object) -> None:
        print_line(f"{name}: {level}: {place}{message}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", AccuracyWarning)
            warnings.showwarning = lambda message, *_, **__: say("warning", message)
            resolve_name(f"schrodinger_tbc.cli.{options.pop('handler')}")(**options)
    except SettingError as error:
        option, _, entry = error.setting.split("[")[0].partition(".")
        flag = f"--{option.replace('_', '-')} {entry}".strip()
        say("error", f"--{error}" if option == "packets" else f"{flag}: {error.reason}")
        return 2
    except InputError as error:
        say("error", error)
        return 2
    except (RunError, MemoryError) as error:
        say("error", str(error) or "out of memory")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def run() -> NoReturn:
    """`main`, for a process that ends with it."""
    process.prepare("".join(sys.argv[1:2]))
    process.leave(main())
