"""One scattering problem, from its options to the contents of its file."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import recorded_warnings
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.methods.contract import Silent
from schrodinger_tbc.methods.scattering.contract import (
    Amplitudes,
    Scattering,
    ScatteringMatrix,
    ScatterRequest,
)
from schrodinger_tbc.methods.scattering.solver import ScatterSearch, scattered
from schrodinger_tbc.problems.edges import side_names
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.runs.answers import parts
from schrodinger_tbc.runs.identity import identity
from schrodinger_tbc.runs.progress import shown
from schrodinger_tbc.runs.recording import field_variables
from schrodinger_tbc.runs.scatter_settings import ScatterSettings
from schrodinger_tbc.runs.stating import Statement
from schrodinger_tbc.runs.timing import Forecast, conditions, thread_limit, timed
from schrodinger_tbc.runs.units.outward import in_user_units
from schrodinger_tbc.runs.units.scales import Scales
from schrodinger_tbc.space.tensor import interpolated

FIRST_TRIALS = {1: 1, 2: 4}
"""A whole search takes about so many times as long as its first trial, by the number of axes."""
E = ("E",)


@dataclass
class PosedScattering:
    settings: ScatterSettings
    hamiltonian: Hamiltonian
    warnings: list[str]
    scales: Scales | None

    @property
    def request(self) -> ScatterRequest:
        given, factor = self.settings, self.scales.energy if self.scales else 1.0
        energies, states = (factor * np.array(x or []) for x in (given.energies, given.states))
        angles, is_level = np.radians(given.angles or []), given.outside == "level"
        return ScatterRequest(
            energies, states, angles, given.tolerance, given.most_points, is_level
        )


def pose_scattering(options: dict[str, Any]) -> PosedScattering:
    with recorded_warnings() as warnings:
        stated = Statement(ScatterSettings.parse(options), options)
    return PosedScattering(stated.settings, stated.hamiltonian, warnings, stated.scales)


def forecast(posed: PosedScattering) -> Forecast:
    """It refuses the input that the search would."""
    with thread_limit():
        search = ScatterSearch(posed.hamiltonian, posed.request, Silent())
        seconds = FIRST_TRIALS[posed.settings.dimensions] * search.cost(search.first).seconds
    return Forecast(seconds, partial(scattered, posed.hamiltonian, posed.request))


def solve_scattering(posed: PosedScattering) -> Record:
    with (
        shown(bar=False) as progress,
        conditions(posed.warnings, posed.scales) as attrs,
        timed(attrs),
    ):
        record = scattering_record(posed, scattered(posed.hamiltonian, posed.request, progress))
    record.attrs |= attrs
    return in_user_units(record, posed.scales) if posed.scales else record


def scattering_record(posed: PosedScattering, found: Scattering) -> Record:
    given, box, answer = posed.settings, posed.hamiltonian, found.answer
    variables = {"E": Variable(E, np.array(given.energies), "energy")}
    if isinstance(answer, Amplitudes):
        variables.update(amplitude_variables(answer, given.angles or []))
        meaning = "estimated error of the amplitude, over its largest size"
    else:
        variables.update(channel_variables(answer, box.dimensions))
        meaning = "estimated largest error of an entry of S"
    variables["error_estimate"] = Variable(E, found.errors, meaning)
    if given.states:
        variables |= state_variables(posed, found)
    attrs = {"points": list(map(len, found.states.lines)), "solver_digest": solver_digest()}
    if box.potential:
        attrs["potential_analysis"] = box.potential.analysed_as(box.domain, 0.0)
    return Record(variables, netcdf.stamp("scattering") | identity(given) | attrs)


def channel_variables(found: ScatteringMatrix, dimensions: int) -> Iterator[tuple[str, Variable]]:
    names, numbers = np.array(side_names(dimensions)), np.arange(len(found.sides))
    for end, words in {"to": "the wave leaves", "from": "the wave comes in"}.items():
        yield f"{end}_side", Variable((f"{end}_side",), names, f"side by which {words}")
        yield f"{end}_channel", Variable((f"{end}_channel",), numbers, f"channel in which {words}")
    channel = ("channel",)
    yield "channel", Variable(channel, numbers, "number of the channel")
    yield "channel_side", Variable(channel, names[found.sides], "the channel's side", "")
    yield "channel_threshold", Variable(channel, found.thresholds, "energy at which it opens")
    yield from parts(
        "s", (*E, "to_channel", "from_channel"), found.entries, "the scattering matrix"
    )

    members = 1.0 * np.equal.outer(np.arange(len(names)), found.sides)
    transmission = members @ np.nan_to_num(abs(found.entries) ** 2) @ members.T
    counts = np.isfinite(found.entries.diagonal(axis1=1, axis2=2)) @ members.T
    meaning = "flux that leaves by one side, summed over the open channels of another"
    yield "transmission", Variable((*E, "to_side", "from_side"), transmission, meaning)
    yield "open_channels", Variable((*E, "from_side"), counts, "number of open channels")
    meaning = "flux that is absorbed or radiated, summed over the open channels"
    yield "loss", Variable((*E, "from_side"), counts - transmission.sum(axis=1), meaning)
    if found.phase_shifts is not None:
        yield "phase_shift", Variable(E, found.phase_shifts, "phase shift, from −π/2 to π/2", "rad")


def amplitude_variables(found: Amplitudes, angles: list[float]) -> Iterator[tuple[str, Variable]]:
    yield "angle", Variable(("angle",), np.array(angles), "angle from x1 towards x2", "degree")
    yield from parts("amplitude", (*E, "angle"), found.values, "the scattering amplitude")
    yield "cross_section", Variable(E, found.cross_sections, "total cross section of scattering")
    if found.absorption is not None:
        yield (
            "absorption_cross_section",
            Variable(E, found.absorption, "cross section of absorption"),
        )


def state_variables(posed: PosedScattering, found: Scattering) -> dict[str, Variable]:
    (lines, values, errors), state = found.states, ("state_energy",)
    leading = (*state, "from_channel") if isinstance(found.answer, ScatteringMatrix) else state

    def fields_at(axes: list[Any]) -> Any:
        fields = interpolated(lines, values.reshape(-1, *values.shape[2:]), axes)
        return fields.reshape(*values.shape[: len(leading)], *fields.shape[1:])

    return {
        "state_energy": Variable(state, np.array(posed.settings.states), "energy of the state"),
        "field_error": Variable(state, errors, "estimated L2 error of the fields, over their norm"),
    } | field_variables(posed.hamiltonian, lines, posed.settings.samples, leading, fields_at)
