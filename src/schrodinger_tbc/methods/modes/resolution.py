"""A mesh and a boundary for modes, and the matrices that they stand for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import BINS, Band, DecayBand
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.modes.bound import WEAKEST_BINDING
from schrodinger_tbc.methods.modes.window import Window
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.exterior import OUTGOING, PseudoPoints
from schrodinger_tbc.methods.operator.matrix import Operator

LOOSE_REFLECTION = 0.8
"""Of all the slowest decays together. It shows that a state is bound, and is then refined."""
CHECK_REFLECTION = 4
"""How many times more the checking boundary reflects."""
FASTEST_SHARE = 30
"""Over the fastest rate that matters fully, the fastest that is let out at all."""


@dataclass(frozen=True, eq=False)
class ModeResolution:
    """Its modes are found on a mesh that is richer than `coarse`, and are checked on that."""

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
        """Its own, with V's samples read by a second interpolant, if V has samples."""
        mesh, potential = self.own.mesh, self.coarse.hamiltonian.potential
        if not (other := potential and potential.other_interpolant):
            return None
        hamiltonian = replace(mesh.hamiltonian, potential=other)
        return Matrices(self, replace(mesh, hamiltonian=hamiltonian), 1)

    @property
    def is_rough(self) -> bool:
        """Whether it converges algebraically. On a line, elements end at every edge."""
        divisions = self.coarse.divisions
        return len(divisions) > 1 and any(each.jumps.any() for each in divisions)


class Matrices:
    """Those of one mesh, which are built on first use."""

    def __init__(self, resolution: ModeResolution, mesh: GradedMesh, looseness: float) -> None:
        self.resolution, self.mesh, self.looseness = resolution, mesh, looseness
        self.potential = GradedPotential(mesh.hamiltonian, mesh)

    @cached_property
    def decay_system(self) -> System:
        slow, fast = self.resolution.rates
        reflection = self.looseness * self.resolution.reflection
        least = WEAKEST_BINDING**0.5 * np.pi / max(self.mesh.hamiltonian.lengths)
        k = np.geomspace(least, FASTEST_SHARE * fast, BINS)
        weights = np.minimum((k / slow) ** 4, (fast / k) ** 2).clip(max=1)
        weights[k < slow] = weights[k < slow].clip(min=reflection / LOOSE_REFLECTION)
        return self.system(DecayBand(k, shares(k, weights), math.inf), reflection, 0.0)

    @cached_property
    def wave_system(self) -> System:
        """In a plane some waves graze a side, and so have small wavenumbers across it."""
        resolution, reflection = self.resolution, self.looseness * self.resolution.wave_reflection
        slowest, (slow, fast) = resolution.window.slowest_wave, resolution.rates
        k, slow = np.geomspace(slowest / 2, FASTEST_SHARE * fast, BINS), max(slow, slowest)
        # The square root of the reflection is left at the slowest wave, and at the fastest.
        below = np.log(k / slow) / np.log(k[0] / slow)
        above = np.log(k / fast) / np.log(k[-1] / fast)
        weights = reflection ** (np.maximum(below, above).clip(min=0) / 2)
        return self.system(Band(k, shares(k, weights), math.inf), reflection, OUTGOING)

    def system_for(self, is_leaky: bool) -> System:
        return self.wave_system if is_leaky else self.decay_system

    def system(self, band: Band, reflection: float, angle: float) -> System:
        approximant = Approximant.through(np.sort(band.best_nodes(goal=reflection)))
        pairs = zip(self.mesh.lines, self.mesh.hamiltonian.edges, strict=True)
        exteriors = [PseudoPoints(approximant, angle)] * 2
        return System(self.potential, [SparseAxis(*pair, exteriors) for pair in pairs])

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
    """With which a band's reflection is a mean square over log k."""
    return weights**2 * math.log(k[1] / k[0])
