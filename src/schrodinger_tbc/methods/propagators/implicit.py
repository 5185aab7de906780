"""The propagator for driven or nonlinear problems on a graded line, by the implicit midpoint rule.

Kicks would resonate with a short element's fast modes, so V goes into a banded solve instead. That
step is symmetric too, so its runs extrapolate as those of splitting do.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from scipy.linalg import lapack

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.contract import Request
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.propagators import cost, richardson
from schrodinger_tbc.methods.propagators.protocol import (
    Cost,
    Goal,
    MeshKind,
)
from schrodinger_tbc.methods.propagators.splitting import Splitting
from schrodinger_tbc.methods.propagators.steps import flux_step
from schrodinger_tbc.methods.propagators.strang import StrangStep
from schrodinger_tbc.parameters import LIKENESS, MAIN_WAVES, MIN_STEPS, REFINEMENT_MARGIN
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure

BANDWIDTH = 20
"""The usual number of diagonals on each side, for the cost."""
TYPICAL_SHARE = 0.1
"""A field is guessed to have this share of the error t(ΔE)³Δt²/12 of its fastest main wave."""


@dataclass(frozen=True, eq=False)
class Implicit(Splitting):
    name: ClassVar[str] = "implicit"
    mesh: ClassVar[MeshKind] = GradedMesh

    energy: float = 0.0
    """The middle of the field's energies. Its phase is turned exactly."""

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool:
        is_changing = bool(structure & (Structure.DRIVEN | Structure.NONLINEAR))
        return box.dimensions == 1 and is_changing and Structure.SPARSE not in structure

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        """A wave whose energy is d from the middle falls behind by t · d³Δt²/12."""
        problem, (spectrum,) = analysis.problem, analysis.travelling_spectra
        middle, potential = spectrum.median**2, analysis.potential
        rate = 1 / potential.history.time_scale if potential else 0.0
        rate += analysis.k2_increase / 2 + 1 / problem.t_max
        typical, widest = (
            spectrum.bandwidth(level) ** 2 - middle + rate
            for level in (MAIN_WAVES, goal.tolerance**0.5)
        )
        factors = [problem.t_max * d**3 / 12 for d in (typical, (typical * widest) ** 0.5)]
        step = min((LIKENESS / factors[0]) ** 0.5, 1 / widest, problem.t_max / MIN_STEPS)
        longest = min(step, flux_step(analysis, goal.tolerance))
        model = richardson.ErrorModel([TYPICAL_SHARE * factors[0], factors[1]])
        best = cls.guessed(analysis, system, request, model, longest, goal)
        energy = middle + analysis.heights[0]
        checks = cls.through(analysis, [], best.paced_step / best.counts[-1])
        return replace(best, energy=energy, checks=replace(checks, energy=energy))

    def check_factor(self, changes: Real) -> float:
        """A long step slows the fast waves, so that they would never meet a mesh's coarse parts."""
        factor = self.paced_step / self.counts[-1] / self.for_checks().paced_step
        return factor if factor < 1 / REFINEMENT_MARGIN else 1.0

    def cost(self, system: System) -> Cost:
        (size,), is_driven = system.shape, system.hamiltonian.is_time_dependent
        substep = 3 * cost.CALL + size * BANDWIDTH * 200 * cost.FLOP
        substep += is_driven * (6 * cost.CALL + size * BANDWIDTH**2 * 100 * cost.FLOP)
        factors = 16 * 3 * BANDWIDTH * size * (len(self.counts) + 2)
        return Cost(self.substeps * substep, factors + 128 * self.substeps).plus(
            self.listening and self.listening.cost(system, self.substeps, len(self.counts))
        )

    def step_on(self, system: System) -> StrangStep:
        return MidpointStep(system, self)


class MidpointStep(StrangStep):
    """y ↦ 2(1 − AΔt/2)⁻¹y − y, where A = L − i(V − E) at the step's middle, and then e^{−iEΔt}."""

    def __init__(self, system: System, settings: Implicit) -> None:
        super().__init__(system, settings.counts, settings.stops[-1], settings.has_outflow)
        (self.axis,), self.energy = system.axes, settings.energy
        assert isinstance(self.axis, SparseAxis)
        matrix = (-1j * self.axis.kinetic).tocoo()
        self.width = int(abs(matrix.row - matrix.col).max())
        # LAPACK's storage of a band, with room above it for the pivoting.
        self.band = np.zeros((3 * self.width + 1, self.axis.size), complex, "F")
        self.band[2 * self.width + matrix.row - matrix.col, matrix.col] = matrix.data
        self.band[2 * self.width] += 1j * self.energy
        self.band[2 * self.width, self.axis.walls] = -1j * HARD_WALL
        self.factors: dict[int, tuple[float, Complex, np.ndarray]] = {}
        """For each count of substeps, the last length and its factorisation."""

    def fluxes(self, state: Complex) -> Real:
        trace, force = (self.axis.probes @ state).T
        return 2 * (OMEGA * force * trace.conj()).real

    def linear(self, state: Complex, t: float, length: float, count: int) -> Complex:
        dt, width = length / count, self.width
        is_known = count in self.factors and self.factors[count][0] == length
        if self.system.hamiltonian.is_time_dependent or not is_known:
            band = -dt / 2 * self.band
            band[2 * width] += 1
            if (framed := self.system.potential.remainder(t + dt / 2)) is not None:
                band[2 * width] += 0.5j * dt * self.system.extended(framed)
            factors, pivots, _ = lapack.zgbtrf(band, width, width, overwrite_ab=True)
            self.factors[count] = length, factors, pivots
        _, factors, pivots = self.factors[count]
        middle, _ = lapack.zgbtrs(factors, width, width, state, pivots)
        return (2 * middle - state) * np.exp(-1j * self.energy * dt)
