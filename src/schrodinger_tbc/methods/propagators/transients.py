"""A field without the faint, fast waves that V's edges send out, by a filter on its energy.

A graded mesh would trap those waves in its fine elements, whereas they really leave at once.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.discretisation.sparse_system import SparseSystem, factorised
from schrodinger_tbc.problems.filtered import LowPass


def without_transients(system: SparseSystem, unknowns: Complex, band: LowPass) -> Complex:
    """g(H)y for the closed box, as Chebyshev's series in z = 2c/(c + H − min V) − 1.

    The field vanishes at the box's sides, so it does not matter that they are closed here.
    """
    is_node, c = system.is_node, band.cutoff**2
    potential = system.potential[is_node]
    kinetic_and_real = (1j * system.generator[is_node][:, is_node]).real
    rest = sparse.diags_array(c - potential.real.min() + 1j * potential.imag)
    solve = factorised(kinetic_and_real + rest)

    def gain(z: Any) -> Any:
        return band.gain(np.sqrt(c * (1 - z) / (1 + z)))

    # The ramp is Gaussian with the width width/cutoff in z, and so are the coefficients' sizes.
    degree = math.ceil(2 * (band.deviations + 2) * band.cutoff / band.width)
    first, *coefficients = chebyshev.chebinterpolate(gain, degree)
    before, term = unknowns[is_node], 2 * c * solve(unknowns[is_node]) - unknowns[is_node]
    total = first * before
    for coefficient in coefficients:
        total += coefficient * term
        before, term = term, 2 * (2 * c * solve(term) - term) - before
    filtered = np.zeros_like(unknowns)
    filtered[is_node] = total
    return filtered
