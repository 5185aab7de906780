"""V's change in time at the unknowns, as fixed shapes with weights that depend on the time."""

from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.analysis.history import History
from schrodinger_tbc.problems.analysis.products import Products
from schrodinger_tbc.space.line import lgl_rule, spread


class Change(Protocol):
    """V's change since the operator's own time."""

    order: int
    """The samples that a panel of a table gets. A finer mesh has more."""

    def __call__(self, times: Real) -> NDArray:
        """Return it on (time, unknown)."""

    def excess(self, errors: NDArray, is_rough: bool) -> float:
        """Return errors in it over what is allowed. A `rough` one may err more where edges pass."""


CHECKED_SHARES = np.array([0.2137, 0.6871])
"""Of the run. At these times the products are checked on the mesh, which sees more than a film."""
FEWEST_PANELS = 12
"""In a run. Their samples meet any detail in time that needs no switch of its own."""
SHORTEST_PANEL = 1e-9
"""Of the run. It ends the halving at a kink that was not foreseen."""
PANEL_GROWTH = 2 ** (1 / 2)
ASIDE = 1e-13
"""Of the time. A switch is located more exactly than this."""


class Course(Protocol):
    def at(self, times: Real) -> tuple[NDArray, Real]:
        """Return shapes on (j, unknown) and their weights on (time, j).

        No later call asks for a time before the earliest of these.
        """


class SampledOnce(NamedTuple):
    products: Products
    shapes: NDArray

    def at(self, times: Real) -> tuple[NDArray, Real]:
        return self.shapes, self.products.weights(times)


class Panel(NamedTuple):
    start: float
    end: float
    coefficients: NDArray
    """Legendre's, on (order, unknown)."""


class Table:
    """Polynomials on panels of time, which are made as the run reaches them."""

    def __init__(self, change: Change, history: History, stops: Real) -> None:
        """A panel ends at each of the `stops`."""
        self.change, self.stops, self.order = change, stops, 1
        self.longest, self.panels = np.inf, list[Panel]()
        if not history.only_switches:
            self.order = change.order
            self.longest = min(stops[-1] / FEWEST_PANELS, self.order * history.finest / 2)
        self.length = self.longest

    def at(self, times: Real) -> tuple[NDArray, Real]:
        first = float(times.min())
        self.panels = [panel for panel in self.panels if panel.end > first]
        while not self.panels or self.panels[-1].end < times.max():
            self.panels.append(self.panel_from(self.panels[-1].end if self.panels else first))
        starts, ends = np.array([panel[:2] for panel in self.panels]).T
        owners = np.searchsorted(ends, times)
        places = (2 * times - starts[owners] - ends[owners]) / (ends - starts)[owners]
        weights = np.zeros((len(times), owners.max() + 1, self.order))
        weights[np.arange(len(times)), owners] = legendre.legvander(places, self.order - 1)
        shapes = np.vstack([panel.coefficients for panel in self.panels[: owners.max() + 1]])
        return shapes, weights.reshape(len(times), -1)

    def panel_from(self, start: float) -> Panel:
        """Return the longest panel whose last two coefficients are small enough."""
        stop, (places, analysis) = float(self.stops[self.stops > start][0]), rule_of(self.order)
        while True:
            count = np.ceil((stop - start) / self.length)
            end = start + (stop - start) / count if count > 1 else stop
            coefficients = analysis @ self.change(within(spread(places, (start, end)), start, end))
            excess = self.change.excess(coefficients[1:][-2:], is_rough=True)
            if excess <= 1 or end - start < SHORTEST_PANEL * self.stops[-1]:
                growth = PANEL_GROWTH if excess < 1 / 2 else 1
                self.length = min(growth * self.length, self.longest)
                return Panel(start, end, coefficients)
            self.length = (end - start) / 2


@cache
def rule_of(order: int) -> tuple[Real, Real]:
    """Return Lobatto's points, with which panels join, and the matrix to the coefficients."""
    places = lgl_rule(order)[0] if order > 1 else np.zeros(1)
    return places, np.linalg.inv(legendre.legvander(places, order - 1)).astype(float)


def within(times: Real, start: float, end: float) -> Real:
    """Return times that keep clear of an interval's ends, where V may jump."""
    aside = min(ASIDE * end, (end - start) / 2)
    return times.clip(start + aside, end - aside)


def course_of(change: Change, history: History, stops: Real) -> Course:
    """Return V's products if they hold on the mesh, and otherwise a table."""
    if products := history.products:
        times = stops[-1] * CHECKED_SHARES
        checked, shapes = np.split(change(np.r_[times, products.times]), [len(times)])
        if change.excess(products.weights(times) @ shapes - checked, is_rough=False) <= 1:
            return SampledOnce(products, shapes)
    return Table(change, history, stops)
