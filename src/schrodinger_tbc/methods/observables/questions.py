"""From a request's questions to the observers and the detectors that answer them."""

from collections.abc import Mapping
from dataclasses import replace

from schrodinger_tbc.methods.contract import (
    Detector,
    Findings,
    Observer,
    Request,
    Solution,
    Traces,
)
from schrodinger_tbc.methods.observables.expectations import Expectations
from schrodinger_tbc.methods.observables.far_field import FarField
from schrodinger_tbc.methods.observables.outflow_spectrum import OutflowSpectrum
from schrodinger_tbc.methods.observables.overlaps import Overlaps
from schrodinger_tbc.methods.observables.photoelectrons import Photoelectrons
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.problem import Problem


def equipped(
    problem: Problem, request: Request, motions: Mapping[int, Motion] | None = None
) -> Request:
    """Return the request with its observers and detectors. `motions` are those of a force term."""
    assert request.tolerance
    asked, observers, detectors = request.questions, list[Observer](), list[Detector]()
    if asked.observables:
        observers.append(Expectations(asked.observables, problem, request.times))
    if asked.overlaps:
        observers.append(Overlaps(asked.overlaps, problem, request.times))
    if asked.energies is not None and motions:
        motion = next(iter(motions.values()))
        detectors.append(Photoelectrons(asked.energies, problem, motion, request.tolerance))
    elif asked.energies is not None:
        detectors.append(OutflowSpectrum(asked.energies, problem.t_max, request.tolerance))
    if asked.wavenumbers:
        detectors.append(FarField(asked.wavenumbers, problem, request.tolerance))
    return replace(request, observers=observers, detectors=detectors)


def detected(problem: Problem, request: Request, solution: Solution, traces: Traces) -> Findings:
    """The traces are at the energies of each detector in turn."""
    findings, start = Findings(), 0
    for detector in request.detectors:
        own = slice(start, start := start + len(detector.energies.values))
        transforms = {side: each[own] for side, each in traces.transforms.items()}
        findings |= detector.read(problem, solution, Traces(transforms, traces.last))
    return findings
