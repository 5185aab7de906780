"""What the solver has to know of a potential before it chooses a grid."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.guided import probe_of
from schrodinger_tbc.problems.analysis.history import History, history_of
from schrodinger_tbc.problems.analysis.probe import all_breaks, cosine_spectrum, mixed_part
from schrodinger_tbc.problems.analysis.singular import (
    STRENGTH_NOISE,
    poles_of,
    singular_points,
    singular_walls,
    strength_at,
)
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.edges import INFINITE, OPEN
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import Domain, Interval, between, midpoints
from schrodinger_tbc.space.tensor import others

VALUE_ROUNDING = 1e-13
"""Values of V that differ by less than this share of their size are taken to be equal."""
OPAQUE = 1e9
"""A height times the box's squared length. In sums with a higher wall, the rest of V is lost."""
FRAMES, FRAME_SKEW = 32, 1.1
CLEARANCE = 1 / 32
"""Of an axis, beside a singular wall. The field vanishes there, so V's size says nothing."""
FINEST_DETAIL, SAME_PLACE = 1e-11, 1e-9
"""Of an axis. Panels that shrink to the first width lie at a singularity, within the second."""
EVEN_SAMPLES = {1: 2**16, 2: 2**13, 3: 2**12}
"""Along a whole axis, for the spectrum of V's finest detail."""


