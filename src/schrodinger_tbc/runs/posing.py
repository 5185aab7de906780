"""From a run's options to its checked settings and its problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError, blaming, recorded_warnings, spelling
from schrodinger_tbc.inputs.sources import Given, Inputs
from schrodinger_tbc.methods.contract import Questions
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.scaling import in_own_unit
from schrodinger_tbc.runs.box import USUAL_TOLERANCE
from schrodinger_tbc.runs.declaration import Attributes
from schrodinger_tbc.runs.identity import identity
from schrodinger_tbc.runs.settings import RunSettings, check_start
from schrodinger_tbc.runs.stating import Statement
from schrodinger_tbc.runs.units.scales import Scales

EXTREME = 1e40
"""A duration in the solver's units. Its energies and their squares still fit into doubles."""


@dataclass
class Posed:
    settings: RunSettings
    problem: Problem
    identity: Attributes
    """With the digests of its files as they were when they were read."""
    warnings: list[str]
    unit: float = 1.0
    """The user's field is so many times the problem's."""
    questions: Questions = field(default_factory=Questions)
    scales: Scales | None = None
    """The settings are in the user's units, and the problem and the questions in the solver's."""

    def solver_times(self, times: Real) -> Real:
        return self.scales.time * times if self.scales else times


def pose(
    options: dict[str, Any], initial: Given | None = None, potential: Given | None = None
) -> Posed:
    """`initial` and `potential` may be among the options too."""
    options = {"initial": initial, "potential": potential} | options
    check_start(settings := RunSettings.parse(options))
    with recorded_warnings() as warnings:
        stated = Statement(settings, options)
        settings, inputs, scales = stated.settings, stated.inputs, stated.scales
        asked = stated.read(settings.sources("observables") | settings.sources("overlaps"))
        force = stated.forces(settings.t_max)
    time, energy = (scales.time, scales.energy) if scales else (1, 1)
    if not 1 / EXTREME < time * settings.t_max < EXTREME:
        raise SettingError("t_max", "is out of all proportion to the units of length and mass")
    domain, hamiltonian = settings.domain, stated.hamiltonian
    with recorded_warnings() as of_modes, spelling(scales.spelt if scales else None):
        named = inputs.named_modes(domain) | asked.named_modes(domain)
        modes = named_modes(hamiltonian, named, settings)
        initial = inputs.function("initial", domain, modes)
    problem = Problem(
        **vars(replace(hamiltonian, nonlinearity=energy * settings.nonlinearity)),
        initial=initial or profile_solution(settings, time),
        t_max=time * settings.t_max,
        force=force,
    )
    problem, unit = in_own_unit(problem)
    questions = questions_of(settings, asked, modes, energy)
    return Posed(
        settings, problem, identity(settings), warnings + of_modes, unit, questions, scales
    )


def questions_of(
    settings: RunSettings, asked: Inputs, modes: Mapping[int, SpatialFunction], energy: float
) -> Questions:
    def functions(setting: str) -> dict[str, SpatialFunction]:
        found = {
            key: asked.function(key, settings.domain, modes) for key in settings.sources(setting)
        }
        return {key.partition(".")[2]: function for key, function in found.items() if function}

    return Questions(
        energy * np.array(settings.energies) if settings.energies else None,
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
        indices, tolerance = set().union(*named.values()), settings.goal or USUAL_TOLERANCE
        return bound_states(hamiltonian, indices, tolerance, settings.outside == "level")


def profile_solution(settings: RunSettings, time: float) -> ExactSolution:
    for packet in settings.profile_packets:
        if not all(a < x < b for x, (a, b) in zip(packet.centre, settings.domain, strict=True)):
            reason = (
                f"must contain the packet at {packet.centre}, which has to vanish at the boundary"
            )
            raise SettingError("domain", reason)
    return ExactSolution(settings.profile_packets, (settings.speed or 0.0) / time)
