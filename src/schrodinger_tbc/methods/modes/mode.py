"""What one eigenvector says of its eigenvalue, and whether it belongs to the continuum."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.discretisation.axis import side_norms
from schrodinger_tbc.methods.modes.eigenpairs import Eigenpair
from schrodinger_tbc.methods.modes.width import Width, boundary_terms, cleaned, width_of
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.space.tensor import norm

FAINTEST = 1e-7
"""Of a mode's norm, the least in the box that stands out from the eigenvector's noise."""
STEADY = 0.02
"""Of the spacing of the continuum's eigenvalues, the most that a resonance may be in doubt."""
STEADY_BOUNDARY = 0.05
"""Of the boundary's part of the energy. A continuum's eigenvalue drifts by more than all of it."""


class Mode:
    """Its vector has the norm 1, with the pseudo-points."""

    def __init__(self, operator: Operator, pair: Eigenpair) -> None:
        self.operator, self.pair, self.padded = operator, pair, operator.padded(pair.vector)
        self.values = self.padded[operator.nodes]
        """√w u at the nodes."""
        self.is_leaky = operator.is_leaky
        self.condition = 1 / abs(pair.left @ pair.vector)
        """A change D of the matrix moves the eigenvalue by yᵀDy times this."""

    @cached_property
    def energy(self) -> complex:
        """The eigenvalue, with an imaginary part that keeps its digits however small it is."""
        return complex(self.pair.energy.real, self.width.imag)

    @cached_property
    def width(self) -> Width:
        return width_of(self.operator, self.pair)

    def cleaned(self) -> "Mode":
        """The same mode, accurate even where it is very faint, if its width depends on that."""
        pair, width = cleaned(self.operator, self.pair, self.width)
        mode = self if pair is self.pair else Mode(self.operator, pair)
        mode.width = width
        return mode

    @property
    def is_outside(self) -> bool:
        """Whether it lies so far out in a tail that the box holds only noise."""
        return norm(self.values) < FAINTEST

    @cached_property
    def boundary_terms(self) -> Complex:
        """The integral of −ū ∂ₙu over each side."""
        return boundary_terms(self.operator, self.padded)

    @cached_property
    def traces(self) -> Real:
        """The integral of |u|² over each open side."""
        return side_norms(self.operator.axes, self.values) ** 2

    @property
    def boundary_energy(self) -> float:
        """The eigenvalue moves by twice this, times what the boundary reflects."""
        return self.condition * float(abs(self.boundary_terms).sum())

    @cached_property
    def drift(self) -> float:
        """The eigenvalue's derivative by the logarithm of a factor on the exteriors' lengths."""
        change = self.operator.dilation(self.padded).ravel()[self.operator.entries]
        return self.condition * abs(self.pair.left @ change)

    @property
    def rounding(self) -> float:
        """The eigenvalue's rounding error, which is that of the diagonal where the mode lies.

        A pseudo-point's coefficients each carry the rounding of all the approximant's nodes.
        """
        operator, parts = self.operator, []
        for axis in operator.axes:
            roundings = np.full(axis.size, max(axis.order, 1))
            roundings[np.r_[axis.nodes, *map(axis.outwards, axis.tails)]] = 1
            parts.append(roundings * abs(axis.kinetic.diagonal()))
        factor = max((c.max() for c in operator.coefficients.factors), default=1)
        diagonal = factor * np.asarray(sum(np.ix_(*parts)))
        sizes = diagonal.ravel()[operator.entries] + abs(operator.potential)
        return self.condition * np.finfo(float).eps * float(sizes @ abs(self.pair.vector) ** 2)

    def is_steady(self, thresholds: Sequence[complex], scattering: float = 0.0) -> bool:
        """A true mode does not depend on the approximant or on the mesh, as the continuum does.

        The continuum's wavenumbers k lie about 1/ℓ apart, or closer at a threshold. Waves that the
        mesh or the levelling of V scatter make eigenvalues too, which are all ill-conditioned.
        """
        k = min(abs(self.pair.energy - each) for each in thresholds) ** 0.5
        length = max(np.ptp(axis.line.interval) for axis in self.operator.axes)
        doubt = self.drift + (self.condition - 1) * scattering
        is_mostly_outside = norm(self.values) ** 2 < 1 / 2
        return doubt < STEADY * 2 * k * min(k, 1 / length) and not (
            is_mostly_outside and self.drift > STEADY_BOUNDARY * self.boundary_energy
        )
