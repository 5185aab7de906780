"""Whether a finished study has failed. A job that records its failure lets all the others end."""

from pathlib import Path

import numpy as np

from schrodinger_tbc.errors import RunError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.runs.failure import failure_in
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Jobs, scan_path
from schrodinger_tbc.study.scans.settings import failures_name


def check_outcome(study: Study) -> None:
    """The failed runs of a custom method are removed, as its mending may lie outside its file."""
    faults: dict[str, str] = {}
    for job in (job for job in Jobs(study).compared if job.is_custom):
        if failure := failure_in(Path(job.path)):
            faults.setdefault(job.method.name, f"the method {job.method.name}: {failure['reason']}")
            Path(job.path).unlink()
    lines = [*faults.values()]
    for name, scan in study.scans.items():
        reasons = np.ravel(
            netcdf.read(Path(scan_path(study, name)), "scan")[failures_name(scan.parameters)]
        )
        if all(reasons):
            lines.append(f"every point of the scan {name} failed. At the first, {reasons[0]}")
    if lines:
        raise RunError("\n".join([*lines, "All else is finished, and the report is written"]))
