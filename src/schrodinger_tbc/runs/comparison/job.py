"""From a task and its posed problem to the contents of its file."""

from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import without_warnings
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.problems.checks import check_potential_vanishes, check_resolved
from schrodinger_tbc.runs.comparison import custom
from schrodinger_tbc.runs.comparison.task import REFERENCE, REFLECTION, OwnFunction, Task
from schrodinger_tbc.runs.comparison.truth import Misfit, Truth, closed_form
from schrodinger_tbc.runs.posing import Posed
from schrodinger_tbc.runs.progress import shown
from schrodinger_tbc.runs.recording import run_record, series_variables
from schrodinger_tbc.runs.simulate import request_of
from schrodinger_tbc.runs.timing import conditions, timed

VARIABLES = {
    REFERENCE: "reference:reference_variables",
    REFLECTION: "reflection:reflection_variables",
}


def performed(task: Task, posed: Posed) -> Record:
    with shown(bar=False) as progress, conditions(posed.warnings, None) as attrs:
        request = request_of(posed)
        if task.kind in VARIABLES:
            work = resolve_name(f"{__package__}.{VARIABLES[task.kind]}")
            if not posed.settings.snapshots:
                request = replace(request, snapshots=request.snapshots[:0])
            with timed(attrs):
                record = Record(work(posed.problem, request, progress), stamp(task.kind, posed))
        elif task.custom:
            record = custom_record(task.custom, posed, request, truth_of(task, posed))
        else:
            record = judged_record(posed, request, truth_of(task, posed), progress)
    return Record(record.variables, record.attrs | attrs | task.labels)


def stamp(kind: str, posed: Posed) -> dict:
    return netcdf.stamp(kind) | posed.identity | {"solver_digest": solver_digest()}


def truth_of(task: Task, posed: Posed) -> Truth:
    if exact := posed.problem.exact:
        return closed_form(exact)
    from schrodinger_tbc.runs.comparison.reference import stored_truth  # It loads the controller.

    assert task.reference
    return stored_truth(netcdf.read(Path(task.reference), REFERENCE))


def judged_record(posed: Posed, request: Request, truth: Truth, progress: Progress) -> Record:
    """Its error is measured, so as for a profile, only a grid that is too coarse is warned of."""
    problem, times = posed.problem, dict[str, float]()
    check_potential_vanishes(problem)
    for name in ("initial", *["potential"] * bool(problem.potential)):
        check_resolved(problem, name, request.points)
    solver, *_ = map(resolve_name, request.method.modules)
    with without_warnings(), timed(times):
        solution = solver(
            problem, replace(request, observers=[Misfit(truth, request.times)]), progress
        )
    record = run_record(posed, request, solution)
    return Record(record.variables, record.attrs | times)


def custom_record(own: OwnFunction, posed: Posed, request: Request, truth: Truth) -> Record:
    function, attrs = custom.loaded_function(own), stamp("run", posed)
    with timed(attrs):
        misfit = Misfit(truth, request.times)
        series, snapshots = custom.custom_run(own, function, posed.problem, request, misfit)
    variables = series_variables(request.times, series)
    if snapshots:
        variables |= custom.snapshot_variables(snapshots, request.snapshots, posed.unit)
    return Record(variables, attrs | {"dt": request.dt})
