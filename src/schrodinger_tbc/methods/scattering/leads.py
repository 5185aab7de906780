"""What lies beyond an open side: its channels, and the exact condition that its modes give.

A transverse mode with the threshold λ goes on as e^{ikx}, where ck² = E − λ and c is 1 over the
mass. So the wave that leaves has ∂ₙu = iku in each mode.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.scattering.transverse import (
    TransverseModes,
    all_modes,
    bound_modes,
    standardised,
)
from schrodinger_tbc.problems.edges import side_names
from schrodinger_tbc.problems.terms.term import Side
from schrodinger_tbc.space.radial import Radius

WEAKEST_GUIDE = 1e-6
"""Of the usual k², the least binding of a channel. The far tail of any well binds less."""


class Scales(NamedTuple):
    top: float
    """The highest energy. The channels are the modes that are open there."""
    kinetic: float
    """The usual k²."""
    accuracy: float
    """The share of that by which a lead's V may be off."""


class LeadWaves(NamedTuple):
    """A lead at some energies. The modes include the factor √c, and the channels come first."""

    right: NDArray
    left: NDArray
    wavenumbers: Complex
    """−i ∂ₙu/u of the wave that leaves, on (energy, mode)."""
    fluxes: Real
    """That of the amplitude 1, on (energy, channel). It is 0 if the channel is closed."""
    sources: Complex
    """∂ₙu − iku of the wave that comes in with the flux 1."""


class Lead:
    def __init__(self, operator: Operator, side: Side, scales: Scales) -> None:
        """The operator has pseudo-points beyond all its open sides, which hold V's values there."""
        self.side, self.scales, self.face = side, scales, operator.face(*side)
        self.number = 2 * side[0] + side[1]
        self.name = side_names(len(operator.axes))[self.number]
        factors = np.ravel(operator.end_factors[side[0]])[-side[1]]
        if self.face.coefficients.factors:
            factors = self.face.axes[0].at_nodes(self.face.coefficients.factors[0])
        self.factors = np.broadcast_to(factors, self.face.is_unknown.size)[self.face.entries]
        """c, at each of the face's unknowns."""
        self.heights = self.face.potential
        self.continuum = float(self.heights[~self.face.is_node].real.min(initial=math.inf))
        """The least energy that can spread along the side. It is inf if walls close the lead."""
        self.modes_at = lru_cache(1)(self.modes_of)

    @property
    def is_closed(self) -> bool:
        return self.continuum == math.inf

    @cached_property
    def has_one_mass(self) -> bool:
        """Otherwise its modes change with the energy."""
        spread = np.ptp(self.factors) / self.factors.min() if self.factors.size else 0
        return bool(spread <= self.scales.accuracy)

    @cached_property
    def matrix(self) -> NDArray:
        kinetic = self.face.kinetic.toarray() if self.face.axes else 0
        return kinetic + np.diag(self.heights.real)

    @cached_property
    def plain_modes(self) -> TransverseModes:
        """Those of its Hamiltonian. The values are the thresholds."""
        lowest, negligible = self.heights.real.min(initial=math.inf), self.scales.kinetic
        highest = self.continuum - WEAKEST_GUIDE * negligible
        if not (self.is_closed or self.has_one_mass):
            raise SettingError(
                "mass", f"may vary along the side {self.name} only if walls or `edges` close it"
            )
        if lowest >= highest:
            return TransverseModes(np.zeros(0), self.matrix[:, :0], self.matrix[:0])
        if np.ptp(self.heights.imag) > self.scales.accuracy * self.scales.kinetic:
            raise SettingError(
                "potential",
                f"must have one imaginary part along the side {self.name}, or its channels carry "
                "no flux of their own. End the absorber within the box",
            )
        if self.is_closed:
            return all_modes(self.matrix, lowest - self.scales.kinetic)
        return bound_modes(self.matrix, lowest - self.scales.kinetic, highest, self.face.is_node)

    @cached_property
    def count(self) -> int:
        """That of its channels. The lowest mode is one even if it never opens."""
        values = self.plain_modes.values
        return min(
            max(int(np.searchsorted(values, self.scales.top + self.closeness)), 1), len(values)
        )

    @property
    def closeness(self) -> float:
        return self.scales.accuracy * self.scales.kinetic

    @property
    def thresholds(self) -> Real:
        return self.plain_modes.values[: self.count]

    @cached_property
    def roundings(self) -> Real:
        """The thresholds' errors by rounding."""
        sizes = abs(self.matrix - np.diag(self.heights.real)).sum(axis=1)
        return np.finfo(float).eps * sizes @ abs(self.plain_modes.right[:, : self.count]) ** 2

    @cached_property
    def doubts(self) -> Real:
        """The thresholds' errors that no gap to another mesh need show."""
        shifts = np.diff(self.thresholds)
        shifts = np.where(shifts > self.closeness, 0, shifts)
        return self.roundings + (np.r_[0, shifts] + np.r_[shifts, 0])[: self.count]

    def is_open(self, energies: Real) -> NDArray:
        return energies[:, None] - self.thresholds > self.roundings

    def modes_of(self, energy: float | None) -> TransverseModes:
        """Return the modes with their −k², at an energy. With one mass, return them at E = 0."""
        roots, found = np.sqrt(self.factors), self.plain_modes
        found = found._replace(values=found.values / self.factors[: 1 if self.count else 0])
        if energy is not None:
            matrix = (self.matrix - energy * np.eye(len(roots))) / np.outer(roots, roots)
            found = all_modes(
                matrix, min(self.heights.real.min() - energy, 0) - self.scales.kinetic
            )
        values, right, left = standardised(found, self.face, self.count, self.closeness)
        return TransverseModes(values, roots[:, None] * right, left * roots)

    def waves(self, energies: Real) -> LeadWaves:
        """There may be only one energy unless it has one mass."""
        values, right, left = self.modes_at(None if self.has_one_mass else energies.item())
        level = energies * self.has_one_mass - 1j * self.heights.imag[:1].sum()
        squares = level[:, None] / self.factors[: 1 if self.count else 0] - values
        # This root's cut lies where V would have to amplify a wave at its threshold.
        k = OMEGA * np.sqrt(-1j * squares)
        fluxes = k.real[:, : self.count].clip(min=0) * self.is_open(energies)
        sources = -2j * k[:, : self.count] / np.sqrt(np.where(fluxes > 0, fluxes, np.inf))
        return LeadWaves(right, left, k, fluxes, sources)


