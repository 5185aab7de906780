"""A mesh and a boundary for scattering, and the equations that they stand for."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import BINS, Band
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.operator.exterior import OUTGOING, PseudoPoints
from schrodinger_tbc.methods.scattering.channels import Channels
from schrodinger_tbc.methods.scattering.contract import ScatterRequest
from schrodinger_tbc.methods.scattering.equation import Equation
from schrodinger_tbc.methods.scattering.incidence import Incidence
from schrodinger_tbc.methods.scattering.leads import Scales
from schrodinger_tbc.methods.scattering.plane_wave import PlaneWave
from schrodinger_tbc.methods.stationary.first_mesh import fitting_mesh, waves_along
from schrodinger_tbc.methods.stationary.refinement import CHECK_REFLECTION
from schrodinger_tbc.methods.stationary.window import StateDensity, Window
from schrodinger_tbc.parameters import ROUGH_SAFETY, SMOOTH_SAFETY

SIDE_SHARE = 1 / 20
"""Of the tolerance, for each of the small errors: the boundary's, the basis's and a lead's."""
FASTEST_DECAY = 30
"""Over the usual wavenumber, the fastest decay that the pseudo-points carry at all."""


@dataclass(frozen=True, eq=False)
class ScatterResolution:
    """Its results come from a mesh that is richer than `coarse`, and are checked on that."""

    states: StateDensity
    request: ScatterRequest
    window: Window
    coarse: GradedMesh
    reflection: float
    """By pseudo-points, of the waves that are no slower than the window's slow one."""
    lost_lattice: float
    """The error by a lattice in V for which there were too few points."""

    @classmethod
    def first(cls, states: StateDensity, request: ScatterRequest, goal: float) -> Self:
        """Return the one that is planned for an L² error of the fields."""
        box, energies = states.hamiltonian, np.r_[request.energies, request.states]
        window = states.window(max(energies.max(), states.energy_for(1)), energies.min())
        waves = []
        for axis, length in enumerate(box.lengths):
            # A shift of V turns a wave's phase by the length over 2k.
            shift = request.tolerance * window.wavenumber / length
            waves.append(replace(waves_along(states, window, axis, goal, shift), distance=length))
        mesh = fitting_mesh(states.survey, waves, request.points)
        looseness = (mesh.waves[0].goal / goal - 1) * any(each.averaging for each in waves)
        reflection = SIDE_SHARE * request.tolerance / CHECK_REFLECTION
        return cls(states, request, window, mesh, reflection, looseness * request.tolerance)

    @cached_property
    def mesh(self) -> GradedMesh:
        return self.coarse.enriched()

    @cached_property
    def own(self) -> Incidence:
        return self.incidence(self.mesh, self.reflection)

    @cached_property
    def check(self) -> Incidence:
        return self.incidence(self.coarse, CHECK_REFLECTION * self.reflection)

    @cached_property
    def resampled(self) -> Incidence | None:
        """Its own, with the input's samples read by a second interpolant, if it has any."""
        other = self.mesh.hamiltonian.resampled()
        return (
            self.incidence(replace(self.mesh, hamiltonian=other), self.reflection)
            if other
            else None
        )

    @cached_property
    def energies(self) -> Real:
        """All at which a wave comes in, ascending. Those of the states are checked too."""
        energies = np.union1d(self.request.energies, self.request.states)
        if not (has_wave := self.own.has_wave(self.check, energies)).any():
            raise SettingError("energies", "all lie below the thresholds of the channels")
        return energies[has_wave]

    @property
    def is_rough(self) -> bool:
        return self.coarse.is_rough

    @property
    def safety(self) -> float:
        """Its error over its gap to the check."""
        return ROUGH_SAFETY if self.is_rough else SMOOTH_SAFETY

    def incidence(self, mesh: GradedMesh, reflection: float) -> Incidence:
        request = self.request
        top = float(np.r_[request.energies, request.states].max())
        scales = Scales(top, self.window.wavenumber**2, SIDE_SHARE * request.tolerance)
        equation = Equation(
            GradedPotential(mesh.hamiltonian, mesh), self.exterior(reflection), scales
        )
        return PlaneWave(equation, request.angles) if request.angles.size else Channels(equation)

    def exterior(self, reflection: float) -> PseudoPoints:
        """The waves that graze a side cross it slowly, and matter as little as they are slow."""
        survey, (_, usual, slow) = self.states.survey, self.window
        slow, fast = slow / survey.k_factor, 2 * usual + survey.k_increase
        k = np.geomspace(slow * reflection, FASTEST_DECAY * fast, BINS)
        weights = np.minimum(k / slow, (fast / k) ** 2).clip(max=1)
        band = Band(k, weights**2 * math.log(k[1] / k[0]), math.inf)
        return PseudoPoints(
            Approximant.through(np.sort(band.best_nodes(goal=reflection))), OUTGOING
        )
