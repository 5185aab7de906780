"""From a figure's name in a study's gallery to the files it needs and the code that draws it."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from xarray import Dataset

from schrodinger_tbc.figures import (
    contours,
    convergence,
    cost,
    evolution,
    scans,
    spectra,
    spectrum_scans,
    sweeps,
)
from schrodinger_tbc.figures.fields import modulus
from schrodinger_tbc.figures.mode_scans import mode_curves
from schrodinger_tbc.figures.run import overview
from schrodinger_tbc.figures.scattering_scans import scattering_scan
from schrodinger_tbc.figures.style import notice
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.problems.profiles import PROFILES
from schrodinger_tbc.runs.questions import ANSWERS
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.collection import FAILURE, read_jobs
from schrodinger_tbc.study.config import Contour, Study
from schrodinger_tbc.study.gallery import SCANS, gallery

FROM_SUMMARY = {
    "convergence": convergence.convergence,
    "error_evolution": evolution.error_evolution,
    "energy_content": evolution.energy_content,
    "work_precision": cost.work_precision,
    "cost": cost.cost,
    "pade_order": sweeps.pade_order,
    "point_count": sweeps.point_count,
    "boundary_unknowns": sweeps.boundary_unknowns,
    "boundary_time": sweeps.boundary_time,
}
FROM_SCAN = {
    "outflow": scans.final_outflow,
    "modes": mode_curves,
    "scatter": scattering_scan,
    "energies": spectrum_scans.spectra,
    "wavenumbers": spectrum_scans.far_fields,
    "observables": scans.final_expectations,
    "overlaps": scans.final_overlaps,
}


def draw(study: Study, name: str) -> Figure:
    exhibit = gallery(study)[name]
    first = Path(exhibit.inputs[0])
    if exhibit.contour:
        return draw_contours(study, exhibit.contour)
    if exhibit.run:
        return draw_scanned_run(study, exhibit.scan, exhibit.run)
    if exhibit.category == SCANS:
        return draw_scan(name.split("_")[0], netcdf.read(first, "scan").to_xarray())
    if name == "spectra":
        files = [netcdf.read(Path(path), "spectrum") for path in exhibit.inputs]
        return spectra.spectra([file.to_xarray() for file in files])
    return FROM_SUMMARY[name](netcdf.read(first, "summary").to_xarray())


def draw_scan(kind: str, scan: Dataset) -> Figure:
    if kind in (*ANSWERS, "scatter") and scan.error_estimate.isnull().all():
        return notice(f"Every run of {scan.attrs['name']} failed.")
    return FROM_SCAN[kind](scan)


def draw_scanned_run(study: Study, name: str, wanted: jobs.Job) -> Figure:
    runs = jobs.scan_jobs(study, name)
    middle = [job.path for job in runs].index(wanted.path)
    nearest = sorted(range(len(runs)), key=lambda index: abs(index - middle))
    for _, run in read_jobs(runs[index] for index in nearest):
        if FAILURE not in run.attrs:
            return overview(run.to_xarray())
    return notice(f"Every run of {name} failed.")


def draw_contours(study: Study, contour: Contour) -> Figure:
    from schrodinger_tbc.problems.exact import ExactSolution  # Only this figure needs Numba.

    runs = read_jobs(jobs.contour_jobs(study, contour))
    methods = {job.method.name: modulus(run.to_xarray()) for job, run in runs}
    solution = ExactSolution((PROFILES | study.custom_profiles)[contour.profile], contour.speed)
    like = next(iter(methods.values()))
    exact = [solution(like.x1.values, like.x2.values, t=t) for t in like.snapshot.values]
    return contours.contours(like.copy(data=np.abs(exact)), methods, contour.scale)
