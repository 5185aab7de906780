"""What the solver has to know of a potential before it chooses a grid."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import TIME_SAMPLES
from schrodinger_tbc.problems.analysis.features import features
from schrodinger_tbc.problems.analysis.probe import Probe, all_breaks
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import others

ROUNDING = 1e-13
FRAME_SAMPLES = {1: 256, 2: 24, 3: 10}
"""On an axis of the lattice on which V is followed in time."""
PROBES, MAX_SWITCHES, MAX_JUMPS = 5, 1024, 100


class PotentialAnalysis:
    def __init__(self, hamiltonian: Hamiltonian, duration: float = 0.0) -> None:
        potential = hamiltonian.potential
        assert potential
        self.hamiltonian, self.potential, self.duration = hamiltonian, potential, duration
        self.switches: Real = np.empty(0)
        """The times at which it jumps."""
        self.time_scale = math.inf
        """The time in which it could cross its range, between switches."""
        times = self.follow_in_time() if potential.is_time_dependent else [0.0]
        self.probes = [Probe(hamiltonian, potential, t) for t in times]
        samples = [values for probe in self.probes for values in probe.samples]
        self.lowest = min(float(values.real.min()) for values in samples)
        self.highest = max(float(values.real.max()) for values in samples)
        self.noise = ROUNDING * max(float(abs(values).max()) for values in samples)
        self.amplifies = max(float(values.imag.max()) for values in samples) > self.noise
        self.absorption = -min(float(values.imag.min()) for values in samples)
        self.is_separable = not potential.is_time_dependent and all(
            abs(mixed_part(values)).max() <= self.noise for values in samples
        )
        """Whether it is static, and a sum of functions of one coordinate each."""

    @property
    def spread(self) -> float:
        return math.hypot(self.highest - self.lowest, self.absorption)

    def follow_in_time(self) -> list[float]:
        """Find the switches and the time scale. Return the times that deserve a probe."""
        box = self.hamiltonian
        axes = [midpoints(FRAME_SAMPLES[box.dimensions], ends) for ends in box.domain]

        def frames(times: Real) -> NDArray:
            return np.array([self.potential(*axes, t=t).ravel() for t in times.tolist()])

        times = np.linspace(0, self.duration, TIME_SAMPLES)
        film = frames(times)
        changes = abs(np.diff(film, axis=0)).max(axis=1)
        # Only a change that stands out from its neighbours can be a switch.
        neighbours = np.minimum(np.r_[changes[1:], np.inf], np.r_[np.inf, changes[:-1]])
        if abrupt := int(np.count_nonzero(changes > 4 * neighbours)):
            places, jumps = features(frames, times, film, min(16 * abrupt, MAX_SWITCHES))
            self.switches = places[jumps]
            changes[np.searchsorted(times, self.switches).clip(1, len(changes)) - 1] = 0
        departures = abs(film - film[0]).max(axis=1)
        if changes.any():
            self.time_scale = max(float(departures.max() / changes.max()), 1.0) * times[1]
        return sorted({*midpoints(PROBES - 2, (0, self.duration)), 0.0, times[departures.argmax()]})

    def tail(self, axis: int, k: Real | float) -> Real:
        """The root mean square of V's waves beyond a wavenumber, on the worst line."""
        spectra = [spectrum for probe in self.probes for spectrum in probe.spectra[axis]]
        return np.max([spectrum.tail(k) for spectrum in spectra], axis=0)

    @property
    def spectra(self) -> list[Spectrum]:
        return [spectrum for probe in self.probes for axis in probe.spectra for spectrum in axis]

    @property
    def variation(self) -> float:
        """Its root mean square about its mean, on the worst line."""
        return max(float(spectrum.tails[0]) for spectrum in self.spectra)

    def bandwidth(self, level: float) -> float:
        """The wavenumber beyond which its root mean square is below `level`, on every axis."""
        return max(spectrum.bandwidth(max(level, self.noise)) for spectrum in self.spectra)

    def jumps(self, axis: int) -> Real:
        """At t = 0. There are none if they are too many to be given an element each."""
        jumps = self.probes[0].jumps(axis)
        return jumps if len(jumps) <= MAX_JUMPS else jumps[:0]

    def resampling_gap(self) -> float:
        """The largest change in V if its samples are interpolated by a second method."""
        probe, other = self.probes[0], self.potential.other_interpolant
        return float(abs(other(*probe.axes) - probe.values).max()) if other else 0.0

    @cached_property
    def breaks(self) -> list[Real]:
        return all_breaks(self.probes)

    @cached_property
    def slopes_separably(self) -> bool:
        """Whether most of V's slope at the open ends belongs to its parts along single axes."""
        first = self.probes[0].values
        fixed = first - mixed_part(first)

        def slope(values: NDArray) -> float:
            return sum(
                float(abs(np.diff(values.take(pair, axis), axis=axis)).mean())
                for axis, ends in enumerate(self.hamiltonian.edges)
                for end, pair in zip(ends, ([0, 1], [-2, -1]), strict=True)
                if end == OPEN
            )

        before = max(slope(probe.values) for probe in self.probes)
        after = max(slope(probe.values - fixed) for probe in self.probes)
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


class AxisPart(SpatialFunction):
    """V's part along one axis at t = 0. For a separable V, the axes' parts sum to V."""

    def __init__(self, hamiltonian: Hamiltonian, axis: int) -> None:
        assert hamiltonian.potential
        self.potential, self.axis = hamiltonian.potential, axis
        self.corners = [np.array(ends) for ends in hamiltonian.domain]
        self.offset = self.potential(*self.corners).mean() * (1 - 1 / hamiltonian.dimensions)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        edges = self.corners.copy()
        (edges[self.axis],) = axes
        return self.potential(*edges).mean(axis=others(self.axis, len(edges))) - self.offset
