"""What a run's file holds."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.inputs.named import ALIASED
from schrodinger_tbc.methods.contract import FILTERED, Request, Series, Solution
from schrodinger_tbc.problems.edges import INFINITE, axis_names, side_names
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.runs.aliasing import is_aliased
from schrodinger_tbc.runs.answers import answers
from schrodinger_tbc.runs.posing import Posed
from schrodinger_tbc.runs.run_file import ENERGY, ESTIMATE, OUTFLOW, ROUND_AXES, TIME
from schrodinger_tbc.space.line import Line

PARTS = {"space": "grid", "boundary": "boundary", "time": "integration in time", "input": "input"}
ORDINALS = "first", "second", "third"


def run_record(posed: Posed, request: Request, solution: Solution) -> Record:
    """The request has the times that the user stated."""
    series = solution.series
    variables = series_variables(request.times, series)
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
    variables.update(answers(posed, solution))
    if len(request.snapshots):
        variables |= snapshots(posed, request, solution)
    attrs = attributes(posed, solution)
    energies = np.interp(request.snapshots, request.times, series.energy)
    if (counts := posed.settings.samples) and is_aliased(solution, counts, energies):
        attrs[ALIASED] = "the last snapshot's samples cannot hold its waves"
    return Record(variables, attrs)


def series_variables(times: Real, series: Series) -> dict[str, Variable]:
    variables = {
        "time": Variable(TIME, times, "time"),
        "energy": Variable(TIME, series.energy, ENERGY),
    }
    if series.error is not None:
        variables |= {
            "error": Variable(TIME, series.error, "L2 error over the initial field's norm"),
            "energy_exact": Variable(TIME, series.exact_energy, "energy of the exact solution"),
            "max_error": Variable((), series.error.max(), "largest error over all time levels"),
        }
    return variables


def snapshots(posed: Posed, request: Request, solution: Solution) -> dict[str, Variable]:
    def fields_at(axes: list[Real]) -> Complex:
        fields = solution.snapshots_at(axes)
        if FILTERED in solution.chosen and request.snapshots[0] == 0:
            fields[0] = posed.problem.initial(*axes)
        return fields if posed.unit == 1 else posed.unit * fields

    lines, frames = [line.plain for line in solution.lines], ("snapshot",)
    times = posed.solver_times(request.snapshots)
    return {
        "snapshot": Variable(frames, request.snapshots, "time of the snapshot")
    } | field_variables(
        posed.problem, lines, posed.settings.samples, frames, fields_at, times.tolist()
    )


def field_variables(
    hamiltonian: Hamiltonian,
    lines: Sequence[Line],
    counts: Sequence[int] | None,
    leading: tuple[str, ...],
    fields_at: Callable[[list[Real]], Complex],
    times: Sequence[float] = (),
) -> dict[str, Variable]:
    """The fields and V, with their coordinates: at the lines' nodes, or on so many even points."""
    grids = [(line.points, line.weights) for line in lines]
    if counts:
        grids = [line.even(count) for line, count in zip(lines, counts, strict=True)]
    box, variables = axis_names(len(lines)), dict[str, Variable]()
    frames, where = (*leading, *box), "evenly spaced" if counts else "at the nodes"
    meanings = [*ROUND_AXES] if hamiltonian.radius else [f"{n} coordinate" for n in ORDINALS]
    for name, meaning, (x, weights) in zip(box, meanings, grids, strict=False):
        variables[name] = Variable((name,), x, f"{meaning}, {where}")
        variables[f"weight_{name}"] = Variable((name,), weights, f"quadrature weight along {name}")
    axes, potential = [x for x, _ in grids], dict[str, Variable]()
    fields = fields_at(axes)
    if source := hamiltonian.potential:
        values, dims = source(*axes), box
        if source.is_time_dependent:
            values, dims = np.array([source(*axes, t=t) for t in times]), frames
        if (is_wall := values.real > INFINITE).any():
            fields = fields * ~is_wall + 0  # A curved wall's stand-in lets a little in.
        potential["potential"] = Variable(dims, np.where(is_wall, np.inf, values.real), "potential")
        if (abs(values.imag) > 1e-13 * abs(values).max(where=~is_wall, initial=0)).any():
            potential["potential_imag"] = Variable(
                dims, values.imag, "imaginary part of the potential"
            )
    variables["u_real"] = Variable(frames, fields.real, "real part of the field")
    variables["u_imag"] = Variable(frames, fields.imag, "imaginary part of the field")
    return variables | potential


def attributes(posed: Posed, solution: Solution) -> dict[str, Any]:
    """The Padé settings are in every file, as they were in the first format."""
    settings = posed.settings
    usual = {"pade_order": settings.pade_order, "dt": settings.dt}
    found = {"points": [len(line.plain) for line in solution.lines]} | solution.chosen
    problem = posed.problem
    given = {
        "initial": settings.initial is not None and problem.initial,
        "potential": problem.potential,
    }
    for name, function in given.items():
        if function:
            found[f"{name}_analysis"] = function.analysed_as(problem.domain, problem.t_max)
    version = {"solver_digest": solver_digest()}
    return netcdf.stamp("run") | posed.identity | usual | found | version