class PotentialAnalysis:
    def __init__(self, hamiltonian: Hamiltonian, duration: float = 0.0) -> None:
        potential = hamiltonian.potential
        assert potential
        self.potential, self.singular_walls = potential, singular_walls(hamiltonian)
        self.detail = potential.detail(hamiltonian.domain, duration)
        self.box = box = replace(hamiltonian, domain=self.cleared(hamiltonian.domain))
        """The part of the domain that is looked at."""
        self.detail = self.detail and self.detail.within(box.domain)
        self.history = History()
        if potential.is_time_dependent and duration:
            self.history = history_of(potential, box.domain, duration, self.detail)
        self.probes = [probe_of(box, potential, self.detail, t) for t in self.history.telling_times]
        jumps = [self.probes[0].jumps(axis) for axis in range(box.dimensions)]
        self.poles = poles_of(hamiltonian, self.singular_walls, jumps)
        is_axis_singular = bool(hamiltonian.radius and (0, 0) in self.singular_walls)
        self.has_steep_axis = (
            is_axis_singular and abs(strength_at(hamiltonian, 0, 0, 1)) > STRENGTH_NOISE
        )
        """Whether V goes as 1/r² there, so that a field is no power series in r."""
        # They are uneven, so that they do not keep time with a drive.
        shares = np.linspace(0, 1, FRAMES * potential.is_time_dependent) ** FRAME_SKEW
        self.frame_times = np.union1d(duration * shares, self.history.telling_times)
        """At which a mesh is fitted to it."""
        self.even_spectra: dict[tuple[int, Interval], Spectrum] = {}

        samples = [values for probe in self.probes for values in probe.samples]
        self.lowest = min(probe.lowest for probe in self.probes)
        self.highest = max(float(values.real.max()) for values in samples)
        self.absorption = -min(float(values.imag.min()) for values in samples)
        gain = max(float(values.imag.max()) for values in samples)
        self.least = min(float(values.real.min()) for values in samples)
        """Unlike `lowest`, this counts even the thinnest well."""
        if max(-self.least, gain, self.absorption) > INFINITE:
            raise SettingError("potential", "may be inf, for a hard wall, but not −inf or i·inf")

        if self.least > INFINITE:
            raise SettingError("potential", "is inf everywhere")
        self.ceiling = self.lowest + OPAQUE / min(box.lengths) ** 2
        self.has_walls = self.highest > self.ceiling
        # Its rounding is that of its usual size, and not that of a thin spike's or of a wall's.
        self.noise = VALUE_ROUNDING * max(
            float(abs(self.floor(p.values)).max()) for p in self.probes
        )
        self.amplifies = gain > self.noise
        self.corners = self.lowest_point() if self.has_walls else box.domain
        """Those of the box on whose edges V's parts along single axes are read off."""
        self.is_separable = not potential.is_time_dependent and all(
            self.is_sum(*lattice) for lattice in self.probes[0].lattices
        )
        """Whether it is static, and a sum of functions of one coordinate each."""

    def floor(self, values: NDArray) -> NDArray:
        """Without the walls."""
        return np.where(values.real > self.ceiling, 0, values)

    def lowest_point(self) -> Domain:
        axes, values = min(self.probes[0].lattices, key=lambda each: each[1].real.min())
        place = np.unravel_index(values.real.argmin(), values.shape)
        return tuple((float(x[j]), float(x[j])) for x, j in zip(axes, place, strict=True))

    def is_sum(self, axes: list[Real], values: NDArray) -> bool:
        """Whether its parts give these values. Within hard walls any height will do."""
        if len(axes) == 1:
            return True
        if not self.has_walls:
            return bool(
                abs(mixed_part(values)).max() <= max(self.noise, VALUE_ROUNDING * abs(values).max())
            )
        summed = sum(np.ix_(*(self.part(axis)(x) for axis, x in enumerate(axes))))
        agrees = abs(summed - values) <= self.noise + VALUE_ROUNDING * abs(values)
        return bool((agrees | (np.minimum(np.real(summed), values.real) > INFINITE)).all())

    def cleared(self, domain: Domain) -> Domain:
        """Without the neighbourhood of its singular walls, but with all its breaks."""
        ends = np.array(domain)
        for axis, side in self.singular_walls:
            (low, high), wall = domain[axis], domain[axis][side]
            distances = abs(self.detail.axes[axis].breaks - wall) if self.detail else np.empty(0)
            clearance = (distances / 2).min(initial=CLEARANCE * (high - low))
            ends[axis, side] += clearance * (1 - 2 * side)
        return tuple((low, high) for low, high in ends.tolist())

    @property
    def spread(self) -> float:
        return math.hypot(self.highest - self.lowest, self.absorption)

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

    def bandwidth(self, negligible: float) -> float:
        """The wavenumber beyond which its root mean square is below `negligible`, on every axis."""
        return max(spectrum.bandwidth(max(negligible, self.noise)) for spectrum in self.spectra)

    def on_lines(self, axis: int, x: Real) -> NDArray:
        """Return V at points of the probes' lines along an axis, on (point, line)."""
        x = x.clip(*self.box.domain[axis])
        return np.hstack([probe.on_lines(probe.lines[axis][0], x) for probe in self.probes])

    def even_spectrum(self, axis: int, interval: Interval) -> Spectrum:
        """Return the spectrum of even samples, which has a lattice at its true wavenumber."""
        if (axis, interval) not in self.even_spectra:
            length = interval[1] - interval[0]
            count = EVEN_SAMPLES[self.box.dimensions] * min(length / self.box.lengths[axis], 1)
            x = midpoints(2 ** math.ceil(math.log2(max(count, 256))), interval)
            self.even_spectra[axis, interval] = cosine_spectrum(
                self.floor(self.on_lines(axis, x)), np.pi / length
            )
        return self.even_spectra[axis, interval]

    def cuts(self, axis: int) -> Real:
        """Where elements should end, at t = 0."""
        return self.probes[0].cuts(axis)

    def singular_places(self, axis: int) -> Real:
        """Return the places on an axis towards which V's detail gets ever finer."""
        panels = self.detail.axes[axis].panels if self.detail else np.empty((0, 2))
        length = self.box.lengths[axis]
        finest = panels[np.diff(panels).ravel() < FINEST_DETAIL * length].mean(axis=1)
        return finest[np.diff(finest, prepend=-np.inf) > SAME_PLACE * length]

    @cached_property
    def singular_points(self) -> Real:
        """The points of a plane at which V is infinite, as Coulomb's is, on (point, axis)."""
        return singular_points(
            self.box, [self.singular_places(a) for a in range(self.box.dimensions)]
        )

    def off_singularities(self, axis: int, x: Real) -> Real:
        """The points that are not on the flank of a singularity, which any samples would show."""
        jumps, length = self.probes[0].jumps(axis), self.box.lengths[axis]
        for place in self.singular_places(axis):
            others = (gaps := abs(jumps - place))[gaps > SAME_PLACE * length]
            is_clear = abs(x - place) > (others / 2).min(initial=CLEARANCE * length)
            x = x[is_clear | np.isin(x, jumps)]
        return x

    def marks(self, axis: int) -> Real:
        """Points that lie on all of V's narrow detail."""
        return self.off_singularities(axis, between(self.breaks[axis]))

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
        if self.has_walls:
            return False
        first = self.probes[0].values
        fixed = first - mixed_part(first)

        def slope(values: NDArray) -> float:
            return sum(
                float(abs(np.diff(values.take(pair, axis), axis=axis)).mean())
                for axis, ends in enumerate(self.box.edges)
                for end, pair in zip(ends, ([0, 1], [-2, -1]), strict=True)
                if end == OPEN
            )

        before = max(slope(probe.values) for probe in self.probes)
        after = max(slope(probe.values - fixed) for probe in self.probes)
        return 2 * after < before and before * len(first) > 1e-6 * self.spread

    def part(self, axis: int) -> "AxisPart":
        return AxisPart(self.potential, self.corners, axis)


class AxisPart(SpatialFunction):
    """V's part along one axis at t = 0. For a separable V, the axes' parts sum to V."""

    def __init__(self, potential: SpatialFunction, corners: Domain, axis: int) -> None:
        self.potential, self.axis = potential, axis
        self.corners = [np.array(ends) for ends in corners]
        self.offset = potential(*self.corners).mean() * (1 - 1 / len(corners))

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        edges = self.corners.copy()
        (edges[self.axis],) = axes
        return self.potential(*edges).mean(axis=others(self.axis, len(edges))) - self.offset
