"""The exponentials e^{tL} of one axis's matrix.

If L commutes with the mirror, it is kept as two blocks, for the even and the odd half. That halves
the work of a product.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import expm

from schrodinger_tbc.arrays import Complex

TAYLOR_NORM, TAYLOR_TERMS = 1 / 32, 8
"""For a matrix of this norm, so many terms leave only rounding."""


class Generator:
    def __init__(self, matrix: Complex, mirrored: bool) -> None:
        self.norm = float(np.linalg.norm(matrix, 1))
        self.blocks = matrix[None]
        if mirrored:
            half = len(matrix) // 2
            own, mirror = matrix[:half, :half], matrix[:half, : half - 1 : -1]
            self.blocks = np.array([own + mirror, own - mirror])
        self.known: dict[float, dict[int, Complex]] = {}

    def dyadic(self, unit: float) -> "DyadicExponentials":
        """A trial and the whole run after it share the matrices."""
        return DyadicExponentials(self, unit, self.known.setdefault(unit, {}))

    def exponential(self, t: float) -> Complex:
        return np.array([expm(t * block) for block in self.blocks])


def apply(blocks: Complex, columns: Complex) -> Complex:
    """The product with a matrix that is given by its blocks."""
    if len(blocks) == 1:
        return blocks[0] @ columns
    lower, upper = np.split(columns, 2)
    even, odd = blocks[0] @ (lower + upper[::-1]), blocks[1] @ (lower - upper[::-1])
    return np.concatenate([even + odd, (even - odd)[::-1]]) / 2


class DyadicExponentials:
    """The matrices e^{2^k · unit · L} − I, by which a few columns reach any time.

    Without the I, a slow wave's tiny change in a short time is not lost to rounding.
    """

    def __init__(self, generator: Generator, unit: float, changes: dict[int, Complex]) -> None:
        self.generator, self.unit, self.changes = generator, unit, changes
        self.lowest = min(-math.ceil(math.log2(unit * generator.norm / TAYLOR_NORM)), 0)

    def change(self, k: int) -> Complex:
        if k not in self.changes:
            start = max((known for known in self.changes if known < k), default=min(k, self.lowest))
            change = self.changes.get(start)
            if change is None:
                blocks = self.generator.blocks * (self.unit * 2.0**start)
                change = taylor_change(lambda term: blocks @ term, np.eye(blocks.shape[1]))
                self.changes[start] = change
            for _ in range(start, k):
                change = 2 * change + change @ change
            self.changes[k] = change
        return self.changes[k]

    def step(self, columns: Complex, k: int) -> Complex:
        return columns + apply(self.change(k), columns)

    def advance(self, columns: Complex, units: float) -> Complex:
        """Take a step for each binary digit of the time, and Taylor's series for the rest."""
        digits, rest = divmod(units * 2.0**-self.lowest, 1)
        for place in range(int(digits).bit_length()):
            if int(digits) >> place & 1:
                columns = self.step(columns, self.lowest + place)
        if not rest:
            return columns
        t = rest * self.unit * 2.0**self.lowest
        return columns + taylor_change(lambda term: t * apply(self.generator.blocks, term), columns)

    def transform(self, column: Complex, units: float, energies: NDArray) -> Complex:
        """∫ e^{t(L + iE)} y dt up to a time, with a column for each energy.

        The integral up to 2h is the one up to h, plus that one moved on by e^{h(L + iE)}.
        """
        fastest = self.generator.norm + float(abs(energies).max())
        lowest = -math.ceil(math.log2(self.unit * fastest / TAYLOR_NORM))

        def briefly(t: float) -> Complex:
            total = term = t * column * np.ones(len(energies))
            for power in range(2, TAYLOR_TERMS + 1):
                term = t / power * (apply(self.generator.blocks, term) + 1j * energies * term)
                total = total + term
            return total

        digits, rest = divmod(units * 2.0**-lowest, 1)
        shortest = self.unit * 2.0**lowest
        whole, total = briefly(shortest), briefly(rest * shortest)
        for place in range(int(digits).bit_length()):
            phases = np.exp(1j * energies * shortest * 2.0**place)
            if int(digits) >> place & 1:
                total = whole + phases * self.step(total, lowest + place)
            whole = whole + phases * self.step(whole, lowest + place)
        return total


def taylor_change(product: Callable[[Complex], Complex], start: NDArray) -> Complex:
    """(e^A − I) · start, given the product with a small A. SciPy has no expm1 for matrices."""
    total = term = product(start)
    for power in range(2, TAYLOR_TERMS + 1):
        term = product(term) / power
        total = total + term
    return total
