"""The peers: split-step Fourier on a periodic box, with an absorbing layer or padded."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import product
from operator import itemgetter

import numpy as np
from scipy import fft
from scipy.interpolate import BarycentricInterpolator

from benchmarks.cases import FRAMES, Case, Frames
from schrodinger_tbc.arrays import Complex, Real

SIZES = sorted({fft.next_fast_len(round(n), real=True) for n in np.geomspace(32, 2048, 49)})
SPACINGS = np.geomspace(0.8, 1.15, 6)
"""Relative to the one whose Nyquist limit cuts the initial spectrum at the wanted error."""
LAYERS = list(product(np.geomspace(1, 1000, 10), (2, 3, 4, 6)))
"""(σ, p) in the damping rate σ · depthᵖ, where depth runs from 0 to 1 across the layer."""


@dataclass(frozen=True)
class Box:
    case: Case
    size: int
    spacing: float
    substeps: int = 1
    layer: tuple[float, int] = (0, 1)

    @property
    def x(self) -> Real:
        return (np.arange(self.size) - (self.size - 1) / 2) * self.spacing

    @property
    def inside(self) -> slice:
        margin = int(np.count_nonzero(self.x < -self.case.half_width))
        return slice(margin, self.size - margin)

    @property
    def dt(self) -> float:
        return self.case.t_max / FRAMES / self.substeps

    @property
    def drift(self) -> Complex:
        return np.exp(-1j * self.dt * (2 * np.pi * fft.fftfreq(self.size, self.spacing)) ** 2)

    def damping(self, strength: float, power: int) -> Real:
        outside = (np.abs(self.x) - self.case.half_width).clip(0)
        return np.exp(-self.dt * strength * (outside / outside.max()) ** power)

    def evolve(self, u: Complex, drift: Complex, kick: Complex, axes: tuple) -> Iterator[Complex]:
        """Strang steps, with the half kicks between frames merged."""
        half = np.sqrt(kick)
        for _ in range(FRAMES):
            for step in range(self.substeps):
                u = fft.fftn(u * (kick if step else half), axes=axes, overwrite_x=True)
                u *= drift
                u = fft.ifftn(u, axes=axes, overwrite_x=True)
            u *= half
            yield u

    def planes(self) -> Iterator[Complex]:
        plane = np.meshgrid(self.x, self.x, indexing="ij")
        u, drift = np.outer(*[self.case.factor(self.x)] * 2), np.outer(self.drift, self.drift)
        if self.layer[0] or self.case.barrier:
            kick = np.exp(-1j * self.dt * self.case.potential(*plane))
            yield from self.evolve(
                u, drift, kick * np.outer(*[self.damping(*self.layer)] * 2), (0, 1)
            )
        else:  # With nothing to split, a frame takes one transform.
            spectrum = fft.fft2(u)
            for _ in range(FRAMES):
                spectrum *= drift
                yield fft.ifft2(spectrum)

    def frames(self) -> Complex:
        return np.array([u[self.inside, self.inside].copy() for u in self.planes()])

    def lines(self, layers: list[tuple[float, int]]) -> Complex:
        """The case in one dimension, on (frame, layer, x): a cheap guide for tuning."""
        kick = np.exp(-1j * self.dt * self.case.potential(self.x))
        kicks = np.array([kick * self.damping(*layer) for layer in layers])
        return np.array(list(self.evolve(self.case.factor(self.x), self.drift, kicks, (1,))))

    def interpolation(self, x: Real) -> Complex:
        """The matrix from the box's values to those at x."""
        k = 2 * np.pi * fft.fftfreq(self.size, self.spacing)
        return fft.fft(np.exp(1j * np.outer(x - self.x[0], k)), axis=1) / self.size

    def __str__(self) -> str:
        return f"{self.size}² on ±{self.size * self.spacing / 2:.0f}"


def reference(case: Case, substeps: list[int], weights: list[float]) -> Frames:
    """A weighted sum of runs on a box that no wave crosses, kept at Chebyshev points."""
    nodes = case.half_width * np.cos(np.linspace(0, np.pi, 150))
    values = np.zeros((FRAMES, len(nodes), len(nodes)), complex)
    for count, weight in zip(substeps, weights, strict=True):
        box = Box(case, 288, 0.19, count)
        to_nodes = box.interpolation(nodes)
        values += [weight * to_nodes @ u @ to_nodes.T for u in box.planes()]

    def at(x: Real) -> Complex:
        matrix = BarycentricInterpolator(nodes, np.eye(len(nodes)))(x)
        return matrix @ values @ matrix.T

    return at


def candidates(case: Case, absorbing: bool, budget: float) -> Iterator[Box]:
    """Boxes to try, cheapest first, each with the spacing and layer that one dimension favours.

    That guide is exact for a free packet, whose 2D solution is the square of the 1D one.
    """
    layers = LAYERS if absorbing else [(0, 1)]
    highest = case.wavenumber + 2 / case.width * np.sqrt(-np.log(budget))
    spacings = SPACINGS * np.pi / highest
    if case.barrier:  # It scatters into shorter waves.
        spacings = np.r_[0.65 * spacings, spacings[:3]]
    large = Box(case, 1024, 0.125)
    scattered = large.lines([(0, 1)])[:, 0]

    def assess(box: Box) -> tuple[float, Box]:
        x = box.x[box.inside]
        if len(x) == box.size:
            return np.inf, box
        right = case.factor(x, case.times[:, None])
        if case.barrier:
            right = scattered @ large.interpolation(x).T
        errors = square_errors(box.lines(layers)[..., box.inside], right[:, None])
        return errors.min() * box.spacing / case.norm, replace(box, layer=layers[errors.argmin()])

    @cache
    def best(size: int, substeps: int) -> tuple[float, Box]:
        return min((assess(Box(case, size, h, substeps)) for h in spacings), key=itemgetter(0))

    def smallest(sizes: list[int], substeps: int) -> int:
        return bisect_left(sizes, True, key=lambda size: best(size, substeps)[0] <= budget)

    index, substeps = smallest(SIZES, 1), 1
    for more in (2, 4) if absorbing and not case.barrier else ():
        cost = substeps * SIZES[min(index, len(SIZES) - 1)] ** 2
        cheaper = [size for size in SIZES if more * size**2 < cost]
        if (found := smallest(cheaper, more)) < len(cheaper):
            index, substeps = found, more
    # With a barrier the guide is rough, so smaller boxes get a chance too.
    for size in SIZES[max(index - 2, 0) if case.barrier else index :]:
        yield best(size, substeps)[1]


def square_errors(a: Complex, b: Complex) -> Real:
    """The largest ‖a ⊗ a − b ⊗ b‖ over the frames, without cancellation."""
    difference, mean = a - b, (a + b) / 2
    products = np.vecdot(difference, difference).real * np.vecdot(mean, mean).real
    return np.sqrt(2 * (products + np.abs(np.vecdot(difference, mean)) ** 2)).max(axis=0)
