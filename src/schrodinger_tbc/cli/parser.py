"""The command line's grammar. Values stay text here: the settings models check them."""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from schrodinger_tbc.methods.catalogue import BOUNDARIES
from schrodinger_tbc.runs.declaration import Declared, Form, declarations
from schrodinger_tbc.runs.declared import SETTINGS
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.scatter_settings import ScatterSettings
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.runs.words import flag_of, spelt
from schrodinger_tbc.version import __version__

FORMULAS = [flag_of(name) for name, x in SETTINGS.items() if x.form is Form.SOURCE]
AXIS_FORMULAS = [flag_of(name) for name, x in SETTINGS.items() if x.form is Form.AXIS_SOURCES]
ARITY: dict[Form, dict[str, Any]] = {form: {"nargs": "+", "action": "extend"} for form in Form}
ARITY |= {Form.WORD: {}, Form.SOURCE: {}, Form.JSON: {}, Form.WORDS: {"nargs": "+"}}
OUTPUT: dict[str, Any] = {"type": Path, "metavar": "FILE", "help": "the NetCDF file to write"}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **options)
        # By itself, argparse takes -1e1 for an option.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def parse_line(self, words: list[str]) -> dict[str, Any]:
        """A formula such as -x1 would pass for an option, so it is joined to its own."""
        joined: list[str] = []
        # A study's one rule for its jobs calls `solve`.
        if words[:2] in (["solve", "--modes"], ["solve", "--scatter"]):
            words = [words[1].removeprefix("--"), *words[2:]]
        option = ""
        for word in words:
            if option in FORMULAS + AXIS_FORMULAS and re.match("-[^-]", word) and word != "-h":
                joined[len(joined) - (joined[-1] == option) :] = [f"{option}={word}"]
            elif option in AXIS_FORMULAS and joined[-1] != option and not word.startswith("-"):
                joined.append(f"{option}={word}")
            else:
                joined.append(word)
            option = word if word.startswith("--") else option
        return vars(self.parse_args(joined))

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}\nSee `{self.prog} --help`.\n")


def build_parser() -> Parser:
    parser = Parser(prog="tbc", description="Transparent boundaries for the Schrödinger equation.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, handler: str, purpose: str) -> Parser:
        subparser = commands.add_parser(name, help=purpose, description=purpose)
        subparser.set_defaults(handler=handler)
        return subparser

    solve = command("solve", "solve:solve", "solve one problem and write its NetCDF file")
    add_settings(solve, RunSettings, RunSettings.model_fields)
    solve.add_argument("--output", required=True, **OUTPUT)
    solve.add_argument(
        "--best-time", action="store_true", help="repeat a short solve, and record its best time"
    )

    modes = command("modes", "stationary:modes", "find bound states and resonances")
    add_settings(modes, ModeSettings, ModeSettings.model_fields)
    modes.add_argument("--output", **OUTPUT)

    scatter = command("scatter", "stationary:scatter", "find S-matrices and cross sections")
    add_settings(scatter, ScatterSettings, ScatterSettings.model_fields)
    scatter.add_argument("--output", **OUTPUT)

    # These are for a study's rules. With the job's key, a failure is written as the run's file.
    solve.add_argument("--task", help=argparse.SUPPRESS)
    for solver in (solve, modes, scatter):
        solver.add_argument("--scan-point", help=argparse.SUPPRESS)
        solver.add_argument("--copy", type=Path, help=argparse.SUPPRESS)

    show = command("show", "describe:show", "print a run's settings, error and time")
    show.add_argument("run", type=Path)

    command("methods", "describe:methods", "list the methods and when to choose each")

    plot = command("plot", "plot:plot", "draw a run, or animate its snapshots")
    plot.add_argument("run", type=Path)
    plot.add_argument("--output", type=Path, required=True, help="a .png, .pdf or .gif file")

    spectrum = command("spectrum", "spectrum:spectrum", "write the eigenvalues of a generator")
    spectrum.add_argument("--boundary", type=str.upper, choices=BOUNDARIES, required=True)
    add_settings(spectrum, RunSettings, ["domain", "pade_order"])
    points = "on each axis (default: 200 200, or 16 16 for HF-CP)"
    spectrum.add_argument("--points", nargs="+", metavar="N", help=points)
    spectrum.add_argument("--pade-scale", metavar="S", help="(default: 1)")
    spectrum.add_argument("--output", required=True, **OUTPUT)

    init = command("init", "init:init", "write a study that is ready for snakemake")
    init.add_argument("directory", type=Path)

    check = command("check", "check:check", "validate a study, and say what it will take")
    check.add_argument("files", nargs="*", type=Path, metavar="FILE", help="as for --configfile")

    stage = command("stage", "stage:stage", "one aggregate step of a study, as its rules call it")
    stage.add_argument("step", choices=["summary", "slopes", "figure", "report", "scan", "verdict"])
    stage.add_argument(
        "--study", required=True, help="the checked configuration, as JSON, or - to read it"
    )
    stage.add_argument("--scan", help="which scan to gather")
    stage.add_argument("--figure", help="which figure to draw")
    return parser


def add_settings(parser: Parser, model: type[Declared], names: Iterable[str]) -> None:
    for name in names:
        setting, default = declarations(model)[name], model.model_fields[name].default
        usual = f" (default: {spelt(default)})" if isinstance(default, int | float | str) else ""
        parser.add_argument(
            flag_of(name), metavar=setting.metavar, help=setting.help + usual, **ARITY[setting.form]
        )
