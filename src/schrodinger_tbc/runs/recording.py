"""What a run's file holds."""

from typing import Any

import numpy as np

from schrodinger_tbc.digest import SOLVER, source_digest
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.methods.contract import Request, Solution
from schrodinger_tbc.problems.edges import axis_names, side_names
from schrodinger_tbc.runs.identity import identity
from schrodinger_tbc.runs.posing import Posed

TIME = ("time",)
ORDINALS = "first", "second", "third"


def run_record(posed: Posed, request: Request, solution: Solution) -> Record:
    variables = {
        "time": Variable(TIME, request.times, "time"),
        "energy": Variable(TIME, solution.energy, "squared norm over its initial value"),
    }
    if solution.error is not None:
        variables |= {
            "error": Variable(TIME, solution.error, "L2 error over the initial field's norm"),
            "energy_exact": Variable(TIME, solution.exact_energy, "energy of the exact solution"),
            "max_error": Variable((), solution.error.max(), "largest error over all time levels"),
        }
    if solution.error_estimate is not None:
        meaning = "estimated L2 error over the initial field's norm"
        variables["error_estimate"] = Variable((), np.float64(solution.error_estimate), meaning)
    if solution.outflow is not None:
        meaning = "share of the initial squared norm that has left through the side"
        variables |= {
            "side": Variable(("side",), side_names(len(solution.lines)), "side of the box"),
            "outflow": Variable(("side", *TIME), solution.outflow, meaning),
        }
    if len(request.snapshots):
        variables |= snapshots(posed, request, solution)
    return Record(variables, attributes(posed, solution))


def snapshots(posed: Posed, request: Request, solution: Solution) -> dict[str, Variable]:
    lines, fields, counts = solution.lines, solution.snapshots, posed.settings.samples
    grids = [(line.points, line.weights) for line in lines]
    if counts:
        grids = [line.even(count) for line, count in zip(lines, counts, strict=True)]
        fields = solution.snapshots_at([x for x, _ in grids])
    box = axis_names(len(lines))
    frames, where = ("snapshot", *box), "evenly spaced" if counts else "at the nodes"
    variables = {"snapshot": Variable(frames[:1], request.snapshots, "time of the snapshot")}
    for name, ordinal, (x, weights) in zip(box, ORDINALS, grids, strict=False):
        variables[name] = Variable((name,), x, f"{ordinal} coordinate, {where}")
        variables[f"weight_{name}"] = Variable((name,), weights, f"quadrature weight along {name}")
    variables["u_real"] = Variable(frames, fields.real, "real part of the field")
    variables["u_imag"] = Variable(frames, fields.imag, "imaginary part of the field")
    if source := posed.problem.potential:
        axes = [x for x, _ in grids]
        values, dims = source(*axes), box
        if source.moves:
            values = np.array([source(*axes, t=t) for t in request.snapshots.tolist()])
            dims = frames
        variables["potential"] = Variable(dims, values.real, "potential")
        if abs(values.imag).max() > 1e-13 * abs(values).max():
            variables["potential_imag"] = Variable(
                dims, values.imag, "imaginary part of the potential"
            )
    return variables


def attributes(posed: Posed, solution: Solution) -> dict[str, Any]:
    """The Padé settings are in every file, as they were in the first format."""
    settings = posed.settings
    usual = {"pade_order": settings.pade_order, "dt": settings.dt}
    found = {"points": [len(line) for line in solution.lines]} | solution.chosen
    version = {"solver_digest": source_digest(*SOLVER)}
    return netcdf.stamp("run") | identity(settings, posed.origins) | usual | found | version
