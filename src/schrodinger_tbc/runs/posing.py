"""From a run's options to its checked settings and its problem."""

from dataclasses import dataclass
from typing import Any

from schrodinger_tbc.errors import SettingError, recorded_warnings
from schrodinger_tbc.inputs.sources import Given, Inputs
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.scaling import in_own_unit
from schrodinger_tbc.runs.settings import RunSettings, check_combination


@dataclass
class Posed:
    settings: RunSettings
    problem: Problem
    origins: dict[str, str]
    """How the field and the potential were given."""
    warnings: list[str]
    unit: float = 1.0
    """The user's field is so many times the problem's."""


def pose(options: dict[str, Any], initial: Given | None, potential: Given | None) -> Posed:
    settings = RunSettings.parse(options)
    check_combination(settings, initial is not None, potential is not None)
    given = {k: v for k, v in {"initial": initial, "potential": potential}.items() if v is not None}
    with recorded_warnings() as warnings:
        inputs = Inputs(given, settings.edges, has_domain="domain" in options)
        if "domain" not in options and (extent := inputs.extent):
            settings = RunSettings.parse(options | {"domain": extent})
    problem = Problem(
        settings.domain,
        settings.edges,
        inputs.function("potential", settings.domain),
        settings.nonlinearity,
        initial=inputs.function("initial", settings.domain) or profile_solution(settings),
        t_max=settings.t_max,
    )
    problem, unit = in_own_unit(problem)
    return Posed(settings, problem, inputs.origins, warnings, unit)


def profile_solution(settings: RunSettings) -> ExactSolution:
    for packet in settings.profile_packets:
        if not all(a < x < b for x, (a, b) in zip(packet.centre, settings.domain, strict=True)):
            reason = (
                f"must contain the packet at {packet.centre}, which has to vanish at the boundary"
            )
            raise SettingError("domain", reason)
    return ExactSolution(settings.profile_packets, settings.speed or 0.0)
