"""A close look at a function: on a lattice, and far more finely along a few lines on each axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import PROBE_LINES, PROBE_SAMPLES
from schrodinger_tbc.problems.analysis.features import SAME_JUMP, activity, features
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import midpoints, spread
from schrodinger_tbc.space.tensor import others

MAX_BREAKS = {1: 1024, 2: 64, 3: 16}
NEAR_END = 1e-5
"""Of an axis. Samples that end so near its end are meant to reach it."""
USUAL_SHARE = 0.75
"""Of the samples. The size that so many stay below is the function's usual one."""


@dataclass(frozen=True, eq=False)
class Lines:
    """Values on lines along one axis: at Chebyshev points, or at even ones if it is periodic."""

    axis: int
    axes: list[Real]
    values: NDArray

    def columns(self, values: NDArray) -> NDArray:
        return np.moveaxis(values, self.axis, 0).reshape(values.shape[self.axis], -1)


class Probe:
    """Very many samples of a function of which nothing is known but its values."""

    lattice_size = PROBE_SAMPLES

    def __init__(self, box: Hamiltonian, function: SpatialFunction, t: float = 0.0) -> None:
        self.box, self.function, self.t = box, function, t
        self.axes = [midpoints(self.lattice_size[box.dimensions], ends) for ends in box.domain]
        self.values = function(*self.axes, t=t)
        self.lines = [self.lines_along(axis) for axis in range(box.dimensions)]

    def lines_along(self, axis: int) -> list[Lines]:
        plans = PROBE_LINES[self.values.ndim]
        return [self.sampled(axis, self.active_places(axis, bands), n) for n, bands in plans]

    def active_places(self, axis: int, bands: int) -> list[Real]:
        """Return the places where it is most active along this axis, in even bands of each axis."""
        active = activity(self.values, axis)
        return [
            x[best_of_bands(active.max(axis=others(index, active.ndim)), bands)]
            for index, x in enumerate(self.axes)
        ]

    def along(self, axis: int, shares: Real) -> Real:
        """From even points of (−1, 1) to those of the lines."""
        is_periodic = self.box.is_periodic(axis)
        return spread(shares if is_periodic else np.sin(np.pi / 2 * shares), self.box.domain[axis])

    def sampled(self, axis: int, places: list[Real], count: int) -> Lines:
        axes = [*places[:axis], self.along(axis, midpoints(count, (-1, 1))), *places[axis + 1 :]]
        return Lines(axis, axes, self.function(*axes, t=self.t))

    def on_lines(self, lines: Lines, x: Real) -> NDArray:
        """Return its values at other ascending points of the same lines, on (point, line)."""
        axes = [*lines.axes[: lines.axis], x, *lines.axes[lines.axis + 1 :]]
        return lines.columns(self.function(*axes, t=self.t))

    @property
    def lattices(self) -> list[tuple[list[Real], NDArray]]:
        """All its samples, with their axes."""
        along = ((each.axes, each.values) for lines in self.lines for each in lines)
        return [(self.axes, self.values), *along]

    @property
    def samples(self) -> list[NDArray]:
        return [values for _, values in self.lattices]

    @property
    def lowest(self) -> float:
        return min(float(values.real.min()) for values in self.samples)

    @cached_property
    def spectra(self) -> list[list[Spectrum]]:
        """The mean square of each mode on the worst line, for each axis and set of lines."""
        return [[self.spectrum(each) for each in lines] for lines in self.lines]

    def spectrum(self, lines: Lines) -> Spectrum:
        values, length = lines.columns(lines.values), self.box.lengths[lines.axis]
        if self.box.is_periodic(lines.axis):
            modes = fft.fft(values, axis=0, norm="forward")
            modes = np.hypot(abs(modes), abs(np.roll(modes[::-1], 1, axis=0)))[: len(modes) // 2]
            return Spectrum(2 * np.pi / length, np.r_[0, modes[1:].max(axis=1) ** 2])
        # Mid-axis, Chebyshev's polynomial of degree m has the wavenumber 2m/length.
        return cosine_spectrum(values, 2 / length)

    @cached_property
    def features(self) -> list[tuple[Real, NDArray]]:
        """The places on each axis where the function is most active, and which are jumps."""

        def of(lines: Lines) -> tuple[Real, NDArray]:
            values = lines.columns(lines.values)
            usual = np.quantile(abs(values), USUAL_SHARE, method="lower")
            scale = (usual < INFINITE) * usual + self.box.lengths[lines.axis] ** -2

            def compressed(values: NDArray) -> NDArray:
                """So that a low step shows beside a hard wall or a pole."""
                real = np.arcsinh(values.real / scale)
                return real + 1j * np.arcsinh(values.imag / scale) if values.imag.any() else real

            def sample(x: Real) -> NDArray:
                # A function may use its arguments' order, so it gets them ascending.
                order = np.argsort(x)
                return compressed(self.on_lines(lines, x[order]))[np.argsort(order)]

            most = MAX_BREAKS[self.values.ndim]
            return features(sample, lines.axes[lines.axis], compressed(values), most)

        found = [zip(*map(of, lines), strict=True) for lines in self.lines]
        return [(np.concatenate(places), np.concatenate(jumps)) for places, jumps in found]

    def breaks(self, axis: int) -> Real:
        """Where a quadrature should end its panels."""
        return self.features[axis][0]

    def jumps(self, axis: int) -> Real:
        """Where it is known to jump, and perhaps to bend."""
        places, jumps = self.features[axis]
        (low, high), margin = self.box.domain[axis], NEAR_END * self.box.lengths[axis]
        last = self.function.extent[axis] if self.function.extent else ()
        found = np.sort([*places[jumps], *(x for x in last if low + margin < x < high - margin)])
        # Each set of lines finds a straight edge anew, to rounding.
        return found[np.diff(found, prepend=-np.inf) > SAME_JUMP * self.box.lengths[axis]]

    def cuts(self, axis: int) -> Real:
        """Where an element should end."""
        return self.jumps(axis)


def cosine_spectrum(values: NDArray, spacing: float) -> Spectrum:
    """Return the spectrum of the worst of some columns, without their means."""
    modes = abs(fft.dct(values, axis=0, norm="forward"))
    return Spectrum(spacing, np.r_[0, modes[1:].max(axis=1) ** 2])


def best_of_bands(scores: Real, bands: int) -> list[int]:
    """With no score to go by, take a band's middle."""
    parts = np.array_split(np.arange(len(scores)), min(bands, len(scores)))
    centred = [np.roll(part, -len(part) // 2) for part in parts]
    return [part[scores[part].argmax()] for part in centred]


def all_breaks(probes: Sequence[Probe]) -> list[Real]:
    """The first's, and the jumps of the others."""
    return [
        np.unique(np.r_[probes[0].breaks(axis), *(probe.jumps(axis) for probe in probes[1:])])
        for axis in range(probes[0].values.ndim)
    ]


def mixed_part(values: NDArray) -> NDArray:
    """The values less their parts along single axes, which are read off the box's edges."""
    rest = values
    for axis in range(values.ndim):
        edges = rest
        for other in others(axis, values.ndim):
            edges = edges.take([0, -1], other).mean(axis=other, keepdims=True)
        rest = rest - edges
    return rest
