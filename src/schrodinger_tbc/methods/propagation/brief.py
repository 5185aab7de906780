"""What is known of a problem before any grid is chosen."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.survey import Survey, all_breaks
from schrodinger_tbc.problems.terrain import AxisPart, Terrain
from schrodinger_tbc.problems.walls import stand_in_height
from schrodinger_tbc.problems.waves import Waves, midpoints

RESOLVABLE = {1: 1000, 2: 400, 3: 100}
"""Points on an axis, by the number of axes, that a long search may reach."""
MOST_JOINTS = 100
SKETCH = {1: 4096, 2: 96, 3: 32}
"""Points on an axis, for figures that need only be rough."""


@dataclass(frozen=True, eq=False)
class Brief:
    problem: Problem
    level: float
    """A relative error that matters no more."""
    terrain: Terrain | None

    @classmethod
    def of(cls, problem: Problem, level: float) -> Self:
        return cls(
            problem, level, Terrain(problem, problem.potential) if problem.potential else None
        )

    @cached_property
    def waves(self) -> Waves:
        return Waves(self.problem, self.level)

    @cached_property
    def initial_breaks(self) -> list[Real]:
        return all_breaks([Survey(self.problem, self.problem.initial)])

    @property
    def needs_splitting(self) -> bool:
        return bool(self.problem.nonlinearity or (self.terrain and not self.terrain.is_separable))

    def field_is_rough(self, axis: int, k: float) -> bool:
        """Whether the initial field has waves beyond k that matter, and that fade slowly."""
        near, far = self.waves.spectra[axis].tail(np.array([k, 2 * k]))
        return bool(far > max(0.03 * near, self.level))

    def potential_is_rough(self, axis: int, k: float) -> bool:
        return bool(self.terrain and self.terrain.is_rough(axis, k, self.level))

    @cached_property
    def is_rough_throughout(self) -> bool:
        """Whether no grid would resolve the input."""
        ks = enumerate(np.pi * RESOLVABLE[self.problem.dimensions] / np.array(self.problem.lengths))
        return any(self.field_is_rough(*k) or self.potential_is_rough(*k) for k in ks)

    def sketch(self, count: int) -> tuple[slice, ...]:
        """A thinning of the waves' lattice to about so many points an axis, with the peak in it."""
        density = self.waves.density
        strides = [max(size // count, 1) for size in density.shape]
        peak = np.unravel_index(density.argmax(), density.shape)
        return tuple(slice(at % step, None, step) for at, step in zip(peak, strides, strict=True))

    @cached_property
    def heights(self) -> tuple[float, float]:
        """V under the initial field: its median, and its 99th percentile."""
        if not self.problem.potential:
            return 0.0, 0.0
        sketch = self.sketch(SKETCH[self.problem.dimensions])
        axes = [x[part] for x, part in zip(self.waves.axes, sketch, strict=True)]
        values, weights = self.problem.potential(*axes).real, self.waves.density[sketch]
        median, top = np.quantile(values, [0.5, 0.99], weights=weights, method="inverted_cdf")
        return float(median), float(top)

    @property
    def gain(self) -> float:
        """The most that a wave's k² can grow by falling, or by the nonlinearity."""
        drop = self.heights[1] - self.terrain.lowest if self.terrain else 0.0
        return max(drop, 0) + 8 * abs(self.problem.nonlinearity) * self.waves.peak**2

    @cached_property
    def rank(self) -> float:
        """Of the initial field along an axis, or infinity if it grows with the points."""
        count = SKETCH[self.problem.dimensions]
        coarse, fine = (self.waves.values[self.sketch(n)] for n in (count // 2, count))
        low, high = (int(np.linalg.matrix_rank(u.reshape(len(u), -1))) for u in (coarse, fine))
        return high if high <= 1.2 * low else np.inf

    @cached_property
    def joints(self) -> list[list[float]]:
        """On each axis, the jumps of V at which it may be cut into elements."""
        terrain, found = self.terrain, []
        for axis, length in enumerate(self.problem.lengths):
            suits = not (self.needs_splitting or self.problem.is_periodic(axis))
            rough = suits and self.potential_is_rough(axis, 1000 / length)
            jumps = terrain.surveys[0].jumps(axis).tolist() if terrain and rough else []
            found.append(jumps if len(jumps) <= MOST_JOINTS else [])
        return found

    def height_between(self, axis: int, low: float, high: float) -> float:
        """How far V's part along an axis stays above its level under the field."""
        assert self.problem.potential
        part = AxisPart(self.problem, self.problem.potential, axis)
        return max(
            float(part(midpoints(8, (low, high))).real.min()) - part.level_under(self.waves), 0
        )

    def has_high_walls(self, k: float) -> bool:
        """Whether V rises too far for a grid whose shortest wave is k to follow a wave's decay."""
        terrain = self.terrain
        height = max(terrain.highest - self.heights[0], terrain.absorption) if terrain else 0
        return height > stand_in_height(np.pi / k)

    def altered(self, **changes: Any) -> Self:
        """The same findings, for a problem that differs little or a level that is higher."""
        brief = replace(self, **changes)
        vars(brief).update({name: getattr(self, name) for name in ("waves", "heights")})
        return brief
