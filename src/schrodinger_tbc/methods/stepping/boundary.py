"""What a boundary family offers to the time stepper."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.approximant import Approximant
from schrodinger_tbc.methods.stepping.schemes import Scheme
from schrodinger_tbc.space.grid import Block


@dataclass(frozen=True)
class Discretisation:
    scheme: Scheme
    dt: float
    nt: int
    pade: Approximant

    @property
    def rho(self) -> float:
        return self.scheme.rho_dt / self.dt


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
    def record(self, trace: Complex) -> None:
        """Take in a level's trace, and overwrite `history` with that of the next level."""
