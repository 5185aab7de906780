"""A state of a few columns, which small matrices take to any time without an error."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.discretisation.generator import DyadicExponentials

Factors = list[Complex]
"""For each axis, its columns on (entry, column), or in a batch on (time, entry, column)."""
BATCH_COLUMNS, LONGEST_BATCH = 256, 32
"""A matrix product with few columns is slow, so several times are advanced together."""
SHORT_DIGITS, TIME_ROUNDING = 26, 32 * np.finfo(float).eps
"""A time that is so near to one with so few binary digits is taken for it."""


class ExactState(ABC):
    start: Factors
    exponentials: list[DyadicExponentials]
    unit: float
    """Binary multiples and fractions of this time are the cheapest to reach."""
    fastest: float
    """The highest rate at which anything in it turns."""

    @abstractmethod
    def energies(self, batch: Factors) -> Real:
        """The squared norms in the box."""

    @abstractmethod
    def loss_rates(self, batch: Factors) -> Real:
        """Of the squared norm, on (time, loss): the flux through each side, then the absorption."""

    @cached_property
    def doublings(self) -> int:
        columns = max(factor.shape[1] for factor in self.start)
        return int(math.log2(np.clip(BATCH_COLUMNS / columns, 1, LONGEST_BATCH)))

    def in_units(self, t: float) -> float:
        """Without the rounding, whose binary digits would each cost a product."""
        mantissa, exponent = math.frexp(t / self.unit)
        short = round(mantissa * 2**SHORT_DIGITS) / 2**SHORT_DIGITS
        is_short = abs(mantissa - short) <= TIME_ROUNDING
        return math.ldexp(short if is_short else mantissa, exponent)

    def advanced(self, factors: Factors, units: float) -> Factors:
        return [e.advance(f, units) for e, f in zip(self.exponentials, factors, strict=True)]

    def batches(self, factors: Factors, k: int, count: int) -> Iterator[Factors]:
        """The factors at `count` times, which are 2^k units apart and begin with their own."""
        doublings = min(self.doublings, (count - 1).bit_length())
        wide = factors
        for power in range(k, k + doublings):
            wide = [np.hstack(pair) for pair in zip(wide, self.step(wide, power), strict=True)]
        for start in range(0, count, 2**doublings):
            wide = self.step(wide, k + doublings) if start else wide
            yield [
                f.reshape(len(f), 2**doublings, -1).swapaxes(0, 1)[: count - start] for f in wide
            ]

    def step(self, factors: Factors, k: int) -> Factors:
        return [e.step(f, k) for e, f in zip(self.exponentials, factors, strict=True)]
