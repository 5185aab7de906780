"""A mesh and a boundary for modes, and the matrices that they stand for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import BINS, Band, DecayBand
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.modes.bound import WEAKEST_BINDING
from schrodinger_tbc.methods.operator.axis import sparse_axes
from schrodinger_tbc.methods.operator.exterior import OUTGOING, Exterior, PseudoPoints
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.tail_design import TailWaves, tail_for
from schrodinger_tbc.methods.stationary.refinement import CHECK_REFLECTION
from schrodinger_tbc.methods.stationary.window import Window
from schrodinger_tbc.problems.analysis.beyond import Beyond
from schrodinger_tbc.problems.analysis.survey import Survey

LOOSE_REFLECTION = 0.8
"""Of all the slowest decays together. It shows that a state is bound, and is then refined."""
TAIL_WAVES = 40
UPHILL_ENERGIES = 8
"""From V at an end to the highest, which a tail is made to carry uphill."""
FASTEST_SHARE = 30
"""Over the fastest rate that matters fully, the fastest that is let out at all."""


class Extent(NamedTuple):
    """How far out the modes may reach, which decides the length of a real tail."""

    highest: float
    """The energy with which a mode goes uphill, to where it turns back."""
    slowest: float
    """The rate of decay of the least bound one, at infinity."""
    most_elements: int
    """A tail that is too short overrates the energies, so it may grow only step by step."""


@dataclass(frozen=True, eq=False)
class ModeResolution:
    """Its modes are found on a mesh that is richer than `coarse`, and are checked on that."""

    survey: Survey
    coarse: GradedMesh
    corners: list[Real]
    """On each axis, the places at which a mode may be singular."""
    kinks: Real
    """For each side, how strongly it reflects because V is levelled there unasked."""
    window: Window
    rates: tuple[float, float]
    """The range of the rates of decay, and of the wavenumbers, outside the box."""
    reflection: float
    wave_reflection: float
    """Within that range, of decays and of waves."""
    accuracy: float
    """Of the eigenvectors of its matrices."""
    lost_lattice: float
    """The shift of the energies by a lattice in V for which there were too few points."""
    extent: Extent
    first_error: float = 0.0
    """Of the eigenvalues on the first mesh. A mode that was not found there may still err so."""

    @cached_property
    def own(self) -> "Matrices":
        return Matrices(self, self.coarse.enriched(), 1)

    @cached_property
    def check(self) -> "Matrices":
        return Matrices(self, self.coarse, CHECK_REFLECTION)

    @cached_property
    def resampled(self) -> "Matrices | None":
        """Its own, with the input's samples read by a second interpolant, if it has any."""
        other = self.coarse.hamiltonian.resampled()
        return Matrices(self, replace(self.own.mesh, hamiltonian=other), 1) if other else None

    @property
    def is_rough(self) -> bool:
        return self.coarse.is_rough


class Matrices:
    """The operators on one mesh, which are built on first use."""

    def __init__(self, resolution: ModeResolution, mesh: GradedMesh, looseness: float) -> None:
        self.resolution, self.mesh, self.looseness = resolution, mesh, looseness
        self.potential = GradedPotential(mesh.hamiltonian, mesh)

    @cached_property
    def decay_system(self) -> System:
        if self.resolution.survey.falls:  # Then no wave decays.
            return self.wave_system
        slow, fast = self.resolution.rates
        reflection = self.looseness * self.resolution.reflection
        least = WEAKEST_BINDING**0.5 * np.pi / max(self.mesh.hamiltonian.lengths)
        k = np.geomspace(least, FASTEST_SHARE * fast, BINS)
        weights = np.minimum((k / slow) ** 4, (fast / k) ** 2).clip(max=1)
        weights[k < slow] = weights[k < slow].clip(min=reflection / LOOSE_REFLECTION)
        _, slowest, most = self.resolution.extent
        rates = np.geomspace(slowest, FASTEST_SHARE * fast, TAIL_WAVES)
        reductions = ((fast / rates) ** 2).clip(max=1) / reflection
        waves = TailWaves(-(rates**2), reductions, 0.0, reach=1 / least, most_elements=most)
        return self.system(DecayBand(k, shares(k, weights), math.inf), reflection, 0.0, waves)

    @cached_property
    def wave_system(self) -> System:
        """The system that lets waves out. In a plane some graze a side, and so cross it slowly."""
        resolution, reflection = self.resolution, self.looseness * self.resolution.wave_reflection
        slowest, (slow, fast) = resolution.window.slowest_wave, resolution.rates
        k, slow = np.geomspace(slowest / 2, FASTEST_SHARE * fast, BINS), max(slow, slowest)
        # The square root of the reflection is left at the slowest wave, and at the fastest.
        below = np.log(k / slow) / np.log(k[0] / slow)
        above = np.log(k / fast) / np.log(k[-1] / fast)
        weights = reflection ** (np.maximum(below, above).clip(min=0) / 2)
        waves = TailWaves(np.r_[k**2, -(k**2)], np.tile(weights, 2) / reflection, OUTGOING)
        return self.system(Band(k, shares(k, weights), math.inf), reflection, OUTGOING, waves)

    def system_for(self, is_leaky: bool) -> System:
        return self.wave_system if is_leaky else self.decay_system

    def system(self, band: Band, reflection: float, angle: float, waves: TailWaves) -> System:
        approximant = Approximant.through(np.sort(band.best_nodes(goal=reflection)))
        exteriors: dict[tuple[int, int], Exterior] = {
            side: self.tail(beyond, waves) for side, beyond in self.resolution.survey.beyond.items()
        }
        pseudo = [PseudoPoints(approximant, angle)] * len(self.mesh.lines)
        return System(self.potential, sparse_axes(self.mesh, pseudo, exteriors))

    def tail(self, beyond: Beyond, waves: TailWaves) -> Exterior:
        """Where V rises for ever a wave comes back, so the tail is real and carries it there."""
        waves = waves._replace(angle=min(waves.angle, beyond.angle))
        if beyond.rises:
            top = self.resolution.extent.highest - beyond.heights.min(initial=np.inf)
            is_kept = waves.squares < min(top, 0)
            uphill = (
                np.linspace(min(top, 0), top, UPHILL_ENERGIES) if top > -np.inf else np.zeros(1)
            )
            squares = np.r_[waves.squares[is_kept], uphill]
            reductions = np.r_[waves.reductions[is_kept], waves.reductions.max() + 0 * uphill]
            waves = TailWaves(
                squares, reductions, 0.0, most_elements=self.resolution.extent.most_elements
            )
        waves = waves._replace(origin=beyond.last_well)
        return tail_for(beyond, waves, self.resolution.survey.k_factor**-2)

    @cached_property
    def decaying(self) -> Operator:
        return self.operator(self.decay_system)

    @cached_property
    def radiating(self) -> Operator:
        return self.operator(self.wave_system)

    @cached_property
    def incoming(self) -> Operator:
        axes = [axis.conjugate() for axis in self.radiating.axes]
        return self.operator(System(self.potential, axes))

    def operator(self, system: System) -> Operator:
        return Operator.of(system, accuracy=self.resolution.accuracy)


def shares(k: Real, weights: Real) -> Real:
    """The weights with which a band's reflection is a mean square over log k."""
    return weights**2 * math.log(k[1] / k[0])
