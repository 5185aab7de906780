"""What a run's file holds, and the checks on reading one back."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from schrodinger_tbc.compiled.arrays import Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record, Variable

if TYPE_CHECKING:
    from schrodinger_tbc.runs.observer import Observer
    from schrodinger_tbc.runs.problem import Problem

SETTINGS = "method", "nt", "t_max", "points", "domain", "pade_order", "pade_scale"
TIME, PLANE = ("time",), ("x1", "x2")


def run_record(
    problem: "Problem", observer: "Observer", potential: Real | None, scale: float, seconds: float
) -> Record:
    initial = observer.energy[0]
    variables = {
        "time": Variable(TIME, observer.times, "time"),
        "energy": Variable(TIME, observer.energy / initial, "squared norm over its initial value"),
    }
    if problem.exact:
        error, exact = np.sqrt(observer.misfit / initial), observer.exact_energy
        variables |= {
            "error": Variable(TIME, error, "L2 error over the initial field's norm"),
            "energy_exact": Variable(TIME, exact / exact[0], "energy of the exact solution"),
            "max_error": Variable((), error.max(), "largest error over all time levels"),
        }
    if levels := observer.snapshot_levels:
        frames, (x1, x2) = ("snapshot", *PLANE), observer.grid.points
        variables |= {
            "snapshot": Variable(frames[:1], observer.times[levels], "time of the snapshot"),
            "x1": Variable(PLANE[:1], x1, "first coordinate, at the LGL points"),
            "x2": Variable(PLANE[1:], x2, "second coordinate, at the LGL points"),
            "u_real": Variable(frames, observer.snapshots.real, "real part of the field"),
            "u_imag": Variable(frames, observer.snapshots.imag, "imaginary part of the field"),
        }
    if potential is not None:
        variables["potential"] = Variable(PLANE, potential, "potential")
    return Record(variables, attributes(problem) | {"pade_scale": scale, "solve_seconds": seconds})


def attributes(problem: "Problem") -> dict[str, Any]:
    settings = problem.settings
    attrs = netcdf.stamp("run") | {name: getattr(settings, name) for name in SETTINGS}
    attrs |= {"points": np.array(settings.points), "domain": np.ravel(settings.domain)}
    if settings.profile_packets:
        attrs |= {"profile": settings.profile or "custom", "speed": settings.speed}
    if settings.packets:
        attrs["packets"] = json.dumps([packet.model_dump() for packet in settings.packets])
    if settings.snapshots:
        attrs["snapshots"] = np.array(settings.snapshots)
    return attrs | {"dt": settings.dt} | problem.origins


def read_run(path: Path) -> Record:
    run = netcdf.read(path, "run")
    needed = ["time", "energy"]
    if "initial" not in run.attrs and "potential" not in run.attrs:
        needed += ["error", "energy_exact", "max_error"]
    if "snapshots" in run.attrs or "error" not in needed:
        needed += ["snapshot", *PLANE, "u_real", "u_imag"]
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
