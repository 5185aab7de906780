"""A problem with a uniform force, as one without it.

Along an axis without walls, the frame of Kramers and Henneberger moves with a free particle:

    u(x, t) = exp(ip·x − i∫|p|² dt) v(x − α, t),    i v_t + Δv = V(ξ + α(t)) v

A wall would move in that frame, so along an axis that has one, −f·x joins the potential instead.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.function import THIN, Detail, Partition, SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.widening import Continued, with_margins
from schrodinger_tbc.space.line import Domain

Motions = Mapping[int, Motion]
"""By their axes."""
SLACK = 1.001
"""On the range of α, which is found from samples."""
SMOOTH = Partition(np.empty(0), np.empty((0, 2)))


def with_force(detail: Detail | None, motions: Motions, duration: float) -> Detail | None:
    """With the force's detail in time beside its own, if all of that is known."""
    partitions = [motion.detail.axes[0] for motion in motions.values() if motion.detail]
    if not detail or len(partitions) < len(motions):
        return None
    breaks, panels = zip(detail.time, *(partitions if duration else []), strict=True)
    time = Partition(np.unique(np.concatenate(breaks)), np.unique(np.vstack(panels), axis=0))
    return detail._replace(time=time)


class Tilted(SpatialFunction):
    """V − f(t)·x."""

    def __init__(
        self, potential: SpatialFunction | None, domain: Domain, motions: Motions, is_level: bool
    ) -> None:
        self.potential = potential
        self.domain = domain
        self.motions = motions
        self.is_level = is_level
        self.is_time_dependent = bool(potential and potential.is_time_dependent) or not all(
            motion.is_constant for motion in motions.values()
        )
        other = potential and potential.other_interpolant
        self.other_interpolant = other and Tilted(other, domain, motions, is_level)

    def ramp(self, axes: tuple[Real, ...], t: float) -> Real:
        ramp, grid = np.zeros(tuple(map(len, axes))), np.ix_(*axes)
        for axis, motion in self.motions.items():
            ramp -= motion.force(t) * grid[axis]
        return ramp

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        return self.ramp(axes, t) + (self.potential(*axes, t=t) if self.potential else 0)

    def continued(self, *axes: Real, t: float = 0.0) -> NDArray:
        """The ramp goes on, even if V is meant to be level."""
        if not self.potential:
            return self.ramp(axes, t)
        given = None if self.is_level else self.potential.continued(*axes, t=t)
        level = Continued(self.potential, self.domain, with_zero=False)
        return self.ramp(axes, t) + (level(*axes, t=t) if given is None else given)

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        none = Detail([SMOOTH] * len(domain), SMOOTH, 0.0, 0.0)
        own = self.potential.detail(domain, duration) if self.potential else none
        return with_force(own, self.motions, duration)

    def varies_along(self, axis: int) -> bool:
        return axis in self.motions or bool(self.potential and self.potential.varies_along(axis))


class Shifted(SpatialFunction):
    """V(ξ + α(t)), where V keeps its boundary values beyond its own box."""

    def __init__(self, potential: SpatialFunction, box: Hamiltonian, motions: Motions) -> None:
        self.potential, self.box = potential, box
        self.motions = {a: motion for a, motion in motions.items() if potential.varies_along(a)}
        self.is_time_dependent = potential.is_time_dependent or bool(self.motions)
        other = potential.other_interpolant
        self.other_interpolant = other and Shifted(other, box, motions)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        moved, orders = [], {}
        for axis, (x, (low, high)) in enumerate(zip(axes, self.box.domain, strict=True)):
            x = x + self.motions[axis].shift(t) if axis in self.motions else x
            if axis in self.motions and self.box.is_periodic(axis):
                # A function may use its arguments' order, so it gets them ascending.
                x, orders[axis] = np.unique(low + (x - low) % (high - low), return_inverse=True)
            moved.append(x.clip(low, high))
        values = self.potential(*moved, t=t)
        for axis, order in orders.items():
            values = values.take(order, axis)
        return values

    def detail(self, domain: Domain, duration: float = 0.0) -> Detail | None:
        """V's own at t = 0. Detail that is THIN along an axis that moves becomes a moving sheet."""
        own = self.potential.detail(self.box.domain, duration)
        if not (detail := with_force(own, self.motions, duration)):
            return None
        width = detail.sheet_width
        for axis in self.motions:
            breaks, panels = detail.axes[axis]
            thinnest = np.r_[2 * np.diff(breaks), 4 * np.diff(panels).ravel()].min(initial=np.inf)
            width = max(width, thinnest if thinnest < THIN * np.ptp(domain[axis]) else 0)
        cells = np.array([[*self.box.domain, (0, duration)]])
        height = width and self.potential.range_bound(cells)
        return detail._replace(sheet_width=float(width), sheet_height=float(height))


def in_moving_frame(problem: Problem, motions: Motions) -> Problem:
    """Its box is widened, so that it holds the user's at all times."""
    margins = np.zeros((problem.dimensions, 2))
    for axis, motion in motions.items():
        if not problem.is_periodic(axis):
            margins[axis] = SLACK * motion.range[1], -SLACK * motion.range[0]
    potential = problem.potential and Shifted(problem.potential, problem, motions)
    return replace(with_margins(problem, margins, potential), force=())
