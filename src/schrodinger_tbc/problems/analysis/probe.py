"""A close look at a function: on a lattice, and far more finely along a few lines on each axis."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import PROBE_LINES, PROBE_SAMPLES
from schrodinger_tbc.problems.analysis.features import activity, features
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import midpoints, spread
from schrodinger_tbc.space.tensor import others

MAX_BREAKS = {1: 1024, 2: 64, 3: 16}


@dataclass(frozen=True, eq=False)
class Lines:
    """Values on lines along one axis: at Chebyshev points, or at even ones if it is periodic."""

    axis: int
    axes: list[Real]
    values: NDArray

    def columns(self, values: NDArray) -> NDArray:
        return np.moveaxis(values, self.axis, 0).reshape(values.shape[self.axis], -1)


class Probe:
    def __init__(self, box: Hamiltonian, function: SpatialFunction, t: float = 0.0) -> None:
        self.box, self.function, self.t = box, function, t
        self.axes = [midpoints(PROBE_SAMPLES[box.dimensions], ends) for ends in box.domain]
        self.values = function(*self.axes, t=t)
        self.scans = [
            [self.scan(axis, across, count) for count, across in self.lines(axis)]
            for axis in range(box.dimensions)
        ]

    def lines(self, axis: int) -> list[tuple[int, list[Real]]]:
        """For each scan, the places across the axis: the most active one in each of even bands."""
        active, ndim = activity(self.values, axis), self.values.ndim
        profiles = [active.max(axis=others(index, ndim)) for index in range(ndim)]

        def places(index: int, bands: int) -> Real:
            parts = np.array_split(np.arange(len(profiles[index])), bands)
            # With no activity to go by, take a band's middle.
            centred = [np.roll(part, -len(part) // 2) for part in parts]
            return self.axes[index][[part[profiles[index][part].argmax()] for part in centred]]

        return [
            (count, [places(i, bands) for i in range(ndim)]) for count, bands in PROBE_LINES[ndim]
        ]

    def scan(self, axis: int, axes: list[Real], count: int) -> Lines:
        reference = midpoints(count, (-1, 1))
        if not self.box.is_periodic(axis):
            reference = np.sin(np.pi / 2 * reference)
        axes[axis] = spread(reference, self.box.domain[axis])
        return Lines(axis, axes, self.function(*axes, t=self.t))

    @property
    def samples(self) -> list[NDArray]:
        return [self.values, *(scan.values for scans in self.scans for scan in scans)]

    @cached_property
    def spectra(self) -> list[list[Spectrum]]:
        """For each axis and scan, the mean square of each mode on the line that has most of it."""
        return [[self.spectrum(scan) for scan in scans] for scans in self.scans]

    def spectrum(self, scan: Lines) -> Spectrum:
        lines, length = scan.columns(scan.values), self.box.lengths[scan.axis]
        if self.box.is_periodic(scan.axis):
            modes, spacing = fft.fft(lines, axis=0, norm="forward"), 2 * np.pi / length
            modes = np.hypot(abs(modes), abs(np.roll(modes[::-1], 1, axis=0)))[: len(modes) // 2]
        else:  # Mid-axis, Chebyshev's polynomial of degree m has the wavenumber 2m/length.
            modes, spacing = abs(fft.dct(lines, axis=0, norm="forward")), 2 / length
        return Spectrum(spacing, np.r_[0, modes[1:].max(axis=1) ** 2])

    @cached_property
    def features(self) -> list[tuple[Real, NDArray]]:
        """On each axis, where the function is most active, and which of those places are jumps."""

        def of(scan: Lines) -> tuple[Real, NDArray]:
            axis = scan.axis

            def sample(x: Real) -> NDArray:
                # A function may use its arguments' order, so it gets them ascending.
                order, axes = np.argsort(x), scan.axes.copy()
                axes[axis] = x[order]
                return scan.columns(self.function(*axes, t=self.t))[np.argsort(order)]

            most = MAX_BREAKS[self.values.ndim]
            return features(sample, scan.axes[axis], scan.columns(scan.values), most)

        found = [zip(*map(of, scans), strict=True) for scans in self.scans]
        return [(np.concatenate(places), np.concatenate(jumps)) for places, jumps in found]

    def jumps(self, axis: int) -> Real:
        """Strictly inside the domain."""
        (places, jumps), (low, high) = self.features[axis], self.box.domain[axis]
        places = np.sort(np.r_[low, places[jumps]])
        near = 1e-9 * (high - low)
        return places[1:][(np.diff(places) > near) & (places[1:] < high - near)]


def all_breaks(probes: Sequence[Probe]) -> list[Real]:
    """Where a quadrature along each axis should end its panels."""
    return [
        np.unique(np.concatenate([probe.features[axis][0] for probe in probes]))
        for axis in range(probes[0].values.ndim)
    ]
