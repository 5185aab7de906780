"""The two solvers with all their settings in the open, and the moves by which they are tuned."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy import fft

from benchmarks.cases import SILENT, Case
from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.absorbers.damping import Damping, best_damping
from schrodinger_tbc.methods.absorbers.periodic import Period, Window, frames
from schrodinger_tbc.methods.adaptive.first_guess import mapped_guess
from schrodinger_tbc.methods.adaptive.limits import Limits
from schrodinger_tbc.methods.adaptive.mapped import MappedResolution
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import Band
from schrodinger_tbc.methods.discretisation.mesh import Mesh, even
from schrodinger_tbc.methods.discretisation.sampling import (
    SampledPotential,
    Sampling,
    initial_field,
)
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators import richardson
from schrodinger_tbc.methods.propagators.protocol import Propagator
from schrodinger_tbc.methods.propagators.separable import Separable
from schrodinger_tbc.methods.propagators.splitting import Splitting
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.space.line import Line

Frames = tuple[list[Line], Complex]


@cache
def knowledge(case: Case) -> MappedResolution:
    """What tuning knows of a case. No timing includes it."""
    goal = min(case.targets) / 10
    return mapped_guess(Analysis.of(case.problem, goal / 30), Mesh, goal, Limits.of(case.request))


@dataclass(frozen=True)
class Contender:
    points: int
    extra: int
    """Unknowns on an axis, beyond the domain's two ends."""
    steps: int
    """Of the first run, from one frame to the next."""
    runs: int
    """With 1, 2, 3, … substeps, extrapolated. One run is plain Strang."""

    @property
    def size(self) -> int:
        return self.points + self.extra

    def traded(self) -> Iterator[Self]:
        """The same size, with more of it in the domain or less."""
        shift = 2 * max(round(0.015 * self.points), 1)
        for moved in (0, -shift, shift):
            if moved < self.extra:
                yield replace(self, points=self.points + moved, extra=self.extra - moved)

    def __str__(self) -> str:
        return f"{self.points} + {self.extra}"


@dataclass(frozen=True)
class Transparent(Contender):
    map_parameter: float
    shift: float = 0.0
    stretch: float = 1.0
    """They move the approximant's nodes from the solver's own choice, on a logarithmic scale."""

    @classmethod
    def generous(cls, case: Case, target: float) -> Self:
        points = even(1.1 * max(case.solved(target).snapshots.shape[1:]))
        map_parameter = knowledge(case).map_parameter + math.log(min(case.targets) / target)
        return cls(points, 64, 1, 1, map_parameter)

    def approximant(self, band: Band) -> Approximant:
        logs = np.log(band.best_nodes(self.extra // 2))
        logs = logs.mean() + self.shift + self.stretch * (logs - logs.mean())
        return Approximant.through(np.exp(logs))

    def run(self, case: Case) -> Frames:
        problem, counts = case.problem, case.counts(self.points)
        request = replace(case.request, times=case.request.snapshots)
        bands = dict(zip(counts, knowledge(case).bands, strict=True))
        distinct = {
            n: (problem.line(0, n, self.map_parameter), self.approximant(bands[n])) for n in bands
        }
        lines, approximants = map(list, zip(*(distinct[n] for n in counts), strict=True))
        potential = SampledPotential(problem, lines, Sampling(has_remainder=bool(case.potential)))
        system = System.transparent(potential, approximants)
        propagator: Propagator = Separable(case.t_max, request.dt, len(request.times))
        if case.potential:
            runs = tuple(range(1, self.runs + 1))
            propagator = Splitting(request.times, request.dt / self.steps, runs)
        recording = Recording(propagator, system, initial_field(problem, lines), request, SILENT)
        return lines, recording.finish().snapshots

    def smaller(self, case: Case, share: float) -> Iterator[Self]:
        yield replace(self, extra=max(self.extra - max(even(2 * share * self.extra), 2), 2))
        yield replace(self, points=self.points - max(even(share * self.points), 2))

    def moved(self, by: Real) -> Self:
        """A unit of each of the three is a fair first move."""
        return replace(
            self,
            map_parameter=self.map_parameter * 1.1 ** by[0],
            shift=self.shift + 0.15 * by[1],
            stretch=self.stretch * 0.8 ** by[2],
        )


@dataclass(frozen=True)
class Absorbing(Contender):
    damping: Damping

    @classmethod
    def generous(cls, case: Case, target: float) -> Self:
        points = round(0.95 * max(case.solved(target).snapshots.shape[1:]))
        found = cls(points, 0, 1, 1, Damping(0, 2)).resized(case, fast(points + 24), points)
        while found.expected(case)[1] > target / 3:
            found = found.resized(case, fast(1.25 * found.size), points)
        return found

    def expected(self, case: Case) -> tuple[Damping, float]:
        spacing = 2 * case.half_width / (self.points - 1)
        return best_damping(self.extra, spacing, knowledge(case).bands[0])

    def resized(self, case: Case, size: int, points: int) -> Self:
        shape = replace(self, points=points, extra=max(size - points, 2))
        return replace(shape, damping=shape.expected(case)[0])

    def run(self, case: Case) -> Frames:
        # The last axis takes the next size that suits the FFT, and its layers what is left of it.
        windows = [Window(case.problem.domain[0], n) for n in case.counts(self.points)]
        periods = [Period(w, fast(len(w) + self.extra) - len(w), self.damping) for w in windows]
        counts, dt = range(1, self.runs + 1), case.t_max / case.frames
        runs = [frames(case.problem, periods, dt, self.steps * m) for m in counts]
        fields = np.empty((case.frames + 1, *map(len, windows)), complex)
        first, *rest = richardson.weights(counts)
        for field, (coarse, *finer) in zip(fields, zip(*runs, strict=True), strict=False):
            np.multiply(coarse, first, out=field)
            for weight, u in zip(rest, finer, strict=True):
                field += weight * u
        return list(windows), fields

    def smaller(self, case: Case, share: float) -> Iterator[Self]:
        size = next(n for n in range(round(self.size * (1 - share)) - 1, 0, -1) if fast(n) == n)
        for points in (round(self.points * size / self.size), self.points):
            yield self.resized(case, size, points)
            yield replace(self, points=points, extra=max(size - points, 2))

    def moved(self, by: Real) -> Self:
        strength, power, pull = self.damping
        damping = Damping(strength * 0.6 ** by[0], power * 0.85 ** by[1], pull - 0.5 * by[2])
        return replace(self, damping=damping)


def fast(size: float) -> int:
    return fft.next_fast_len(math.ceil(size))
