"""A scan's runs, gathered into one dataset."""

import unicodedata

import numpy as np

from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.problems.edges import side_names
from schrodinger_tbc.runs.run_file import ENERGY, ESTIMATE, OUTFLOW, TIME
from schrodinger_tbc.study.collection import FAILURE, read_jobs
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import scan_jobs
from schrodinger_tbc.study.scans.settings import failures_name


def gather(study: Study, name: str) -> Record:
    """The numbers of a point that failed are NaN, and its reason is in `failures`."""
    scan, jobs = study.scans[name], scan_jobs(study, name)
    settings = jobs[0].shared_settings
    times, sides = np.linspace(0, settings.t_max, settings.nt), side_names(settings.dimensions)
    shape, count = [len(values) for values in scan.parameters.values()], len(jobs)
    kinds = {
        "energy": Variable(TIME, np.full((count, len(times)), np.nan), ENERGY),
        "outflow": Variable(
            ("side", *TIME), np.full((count, len(sides), len(times)), np.nan), OUTFLOW
        ),
        "error_estimate": Variable((), np.full(count, np.nan), ESTIMATE),
        "solve_seconds": Variable(
            (), np.full(count, np.nan), "time for the search and the run", "s"
        ),
        "warnings": Variable(
            (), np.full(count, "", object), "what the solver warned of, one to a line"
        ),
    }
    reasons, places = np.full(count, "", object), {job.path: j for j, job in enumerate(jobs)}
    for job, run in read_jobs(jobs):
        reasons[places[job.path]] = run.attrs.get(FAILURE, "")
        for key, kind in kinds.items():
            if key in run.variables or key in run.attrs:
                kind.data[places[job.path]] = run[key] if key in run.variables else run.attrs[key]
    kinds[failures_name(scan.parameters)] = Variable((), reasons, "why the solve failed, if it did")

    # NetCDF stores every name in this form.
    dims = [unicodedata.normalize("NFC", key) for key in scan.parameters]
    pairs = zip(dims, scan.parameters.values(), strict=True)
    variables = {dim: Variable((dim,), np.array(values), dim) for dim, values in pairs}
    for key, kind in kinds.items():
        data = kind.data.reshape((*shape, *kind.data.shape[1:]))
        variables[key] = kind._replace(dims=(*dims, *kind.dims), data=data)
    variables["time"] = Variable(TIME, times, "time")
    variables["side"] = Variable(("side",), sides, "side of the box")
    attrs = {"name": name, "tolerance": settings.goal}
    return Record(variables, stamp("scan") | attrs | {"config": scan.model_dump_json()})
