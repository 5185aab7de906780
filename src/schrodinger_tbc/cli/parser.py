"""The command line's grammar. Values stay text here: the settings models check them."""

import argparse
import re
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from schrodinger_tbc.methods.catalogue import BOUNDARIES
from schrodinger_tbc.version import __version__

FORMULAS = "--initial", "--potential", "--index", "--force"
UNITS = (
    "atomic, or a particle's mass, length, time and energy, or a beam's wavelength, index and "
    "length, as in 'mass=0.067 m_e' length=nm time=fs energy=meV"
)
DOMAIN = "each axis's two ends (default: -10 10)"


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **options)
        # By itself, argparse takes -1e1 for an option.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf)")

    def parse_line(self, words: list[str]) -> dict[str, Any]:
        """A formula such as -x1 would pass for an option, so it is joined to its own."""
        joined: list[str] = []
        if words[:2] == ["solve", "--modes"]:  # A study's one rule for its jobs calls `solve`.
            words = ["modes", *words[2:]]
        option = ""
        for word in words:
            if option in FORMULAS and re.match("-[^-]", word) and word != "-h":
                joined[len(joined) - (joined[-1] == option) :] = [f"{option}={word}"]
            elif option == "--force" and joined[-1] != option and not word.startswith("-"):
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
    add_hamiltonian_options(solve)
    add_problem_options(solve)
    add_questions(solve)
    add_grid_options(solve, "200 200; with a tolerance, the most to use")

    modes = command("modes", "modes:modes", "find bound states and resonances")
    add_hamiltonian_options(modes)
    add_mode_options(modes)

    show = command("show", "describe:show", "print a run's settings, error and time")
    show.add_argument("run", type=Path)

    command("methods", "describe:methods", "list the methods and when to choose each")

    plot = command("plot", "plot:plot", "draw a run, or animate its snapshots")
    plot.add_argument("run", type=Path)
    plot.add_argument("--output", type=Path, required=True, help="a .png, .pdf or .gif file")

    spectrum = command("spectrum", "spectrum:spectrum", "write the eigenvalues of a generator")
    spectrum.add_argument("--boundary", type=str.upper, choices=BOUNDARIES, required=True)
    add_grid_options(spectrum, "200 200, or 16 16 for HF-CP")

    init = command("init", "init:init", "write a study that is ready for snakemake")
    init.add_argument("directory", type=Path)

    check = command("check", "check:check", "validate a study, and say what it will take")
    check.add_argument("files", nargs="*", type=Path, metavar="FILE", help="as for --configfile")

    stage = command("stage", "stage:stage", "one aggregate step of a study, as its rules call it")
    stage.add_argument("step", choices=["summary", "slopes", "figure", "report", "scan"])
    stage.add_argument(
        "--study", required=True, help="the checked configuration, as JSON, or - to read it"
    )
    stage.add_argument("--scan", help="which scan to gather")
    stage.add_argument("--figure", help="which figure to draw")
    return parser


def add_hamiltonian_options(parser: Parser) -> None:
    add = parser.add_argument
    add("--potential", metavar="FORMULA|FILE", help="V. Files are NetCDF, .npy, .npz or .mat")
    add("--index", metavar="FORMULA|FILE", help="a beam's refractive index, in place of V")
    add("--units", nargs="+", action="extend", metavar="KEY=VALUE", help=UNITS)
    add("--dimensions", metavar="1|2|3", help="(default: 2)")
    add("--edges", nargs="+", metavar="KIND", help="open, wall, periodic or as in wall,open")
    add("--outside", metavar="level", help="V is meant to level off outside the box")
    add("--samples", nargs="+", metavar="N", help="keep the field on an even grid of this size")
    # For a scan's rules: a failure is written as the run's file. The value changes with the inputs.
    add("--scan-point", help=argparse.SUPPRESS)


def add_mode_options(parser: Parser) -> None:
    add = parser.add_argument
    add("--count", metavar="N", help="how many modes to find (default: 1)")
    add("--near", metavar="E", help="find those nearest to E, and not the lowest bound states")
    add("--tolerance", metavar="E", help="for each eigenvalue, relative (default: 1e-6)")
    add("--points", nargs="+", metavar="N", help="the most to use on each axis")
    add("--domain", nargs="+", metavar="END", help=DOMAIN)
    add("--output", type=Path, metavar="FILE", help="a NetCDF file to write")


def add_problem_options(parser: Parser) -> None:
    add = parser.add_argument
    add("--method", help="see `tbc methods` (default: TBC-NP-EXP)")
    add("--profile", help="CG-IIA, CG-IIB, HG-IIA or HG-IIB, or a name for --packets")
    add("--speed", help="the speed of the profile's packets")
    add("--packets", metavar="JSON", help="a profile of your own, as a list of packets")
    add("--initial", metavar="FORMULA|FILE", help="a field of your own, in place of a profile")
    add("--tolerance", metavar="E", help="the L² error to reach, from 1e-10 to 1e-1")
    add("--nonlinearity", metavar="G", help="g in i u_t + Δu = (V + g|u|²)u (default: 0)")
    add("--layer-points", metavar="K", help="a side's extra unknowns in an absorber (default: 30)")
    add("--nt", help="time levels, so Δt = t_max/(nt − 1) (default: 256, but the paper's need it)")
    add("--t-max", metavar="T", help="the final time (default: 5)")
    add("--best-time", action="store_true", help="repeat a short solve, and record its best time")
    add("--snapshots", nargs="+", action="extend", metavar="T", help="times to keep the field at")


def add_questions(parser: Parser) -> None:
    add = partial(parser.add_argument, nargs="+", action="extend")
    add("--energies", metavar="E", help="for the outflow's spectrum, or FIRST:LAST:COUNT[:log]")
    add("--wavenumbers", metavar="K", help="for the far field: a range or K,K,… for each axis")
    add("--observables", metavar="NAME=F", help="record the integral of F|u|², as in place=x")
    add("--overlaps", metavar="NAME=STATE", help="record the overlap, as in 'ground=mode(0)'")
    add("--force", metavar="F", help="a formula of t for each axis. It adds −F·x in all space")


def add_grid_options(parser: Parser, points: str) -> None:
    add = parser.add_argument
    add("--points", nargs="+", metavar="N", help=f"on each axis (default: {points})")
    add("--domain", nargs="+", metavar="END", help=DOMAIN)
    add("--pade-order", metavar="K", help="(default: 30)")
    add("--pade-scale", metavar="S|auto|band", help="(default: auto for TBC-NP-EXP, otherwise 1)")
    add("--output", type=Path, required=True, metavar="FILE", help="the NetCDF file to write")
