"""What an approximant reflects, and the nodes that reflect a given band of waves least.

A wave of normal wavenumber k is reflected by R = Π_j (ρ_j − s)/(ρ_j + s), with s² = −ik². A run of
length T cannot tell frequencies apart by less than 1/T, so here s² = 1/T − ik².
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.problems.analysis.initial import InitialAnalysis
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.space.line import Line

BINS, STARTS, MAX_ORDER = 160, 64, 100
EVEN_REDUCTION = np.pi**2 / 4
"""−∫ log|R| d log k for one node, so nodes at a density D in log k multiply R by e^{−D · this}."""


@dataclass(frozen=True, eq=False)
class Band:
    """The waves that meet one axis's open ends: their share of the squared norm, by wavenumber."""

    wavenumbers: Real
    shares: Real
    t_max: float
    starts: tuple[tuple[float, float], ...] = ((0, 1),)
    """Where the waves start: distances from the nearest open end, each with its share."""

    @cached_property
    def roots(self) -> Complex:
        """s."""
        return np.sqrt(1 / self.t_max - 1j * self.wavenumbers**2, dtype=complex)

    def squared_factors(self, nodes: Real) -> Real:
        """|(ρ − s)/(ρ + s)|², with a row for each node."""
        factors = (nodes[:, None] - self.roots) / (nodes[:, None] + self.roots)
        return factors.real**2 + factors.imag**2

    def reflected(self, nodes: Real) -> float:
        """The norm of what comes back, over the initial norm."""
        return float(np.sqrt(self.squared_factors(nodes).prod(axis=0) @ self.shares))

    @cached_property
    def candidates(self) -> Real:
        return (self.t_max**-2 + self.wavenumbers**4) ** 0.25

    def best_nodes(self, most_order: int = MAX_ORDER, goal: float = 0.0) -> Real:
        """Add the node that helps most, until `reflected` meets the goal or the order its limit."""
        factors, left = self.squared_factors(self.candidates), self.shares
        chosen: list[int] = []
        while len(chosen) < 2 * most_order + 1:
            chosen.append(int((factors @ left).argmin()))
            left = left * factors[chosen[-1]]
            if len(chosen) % 2 and len(chosen) > 1 and left.sum() < goal**2:
                break
            if not goal:
                left = left / left.max()  # A high order would underflow.
        return self.candidates[chosen]

    def even_nodes(self, factor: float) -> Real:
        """An even number of further nodes, which multiply R by about `factor` at every k."""
        low, high = self.candidates[0] / 2, 2 * self.candidates[-1]
        count = 2 * math.ceil(-math.log(factor) * math.log(high / low) / EVEN_REDUCTION / 2)
        return np.geomspace(low, high, 2 * count + 1)[1::2]


class DecayBand(Band):
    """Rates of decay κ in place of wavenumbers, for an approximant that is turned to suit them."""

    @cached_property
    def roots(self) -> Complex:
        return self.wavenumbers.astype(complex)


def layer_bands(initial: InitialAnalysis, lines: Sequence[Line]) -> list[Band]:
    """Return those that absorbing layers are made for."""
    widening = 1 if initial.problem.is_free else Analysis.of(initial.problem).widening()
    return [band_up_to(initial, axis, line.wavenumber, widening) for axis, line in enumerate(lines)]


def band_of(
    initial: InitialAnalysis, axis: int, wavenumber: float, widening: float, excursion: float = 0.0
) -> Band:
    """For a grid's wavenumber. Its points crowd at the ends, where it holds shorter waves too."""
    return band_up_to(initial, axis, 1.5 * wavenumber, widening, excursion)


def band_up_to(
    initial: InitialAnalysis, axis: int, highest: float, widening: float, excursion: float = 0.0
) -> Band:
    """The band up to the `highest` wavenumber, from the initial field's spectrum.

    A potential or a nonlinearity turns waves and slows them, so every lower wavenumber is then
    expected too. `widening` is the factor by which it may raise them, and `excursion` is how far a
    force carries them.
    """
    problem = initial.problem
    length, t_max = problem.lengths[axis], problem.t_max
    edges = np.r_[0, np.geomspace(min(0.3 / t_max**0.5, highest / 4), highest, BINS)]
    k = (edges[1:] + edges[:-1]) / 2
    if problem.is_free:
        shares = initial.spectra[axis].shares_between(edges)
    else:
        faster = np.max([spectrum.tail(k / widening) ** 2 for spectrum in initial.spectra], axis=0)
        shares = faster * np.diff(edges) / (faster @ np.diff(edges))
    # Not all waves arrive in time, and most of a wave longer than the box lies outside it.
    arriving = initial.share_near_open_ends(axis, 2 * k * t_max + 4 * t_max**0.5 + excursion)
    in_box = np.minimum(1, length * np.maximum(k, t_max**-0.5))
    distances = np.linspace(0, length, STARTS)
    starting = np.diff(initial.share_near_open_ends(axis, distances), prepend=0)
    starts = tuple(zip(distances.tolist(), starting.tolist(), strict=True))
    return Band(k, shares * arriving * in_box + 1e-60, t_max, starts)
