"""The padded grid of a graded mesh, on which the terms give their coefficients."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.problems.terms.basic import terms_of
from schrodinger_tbc.problems.terms.term import Coefficients


class PaddedNodes:
    def __init__(self, system: System) -> None:
        self.system = system

    def potential(self, t: float) -> NDArray:
        sampled, is_static = self.system.potential, not self.system.hamiltonian.is_time_dependent
        framed = sampled.static_remainder if is_static else sampled.remainder(t)
        return self.system.extended(np.asarray(framed))

    def coefficients(self, t: float) -> Coefficients:
        """Return the sum of all the terms' at the time t."""
        parts = (term.coefficients(self, t) for term in terms_of(self.system.hamiltonian))
        return reduce(Coefficients.plus, parts, Coefficients(np.zeros(self.system.shape)))
