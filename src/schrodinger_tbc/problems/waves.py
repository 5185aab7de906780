"""A survey of the initial field: which waves it holds, where it lies, and what the box cuts off."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import RunError, SettingError
from schrodinger_tbc.problems.edges import OPEN, WALL
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import spread
from schrodinger_tbc.space.tensor import norm, others

USUAL_LEVEL = 1e-7
"""The share of the norm that a survey may miss, if no tolerance says."""
FIRST_COUNT = {1: 2**14, 2: 320, 3: 80}
MOST_SAMPLES = {1: 2**17, 2: 7e6, 3: 5e6}


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Shares of a squared norm, at the evenly spaced |k| of one axis, from zero on."""

    spacing: float
    shares: Real

    @cached_property
    def wavenumbers(self) -> Real:
        return self.spacing * np.arange(len(self.shares), dtype=np.float64)

    @cached_property
    def tails(self) -> Real:
        return np.sqrt(np.cumsum(self.shares[::-1])[::-1])

    def tail(self, k: Real | float) -> Real:
        """The norm of the waves from k on. Near the survey's own limit, aliasing would hide it."""
        return np.interp(np.minimum(k, 0.75 * self.wavenumbers[-1]), self.wavenumbers, self.tails)

    def reach(self, level: float) -> float:
        """The wavenumber beyond which the norm is below `level`."""
        return self.spacing * max(int(np.count_nonzero(self.tails > level)), 1)

    def shares_between(self, edges: Real) -> Real:
        summed = np.histogram(self.wavenumbers, edges, weights=self.shares)[0]
        # A bin may be narrower than the spacing, and a symmetric field has every other mode empty.
        envelope = np.maximum(self.shares, np.r_[self.shares[1:], 0]) / self.spacing
        return np.maximum(
            summed, np.interp(edges[:-1], self.wavenumbers, envelope) * np.diff(edges)
        )


class Waves:
    """It samples the field on even lattices, ever finer until less than `level` is unresolved."""

    def __init__(self, problem: Problem, level: float) -> None:
        self.problem = problem
        counts = np.full(problem.dimensions, FIRST_COUNT[problem.dimensions])
        while True:
            self.axes = [midpoints(n, ends) for n, ends in zip(counts, problem.domain, strict=True)]
            self.values = problem.initial(*self.axes)
            self.cell = math.prod(problem.lengths) / self.values.size
            self.norm = norm(self.values) * math.sqrt(self.cell)
            if not math.isfinite(self.norm):
                raise RunError("the initial field's squared norm is not finite. Scale it down")
            coarse = np.ones(len(counts), bool)
            if self.norm:
                self.spectra = [self.spectrum(axis) for axis in range(len(counts))]
                coarse = np.array([spectrum.tail(np.inf) > level for spectrum in self.spectra])
            counts[coarse] *= 2
            if not coarse.any() or counts.prod() > MOST_SAMPLES[len(counts)]:
                break
        if not self.norm:
            raise SettingError("initial", "the initial field is zero at every point")
        self.density = abs(self.values) ** 2 * (self.cell / self.norm**2)
        self.peak = float(self.density.max() / self.cell) ** 0.5 * self.norm

    def spectrum(self, axis: int) -> Spectrum:
        """By the transform that continues the field beyond the ends without a kink."""
        rest, spacing = others(axis, self.values.ndim), np.pi / self.problem.lengths[axis]

        def power(coefficients: NDArray) -> Real:
            return (coefficients.real**2 + coefficients.imag**2).sum(axis=rest)

        if self.problem.is_periodic(axis):
            count, spacing = self.values.shape[axis], 2 * spacing
            modes = np.minimum(np.arange(count), count - np.arange(count))
            shares: NDArray = np.bincount(
                modes, power(fft.fft(self.values, axis=axis, norm="ortho"))
            )
        elif WALL in self.problem.edges[axis]:
            shares = np.r_[0, power(fft.dst(self.values, axis=axis, norm="ortho"))]
        else:
            shares = power(fft.dct(self.values, axis=axis, norm="ortho"))
        return Spectrum(spacing, shares / shares.sum())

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
                    squared += size**2 * self.cell / spacing / max(rate, 1 / length)
        return math.sqrt(squared + self.problem.initial.cut_norm**2) / self.norm

    def resampling_loss(self) -> float:
        rival = self.problem.initial.rival
        return norm(rival(*self.axes) - self.values) / norm(self.values) if rival else 0.0


def midpoints(count: int, interval: tuple[float, float]) -> Real:
    return spread((2 * np.arange(count) + 1) / count - 1, interval)
