"""From a run's options to its checked settings and its problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from schrodinger_tbc.errors import SettingError, blaming, recorded_warnings
from schrodinger_tbc.inputs.sources import Given, Inputs, function_of_time
from schrodinger_tbc.methods.contract import Questions
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.scaling import in_own_unit
from schrodinger_tbc.runs.box import USUAL_TOLERANCE, BoxSettings
from schrodinger_tbc.runs.settings import RunSettings, check_combination

Settings = TypeVar("Settings", bound=BoxSettings)


@dataclass
class Posed:
    settings: RunSettings
    problem: Problem
    origins: dict[str, str]
    """How the field and the potential were given."""
    warnings: list[str]
    unit: float = 1.0
    """The user's field is so many times the problem's."""
    questions: Questions = field(default_factory=Questions)


def read_inputs(
    model: type[Settings], options: dict[str, Any], sources: Mapping[str, Given | None]
) -> tuple[Settings, Inputs]:
    """Without a domain among the options, the coordinates of samples may give it."""
    settings = model.parse(options)
    given = {name: value for name, value in sources.items() if value is not None}
    inputs = Inputs(given, settings.edges, has_domain="domain" in options)
    if "domain" not in options and (extent := inputs.extent):
        settings = model.parse(options | {"domain": extent})
    return settings, inputs


def pose(options: dict[str, Any], initial: Given | None, potential: Given | None) -> Posed:
    check_combination(RunSettings.parse(options), initial is not None, potential is not None)
    with recorded_warnings() as warnings:
        settings, inputs = read_inputs(
            RunSettings, options, {"initial": initial, "potential": potential}
        )
        named = settings.named("observables") | settings.named("overlaps")
        asked = Inputs(named, settings.edges, has_domain=True)
    domain, edges = settings.domain, settings.edges
    hamiltonian = Hamiltonian(domain, edges, inputs.function("potential", domain))
    modes = named_modes(
        hamiltonian, inputs.named_modes(domain) | asked.named_modes(domain), settings
    )
    forces = settings.named("force").items()
    problem = Problem(
        domain,
        edges,
        hamiltonian.potential,
        settings.nonlinearity,
        initial=inputs.function("initial", domain, modes) or profile_solution(settings),
        t_max=settings.t_max,
        force=tuple(function_of_time(force, key, settings.t_max) for key, force in forces),
    )
    problem, unit = in_own_unit(problem)
    questions = questions_of(settings, asked, modes)
    return Posed(settings, problem, inputs.origins, warnings, unit, questions)


def questions_of(
    settings: RunSettings, asked: Inputs, modes: Mapping[int, SpatialFunction]
) -> Questions:
    def functions(setting: str) -> dict[str, SpatialFunction]:
        found = {
            key: asked.function(key, settings.domain, modes) for key in settings.named(setting)
        }
        return {key.partition(".")[2]: function for key, function in found.items() if function}

    return Questions(
        np.array(settings.energies) if settings.energies else None,
        [np.array(k) for k in settings.wavenumbers or ()],
        functions("observables"),
        functions("overlaps"),
    )


def named_modes(
    hamiltonian: Hamiltonian, named: Mapping[str, set[int]], settings: RunSettings
) -> dict[int, SpatialFunction]:
    """`named` has the numbers that each setting uses."""
    if not any(named.values()):
        return {}
    from schrodinger_tbc.runs.bound_states import bound_states  # Its import would slow other runs.

    with blaming(max(named, key=lambda name: max(named[name]))):
        return bound_states(
            hamiltonian, set().union(*named.values()), settings.goal or USUAL_TOLERANCE
        )


def profile_solution(settings: RunSettings) -> ExactSolution:
    for packet in settings.profile_packets:
        if not all(a < x < b for x, (a, b) in zip(packet.centre, settings.domain, strict=True)):
            reason = (
                f"must contain the packet at {packet.centre}, which has to vanish at the boundary"
            )
            raise SettingError("domain", reason)
    return ExactSolution(settings.profile_packets, settings.speed or 0.0)
