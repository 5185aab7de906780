"""Runs of the edge cases whose settings are all given, so that they neither search nor estimate."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from benchmarks.cases import SILENT
from benchmarks.contenders import Frames, fast
from benchmarks.edge_cases import EdgeCase
from schrodinger_tbc.methods.absorbers.damping import Damping, layer_potential
from schrodinger_tbc.methods.adaptive.aperture import Moments
from schrodinger_tbc.methods.adaptive.estimate import Part
from schrodinger_tbc.methods.discretisation.sampling import SampledPotential, Sampling
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators import richardson
from schrodinger_tbc.methods.propagators.arnoldi import Arnoldi, SmallSystem
from schrodinger_tbc.methods.propagators.sparse_system import SparseSystem
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Fourier
from schrodinger_tbc.space.tensor import outer, root_weights

MAX_FACTOR = 256
"""On the reflection. By then the approximant has its lowest order."""


@dataclass(frozen=True)
class OneBasis:
    """One graded mesh and one Krylov basis. The first three are factors on the first guess."""

    level: float = 0.25
    reflection: float = 0.25
    spread: float = 1.0
    vectors: int = 200

    def run(self, case: EdgeCase) -> Frames:
        guess, propagator = case.controller.first
        resolution = replace(
            guess, goal=self.level * guess.goal, reflection=self.reflection * guess.reflection
        )
        system = resolution.checks[Part.SPACE]
        padded = np.zeros(system.shape, complex)
        padded[system.nodes] = resolution.initial_for(resolution.problem, system.lines)
        sparse = SparseSystem(system, field=padded.ravel())
        shift = complex(self.spread * propagator.shift.real, propagator.shift.imag)
        arnoldi = Arnoldi(sparse.resolvent(shift), sparse.unknowns(padded.ravel()), self.vectors)
        arnoldi.extend(self.vectors)
        small = SmallSystem(sparse, arnoldi, shift, resolution.problem.t_max)
        states = np.array([small.at(t) for t in case.controller.request.snapshots]) @ small.basis
        return system.lines, np.array([*map(sparse.values, states)]) / root_weights(system.lines)

    def cheaper(self) -> list["OneBasis"]:
        fewer = [
            replace(self, vectors=int(0.85 * self.vectors), spread=factor * self.spread)
            for factor in (1, 0.7, 1.4)
        ]
        return [
            replace(self, level=1.5 * self.level),
            *fewer,
            replace(self, reflection=min(2 * self.reflection, MAX_FACTOR)),
        ]


def initial_field(case: EdgeCase, cells: int) -> SpatialFunction:
    """An aperture is filtered, by one quadrature with so many cells."""
    problem = case.posed(case.target)[0]
    if not (aperture := case.controller.aperture):
        return problem.initial
    breaks = [np.empty(0)] * problem.dimensions
    return Moments(problem.initial, aperture.field.filters, breaks, cells, 3).field


@dataclass(frozen=True)
class DenseAxes:
    """The separable propagator on a filtered aperture. The first two scale the first guess."""

    points: float = 1.0
    reflection: float = 1.0
    cells: int = 2048

    def run(self, case: EdgeCase) -> Frames:
        guess, propagator = case.controller.first
        resolution = replace(
            guess.scaled(self.points), reflection=self.reflection * guess.reflection
        )
        lines, request = resolution.lines, case.controller.request
        initial = initial_field(case, self.cells)(*(n.points for n in lines)) * root_weights(lines)
        run = Recording(propagator, resolution.system, initial + 0j, request, SILENT)
        for _ in run.pauses:
            pass
        return lines, run.snapshots

    def cheaper(self) -> list["DenseAxes"]:
        fewer = replace(self, points=0.93 * self.points), replace(self, cells=int(0.7 * self.cells))
        return [*fewer, replace(self, reflection=min(4 * self.reflection, MAX_FACTOR))]


@dataclass(frozen=True)
class Layer:
    """Split-step Fourier. It is lent our projection of V, stand-ins for walls, and filter."""

    spacing: float
    thickness: float
    """Of both layers of an axis together."""
    damping: Damping
    steps: int
    """Of the first run, from one frame to the next."""
    runs: int = 1
    cells: int = 1024

    def lines(self, case: EdgeCase) -> list[Fourier]:
        lines = []
        for low, high in case.controller.analysis.problem.domain:
            count = fast((high - low + self.thickness) / self.spacing)
            margin = (count * self.spacing - (high - low)) / 2
            lines.append(Fourier((low - margin, high + margin), count))
        return lines

    def absorber(self, line: Fourier, low: float, high: float) -> np.ndarray:
        below, above = np.flatnonzero(line.points < low), np.flatnonzero(line.points > high)
        values, outside = np.zeros(len(line), complex), np.r_[above, below]
        values[outside] = layer_potential(self.damping, len(outside), self.spacing)
        return values

    def run(self, case: EdgeCase) -> Frames:
        lines, analysis = self.lines(case), case.controller.analysis
        problem, axes = analysis.problem, [line.points for line in lines]
        pairs = zip(lines, problem.domain, strict=True)
        potential = sum(np.ix_(*(self.absorber(line, *ends) for line, ends in pairs)))
        if problem.potential:
            rough = [a for a, n in enumerate(lines) if analysis.potential_is_rough(a, n.wavenumber)]
            sampling = Sampling.of(analysis, lines, rough if len(lines) > 1 else [])
            sampled = SampledPotential(problem, lines, sampling)
            framed = sampled.framed(problem.potential, tuple(range(len(lines))))
            potential = potential + framed[(slice(1, -1),) * len(lines)]
        start, counts = initial_field(case, self.cells)(*axes), range(1, self.runs + 1)
        fields = np.zeros((case.frames, *map(len, lines)), complex)
        for count, weight in zip(counts, richardson.weights(counts), strict=True):
            steps, u = count * self.steps, start + 0j
            dt = problem.t_max / case.frames / steps
            drift = outer(np.exp(-1j * dt * line.wavenumbers**2) for line in lines)
            half = np.exp(-0.5j * dt * potential)
            whole = half**2
            for field in fields:
                for step in range(steps):
                    u *= whole if step else half
                    u = fft.fftn(u, overwrite_x=True)
                    u *= drift
                    u = fft.ifftn(u, overwrite_x=True)
                u *= half
                field += weight * u
        return list(lines), fields
