"""The propagator for static linear problems on graded meshes, by a rational Krylov space.

One sparse factorisation and a few dozen solves give the field at every time. Their number follows
the field's spread of energies and the time that it stays, and not the mesh's stiffness.
"""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Energies, Progress, Request, Series, Traces
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.protocol import (
    Cost,
    Evolution,
    Goal,
    MeshKind,
    Propagator,
    State,
)
from schrodinger_tbc.methods.propagators.steps import stops_of
from schrodinger_tbc.methods.propagators.stretches import (
    FURTHER_COUNTS,
    USUAL_COUNTS,
    Settings,
    Stretches,
)
from schrodinger_tbc.methods.propagators.traces import Faces
from schrodinger_tbc.parameters import REFINEMENT_MARGIN
from schrodinger_tbc.problems.analysis.escape import transient_filter
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure

LEEWAY = 8
"""A mesh traps some of its own error in fast modes, which would take long to follow. If dropping
them misses the goal, the next trial has a finer mesh, and less leeway in case they were real."""
FRAMES_AT_ONCE = 16
"""Frames that share one pass over the basis."""


@dataclass(frozen=True, eq=False)
class Krylov(Settings, Propagator):
    name: ClassVar[str] = "krylov"
    mesh: ClassVar[MeshKind] = GradedMesh
    is_its_own_trial: ClassVar[bool] = True
    limit: ClassVar[str] = "the field has too many energies for so long a run"

    frames: Real
    """The times at which the field is needed."""
    vectors: float
    """That are expected in all, for the cost."""

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool:
        """A free plane's dense axes are always cheaper, and a volume's factors are too full."""
        static = Structure.DIAGONAL | Structure.COUPLED | Structure.SPARSE
        if box.dimensions == 1:
            return structure in static | Structure.SWITCHED
        return box.dimensions == 2 and bool(structure) and structure in static

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        """Choose σ = γ − iE. A wave of the energy E + d takes (γ² + d²)/2γ vectors a unit of time.

        So γ is the spread of energies, or less if the fast waves leave long before the slow ones.
        """
        problem, spectra = analysis.problem, analysis.travelling_spectra
        t_max, length = problem.t_max, max(problem.lengths)
        band = transient_filter(analysis)
        medians = np.array([spectrum.median for spectrum in spectra])
        strong, faint = (
            np.minimum(
                [spectrum.bandwidth(level) for spectrum in spectra], band.cutoff if band else np.inf
            )
            for level in (goal.tolerance**0.5, goal.tolerance)
        )
        strong, faint = map(analysis.survey.wavenumbers, (strong, faint))
        above, farthest = (float((k**2 - medians**2).max()) for k in (strong, faint))
        below = float((medians**2 - (2 * medians - strong).clip(min=0) ** 2).sum())
        middle = float(medians @ medians) + (above - below) / 4
        stay = min(length / (2 * float(strong.max())), t_max) if problem.is_open else t_max
        spread = max(max(above, farthest / 2) * (stay / t_max) ** (1 / 6), 1 / t_max)

        vectors = min(4 * stay, t_max) * spread / 2 + stay * farthest**2 / spread / 8
        # By Weyl's law the box has about so many modes, and a basis that holds them all is exact.
        if (modes := math.prod(faint * problem.lengths / np.pi)) < FURTHER_COUNTS[-1] / 2:
            vectors = min(vectors, 3 * USUAL_COUNTS[-1] + 2 * modes)
        stops = stops_of(analysis, [])
        return cls(
            stops,
            complex(spread, -middle - analysis.heights[0] - analysis.further_height),
            goal,
            band,
            analysis.potential.lowest if analysis.potential else 0.0,
            patience=4 * length / float(medians.max()) if problem.is_open else 0.0,
            leeway=LEEWAY,
            energies=request.energies,
            frames=request.stops(system.lines),
            vectors=vectors - 2 * math.log(goal.tolerance) * (len(stops) - 1),
        )

    def for_checks(self) -> Self:
        return replace(self, frames=self.frames[:0], energies=Energies())

    def shortened(self, factor: float) -> Self:
        return replace(self, leeway=factor * self.leeway)

    def cheapest(self) -> Self:
        return replace(self, goal=self.goal._replace(seconds=0))

    def cost(self, system: System) -> Cost:
        count, size = min(self.vectors, USUAL_COUNTS[-1]), math.prod(system.shape)
        seconds = (len(self.stops) - 1 + 3 * bool(self.band)) * cost.factorisation_seconds(system)
        seconds += self.vectors * cost.vector_seconds(system, count)
        transforms = 32 * len(self.energies.values) * Faces(system).size
        return Cost(seconds, 30 * cost.factor_entries(system) + 24 * size * count + transforms)

    def start(self, system: System, initial: Complex, progress: Progress) -> "KrylovRun":
        return KrylovRun(self, initial, Stretches(self, system, initial, progress))


class KrylovRun(Evolution):
    def __init__(self, propagator: Krylov, initial: Complex, stretches: Stretches) -> None:
        self.propagator, self.stretches, self.t = propagator, stretches, 0.0
        self.initial, self.frames = initial, dict[float, Complex]()

    @property
    def error(self) -> float:
        return self.stretches.error + self.stretches.series_error

    @property
    def horizon(self) -> float:
        return self.stretches.end

    def advance(self, t: float) -> None:
        while self.horizon < min(t, self.propagator.stops[-1]):
            self.stretches.restart()
        self.t = t

    def state(self) -> State:
        if not self.t:  # With its transients.
            return State(self.initial)
        if self.t not in self.frames:
            frames = self.propagator.frames
            coming = frames[(self.t < frames) & (frames <= self.horizon)][:FRAMES_AT_ONCE].tolist()
            times = [self.t, *coming][: 1 if self.frames else FRAMES_AT_ONCE]
            self.frames |= zip(times, self.stretches.values(times), strict=True)
        return State(self.frames.pop(self.t))

    def series(self, times: Real) -> Series:
        self.advance(times[-1])
        return self.stretches.series(times)[0]

    def traces(self) -> Traces:
        return self.stretches.faces.traces(self.stretches.transforms, self.stretches.last_traces)

    def refined(self, tolerance: float) -> Krylov | None:
        """Unless it has already taken all the time that it may."""
        goal = self.propagator.goal
        if self.stretches.gave_up or self.stretches.seconds >= goal.seconds:
            return None
        lower = goal.tolerance * tolerance / (self.error or tolerance) / REFINEMENT_MARGIN
        return replace(self.propagator, goal=goal._replace(tolerance=lower))
