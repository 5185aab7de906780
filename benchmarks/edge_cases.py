"""Problems with hard walls, sharp edges, fine detail or long times, and their right answers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from benchmarks.cases import SILENT
from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.methods.adaptive.controller import Controller
from schrodinger_tbc.methods.contract import Request, Solution
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.runs.simulate import request_of
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import along_each, norm, root_weights
from tests import oracles


@dataclass(frozen=True, eq=False)
class EdgeCase:
    name: str
    target: float
    frames: int
    """Evenly spaced, after t = 0."""
    options: dict[str, Any]
    truth: Callable[..., Complex] | None = None
    """Of the coordinates and the times. Without it, the truth is a solve to a tighter tolerance."""

    def posed(self, tolerance: float) -> tuple[Problem, Request]:
        options = self.options | {"tolerance": tolerance}
        options["snapshots"] = np.linspace(0, options["t_max"], self.frames + 1)[1:]
        posed = pose(options, options.pop("initial"), options.pop("potential", None))
        return posed.problem, request_of(posed)

    def solved(self) -> Solution:
        return Controller(*self.posed(self.target), SILENT).solve()

    @cached_property
    def controller(self) -> Controller:
        """What tuning knows of the case. No timing includes it."""
        return Controller(*self.posed(self.target), SILENT)

    @cached_property
    def reference(self) -> Solution:
        if not self.truth:
            return Controller(*self.posed(self.target / 3), SILENT).solve()
        solution = self.solved()
        mesh = np.meshgrid(*(line.points for line in solution.lines), indexing="ij")
        return replace(solution, snapshots=self.truth(*mesh, self.controller.request.snapshots))

    def error(self, lines: list[Line], frames: Complex) -> float:
        """The largest relative L² error over the frames, outside the hard walls."""
        nodes, analysis = [line.points for line in self.reference.lines], self.controller.analysis
        matrices = [line.interpolation(x) for line, x in zip(lines, nodes, strict=True)]
        roots = root_weights(self.reference.lines)
        if potential := analysis.problem.potential:
            roots = roots * (potential(*nodes).real < INFINITE)
        pairs = zip(frames, self.reference.snapshots, strict=True)
        return (
            max(norm(roots * (along_each(matrices, u) - v)) for u, v in pairs)
            / analysis.initial.norm
        )


ASKEW = oracles.packets([(1, [(-3.5, 0.9, 3), (1, 0.9, -0.5)])])
AHEAD = oracles.packets([(1, [(-4.2, 0.9, 3), (0.5, 0.9, 0)])])
DISC = {"initial": AHEAD, "domain": [(-8, 5), (-5, 5)], "t_max": 1.2}
EDGE_CASES = [
    EdgeCase(
        "hard wedge",
        1e-4,
        3,
        DISC
        | {"initial": ASKEW, "potential": "inf*(x > 0 and y < 0)", "domain": [(-7.5, 5), (-4, 5)]},
        oracles.past_a_wedge(ASKEW, 40, 11, 7.5),
    ),
    EdgeCase(
        "two slits",
        3e-3,
        3,
        {
            "initial": "exp(-(x^2 + (y + 8)^2)/4 + 6.9103*i*y)",
            "potential": "where(abs(y) < 0.25 and not 1 < abs(x) < 1.5, inf, 0)",
            "domain": (-15, 15),
            "t_max": 0.8104,
        },
    ),
    EdgeCase(
        "disc of height 20",
        3e-4,
        3,
        DISC | {"potential": "20*(x^2 + y^2 < 1)"},
        oracles.past_a_disc(AHEAD, 20, 15, 11, 8),
    ),
    EdgeCase(
        "hard disc",
        1e-2,
        3,
        DISC | {"potential": "inf*(x^2 + y^2 < 1)"},
        oracles.past_a_disc(AHEAD, np.inf, 15, 11, 8),
    ),
    EdgeCase(
        "leak until t = 3000",
        1e-5,
        30,
        {
            "initial": "exp(-((x - 0.3)^2 + (y - 0.3)^2)/1.2)",
            "potential": "14*((x^2 + y^2)/2.5)^2*exp(-(x^2 + y^2)/2.5)",
            "domain": (-8, 8),
            "t_max": 3000,
        },
    ),
    EdgeCase(
        "narrow hill, long line",
        1e-7,
        4,
        {
            "dimensions": 1,
            "initial": "exp(-((x + 100)/15)^2 + 3*i*x)",
            "potential": "200*exp(-(x/0.02)^2)",
            "domain": (-300, 300),
            "t_max": 40,
        },
    ),
    EdgeCase(
        "round aperture",
        1e-3,
        6,
        {"initial": "x^2 + y^2 < 100", "domain": (-100, 100), "t_max": 30},
        lambda x1, x2, times: np.array([oracles.round_aperture(10)(x1, x2, t) for t in times]),
    ),
]