class RoundLead(Lead):
    """The space beyond a radius R, where the wave that leaves is a Hankel function h(kr)."""

    def __init__(self, operator: Operator, side: Side, scales: Scales, radius: Radius) -> None:
        super().__init__(operator, side, scales)
        self.radius, self.end = radius, operator.axes[0].line.interval[1]
        self.heights = self.heights - self.factors * radius.barrier / self.end**2
        if abs(self.heights.imag).max(initial=0) > self.closeness:
            raise SettingError("potential", "must be real at the end of a round `geometry`")

    def hankel(self, energies: Real) -> tuple[Complex, Real]:
        """Return −ih′/h at R, and h's phase. Deep in the centrifugal barrier h overflows."""
        k = np.sqrt((energies[:, None] - self.thresholds) / self.factors + 0j)
        order = abs(self.radius.angular_momentum) + (self.radius.power - 1) / 2
        with np.errstate(all="ignore"):
            own, below = (special.hankel1(order - n, k * self.end) for n in (0, 1))
            ratios = np.nan_to_num(k * below / own, posinf=0, neginf=0)
        slopes = ratios - (order + (self.radius.power - 1) / 2) / self.end
        return -1j * slopes, np.nan_to_num(np.angle(own), nan=-np.pi / 2)

    def waves(self, energies: Real) -> LeadWaves:
        k, (_, right, left) = self.hankel(energies)[0], self.modes_at(None)
        fluxes = k.real.clip(min=0) * self.is_open(energies)
        return LeadWaves(right, left, k, fluxes, -2j * np.sqrt(fluxes))
