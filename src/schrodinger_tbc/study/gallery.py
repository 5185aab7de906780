"""Which figures a study has, what each is drawn from, and its caption."""

from dataclasses import dataclass

from schrodinger_tbc.runs.questions import ANSWERS
from schrodinger_tbc.study import jobs
from schrodinger_tbc.study.config import Contour, Study
from schrodinger_tbc.values import text_of

SCANS = "Scans"
SCAN_CAPTIONS = {
    "outflow": "The share of the initial squared norm that has left through each side by the end.",
    "energies": "The density in energy of what has left through each side.",
    "wavenumbers": "The squared modulus of the last field's Fourier transform over all space.",
    "observables": "The expectation of each observable at the end.",
    "overlaps": "The share of the initial squared norm that is in each state at the end.",
    "modes": "The modes' energies, and their rates of decay if they have any. A curve follows one "
    "mode by the overlap of its fields.",
    "scatter": "The transmission from the first side that has a channel, summed over its channels. "
    "In open space it is the cross section, and in a round geometry the phase shift.",
}


@dataclass(frozen=True)
class Exhibit:
    category: str
    caption: str
    inputs: list[str]
    contour: Contour | None = None
    run: jobs.Job | None = None
    scan: str = ""
    mapped: Contour | None = None


def gallery(study: Study) -> dict[str, Exhibit]:
    """By the figure's file name, without its ending."""
    exhibits = comparison_exhibits(study) if study.methods else {}
    if study.spectra:
        caption = (
            "Computed eigenvalues of the 2D generators. A positive real part would mean growth."
        )
        paths = [jobs.spectrum_path(study, boundary) for boundary in study.spectra]
        exhibits["spectra"] = Exhibit("Stability", caption, paths)
    for name in study.scans:
        exhibits |= scan_exhibits(study, name)
    return exhibits


def scan_exhibits(study: Study, name: str) -> dict[str, Exhibit]:
    scan = study.scans[name]
    middle = {
        key: x for axis in scan.axes_of_grid.values() for key, x in axis[len(axis) // 2].items()
    }
    job = jobs.scan_job(study, name, middle)
    where = "".join(f", {key} = {text_of(value)}" for key, value in middle.items())
    caption = f"One run of {name}{where}, or if that failed the nearest that did not."
    path = jobs.scan_path(study, name)
    kinds = [job.command]
    if job.command == "solve":
        kinds = ["outflow", *filter(scan.given.get, ANSWERS)]
    exhibits = {
        f"{kind}_{name}": Exhibit(SCANS, SCAN_CAPTIONS[kind], [path], scan=name) for kind in kinds
    }
    return exhibits | {f"run_{name}": Exhibit(SCANS, caption, [job.path, path], run=job, scan=name)}


def comparison_exhibits(study: Study) -> dict[str, Exhibit]:
    summary = [str(jobs.summary_path(study))]
    exhibits = {
        "convergence": Exhibit(
            "Accuracy",
            "Maximum error against the time step. A pale band marks each fitted window, and the "
            "grey guides have slopes 1 and 2.",
            summary,
        ),
        "error_evolution": Exhibit(
            "Accuracy", f"Relative error against time, with nt = {study.evolution.nt}.", summary
        ),
        "energy_content": Exhibit(
            "Fields", "The share of the exact solution's energy that is inside the domain.", summary
        ),
        "work_precision": Exhibit(
            "Cost",
            "Maximum error against processor time. Lower left is better. Timings scatter, so "
            "each curve's are smoothed by a fit of a time for the set-up and a time for the steps.",
            summary,
        ),
        "cost": Exhibit(
            "Cost",
            "Time for a solve and for one step, set-up included, against nt. Each point is the "
            "median over the profiles and speeds.",
            summary,
        ),
    }
    if study.sweeps.pade_order:
        caption = (
            "Error of TBC-NP-EXP against the Padé order, at scale 1 and at the automatic scale."
        )
        exhibits["pade_order"] = Exhibit("Accuracy", caption, summary)
    if study.sweeps.points:
        caption = "Error of TBC-NP-EXP against the number of LGL points on each axis."
        exhibits["point_count"] = Exhibit("Accuracy", caption, summary)
    if study.sweeps.extra_unknowns:
        caption = "Error of five boundaries against their extra unknowns on each side."
        exhibits["boundary_unknowns"] = Exhibit("Accuracy", caption, summary)
        caption = "The same runs against their processor time, which includes choosing parameters."
        exhibits["boundary_time"] = Exhibit("Cost", caption, summary)
    exhibits |= reflection_exhibits(study)
    for contour in study.contours:
        speed = text_of(contour.speed)
        caption = (
            f"Contours of {contour.scale:g} log₁₀|u| for {contour.profile} at speed {speed}, with "
            f"nt = {study.evolution.nt}. What a method shows and the exact solution lacks is error."
        )
        if paths := [job.path for job in jobs.contour_jobs(study, contour)]:
            name = f"contours_{contour.profile}_c{speed}"
            if study.problem(contour.profile):
                paths.append(jobs.reference_job(study, contour.profile, contour.speed).path)
            exhibits[name] = Exhibit("Fields", caption, paths, contour)
    return exhibits


def reflection_exhibits(study: Study) -> dict[str, Exhibit]:
    exhibits = {}
    for case in jobs.mapped_cases(study):
        if paths := [job.path for job in jobs.reflection_jobs(study, case.profile, case.speed)]:
            caption = (
                f"Each boundary's own error, with nt = {study.evolution.nt}. It is the gap to the "
                "same scheme in time with an exact boundary, in which the step's error cancels."
            )
            exhibits["reflection"] = Exhibit("Accuracy", caption, [str(jobs.summary_path(study))])
            speed = text_of(case.speed)
            caption = f"Where that gap lies, for {case.profile} at speed {speed}."
            exhibits[f"reflection_{case.profile}_c{speed}"] = Exhibit(
                "Fields", caption, paths, mapped=case
            )
    return exhibits
