"""A scan's runs, gathered into one dataset."""

import numpy as np

from schrodinger_tbc.files.netcdf import Record, Variable, stamp
from schrodinger_tbc.study.collection import read_jobs
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import scan_jobs

SERIES = "energy", "outflow", "error_estimate"


def gather(study: Study, name: str) -> Record:
    scan = study.scans[name]
    columns: dict[str, list] = {key: [] for key in (*SERIES, "solve_seconds", "warnings")}
    for _, run in read_jobs(scan_jobs(study, name)):
        for key, column in columns.items():
            column.append(run[key] if key in SERIES else run.attrs.get(key, ""))
    kinds = run.variables | {
        "solve_seconds": Variable((), None, "time for the search and the run", "s"),
        "warnings": Variable((), None, "what the solver warned of, one to a line"),
    }
    variables = {key: Variable((key,), np.array(x), key) for key, x in scan.parameters.items()}
    shape = [len(values) for values in scan.parameters.values()]
    for key, column in columns.items():
        data = np.reshape(column, (*shape, *np.shape(column[0])))
        variables[key] = kinds[key]._replace(dims=(*scan.parameters, *kinds[key].dims), data=data)
    variables |= {key: kinds[key] for key in ("time", "side")}
    attrs = {"name": name, "tolerance": run.attrs["tolerance"]}
    return Record(variables, stamp("scan") | attrs | {"config": scan.model_dump_json()})
