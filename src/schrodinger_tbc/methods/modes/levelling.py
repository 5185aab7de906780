"""What it changes in the modes that V is levelled off outside the box."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, RunError, spelt_as, warn
from schrodinger_tbc.methods.adaptive.levelling import WIDEST, levelling_warning
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.parameters import CHECK_GAIN
from schrodinger_tbc.problems.analysis.outside import OUTWARDS, outside_values
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.widening import Unlevelled


class Outside(NamedTuple):
    """What V's change beyond one side could do."""

    axis: int
    side: int
    distance: float
    """How far out it matters."""
    shifts: Real
    """Of each eigenvalue, at most, by perturbation theory."""


def felt_sides(hamiltonian: Hamiltonian, trial: ModeTrial) -> Iterator[Outside]:
    """Those beyond which V could move a mode, or dips so low as to hold one that is wanted."""
    request, selection, k = trial.request, trial.selection, trial.resolution.window.wavenumber
    highest = min(selection.reach, selection.threshold)
    # Where too few were found, a rise could bind more.
    is_short = len(trial.modes) < request.count and request.near is None
    rates = np.nan_to_num(trial.bindings, posinf=0) ** 0.5
    for axis, side in np.argwhere(np.array(hamiltonian.edges) == OPEN).tolist():
        length = hamiltonian.lengths[axis]
        distances = np.linspace(0, WIDEST[hamiltonian.dimensions] * length, OUTWARDS)
        if (values := outside_values(hamiltonian, axis, side, distances, [0.0])) is None:
            return
        changes = np.nan_to_num(values - values[0]) * np.logical_and.accumulate(~np.isnan(values))
        dips = np.minimum(values[0].real, highest) - (values[0] + changes).real
        depths = np.maximum(dips.max(axis=1), is_short * changes.real.min(axis=1))

        # A decaying tail feels all of the change. An outgoing wave feels only its slope, over 2k.
        sizes = abs(changes).max(axis=1).clip(max=CHECK_GAIN * k**2)
        tails = np.exp(-2 * np.outer(rates, distances)) * sizes * distances[1]
        effects = np.where(rates[:, None] > 0, tails, abs(np.gradient(sizes)) / (2 * k))
        weights = np.array([mode.condition * mode.traces[2 * axis + side] for mode in trial.modes])
        beyond = weights[:, None] * np.cumsum(effects[:, ::-1], axis=1)[:, ::-1]
        matters = (beyond > trial.allowed[:, None] / CHECK_GAIN).any(axis=0)
        if (matters := matters | (depths > (np.pi / length / CHECK_GAIN) ** 2)).any():
            yield Outside(
                axis, side, max(distances[matters][-1], length / CHECK_GAIN), beyond[:, 0]
            )


def warn_of_levelling(
    hamiltonian: Hamiltonian, trial: ModeTrial, settle: Callable[[Hamiltonian], ModeTrial]
) -> None:
    """It is measured by a search in a wider box."""
    if not (hamiltonian.potential and (felt := list(felt_sides(hamiltonian, trial)))):
        return
    margins = np.zeros((hamiltonian.dimensions, 2))
    for axis, side, distance, _ in felt:
        margins[axis, side] = distance
    top, k, *_ = trial.resolution.window
    potential = Unlevelled(hamiltonian.potential, hamiltonian.domain, CHECK_GAIN * k**2, top)
    domain = tuple((low, high) for low, high in (hamiltonian.domain + margins * [-1, 1]).tolist())
    try:
        wide = settle(replace(hamiltonian, domain=domain, potential=potential))
        finding = difference(trial, wide, np.sum([each.shifts for each in felt], axis=0))
    except (InputError, RunError):
        finding = "may change the modes"
    if finding:
        warn(levelling_warning(hamiltonian.dimensions, [2 * a + s for a, s, *_ in felt], finding))


def difference(own: ModeTrial, wide: ModeTrial, bounds: Real) -> str:
    """A broad resonance may be hidden in the wider box, and then its bound has to serve."""
    count, energies = own.request.count, own.energies[: own.request.count]
    if own.request.near is None and len(wide.modes[:count]) != len(energies):
        return (
            f"changes the number of bound states from {len(wide.modes[:count])} to {len(energies)}"
        )
    if own.request.near is None:
        gaps, errors = abs(energies - wide.energies[:count]), wide.errors[:count]
    else:
        gaps = abs(energies[:, None] - wide.energies).min(axis=1, initial=np.inf)
        gaps = np.minimum(gaps, bounds[:count])
        errors = np.full(len(gaps), wide.errors.max(initial=0))
        is_nearer = wide.selection.reach < math.inf
        if is_nearer and own.selection.reach - wide.selection.reach > CHECK_GAIN * (
            bounds + own.allowed
        ).max(initial=0) + errors.max(initial=0):
            return "hides a nearer mode"
    is_changed = gaps > np.maximum(own.allowed[:count], own.errors[:count] + errors)
    return (
        f"changes an eigenvalue by about {spelt_as('energy', gaps[is_changed].max(), 2)}"
        if is_changed.any()
        else ""
    )
