"""What it may change in the scattering that the terms are levelled off outside the box."""

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.adaptive.levelling import (
    WIDEST,
    ignored_terms_warning,
    levelling_warning,
)
from schrodinger_tbc.methods.scattering.trial import ScatterTrial
from schrodinger_tbc.methods.scattering.wording import spelt_energies
from schrodinger_tbc.methods.stationary.window import HIGHEST_CHANGE
from schrodinger_tbc.problems.analysis.outside import OUTWARDS, changes_along, outwards
from schrodinger_tbc.problems.terms.term import Side

FELT_SHARE = 1 / 10
"""A side is named if it has this share of the largest effect."""
FARTHEST = 1e3
"""In lengths of the box. A wave that leaves meets all that lies beyond, however far it is."""


def warn_of_levelling(trial: ScatterTrial) -> None:
    box, k = trial.resolution.mesh.hamiltonian, trial.resolution.window.wavenumber
    changes = {}
    for axis, side in box.open_sides:
        if found := outwards(box, axis, side, FARTHEST * box.lengths[axis], 0):
            changes[axis, side] = found.distances, changes_along(found.values)
    if sides := felt_sides(trial, changes):
        numbers = [2 * axis + side for axis, side in sides[0]]
        warn(levelling_warning(box.dimensions, numbers, f"may change {sides[1]}", has_tails=False))
    distances = np.linspace(0, WIDEST[box.dimensions] * max(box.lengths), OUTWARDS)
    for term in box.further_terms:
        changes = {
            s: (distances, term.ignored(box, s, distances, k)[:, None]) for s in box.open_sides
        }
        if sides := felt_sides(trial, changes):
            warn(ignored_terms_warning(term, box, *sides))


def felt_sides(
    trial: ScatterTrial, changes: dict[Side, tuple[Real, NDArray]]
) -> tuple[list[Side], str] | None:
    """Return the sides whose changes matter, with words for their effect by perturbation theory.

    Each side has some distances, and the changes up to those on (distance, line). If V falls far
    enough to open a closed side, the amplitude that tunnels out is the root of the effect.
    """
    box, k = trial.resolution.mesh.hamiltonian, trial.resolution.window.wavenumber
    strengths, rates, counts_from_origin = trial.own.exposure(trial.energies, trial.response)
    effects = np.zeros(strengths.shape)
    for side, (distances, values) in changes.items():
        steps = abs(np.diff(abs(values).max(axis=1).clip(max=HIGHEST_CHANGE * k**2)))
        x, column = distances[:-1][steps > 0], box.open_sides.index(side)
        reach, rate = counts_from_origin * (x + box.lengths[side[0]]), rates[:, column, None]
        weights = (reach + 1 / (2 * abs(rate))) * np.exp(-2 * rate.real * x)
        effect = strengths[:, column] * (weights @ steps[steps > 0])
        leaks = (rate.real > 0) & (rate.real**2 < -values[-1].real.min())
        effects[:, column] = np.where(leaks.ravel(), effect**0.5, effect)
    total = effects.sum(axis=1).clip(max=1)
    if not (is_felt := total > np.maximum(trial.request.tolerance, trial.errors)).any():
        return None
    largest = effects[is_felt].max(axis=0)
    sides = [
        s for s, x in zip(box.open_sides, largest, strict=True) if x > FELT_SHARE * largest.max()
    ]
    where = spelt_energies(trial.energies, is_felt)
    return sides, f"the result by up to {total[is_felt].max():.1e} at {where}"
