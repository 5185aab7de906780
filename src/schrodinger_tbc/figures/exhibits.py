"""From a figure's name in a study's gallery to the files it needs and the code that draws it."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from schrodinger_tbc.figures import contours, convergence, cost, evolution, spectra, sweeps
from schrodinger_tbc.figures.fields import modulus
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.problems.profiles import PROFILES
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.config import Contour, Study
from schrodinger_tbc.study.gallery import gallery
from schrodinger_tbc.study.summary import read_job

FROM_SUMMARY = {
    "convergence": convergence.convergence,
    "error_evolution": evolution.error_evolution,
    "energy_content": evolution.energy_content,
    "work_precision": cost.work_precision,
    "cost": cost.cost,
    "pade_order": sweeps.pade_order,
    "point_count": sweeps.point_count,
}


def draw(study: Study, name: str) -> Figure:
    exhibit = gallery(study)[name]
    if exhibit.contour:
        return draw_contours(study, exhibit.contour)
    if name == "spectra":
        return spectra.spectra(
            [netcdf.read(Path(p), "spectrum").to_xarray() for p in exhibit.inputs]
        )
    return FROM_SUMMARY[name](netcdf.read(jobs.summary_path(study), "summary").to_xarray())


def draw_contours(study: Study, contour: Contour) -> Figure:
    from schrodinger_tbc.problems.exact import ExactSolution  # Only this figure needs Numba.

    methods = {}
    for job in jobs.contour_jobs(study, contour):
        run = read_job(study, job)
        methods[job.method] = modulus(run.to_xarray()).values
    solution = ExactSolution((PROFILES | study.custom_profiles)[contour.profile], contour.speed)
    x1, x2, times = run["x1"], run["x2"], run["snapshot"]
    exact = np.abs([solution(x1, x2, t=t) for t in times])
    return contours.contours(x1, x2, times, exact, methods, contour.scale)
