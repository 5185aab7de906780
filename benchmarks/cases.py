"""The problems on which the peers compete. Each has the same interval on every axis."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Progress, Request, Silent, Solution
from schrodinger_tbc.methods.solver import solve
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.posing import Posed, pose
from schrodinger_tbc.runs.simulate import request_of
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import along_each, norm, root_weights

SILENT: Progress = Silent()


def packet(centre: float, width: float, wavenumber: float) -> Callable[..., Complex]:
    def field(*xs: Real) -> Complex:
        return np.exp(sum(-(((x - centre) / width) ** 2) + 1j * wavenumber * x for x in xs))

    return field


def slanted(x1: Real, x2: Real) -> Complex:
    """At 22° to the x1 axis, on a line that passes beside the origin."""
    return np.exp(-((x1 + 3) ** 2 + (x2 + 0.5) ** 2) / 1.2 + 1j * (30 * x1 + 12 * x2))


def shaken_well(x1: Real, x2: Real, t: float) -> Real:
    return -8 * np.exp(-((x1 - 0.5 * np.sin(4 * t)) ** 2 + x2**2) / 2)


def hill(height: float) -> Callable[..., Real]:
    return lambda *xs: height * np.exp(-sum(x**2 for x in xs))


def speckle(x1: Real, x2: Real) -> Complex:
    """A hundred plane waves of random direction, under one Gaussian."""
    k1, k2, phases = np.random.default_rng(0).normal(0, [[2.5], [2.5], [9]], (3, 100))
    waves = np.exp(1j * (np.outer(x1[:, 0], k1) + phases)) @ np.exp(1j * np.outer(k2, x2[0]))
    return waves * np.exp(-(x1**2 + x2**2) / 3)


def crater(x1: Real, x2: Real) -> Real:
    squared = (x1**2 + x2**2) / 2.5
    return 5 * squared**2 * np.exp(-squared)


@dataclass(frozen=True)
class Case:
    name: str
    half_width: float
    t_max: float
    initial: Callable[..., Complex]
    potential: Callable[..., Real] | None = None
    targets: tuple[float, ...] = (1e-4, 1e-6, 1e-8)
    frames: int = 255
    dimensions: int = 2
    nt: int | None = None
    """If the series are wanted at more times than the frames."""
    aspect: float = 1.0
    """The points that the last axis needs, over those of the first."""

    @property
    def options(self) -> dict[str, Any]:
        return {
            "dimensions": self.dimensions,
            "domain": (-self.half_width, self.half_width),
            "t_max": self.t_max,
            "nt": self.nt or self.frames + 1,
            "snapshots": np.linspace(0, self.t_max, self.frames + 1),
        }

    def counts(self, points: int) -> list[int]:
        last = points if self.aspect == 1 else 2 * round(self.aspect * points / 2)
        return [points] * (self.dimensions - 1) + [last]

    def posed(self, tolerance: float) -> Posed:
        return pose(self.options | {"tolerance": tolerance}, self.initial, self.potential)

    @cached_property
    def problem(self) -> Problem:
        return self.posed(0.1).problem

    @cached_property
    def request(self) -> Request:
        return request_of(self.posed(0.1))

    def solved(self, tolerance: float) -> Solution:
        """It poses the problem anew, so that no analysis of it is left from an earlier solve."""
        solution = solve(
            self.posed(tolerance).problem, replace(self.request, tolerance=tolerance), SILENT
        )
        return solution.on([line.plain for line in solution.lines])

    @cached_property
    def reference(self) -> Solution:
        """The peers share no numerics with it, so their reaching a target confirms it."""
        return self.solved(min(self.targets) / 20)

    def error(self, lines: list[Line], frames: Complex) -> float:
        """The largest relative L² error over the frames."""
        pairs = zip(self.reference.lines, lines, strict=True)
        matrices, roots = [own.cardinals(line.points) for own, line in pairs], root_weights(lines)
        pairs = zip(frames, self.reference.snapshots, strict=True)
        worst = max(norm(roots * (u - along_each(matrices, right))) for u, right in pairs)
        return worst / norm(roots * frames[0])

    def planar(self) -> Self:
        """The same in 2D, as a guide for tuning."""
        return self if self.dimensions == 2 else replace(self, dimensions=2)


BARRIER = Case("barrier", 8, 1.5, packet(-1.5, 1.4, 2), hill(5))
CASES = [
    BARRIER,
    Case("fast packet", 10, 5, packet(0, 1.5, 4), targets=(1e-4, 1e-8)),
    Case("slow, wide-band", 5, 20, packet(0, 1, 0.25), targets=(1e-4, 1e-8)),
    Case("speckle", 8, 2, speckle, targets=(1e-6,)),
    Case("slow leak", 8, 30, packet(0.3, 1.5, 0), crater, targets=(1e-4,)),
    Case("large", 8, 0.14, packet(-2, 1.4, 64), hill(300), targets=(1e-4,), frames=16),
    Case("fast, off the axes", 7, 0.2, slanted, hill(200), (1e-5,), frames=16, aspect=0.68),
    Case("driven well", 7, 6, packet(0, 1.1, 0), shaken_well, (1e-5,), frames=16, nt=3000),
    replace(BARRIER, name="barrier in 3D", targets=(1e-6,), frames=16, dimensions=3),
]
