"""What a run's file holds."""

from typing import Any

import numpy as np

from schrodinger_tbc.digest import SOLVER, source_digest
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.inputs.named import ALIASED
from schrodinger_tbc.methods.contract import FILTERED, Request, Solution
from schrodinger_tbc.problems.edges import INFINITE, axis_names, side_names
from schrodinger_tbc.runs.aliasing import is_aliased
from schrodinger_tbc.runs.identity import identity
from schrodinger_tbc.runs.posing import Posed
from schrodinger_tbc.runs.run_file import ENERGY, ESTIMATE, OUTFLOW, TIME

PARTS = {"space": "grid", "boundary": "boundary", "time": "integration in time", "input": "input"}
ORDINALS = "first", "second", "third"


def run_record(posed: Posed, request: Request, solution: Solution) -> Record:
    series = solution.series
    variables = {
        "time": Variable(TIME, request.times, "time"),
        "energy": Variable(TIME, series.energy, ENERGY),
    }
    if series.error is not None:
        variables |= {
            "error": Variable(TIME, series.error, "L2 error over the initial field's norm"),
            "energy_exact": Variable(TIME, series.exact_energy, "energy of the exact solution"),
            "max_error": Variable((), series.error.max(), "largest error over all time levels"),
        }
    if solution.errors:
        variables["error_estimate"] = Variable((), np.sum([*solution.errors.values()]), ESTIMATE)
    for name, error in solution.errors.items():
        meaning = f"part of error_estimate that is due to the {PARTS[name]}"
        variables[f"error_{name}"] = Variable((), np.float64(error), meaning)
    if series.outflow is not None:
        variables |= {
            "side": Variable(("side",), side_names(len(solution.lines)), "side of the box"),
            "outflow": Variable(("side", *TIME), series.outflow, OUTFLOW),
        }
    if len(request.snapshots):
        variables |= snapshots(posed, request, solution)
    attrs = attributes(posed, solution)
    energies = np.interp(request.snapshots, request.times, series.energy)
    if (counts := posed.settings.samples) and is_aliased(solution, counts, energies):
        attrs[ALIASED] = "the last snapshot's samples cannot hold its waves"
    return Record(variables, attrs)


def snapshots(posed: Posed, request: Request, solution: Solution) -> dict[str, Variable]:
    lines, counts = [line.plain for line in solution.lines], posed.settings.samples
    if counts:
        grids = [line.even(count) for line, count in zip(lines, counts, strict=True)]
        fields = solution.snapshots_at([x for x, _ in grids])
    else:
        grids, fields = (
            [(line.points, line.weights) for line in lines],
            solution.on(lines).snapshots,
        )
    box = axis_names(len(lines))
    frames, where = ("snapshot", *box), "evenly spaced" if counts else "at the nodes"
    variables = {"snapshot": Variable(frames[:1], request.snapshots, "time of the snapshot")}
    for name, ordinal, (x, weights) in zip(box, ORDINALS, grids, strict=False):
        variables[name] = Variable((name,), x, f"{ordinal} coordinate, {where}")
        variables[f"weight_{name}"] = Variable((name,), weights, f"quadrature weight along {name}")
    axes, potential = [x for x, _ in grids], dict[str, Variable]()
    if FILTERED in solution.chosen and request.snapshots[0] == 0:
        fields[0] = posed.problem.initial(*axes)
    if source := posed.problem.potential:
        values, dims = source(*axes), box
        if source.is_time_dependent:
            values = np.array([source(*axes, t=t) for t in request.snapshots.tolist()])
            dims = frames
        if (is_wall := values.real > INFINITE).any():
            fields = np.where(is_wall, 0, fields)  # A curved wall's stand-in lets a little in.
        potential["potential"] = Variable(dims, np.where(is_wall, np.inf, values.real), "potential")
        if (abs(values.imag) > 1e-13 * abs(values).max(where=~is_wall, initial=0)).any():
            potential["potential_imag"] = Variable(
                dims, values.imag, "imaginary part of the potential"
            )
    fields = fields if posed.unit == 1 else posed.unit * fields
    variables["u_real"] = Variable(frames, fields.real, "real part of the field")
    variables["u_imag"] = Variable(frames, fields.imag, "imaginary part of the field")
    return variables | potential


def attributes(posed: Posed, solution: Solution) -> dict[str, Any]:
    """The Padé settings are in every file, as they were in the first format."""
    settings = posed.settings
    usual = {"pade_order": settings.pade_order, "dt": settings.dt}
    found = {"points": [len(line.plain) for line in solution.lines]} | solution.chosen
    problem = posed.problem
    for name in (name for name in ("initial", "potential") if name in posed.origins):
        found[f"{name}_analysis"] = getattr(problem, name).analysed_as(
            problem.domain, problem.t_max
        )
    version = {"solver_digest": source_digest(*SOLVER)}
    return netcdf.stamp("run") | identity(settings, posed.origins) | usual | found | version
