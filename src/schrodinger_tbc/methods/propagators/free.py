"""The propagator for a free wave on an open line, which is exact in time: û(t) = e^{−ik²t} û(0).

Its FFTs are on a ring so long that no wave comes round. So its work grows only as n log n with the
points, where a matrix exponential takes n³, and a Krylov space a vector for each turn of the phase.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from scipy import fft, sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.contract import Progress, Request, Series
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
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Structure
from schrodinger_tbc.space.tensor import norm

OVERSAMPLING = 2
"""Of the ring's grid over its waves. It then holds |u|² exactly too."""
HALF_WIDTH = 12
"""In points, of the Gaussian blur that takes values from the ring to the nodes to 1e-11."""
SPREADING = 12
"""Times √t, how far a wave can have spread beyond its rays."""
CHECKED_FRAMES = 40
"""The usual number of times at which a trial looks at a run, for the cost."""


@dataclass(frozen=True, eq=False)
class Free(Propagator):
    name: ClassVar[str] = "free"
    mesh: ClassVar[MeshKind] = GradedMesh
    limit: ClassVar[str] = "the initial field has waves that are too short"

    t_max: float
    wavenumber: float
    """The highest that the ring carries."""
    frames: int
    """The times at which the field or the series are needed, for the cost."""

    @staticmethod
    def accepts(structure: Structure, box: Hamiltonian, request: Request) -> bool:
        """It has no traces to give, and so no spectra."""
        return not structure and box.edges == ((OPEN, OPEN),) and not request.detectors

    @classmethod
    def first_guess(
        cls, analysis: Analysis, system: System, other: System, request: Request, goal: Goal
    ) -> Self:
        wavenumber = analysis.initial.spectra[0].bandwidth(goal.tolerance / 4)
        frames = len(request.times) + len(request.stops(system.lines))
        return cls(analysis.problem.t_max, wavenumber, frames)

    def for_checks(self) -> Self:
        return replace(self, frames=CHECKED_FRAMES)

    def margin(self) -> float:
        """The distance beyond each side of the box that any wave reaches."""
        return 2 * self.wavenumber * self.t_max + SPREADING * self.t_max**0.5

    def count(self, system: System) -> float:
        """The number of the ring's points."""
        length = system.hamiltonian.lengths[0] + 2 * self.margin()
        return max(OVERSAMPLING * self.wavenumber * length / np.pi, 4 * HALF_WIDTH)

    def cost(self, system: System) -> Cost:
        count, gathered = self.count(system), 2 * HALF_WIDTH * system.points[0]
        frame = 5 * cost.CALL + 2 * count * cost.SAMPLE + 32 * gathered * cost.BYTE
        return Cost(self.frames * frame + 10 * count * cost.SAMPLE, 200 * count + 32 * gathered)

    def start(self, system: System, initial: Complex, progress: Progress) -> "FreeRun":
        return FreeRun(self, system, initial)


class FreeRun(Evolution):
    def __init__(self, propagator: Free, system: System, initial: Complex) -> None:
        self.propagator, (self.line,), self.t = propagator, system.lines, 0.0
        (low, high), margin = self.line.interval, propagator.margin()
        count = fft.next_fast_len(math.ceil(propagator.count(system)))
        self.start, self.spacing = low - margin, (high - low + 2 * margin) / count
        self.k = 2 * np.pi * fft.fftfreq(count, self.spacing)
        x, values = self.start + self.spacing * np.arange(count), np.zeros(count, complex)
        is_inside = (low <= x) & (x <= high)
        values[is_inside] = self.line.interpolation(x[is_inside]) @ (
            initial / self.line.weights**0.5
        )
        self.is_kept = abs(self.k) < np.pi / self.spacing / OVERSAMPLING
        self.spectrum, self.size = fft.fft(values)[self.is_kept], norm(initial) or 1.0
        self.lost = norm(self.state().values - initial) / self.size

    @property
    def error(self) -> float:
        """What the ring lacks of the initial field. Nothing else is lost."""
        return self.lost

    def advance(self, t: float) -> None:
        self.t = t

    def on_ring(self, t: float, factors: Real | float = 1.0) -> Complex:
        spectrum = np.zeros(len(self.k), complex)
        spectrum[self.is_kept] = (
            factors * self.spectrum * np.exp(-1j * t * self.k[self.is_kept] ** 2)
        )
        return fft.ifft(spectrum, overwrite_x=True)

    @cached_property
    def gridding(self) -> tuple[Real, Matrix]:
        """Factors that undo a Gaussian blur, and the blur that then gives √w u at the nodes."""
        variance = HALF_WIDTH / (2 * np.pi - np.pi / OVERSAMPLING)
        places = (self.line.points - self.start) / self.spacing
        columns = places.astype(int)[:, None] + np.arange(1 - HALF_WIDTH, 1 + HALF_WIDTH)
        blur = np.exp(-((places[:, None] - columns) ** 2) / (2 * variance))
        blur *= np.sqrt(self.line.weights / (2 * np.pi * variance))[:, None]
        rows = columns.shape[1] * np.arange(len(places) + 1)
        entries = blur.ravel(), columns.ravel() % len(self.k), rows
        factors = np.exp(variance * (self.k[self.is_kept] * self.spacing) ** 2 / 2)
        return factors, sparse.csr_array(entries, (len(places), len(self.k)))

    def state(self) -> State:
        factors, blur = self.gridding
        return State(blur @ self.on_ring(self.t, factors))

    def series(self, times: Real) -> Series:
        """What has left through a side is what lies beyond it."""
        low, high = np.subtract(self.line.interval, self.start)
        ends = np.array([0, low, high, self.spacing * len(self.k)])
        # The integrals of e^{ikx} from each end to the next give weights that are exact for |u|².
        middles, lengths = (ends[1:, None] + ends[:-1, None]) / 2, np.diff(ends)[:, None]
        integrals = (
            lengths * np.sinc(self.k * lengths / (2 * np.pi)) * np.exp(1j * self.k * middles)
        )
        weights = fft.fft(integrals, norm="forward").real / self.size**2
        below, inside, above = np.transpose([weights @ abs(self.on_ring(t)) ** 2 for t in times])
        return Series(
            (inside / inside[0]).clip(min=0), np.array([below - below[0], above - above[0]])
        )

    def refined(self, tolerance: float) -> Free:
        return replace(self.propagator, wavenumber=2 * self.propagator.wavenumber)
