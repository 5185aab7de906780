"""What the solver has to know of a potential before it chooses a grid."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.features import features
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.source import Source
from schrodinger_tbc.problems.survey import Survey, all_breaks
from schrodinger_tbc.problems.waves import Waves, midpoints
from schrodinger_tbc.space.tensor import others

ROUNDING = 1e-13
FILM_FRAMES, FILM_COUNT = 2049, {1: 256, 2: 24, 3: 10}
"""A moving potential is watched at so many times, on a lattice of so many points an axis."""
SURVEYS, MOST_SWITCHES = 5, 1024


class Terrain:
    def __init__(self, problem: Problem, potential: Source) -> None:
        self.problem, self.potential = problem, potential
        self.switches: Real = np.empty(0)
        """The times at which it jumps."""
        self.time_scale = math.inf
        """The time in which it could cross its range, between switches."""
        times = self.watch() if potential.moves else [0.0]
        self.surveys = [Survey(problem, potential, t) for t in times]
        samples = [values for survey in self.surveys for values in survey.samples]
        self.lowest = min(float(values.real.min()) for values in samples)
        self.highest = max(float(values.real.max()) for values in samples)
        self.noise = ROUNDING * max(float(abs(values).max()) for values in samples)
        self.amplifies = max(float(values.imag.max()) for values in samples) > self.noise
        self.absorption = -min(float(values.imag.min()) for values in samples)
        self.is_separable = not potential.moves and all(
            abs(mixed_part(values)).max() <= self.noise for values in samples
        )
        """Whether it is static, and a sum of functions of one coordinate each."""

    @property
    def spread(self) -> float:
        return math.hypot(self.highest - self.lowest, self.absorption)

    def watch(self) -> list[float]:
        """Find the switches and the time scale. Return the times that deserve a survey."""
        problem = self.problem
        axes = [midpoints(FILM_COUNT[problem.dimensions], ends) for ends in problem.domain]

        def frames(times: Real) -> NDArray:
            return np.array([self.potential(*axes, t=t).ravel() for t in times.tolist()])

        times = np.linspace(0, problem.t_max, FILM_FRAMES)
        film = frames(times)
        changes = abs(np.diff(film, axis=0)).max(axis=1)
        # Only a change that stands out from its neighbours can be a switch.
        neighbours = np.minimum(np.r_[changes[1:], np.inf], np.r_[np.inf, changes[:-1]])
        if abrupt := int(np.count_nonzero(changes > 4 * neighbours)):
            places, jumps = features(frames, times, film, min(16 * abrupt, MOST_SWITCHES))
            self.switches = places[jumps]
            changes[np.searchsorted(times, self.switches).clip(1, len(changes)) - 1] = 0
        departures = abs(film - film[0]).max(axis=1)
        if changes.any():
            self.time_scale = max(float(departures.max() / changes.max()), 1.0) * times[1]
        return sorted(
            {*midpoints(SURVEYS - 2, (0, problem.t_max)), 0.0, times[departures.argmax()]}
        )

    def detail(self, axis: int, k: Real | float) -> Real:
        """The root mean square of V's waves beyond a wavenumber, on the worst line."""
        spectra = [spectrum for survey in self.surveys for spectrum in survey.spectra[axis]]
        return np.max([spectrum.tail(k) for spectrum in spectra], axis=0)

    def is_rough(self, axis: int, k: float, level: float) -> bool:
        """Whether detail that could turn the phase by `level` lies beyond k, and fades slowly."""
        near, far = self.detail(axis, np.array([k, 2 * k]))
        return bool(far > max(0.03 * near, level / self.problem.t_max, self.noise))

    @cached_property
    def breaks(self) -> list[Real]:
        return all_breaks(self.surveys)

    @cached_property
    def slopes_separably(self) -> bool:
        """Whether most of V's slope at the open ends belongs to its parts along single axes."""
        first = self.surveys[0].values
        fixed = first - mixed_part(first)

        def slope(values: NDArray) -> float:
            return sum(
                float(abs(np.diff(values.take(pair, axis), axis=axis)).mean())
                for axis, ends in enumerate(self.problem.edges)
                for end, pair in zip(ends, ([0, 1], [-2, -1]), strict=True)
                if end == OPEN
            )

        before = max(slope(survey.values) for survey in self.surveys)
        after = max(slope(survey.values - fixed) for survey in self.surveys)
        return 2 * after < before and before * len(first) > 1e-6 * self.spread


def mixed_part(values: NDArray) -> NDArray:
    """The values less their parts along single axes, which are read off the box's edges."""
    rest = values
    for axis in range(values.ndim):
        edges = rest
        for other in others(axis, values.ndim):
            edges = edges.take([0, -1], other).mean(axis=other, keepdims=True)
        rest = rest - edges
    return rest


class AxisPart(Source):
    """V's part along one axis at t = 0. For a separable V, the axes' parts sum to V."""

    def __init__(self, problem: Problem, potential: Source, axis: int) -> None:
        self.potential, self.axis = potential, axis
        self.corners = [np.array(ends) for ends in problem.domain]
        self.offset = potential(*self.corners).mean() * (1 - 1 / problem.dimensions)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        edges = self.corners.copy()
        (edges[self.axis],) = axes
        return self.potential(*edges).mean(axis=others(self.axis, len(edges))) - self.offset

    def level_under(self, waves: Waves) -> float:
        """Its median under the initial field."""
        weights = waves.density.sum(axis=others(self.axis, waves.density.ndim))
        values = self(waves.axes[self.axis]).real
        return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
