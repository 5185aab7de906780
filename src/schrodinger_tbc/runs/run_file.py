"""The checks on reading a run's file back."""

from pathlib import Path

import numpy as np

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.problems.edges import axis_names
from schrodinger_tbc.runs.failure import reason_in

SETTINGS = "method", "nt", "t_max", "points", "domain", "pade_order"
TIME = ("time",)
ENERGY = "squared norm over its initial value"
OUTFLOW = "share of the initial squared norm that has left through the side"
ESTIMATE = "estimated L2 error over the initial field's norm"
INEXACT = "initial", "potential", "edges", "nonlinearity"
"""A run with any of these attributes has no exact solution."""


class FailedRunError(InputError):
    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(path, reason)
        self.path, self.reason = path, reason

    def __str__(self) -> str:
        return f"{self.path} holds no run, as its solve failed: {self.reason}"


def read_run(path: Path) -> Record:
    try:
        run = netcdf.read(path, "run")
    except InputError:
        if reason := reason_in(path):
            raise FailedRunError(path, reason) from None
        raise
    needed = ["time", "energy"]
    if run.attrs.keys().isdisjoint(INEXACT):
        needed += ["error", "energy_exact", "max_error"]
    if "snapshots" in run.attrs or "error" not in needed:
        needed += ["snapshot", *axis_names(np.size(run.attrs.get("points", 0))), "u_real", "u_imag"]
    if "tolerance" in run.attrs:
        needed += ["error_estimate", "outflow"]
    missing = [name for name in needed if name not in run.variables]
    missing += [name for name in (*SETTINGS, "solve_seconds") if name not in run.attrs]
    if missing:
        raise InputError(f"{path} is not a whole run: it lacks {', '.join(missing)}")
    for name in needed:
        if not np.isfinite(run[name]).all():
            raise InputError(f"{path} is damaged: {name} is not finite")
    if "error" in needed and run["max_error"] != run["error"].max():
        raise InputError(f"{path} is damaged: max_error is not the largest error")
    return run
