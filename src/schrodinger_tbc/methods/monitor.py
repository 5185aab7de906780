"""What both solvers do when the caller, and not a tolerance, fixes the resolution."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.boundary.band import Band, band_of
from schrodinger_tbc.methods.contract import Request
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import root_weights, tails

NOTICEABLE = 1e-4
"""A relative error that earns a warning."""
NOTICEABLE_GROWTH = 1e-6
LONGEST_TURN = 0.5
"""Of the phase in one step, in radians."""
WATCHED_LEVELS = 24
REMEDY = "--tolerance lets TBC-NP-EXP choose"


class Monitor:
    """It chooses the approximant. Without an exact solution, it warns of what limits the run."""

    def __init__(self, analysis: Analysis, request: Request, lines: Sequence[Line]) -> None:
        self.analysis, self.request, self.lines = analysis, request, lines
        self.problem = problem = analysis.problem
        self.tails: list[Real] = []
        last = len(request.times) - 1
        spans = np.linspace(0, last, WATCHED_LEVELS), np.geomspace(1, last, WATCHED_LEVELS)
        self.levels = set() if problem.exact else set(np.rint(spans).astype(int).ravel().tolist())
        """Those that `look` is to see."""

    @cached_property
    def bands(self) -> list[Band]:
        return [
            band_of(self.analysis.initial, axis, line.wavenumber, self.analysis.widening())
            for axis, line in enumerate(self.lines)
            if OPEN in self.problem.edges[axis]
        ]

    def approximant(self, kinetic: float) -> tuple[Approximant, float | str]:
        """With the scale to record. `kinetic` is the initial field's mean squared wavenumber."""
        order, scale = self.request.pade_order, self.request.pade_scale
        if scale == "band" and self.bands:
            k, shares = np.hstack([(band.wavenumbers, band.shares) for band in self.bands])
            return Approximant.through(Band(k, shares, self.problem.t_max).best_nodes(order)), scale
        number = max(kinetic, 0) / len(self.lines) if isinstance(scale, str) else scale
        return Approximant.pade(order, number or 1 / self.problem.t_max), number

    def look(self, scaled: NDArray) -> None:
        """Note how well the nodes resolve a level's scaled values."""
        self.tails.append(tails(self.lines, scaled))

    def watched(self, frames: Iterator[NDArray]) -> Iterator[NDArray]:
        """Pass on the plain values at each level, and look at some."""
        for level, values in enumerate(frames):
            if level in self.levels:
                self.look(values * root_weights(self.lines))
            yield values

    def report(self, approximant: Approximant, energy: Real, initial_norm: float) -> None:
        if self.problem.exact:
            return
        start, worst = self.tails[0].max() / initial_norm, np.max(self.tails) / initial_norm
        if worst > max(NOTICEABLE, 3 * start):
            counts = " × ".join(str(len(line)) for line in self.lines)
            warn(
                f"the solution outgrows the grid: its waves become too short for {counts} points, "
                f"whose highest modes reach {worst:.1e} of its norm. Raise --points. {REMEDY}"
            )
        if self.request.method.family.uses_pade:
            self.check_reflection(approximant)
        growth = (energy - np.minimum.accumulate(energy)).max()
        if growth > NOTICEABLE_GROWTH and not self.analysis.amplifies:
            warn(
                f"the energy grows by {growth:.1e}, which the equation does not allow: the "
                f"boundary or the grid is too coarse for this run. {REMEDY}"
            )

    def check_reflection(self, approximant: Approximant) -> None:
        reflected = np.linalg.norm([band.reflected(approximant.nodes) for band in self.bands])
        if reflected > NOTICEABLE:
            scale = self.request.pade_scale
            better = {"band": "", "auto": "use --pade-scale band, or "}.get(
                str(scale), "use --pade-scale auto or band, or "
            )
            warn(
                f"the boundary reflects up to about {reflected:.0e} of this field by t_max: "
                f"{better}raise --pade-order. {REMEDY}"
            )


def warn_of_step(finding: str, levels: float) -> None:
    warn(f"the step is too long: {finding}. Use --nt {np.ceil(levels) + 1:.0f} or more. {REMEDY}")
