"""The paper's schemes with a potential, which acts as a kick K = e^{−iVΔt} between free steps.

V vanishes at the boundary, so the conditions there hold as they stand. BDF1 and BDF2 kick all the
levels that their predictor uses, and TR takes half a kick on each side of its step. With V at the
middle of the step, each scheme keeps its order.
"""

from collections.abc import Container, Iterator, Sequence
from typing import Protocol

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.grid import Grid


class FreeSteps(Protocol):
    """Those of one parity block. It keeps the levels that its predictor needs."""

    def field(self, level: int) -> Complex: ...

    def accept(self, field: Complex, level: int) -> None:
        """Replace a level. Of two, the later must be replaced last."""

    def step(self, level: int) -> None:
        """Compute the next level."""


def frames(
    grid: Grid,
    blocks: Sequence[FreeSteps],
    time: Discretisation,
    potential: SpatialFunction | None,
    wanted: Container[int],
) -> Iterator[Complex]:
    """Yield the field at the LGL points, at each of the wanted levels."""

    def kick_at(t: float) -> Complex | float:
        share = 1 / time.scheme.reach
        return np.exp(-1j * share * time.dt * potential(*grid.points, t=t)) if potential else 1.0

    kick, levels = kick_at(0.0), dict[int, Complex]()
    for level in range(time.nt):
        if level and potential and potential.is_time_dependent:
            kick = kick_at((level - 1 / 2) * time.dt)
        for earlier, values in levels.items():
            values *= kick
            for block, modes in zip(blocks, grid.to_modes(values), strict=True):
                block.accept(modes, earlier)
        for block in blocks if level else ():
            block.step(level)
        if potential or level in wanted:
            values = grid.to_points([block.field(level) for block in blocks])
            if potential:
                values = values * kick if level and time.scheme.midpoint else values
                levels.pop(level - 1 - time.scheme.two_step, None)
                levels[level] = values.copy()
            if level in wanted:
                yield values
