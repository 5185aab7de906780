"""A boundary family times a time scheme: the levels of one block, a batch at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import join, split
from schrodinger_tbc.methods.schemes import TR
from schrodinger_tbc.methods.stepping.boundary import Boundary
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.interior import Batch, empty_interior
from schrodinger_tbc.space.grid import Block
from schrodinger_tbc.space.norms import GROUP, squared_norms

BATCH = 64
"""Levels that one block takes while it is in cache. It divides the convolution's window."""


def batches(nt: int, kept: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The start and stop of each. One ends at every level that is kept, and at levels 0 and 1."""
    return pairwise(sorted({1, 2, *range(0, nt, BATCH), *(level + 1 for level in kept), nt}))


class Stepper:
    def __init__(
        self, family: type[Boundary], block: Block, time: Discretisation, initial: Complex
    ) -> None:
        (first, second), self.block, self.time, self.initial = block, block, time, initial
        self.boundary = boundary = family(
            block, time, np.r_[first.trace @ initial, initial @ second.trace]
        )
        self.interior = empty_interior(
            block, time, boundary.impedance, boundary.history, boundary.corner
        )
        self.interior.accept(initial, 0)

    def field(self, level: int) -> Complex:
        """At the last level of the last batch."""
        return join(self.interior.fields[level % len(self.interior.fields)])

    def accept(self, field: Complex, level: int) -> None:
        self.interior.accept(field, level)

    def step(self, level: int) -> None:
        """Compute one level, without its error."""
        left, right = (split(np.zeros((1, GROUP, len(modes)))) for modes in self.block)
        self.march(Batch(level, level + 1, left, right, np.zeros(1), np.zeros(1)))

    def march(self, batch: Batch) -> None:
        if batch.start == 0:
            norms = squared_norms(split(self.initial), batch.left[0], batch.right[0])
            batch.energy[0] += norms[0]
            batch.misfit[0] += norms[1]
        elif batch.start == 1 and self.time.scheme.two_step:
            trapezoidal = replace(self.time, scheme=TR, nt=2)
            starter = Stepper(type(self.boundary), self.block, trapezoidal, self.field(0))
            starter.march(batch)
            self.boundary.record(self.interior.trace, 0)
            self.interior.accept(starter.field(1), 1)
        else:
            self.boundary.march(self.interior, batch)
