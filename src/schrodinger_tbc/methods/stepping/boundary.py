"""What a boundary family offers to the time stepper."""

from abc import ABC, abstractmethod

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.interior import Batch, Interior, advance
from schrodinger_tbc.space.grid import Block


class Boundary(ABC):
    """A block's boundary map at one level: F = impedance · T + history.

    T and F hold the two edges end to end: e₁ᵀU along x₂, then Ue₂ along x₁.
    A new boundary's `history` is that of level 0.
    """

    corner = 0.0
    """c, the weight of the corner term."""
    impedance: Complex
    history: Complex

    @abstractmethod
    def __init__(self, block: Block, time: Discretisation, trace: Complex) -> None: ...

    @abstractmethod
    def record(self, trace: Complex, level: int) -> None:
        """Take in a level's trace, and overwrite `history` with that of the next level."""

    def march(self, interior: Interior, batch: Batch) -> None:
        """Compute a batch of levels. A family with quick steps has this loop in a kernel."""
        for level in range(batch.start, batch.stop):
            self.record(interior.trace, level - 1)
            advance(interior, self.history, batch, level)
