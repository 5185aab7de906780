"""A wall at which V tends to a/r² with a < 0, so that the field rises as r^s with s < 1.

No polynomial follows that, and at a = −1/4 finer grids would converge only as 1/log h. So the
second derivative's error on r^s is taken off V, which makes r^s an exact solution on the grid.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Matrix, Real
from schrodinger_tbc.problems.analysis.singular import Pole
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Line


def pole_corrections(lines: Sequence[Line], poles: Iterable[Pole]) -> Real | float:
    """What to add to the framed potential."""
    total: Real | float = 0.0
    for pole in (pole for pole in poles if pole.is_attractive):
        error = np.pad(truncation_error(lines[pole.axis], pole), 2)
        total = total - error.reshape(-1, *[1] * (len(lines) - 1 - pole.axis))
    return total


def truncation_error(line: Line, pole: Pole) -> Real:
    """(−D²φ + aφ/r²)/φ at the inner nodes, for φ = r^s."""
    r = abs(line.points - pole.place)
    scaled = np.sqrt(line.weights) * r**pole.exponent
    stiffness = line.sparse_stiffness if isinstance(line, Elements) else line.stiffness
    return (stiffness @ scaled)[1:-1] / scaled[1:-1] + pole.strength / r[1:-1] ** 2


def regular_part(line: Line, poles: Iterable[Pole], k: float) -> Matrix:
    """The matrix that takes r^s e^{−kr} off a field, as much as the node beside each wall shows."""
    matrix = identity = sparse.eye_array(len(line)).tocsr()
    for pole in (pole for pole in poles if pole.is_attractive):
        r = abs(line.points - pole.place)
        scaled, beside = np.sqrt(line.weights) * r**pole.exponent * np.exp(-k * r), r.argsort()[1]
        matrix = matrix - sparse.csr_array(scaled[:, None] / scaled[beside]) @ identity[[beside]]
    return matrix
