"""A field without the faint, fast waves that V's edges send out, by a filter on its energy.

A graded mesh would trap those waves in its fine elements, whereas they really leave at once.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import sparse

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.mirror import halved
from schrodinger_tbc.methods.operator.superlu import is_positive_definite
from schrodinger_tbc.methods.propagators.sparse_system import SparseSystem
from schrodinger_tbc.problems.filtered import LowPass


def without_transients(
    system: SparseSystem, unknowns: Complex, band: LowPass, lowest: float
) -> Complex:
    """g(H)y for the closed box, as Chebyshev's series in z = 2c/(c + H − floor) − 1.

    The band's wavenumbers count from V's `lowest` level. A pole or a thin well goes below that, and
    if it binds a state far below the floor, the field is left as it is.
    The field vanishes at the box's sides, so it does not matter that they are closed here.
    """
    axes = [SparseAxis(axis.line, axis.ends, [None, None]) for axis in system.whole.axes]
    closed = Operator.of(System(system.system.potential, axes), system.t)
    closed, is_node = halved(closed, system.fold.axes), system.is_node
    depth = float(np.clip(lowest - closed.potential.real.min(), 0, band.cutoff**2))
    floor, c = lowest - depth, band.cutoff**2 + depth
    if depth == band.cutoff**2:
        heights = sparse.diags_array(closed.potential.real - floor)
        if not is_positive_definite(closed.kinetic + heights):
            return unknowns
    solve = closed.resolvent(floor - c, is_complex=True)

    def gain(z: Any) -> Any:
        return band.gain(np.sqrt((c * (1 - z) / (1 + z) - depth).clip(min=0)))

    # The ramp is Gaussian with the width width · cutoff/c in z, and so are the coefficients' sizes.
    degree = math.ceil(2 * (band.deviations + 2) * c / band.cutoff / band.width)
    first, *coefficients = chebyshev.chebinterpolate(gain, degree)
    before, term = unknowns[is_node], 2 * c * solve(unknowns[is_node]) - unknowns[is_node]
    total = first * before
    for coefficient in coefficients:
        total += coefficient * term
        before, term = term, 2 * (2 * c * solve(term) - term) - before
    filtered = np.zeros_like(unknowns)
    filtered[is_node] = total
    return filtered
