"""The `tbc` command: it finds the subcommand, and turns failures into messages."""

import gc
import io
import os
import sys
import warnings
from pkgutil import resolve_name

from schrodinger_tbc.cli.parser import build_parser
from schrodinger_tbc.errors import AccuracyWarning, InputError, RunError, SettingError, print_line

THREAD_VARIABLES = "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"
"""OpenBLAS and MKL fall back on the first, so their own variables still override it."""


def main(argv: list[str] | None = None) -> int:
    # The libraries read these once, when they load.
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"

    options = build_parser().parse_line(sys.argv[1:] if argv is None else argv)
    name = f"tbc {options.pop('command')}"

    def say(level: str, message: object) -> None:
        print_line(f"{name}: {level}: {message}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", AccuracyWarning)
            warnings.showwarning = lambda message, *_, **__: say("warning", message)
            resolve_name(f"schrodinger_tbc.cli.{options.pop('handler')}")(**options)
    except SettingError as error:
        option, _, entry = error.setting.split("[")[0].partition(".")
        place = f"--{option.replace('_', '-')} {entry}".strip()
        say("error", f"--{error}" if option == "packets" else f"{place}: {error.reason}")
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


def run() -> int:
    """`main`, for a process that ends with it."""
    # Collections that walk the libraries' many long-lived objects would double a short solve.
    gc.set_threshold(1_000_000)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may hold letters that the locale lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    status = main()
    gc.freeze()
    return status
