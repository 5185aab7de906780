"""A potential with walls so high that the grid cannot follow a wave's decay into them.

Projected, such a wall rings. Merely cut down, it lets waves in by 1/√V, an error of first order in
the spacing. But a blurred wall turns them back early, and at one height the two effects cancel. So
it is replaced by a blurred, lower one from which slow waves return with the same phase.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.methods.discretisation.projection import Projection, Rule, reduced
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.function import SpatialFunction

BLUR = 0.55
"""The Gaussian's deviation σ, over the spacing."""
BALANCE = 1.2420953
"""The κσ at which the decaying solution of u'' = κ²Φ(x/σ)u tends to a multiple of x."""
THIN_ALLOWANCE = 4
"""How much higher a cell may be if its wall is thin, and so has less depth to stop waves in."""


def stand_in_height(spacing: Any) -> Any:
    """κ², for an infinite wall. Lower walls need no stand-in."""
    return (BALANCE / BLUR / spacing) ** 2


def with_stand_ins(
    projection: Projection,
    function: SpatialFunction,
    t: float,
    reference_height: float,
    spacing: float,
) -> NDArray:
    """The framed potential. Heights count from `reference_height`, where the field is."""
    from scipy.ndimage import maximum_filter  # Its import would slow every short solve.

    rules, limit = projection.rules, stand_in_height(spacing)

    def height(values: NDArray) -> NDArray:
        above = (values.real - reference_height).clip(min=0)
        return above if np.isrealobj(values) else np.hypot(above, values.imag.clip(max=0))

    means, blurs = [r.cell_means() for r in rules], [r.blur(BLUR * spacing) for r in rules]
    cells = sum(reduced(means, rows, height(v)) for rows, v in projection.slabs(function, t))
    # A cell that holds a sliver of a thick wall counts as its full neighbour does.
    cells = maximum_filter(cells, 3)
    total: NDArray = np.zeros(())
    for rows, values in projection.slabs(function, t):
        heights, values = height(values), values - reference_height
        where = np.nonzero(heights > limit)
        places = (rules[0].cells[rows], *(rule.cells for rule in rules[1:]))
        felt = np.minimum(heights[where], cells[tuple(map(np.take, places, where))]).clip(min=limit)
        # The stand-in takes over gradually, so that a smooth potential stays smooth.
        share = np.sin(np.pi / 2 * (np.log(felt / limit) / np.log(3)).clip(max=1)) ** 2
        filling = (felt / heights[where]) ** 2
        lowered = filling * equivalent(felt, limit)
        lowered += (1 - filling) * np.minimum(felt, THIN_ALLOWANCE * limit)
        walls = np.zeros_like(values)
        walls[where] = values[where] * share * lowered / felt
        values[where] *= 1 - share
        total = total + reduced(projection.matrices, rows, values) + reduced(blurs, rows, walls)
    return total + reference_height


def with_hard_walls(rule: Rule, function: SpatialFunction, height: float) -> NDArray:
    """The framed potential on a line that is cut at the walls' faces, which then need no stand-in.

    Each point at which V passes the `height` puts its nearest node in a hard wall.
    """
    values, nodes = function(rule.points), rule.line.points
    is_hard = values.real > height
    framed = rule.matrix @ np.where(is_hard, 0, values)
    framed[1 + np.searchsorted((nodes[1:] + nodes[:-1]) / 2, rule.points[is_hard])] = HARD_WALL
    framed[[0, -1]] += HARD_WALL * is_hard[[0, -1]]
    return framed


def equivalent(height: NDArray, limit: float) -> NDArray:
    """A blurred wall of height κ² acts about 1/κ − κ/limit deep, and a sharp one 1/√height."""
    ratio = np.sqrt(limit / height)
    return limit * ((np.sqrt(ratio**2 + 4) - ratio) / 2) ** 2
