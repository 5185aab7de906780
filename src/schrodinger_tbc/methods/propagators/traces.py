"""The transforms ĝ(E) = ∫ g(t) e^{iEt} dt of the traces T and F, from their samples in time."""

import math
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.contract import Energies, Traces
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.filon import filon_weights
from schrodinger_tbc.methods.propagators.protocol import Cost
from schrodinger_tbc.methods.propagators.sparse_system import side_probes
from schrodinger_tbc.methods.propagators.splines import DEGREE
from schrodinger_tbc.parameters import REFINEMENT_MARGIN
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN

WINDOW, OVERLAP = 160, 16
"""Samples that share a spline, and those at each of its ends that serve only to steady it."""
HALVING_GAINS = 2, 64
"""The least and the most by which half the step is taken to divide a transform's error."""


class Faces:
    """The traces of a system as one vector: for each open side, T and then F at its nodes."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.shapes = {
            2 * index + side: (2, *system.points[:index], *system.points[index + 1 :])
            for index, axis in enumerate(system.axes)
            for side, end in enumerate(axis.ends)
            if end == OPEN
        }
        self.ends = np.cumsum([0, *map(math.prod, self.shapes.values())])
        self.size = int(self.ends[-1])

    @cached_property
    def matrix(self) -> Matrix:
        """From the flattened grid, with its pseudo-points."""
        probes = side_probes(self.system)
        return sparse.vstack([each for s in self.shapes for each in probes[s]], "csr", complex)

    def split(self, vectors: Complex) -> dict[int, Complex]:
        """By side, along the last dimension."""
        return {
            side: vectors[..., start:stop].reshape(*vectors.shape[:-1], *shape)
            for (side, shape), start, stop in zip(
                self.shapes.items(), self.ends, self.ends[1:], strict=False
            )
        }

    def traces(self, transforms: Complex, last: Complex) -> Traces:
        return Traces(self.split(transforms), self.split(last))

    def escaped_norm(self, transforms: Complex, energies: Energies) -> float:
        """Of the wave whose traces have these transforms, at most. It is ∫ |T̂||F̂| dE/π."""
        total = 0.0
        for face in self.split(transforms).values():
            flat = face.reshape(len(face), 2, -1)
            total += energies.widths @ np.sqrt(np.vecdot(flat, flat).real.prod(axis=1))
        return math.sqrt(total / np.pi)


class Listening(NamedTuple):
    """What a propagator that samples the traces has to know."""

    energies: Energies
    carrier: float
    """The middle of the field's energies. Without its phase, the traces change more slowly."""
    step: float
    """Between the samples of the coarser of two runs."""
    halving_gain: float
    """The least by which half the step divides a transform's error."""

    @classmethod
    def of(
        cls, analysis: Analysis, system: System, energies: Energies, tolerance: float
    ) -> Self | None:
        """Half of its step must hold every wave of the field, or a faint one could alias."""
        if not (len(energies.values) and analysis.problem.is_open):
            return None
        middle, offsets, shares = energy_shares(analysis, system)
        strong = offsets[shares >= min(tolerance, 1) * shares.max()]
        offsets = abs(offsets - (shift := (strong.max() + strong.min()) / 4))

        def error(step: float) -> float:
            """A spline misses 2(θ/(2π − θ))^10 of a wave that turns by θ from sample to sample."""
            turns = np.minimum(offsets * step, np.pi)
            return 2 * math.sqrt(shares @ (turns / (2 * np.pi - turns)) ** (2 * DEGREE + 2))

        step = analysis.problem.t_max
        while error(step / 2) > tolerance / REFINEMENT_MARGIN:
            step /= 2**0.25
        gain = np.clip(error(step) / (error(step / 2) or 1), *HALVING_GAINS)
        return cls(energies, middle + float(shift), step, float(gain))

    def cost(self, system: System, samples: float, runs: int) -> Cost:
        size, count = Faces(system).size, len(self.energies.values)
        each = 8 * cost.FLOP * count * (size + DEGREE * WINDOW) + 100 * cost.BYTE * size
        return Cost(samples * each, 16 * size * ((runs + 2) * count + runs * WINDOW))


def energy_shares(analysis: Analysis, system: System) -> tuple[float, Real, Real]:
    """The field's median energy, and offsets from it with their shares of the squared norm.

    They come from its wavenumbers along each axis and from V under it, as far as the grid holds.
    """
    spectra, potential = analysis.travelling_spectra, analysis.problem.potential
    offsets = [
        np.minimum(spectrum.wavenumbers, line.fastest) ** 2 - spectrum.median**2
        for spectrum, line in zip(spectra, system.lines, strict=True)
    ]
    shares, middle = [s.shares for s in spectra], sum(s.median**2 for s in spectra)
    if potential:
        axes, weights = analysis.initial.thinned_density()
        reach = max(line.fastest for line in system.lines) ** 2
        offsets.append((potential(*axes).real - analysis.heights[0]).clip(-reach, reach).ravel())
        shares.append(weights.ravel() / weights.sum())
    return middle + analysis.heights[0], np.concatenate(offsets), np.concatenate(shares)


class Transform:
    """It takes samples in the order of their times, and holds only a window of them."""

    def __init__(self, listening: Listening, faces: Faces) -> None:
        self.faces, size = faces, faces.size
        self.energies, self.carrier = listening.energies.values, listening.carrier
        self.total = np.zeros((len(self.energies), size), complex)
        self.times, self.samples = np.empty(WINDOW), np.empty((WINDOW, size), complex)
        self.count = self.done = 0
        """The samples in the window, and the one up to which they have been integrated."""
        self.known: tuple[Real, int, int, Complex] | None = None

    def add(self, times: Real, samples: Complex) -> None:
        """The samples are on (time, trace)."""
        while len(times):
            if self.count == WINDOW:
                self.integrate(WINDOW - OVERLAP)
                self.count, self.done = 2 * OVERLAP, OVERLAP
                for held in (self.times, self.samples):
                    held[: self.count] = held[-self.count :]
            taken = min(len(times), WINDOW - self.count)
            new = slice(self.count, self.count + taken)
            self.times[new], self.samples[new] = times[:taken], samples[:taken]
            self.count, times, samples = new.stop, times[taken:], samples[taken:]

    def finish(self) -> Complex:
        """On (energy, trace)."""
        self.integrate(self.count - 1)
        return self.total

    @property
    def last(self) -> Complex:
        return self.samples[self.count - 1]

    def integrate(self, until: int) -> None:
        start, times = self.times[0], self.times[: self.count] - self.times[0]
        # Windows of even steps differ only by the phase at their start.
        if not (
            self.known
            and (len(self.known[0]), *self.known[1:3]) == (self.count, self.done, until)
            and np.allclose(self.known[0], times, 0, 16 * np.spacing(start + times[-1]))
        ):
            weights = filon_weights(times, self.done, until, self.energies - self.carrier)
            self.known = times, self.done, until, weights * np.exp(1j * self.carrier * times)
        phases = np.exp(1j * self.energies * start)[:, None]
        self.total += (phases * self.known[3]) @ self.samples[: self.count]
        self.done = until


def density(transforms: Complex) -> Real:
    """Return S(E) = Re ωF̂ conj(T̂)/π at a point, from transforms on (…, T or F)."""
    return (OMEGA * transforms[..., 1] * transforms[..., 0].conj()).real / np.pi
