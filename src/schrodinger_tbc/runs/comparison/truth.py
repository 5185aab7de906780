"""The right answer to a problem of a comparison, and a run's error against it."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.loading import untimed
from schrodinger_tbc.methods.contract import Findings
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import norm, root_weights

Truth = Callable[[Sequence[Real], Real], Iterator[Complex]]
"""It yields the field on the grid of some axes, at each of some times."""


def closed_form(solution: ExactSolution) -> Truth:
    return lambda axes, times: (solution(*axes, t=t) for t in times.tolist())


class Misfit:
    """It is shown a run's field at each time in turn. It takes none of that run's time."""

    def __init__(self, truth: Truth, times: Real) -> None:
        self.truth, self.levels, self.axes = truth, times, list[Real]()
        self.norms: list[tuple[float, float]] = []
        """Of the error and of the right field."""

    def compare(
        self, axes: Sequence[Real], roots: Real, scaled: Complex, is_relative: bool
    ) -> None:
        """The values are √w u, and are over their initial norm if they are relative."""
        with untimed():
            if not (self.axes and all(map(np.array_equal, axes, self.axes))):
                self.axes = list(axes)
                self.fields = self.truth(axes, self.levels[len(self.norms) :])
            size = norm(right := roots * next(self.fields))
            first = self.norms[0][1] if self.norms else size
            self.norms.append((norm((first if is_relative else 1) * scaled - right), size))

    def findings(self) -> tuple[Findings, float]:
        error, right = np.transpose(self.norms) / self.norms[0][1]
        return {"error": error, "exact_energy": right**2}, 0.0

    # As an `Observer` and its `Measurement`.

    def times(self, lines: Sequence[Line]) -> Real:
        return self.levels

    def start(self, lines: Sequence[Line]) -> "Misfit":
        self.grid, self.norms, self.axes = ([n.points for n in lines], root_weights(lines)), [], []
        return self

    def look(self, t: float, values: Complex) -> None:
        self.compare(*self.grid, values, is_relative=True)
