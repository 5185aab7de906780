"""The initial field: which waves it holds, where it lies, and what the box cuts off."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, special

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import RunError, SettingError
from schrodinger_tbc.parameters import ANALYSIS_SHARE, FIELD_SAMPLES, MAX_FIELD_SAMPLES
from schrodinger_tbc.problems.analysis.guided import probe_of
from schrodinger_tbc.problems.analysis.kinks import without_kinks
from schrodinger_tbc.problems.analysis.probe import all_breaks
from schrodinger_tbc.problems.analysis.singular import Sides
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.analysis.spikes import missed_norm
from schrodinger_tbc.problems.edges import AXIS, INFINITE, NEUMANN, OPEN, WALL
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import norm, others

USUAL_LEVEL = 1e-7
"""The share of the norm that the analysis may miss, if no tolerance says."""
TAPER = 1 / 60
"""Of an axis, the width of the ramp beside a singular wall."""
GROWTH = (1 + 5**0.5) / 2
"""From one lattice to the next. It is irrational, so that the two alias a wave differently."""


class InitialAnalysis:
    """It samples the field on ever finer lattices, until the spectra of two agree to `negligible`.

    One lattice alone would take a fast wave for a slow one.
    """

    def __init__(
        self, problem: Problem, negligible: float, singular: Sides = (), has_walls: bool = False
    ) -> None:
        """`singular` names the ends at which V is, and `has_walls` says if it has hard ones."""
        self.negligible, self.has_walls = negligible, has_walls
        self.problem, self.singular, dimensions = problem, singular, problem.dimensions
        self.detail = problem.initial.detail(problem.domain)
        counts, coarse = np.full(dimensions, FIELD_SAMPLES[dimensions]), np.ones(dimensions, bool)
        self.sample(counts)
        while coarse.any():
            before = self.spectra
            counts[coarse] = [fft.next_fast_len(round(GROWTH * n), True) for n in counts[coarse]]
            if counts.prod() > MAX_FIELD_SAMPLES[dimensions]:
                break
            self.sample(counts)
            gaps = [a.distance(b) for a, b in zip(before, self.spectra, strict=True)]
            gaps = np.maximum(gaps, self.missed / (self.norm or 1)).tolist()
            if self.waves is not self.reduced:  # How a kink is taken out depends on the lattice.
                gaps = np.square(gaps).tolist()
            # What the box cuts off leaves a jump, which no lattice would resolve.
            coarse = np.array(gaps) > (
                max(negligible, ANALYSIS_SHARE * self.cut_off()) if self.norm else -1
            )
        if self.missed.max() > self.norm:
            raise SettingError("initial", "the initial field is too narrow for so large a domain")
        if not self.norm:
            raise SettingError("initial", "the initial field is zero at every point")
        self.density = abs(self.weighted(self.values)) ** 2 * (self.cell / self.norm**2)
        self.peak = float(abs(self.values).max())

    def sample(self, counts: NDArray) -> None:
        problem = self.problem
        self.axes = [midpoints(n, ends) for n, ends in zip(counts, problem.domain, strict=True)]
        self.values = problem.initial(*self.axes)
        self.cell = math.prod(problem.lengths) / self.values.size
        self.norm = norm(self.weighted(self.values)) * math.sqrt(self.cell)
        if not math.isfinite(self.norm):
            raise RunError("the initial field's squared norm is not finite. Scale it down")
        self.reduced = self.values
        """Along a radius it is rψ, which is much like a field on a line. It has the same norm."""
        if problem.radius and self.norm:
            reduced = self.values * np.ix_(*self.axes)[0]
            self.reduced = reduced * (self.norm / math.sqrt(self.cell) / norm(reduced))
        self.waves = self.without_kinks() if self.has_walls and self.norm else self.reduced
        """The values whose spectra are taken."""
        self.spectra = [self.spectrum(axis, self.waves) for axis in range(len(counts))]
        self.missed = np.zeros(len(counts))
        """On each axis, the norm of the detail that lies between the samples."""
        if self.detail:
            partitions = self.detail.axes
            self.missed[:] = [missed_norm(problem, partitions, *x) for x in enumerate(self.axes)]

    def weighted(self, values: NDArray) -> NDArray:
        """Return values on the lattice, times the root of each cell's share of the volume."""
        radius = self.problem.radius
        return values * np.sqrt(radius.measure(np.ix_(*self.axes)[0])) if radius else values

    def distance(self, values: NDArray) -> float:
        """Return the relative L² gap between the field and other values on its lattice."""
        return norm(self.weighted(values - self.values)) * math.sqrt(self.cell) / self.norm

    @property
    def widest(self) -> float:
        """The largest volume for each unit of length of the first axis."""
        return float(self.problem.measure(0, self.axes[0][-1:])[0])

    def without_kinks(self) -> NDArray:
        assert self.problem.potential
        is_wall = self.problem.potential(*self.axes).real > INFINITE
        spacings = [float(x[1] - x[0]) for x in self.axes]
        return without_kinks(self.reduced, is_wall, spacings, self.smoothed, self.negligible)

    @property
    def thin_share(self) -> float:
        """The relative norm of the detail that is too thin for any grid."""
        sheet, lengths = 0.0, self.problem.lengths
        if self.detail and self.detail.sheet_width:
            volume = self.detail.sheet_width * self.widest * math.prod(lengths) / min(lengths)
            sheet = self.detail.sheet_height * volume**0.5
        return math.hypot(*self.missed, sheet) / self.norm

    def tapered(self, axis: int, values: NDArray) -> NDArray:
        """Taper the field at singular walls, where it need not be odd and sines would mislead."""
        x = self.axes[axis]
        for side in (side for index, side in self.singular if index == axis):
            distances = abs(x - self.problem.domain[axis][side]) / self.problem.lengths[axis]
            ramp = special.erfc(5 - distances / TAPER) / 2
            values = values * np.expand_dims(ramp, others(axis, values.ndim))
        return values

    def spectrum(self, axis: int, values: NDArray, is_tapered: bool = True) -> Spectrum:
        """Return the spectrum by the transform that continues the field without a kink."""
        spacing = np.pi / self.problem.lengths[axis]
        if self.problem.is_periodic(axis):
            count, spacing = values.shape[axis], 2 * spacing
            modes = np.minimum(np.arange(count), count - np.arange(count))
            shares: NDArray = np.bincount(
                modes, power(fft.fft(values, axis=axis, norm="ortho"), axis)
            )
        else:
            forward, _, lowest = transforms(self.problem, axis)
            values = self.tapered(axis, values) if is_tapered else values
            shares = power(forward(values, axis=axis, norm="ortho"), axis)
            shares = np.r_[0, shares] if lowest else shares
        return Spectrum(spacing, shares * self.cell / (self.norm**2 or 1))

    def smoothed(self, values: NDArray, shift: float) -> NDArray:
        """(shift − Δ)⁻¹ on the lattice, for central differences, by the same transforms."""
        squares, inverses = [], []
        for axis, (count, length) in enumerate(
            zip(values.shape, self.problem.lengths, strict=True)
        ):
            forward, inverse, lowest = transforms(self.problem, axis)
            modes = lowest + np.arange(count, dtype=float)
            if self.problem.is_periodic(axis):
                forward, inverse, modes = fft.fft, fft.ifft, 2 * fft.fftfreq(count, 1 / count)
            values = forward(values, axis=axis)
            squares.append((2 * count / length * np.sin(np.pi / 2 * modes / count)) ** 2)
            inverses.append(inverse)
        values = values / (shift + sum(np.ix_(*squares)))
        for axis, inverse in enumerate(inverses):
            values = inverse(values, axis=axis)
        return values

    def envelope(self, axis: int) -> tuple[float, Spectrum]:
        """The mean wavenumber with its sign, and the spectrum by the distance from it."""
        count, spacing = self.values.shape[axis], 2 * np.pi / self.problem.lengths[axis]
        shares = power(fft.fft(self.values, axis=axis), axis)
        modes = fft.fftfreq(count, 1 / count)
        mean = round(np.average(modes, weights=shares))
        distances = np.rint(abs(modes - mean)).astype(int)
        folded: NDArray = np.bincount(distances, shares / shares.sum())
        return spacing * mean, Spectrum(spacing, folded)

    def support(self, axis: int, negligible: float) -> Real:
        """The interval of an axis beyond whose ends the relative norm is below `negligible`."""
        return self.hull(axis, self.density.sum(axis=others(axis, self.density.ndim)), negligible)

    def rough_support(self, axis: int, negligible: float) -> Real:
        """The same for the part that is not smooth from one sample to the next."""
        differences = power(np.diff(self.values, 4, axis=axis), axis) * self.cell / self.norm**2
        return self.hull(axis, np.pad(self.widest * differences, 2), negligible)

    def hull(self, axis: int, shares: Real, negligible: float) -> Real:
        """With any detail that lies between the samples."""
        x = self.axes[axis]
        first, last = (
            np.searchsorted(np.cumsum(s)[:-1], negligible**2) for s in (shares, shares[::-1])
        )
        places = x[[first, -1 - last]] if first + last < len(x) else x[[shares.argmax()]]
        if self.detail and self.missed[axis] > negligible * self.norm:
            places = np.r_[places, self.detail.axes[axis].edges]
        return np.array([places.min(), places.max()]) + (x[1] - x[0]) * np.array([-1, 1])

    def share_near_open_ends(self, axis: int, distances: Real) -> Real:
        profile = self.density.sum(axis=others(axis, self.density.ndim))
        depths = self.axes[axis] - self.problem.domain[axis][0]
        shares = np.zeros_like(distances)
        for end, inwards in zip(self.problem.edges[axis], (profile, profile[::-1]), strict=True):
            if end == OPEN:
                shares += np.interp(distances, depths, np.cumsum(inwards))
        return shares.clip(max=1)

    def faces(self, axis: int, depth: float) -> list[NDArray]:
        """The field on the two faces across an axis, or that far inside them."""
        low, high = self.problem.domain[axis]
        axes = self.axes.copy()
        axes[axis] = np.array([low + depth, high - depth])
        return list(np.moveaxis(self.problem.initial(*axes), axis, 0))

    def cut_off(self) -> float:
        """The relative norm of the field beyond the open ends, if it decays on as it does."""
        squared = 0.0
        for axis, length in enumerate(self.problem.lengths):
            spacing = length / len(self.axes[axis])
            faces = self.problem.edges[axis], self.faces(axis, 0), self.faces(axis, spacing)
            for end, face, inner in zip(*faces, strict=True):
                if end == OPEN and (size := norm(face)):
                    rate = 2 * math.log(max(norm(inner) / size, 1)) / spacing
                    squared += self.widest * size**2 * self.cell / spacing / max(rate, 1 / length)
        return math.sqrt(squared + self.widest * self.problem.initial.cut_norm**2) / self.norm

    def resampling_loss(self) -> float:
        other = self.problem.initial.other_interpolant
        return self.distance(other(*self.axes)) if other else 0.0

    @cached_property
    def breaks(self) -> list[Real]:
        return all_breaks([probe_of(self.problem, self.problem.initial, self.detail)])

    def thinning(self, count: int) -> tuple[slice, ...]:
        """Return slices that leave about so many points an axis, with the peak among them."""
        strides = [max(size // count, 1) for size in self.density.shape]
        peak = np.unravel_index(self.density.argmax(), self.density.shape)
        return tuple(slice(at % step, None, step) for at, step in zip(peak, strides, strict=True))

    def thinned_density(self) -> tuple[list[Real], Real]:
        """Return the density on fewer points, with its axes, for figures that may be rough."""
        parts = self.thinning(FIELD_SAMPLES[self.density.ndim])
        return [x[part] for x, part in zip(self.axes, parts, strict=True)], self.density[parts]

    @cached_property
    def rank(self) -> "Rank":
        count = FIELD_SAMPLES[self.density.ndim]
        coarse, fine = (self.values[self.thinning(n)] for n in (count // 2, count))
        low, high = (int(np.linalg.matrix_rank(u.reshape(len(u), -1))) for u in (coarse, fine))
        return Rank(high, len(fine), max(high - low, 0) / max(len(fine) - len(coarse), 1))


def transforms(problem: Problem, axis: int) -> tuple[Callable, Callable, float]:
    """Return the series that continues a field without a kink, its inverse, and its lowest mode.

    A field is odd at a wall and even where its slope is zero. At an axis rψ goes as r^{1 + m}. It
    vanishes near an open end, which therefore follows the other.
    """
    is_odd = {WALL: True, NEUMANN: False}
    is_odd[AXIS] = bool(problem.radius and problem.radius.angular_momentum % 2 == 0)
    parities = [is_odd[end] for end in problem.edges[axis] if end in is_odd] or [False]
    forward, inverse = (fft.dst, fft.idst) if parities[0] else (fft.dct, fft.idct)
    if parities[0] == parities[-1]:
        return forward, inverse, float(parities[0])
    return partial(forward, type=4), partial(inverse, type=4), 1 / 2


class Rank(NamedTuple):
    """A field's rank along an axis on so many points, and what each further point adds."""

    found: float
    points: int = 0
    growth: float = 0.0

    def on(self, points: int) -> float:
        return min(self.found + self.growth * max(points - self.points, 0), points)


def power(coefficients: NDArray, axis: int) -> Real:
    """Summed over the other axes."""
    return (coefficients.real**2 + coefficients.imag**2).sum(axis=others(axis, coefficients.ndim))
