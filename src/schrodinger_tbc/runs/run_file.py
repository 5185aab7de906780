"""The checks on reading a run's file back."""

from pathlib import Path

import numpy as np

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.problems.edges import axis_names
from schrodinger_tbc.runs.declared import SETTINGS
from schrodinger_tbc.runs.failure import failure_in
from schrodinger_tbc.runs.questions import ANSWERS

RUN_ATTRIBUTES = "method", "nt", "t_max", "points", "domain", "pade_order"
TIME = ("time",)
ENERGY = "squared norm over its initial value"
OUTFLOW = "share of the initial squared norm that has left through the side"
ESTIMATE = "estimated L2 error over the initial field's norm"
MODE = ("mode",)
MODE_VARIABLES = {
    "mode": "number of the mode",
    "eigenvalue_real": "real part of the eigenvalue",
    "eigenvalue_imag": "imaginary part of the eigenvalue",
    "eigenvalue_error": "estimated error of the eigenvalue",
    "error_estimate": "error of the eigenvalue over its size, or over its larger kinetic energy",
    "field_error": "estimated L2 error of the field",
}
WIDTH_ERROR = {"eigenvalue_imag_error": "estimated error of the eigenvalue's imaginary part"}
"""Release 1.3 wrote neither this nor `loss_error`."""
BEAM_VARIABLES = {
    "effective_index_real": "real part of the effective index",
    "effective_index_imag": "imaginary part of the effective index",
    "loss": "loss of power along the beam",
    "loss_error": "estimated error of the loss",
}
ROUND_AXES = {"radius": "r", "place along the axis": "z"}
"""How the coordinates of a round geometry are described, with their symbols."""
DISTANCE = "distance along the beam"
THRESHOLD = "least energy that can propagate outside the box"
INEXACT = [name for name, setting in SETTINGS.items() if setting.changes_equation]
"""A run with any of these attributes has no exact solution."""


class FailedRunError(InputError):
    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path, self.reason = path, reason

    def __str__(self) -> str:
        return f"{self.path} holds no run, as its solve failed: {self.reason}"


def read_run(path: Path) -> Record:
    """Read the file of a solve, of a search for modes, or of scattering."""
    try:
        run = netcdf.read(path, *CONTENTS)
    except InputError:
        if failure := failure_in(path):
            raise FailedRunError(path, str(failure["reason"])) from None
        raise
    needed, settings = CONTENTS[run.attrs["kind"]](run)
    missing = [name for name in needed if name not in run.variables]
    missing += [name for name in (*settings, "solve_seconds") if name not in run.attrs]
    if missing:
        raise InputError(f"{path} is not a whole run: it lacks {', '.join(missing)}")
    for name in needed:
        if not np.isfinite(run[name]).all():
            raise InputError(f"{path} is damaged: {name} is not finite")
    if "error" in needed and run["max_error"] != run["error"].max():
        raise InputError(f"{path} is damaged: max_error is not the largest error")
    return run


def run_contents(run: Record) -> tuple[list[str], tuple[str, ...]]:
    """The variables and the attributes that it must have."""
    needed = ["time", "energy"]
    if run.attrs.keys().isdisjoint(INEXACT):
        needed += ["error", "energy_exact", "max_error"]
    if "snapshots" in run.attrs or "error" not in needed:
        needed += ["snapshot", *field_names(run)]
    if "tolerance" in run.attrs:
        needed += ["error_estimate", "outflow"]
    needed += [name for key, names in ANSWERS.items() if key in run.attrs for name in names]
    return needed, RUN_ATTRIBUTES


def modes_contents(found: Record) -> tuple[list[str], tuple[str, ...]]:
    return [*MODE_VARIABLES, *field_names(found)], ("tolerance", "points", "domain")


def scattering_contents(found: Record) -> tuple[list[str], tuple[str, ...]]:
    """S and the states are NaN in closed channels, so they are not among these."""
    own = ["cross_section"] if "angles" in found.attrs else ["transmission", "channel_threshold"]
    return ["E", "error_estimate", *own], ("tolerance", "points", "domain")


CONTENTS = {"run": run_contents, "modes": modes_contents, "scattering": scattering_contents}
"""By the kind of file."""


def field_names(run: Record) -> list[str]:
    return [*axis_names(np.size(run.attrs.get("points", 0))), "u_real", "u_imag"]
