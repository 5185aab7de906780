"""From a figure's name in a study's gallery to the files it needs and the code that draws it."""

import textwrap
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from xarray import Dataset

from schrodinger_tbc.figures import (
    contours,
    convergence,
    cost,
    evolution,
    reflection,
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
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.runs.comparison.task import Task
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
    "reflection": reflection.reflection,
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
    if case := exhibit.mapped:
        runs = read_jobs(jobs.reflection_jobs(study, case.profile, case.speed))
        return reflection.reflection_maps(
            {job.cell[0]: run.to_xarray().reflection_map for job, run in runs}
        )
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
    files = {
        dim: scan[dim].values for dim in scan.solve_seconds.dims if scan[dim].dtype.kind in "UO"
    }
    figure = FROM_SCAN[kind](
        scan.assign_coords({dim: np.arange(len(x)) for dim, x in files.items()})
    )
    if keys := [f"{dim} = {n}: {name}" for dim, x in files.items() for n, name in enumerate(x)]:
        figure.supxlabel(textwrap.fill(", ".join(keys), 110), size="small", parse_math=False)
    return figure


def draw_scanned_run(study: Study, name: str, wanted: jobs.Job) -> Figure:
    runs = jobs.scan_jobs(study, name)
    middle = [job.path for job in runs].index(wanted.path)
    nearest = sorted(range(len(runs)), key=lambda index: abs(index - middle))
    for _, run in read_jobs(runs[index] for index in nearest):
        if FAILURE not in run.attrs:
            return overview(run.to_xarray())
    return notice(f"Every run of {name} failed.")


def draw_contours(study: Study, contour: Contour) -> Figure:
    # Only this figure needs the numerics.
    from schrodinger_tbc.runs.comparison.job import truth_of
    from schrodinger_tbc.runs.posing import pose

    listed = jobs.contour_jobs(study, contour)
    runs = ((job, run) for job, run in read_jobs(listed) if FAILURE not in run.attrs)
    methods = {
        job.cell[0]: modulus(run.to_xarray().isel(snapshot=shown(run, contour)))
        for job, run in runs
    }
    if not methods:
        return notice("Every run failed.")
    like, posed = next(iter(methods.values())), pose(listed[0].options)
    truth = truth_of(listed[0].task or Task(), posed)
    exact = posed.unit * np.abs([*truth([like.x1.values, like.x2.values], like.snapshot.values)])
    return contours.contours(like.copy(data=exact), methods, contour.scale)


def shown(run: Record, contour: Contour) -> NDArray:
    """Return the snapshots that were asked for. A run without an exact solution adds its last."""
    return np.unique(abs(run["snapshot"] - np.array(contour.times)[:, None]).argmin(axis=1))
