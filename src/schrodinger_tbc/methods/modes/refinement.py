"""From a trial's errors, element by element, to the next resolution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.modes.resolution import Extent, ModeResolution
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.methods.operator.tail_design import MAX_ELEMENTS
from schrodinger_tbc.methods.stationary.refinement import (
    MAX_BLIND_REDUCTION,
    MAX_REDUCTION,
    refined_mesh,
    shared_reductions,
    with_margin,
)

BOUNDARY_SHARE = 1 / 10
"""Of the goal. The checking boundary's larger error must fit into it too."""
FELT_SHARE = 0.1
"""A face counts if its part of the boundary's error is more than this share of what is allowed."""
RATE_MARGIN = 2
"""The boundary covers decays that are so much slower and faster than those that were measured."""


class Reductions(NamedTuple):
    """The factors by which the parts of each mode's error are to fall."""

    mesh: Real
    boundary: Real
    quadrature: Real
    everywhere: float = 1.0
    """The factor for every element's error, where nothing shows which of them fall short."""

    @property
    def largest(self) -> float:
        return float(np.max(np.r_[self.mesh, self.boundary, self.quadrature, self.everywhere]))

    def over(self, factor: float) -> "Reductions":
        mesh, boundary, quadrature, everywhere = self
        return Reductions(
            mesh / factor, boundary / factor, quadrature / factor, everywhere / factor
        )


def refined(trial: ModeTrial, reductions: Reductions) -> ModeResolution:
    """The resolution on which a trial's errors should have fallen by so much."""
    resolution = trial.resolution
    aims, factors, quadrature, everywhere = map(with_margin, reductions)
    pairs = zip(trial.element_errors, aims, strict=True)
    by_element = np.max([shared_reductions(*pair) for pair in pairs], axis=0)
    everywhere = everywhere.clip(max=MAX_BLIND_REDUCTION)
    overall = float(max(aims.max(), everywhere))
    by_element = by_element.clip(everywhere, MAX_REDUCTION)
    mesh = refined_mesh(resolution.check.potential, resolution.corners, by_element, overall)
    # The error falls as the samples' power 3/2, and they grow as the goal's fourth root falls.
    sampling = quadrature.max() ** (8 / 3)
    mesh = replace(mesh, waves=[replace(each, goal=each.goal / sampling) for each in mesh.waves])
    is_leaky = np.array([mode.is_leaky for mode in trial.modes])
    return replace(
        resolution,
        coarse=mesh,
        first_error=max(resolution.first_error, trial.indicated_errors.max()),
        extent=extent_of(trial) if factors.max() > 1 else resolution.extent,
        rates=rates_of(trial, reductions.boundary),
        reflection=resolution.reflection / factors[~is_leaky].max(initial=1),
        wave_reflection=resolution.wave_reflection / factors[is_leaky].max(initial=1),
    )


def extent_of(trial: ModeTrial) -> Extent:
    """Return that of a trial's modes. A tail may then have twice the elements."""
    resolution, most = trial.resolution, trial.resolution.extent.most_elements
    slowest = trial.bindings.min() ** 0.5 / resolution.survey.k_factor
    slowest = min(slowest, resolution.window.slow_wave)
    return Extent(trial.energies.real.max(), slowest, min(2 * most, MAX_ELEMENTS))


def rates_of(trial: ModeTrial, reductions: Real) -> tuple[float, float]:
    """The range so far, widened to hold those of the modes whose boundary falls short."""
    rates = [*trial.resolution.rates]
    for mode, binding, reduction in zip(trial.modes, trial.bindings, reductions, strict=True):
        terms = abs(mode.boundary_terms)
        if reduction > 1 and terms.any() and not mode.is_outside:
            felt = terms > FELT_SHARE * terms.max() / reduction
            own = terms[felt] / mode.traces[felt]
            slowest = min(own.min(), binding**0.5) / trial.resolution.survey.k_factor**2
            rates += [slowest / RATE_MARGIN, RATE_MARGIN * own.max()]
    return min(rates), max(rates)
