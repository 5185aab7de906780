"""Samples at the nodes of Lobatto elements, as modes are stored. Their polynomials are exact."""

from functools import partial

from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.inputs.interpolation import Interpolant, Interpolation
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Lobatto, lgl_rule, spread
from schrodinger_tbc.space.tensor import along

DEGREES = range(2, 33)
SLACK = 1e-7
"""Of an element's length."""


def elements_at(x: Real) -> Elements | None:
    """Those whose nodes these are, if any. Even points would pass for those of degree 2."""
    pieces: list[Lobatto] = []
    start = 0
    while start < len(x) - 1:
        fits = (p for p in reversed(DEGREES) if are_nodes(x[start : start + p + 1], p))
        if not (degree := next(fits, 0)):
            return None
        pieces.append(Lobatto((float(x[start]), float(x[start + degree])), degree + 1))
        start += degree
    return Elements(pieces) if max(map(len, pieces)) > 3 else None


def are_nodes(x: Real, degree: int) -> bool:
    if len(x) <= degree:
        return False
    nodes = spread(lgl_rule(degree + 1)[0], (x[0], x[-1]))
    return bool(abs(x - nodes).max() <= SLACK * (x[-1] - x[0]))


def polynomials(line: Elements, coarser: Elements, x: Real, values: NDArray) -> Interpolant:
    if coarser is not line:
        values = along(0, line.interpolation(coarser.points), values)
    return lambda wanted: along(0, coarser.interpolation(wanted), values)


def ways_at_nodes(x: Real) -> tuple[Interpolation, Interpolation] | None:
    """The elements' polynomials, and those of one degree less."""
    if not (line := elements_at(x)):
        return None
    lower = Elements([Lobatto(piece.interval, len(piece) - 1) for piece in line.pieces])
    return partial(polynomials, line, line), partial(polynomials, line, lower)
