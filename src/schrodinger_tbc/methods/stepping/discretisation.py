"""All that fixes how time is discretised."""

from dataclasses import dataclass

from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.schemes import Scheme


@dataclass(frozen=True)
class Discretisation:
    scheme: Scheme
    dt: float
    nt: int
    pade: Approximant

    @property
    def rho(self) -> float:
        return self.scheme.rho_dt / self.dt
