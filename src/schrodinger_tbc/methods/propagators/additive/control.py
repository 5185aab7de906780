"""The length of the steps, from the errors so far. Nothing here solves anything.

The error is the gap between two runs, of which one takes twice the steps. That gap itself is
steered, because a sum of local errors knows nothing of those that cancel, saturate or leave.
"""

import math
from dataclasses import dataclass

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.propagators.additive.batch import Batch
from schrodinger_tbc.methods.propagators.additive.tableau import ORDER
from schrodinger_tbc.methods.propagators.steps import SAME_LENGTH
from schrodinger_tbc.parameters import REFINEMENT_MARGIN

FEWEST_STEPS = 4
"""In a batch, so that its halved steps have enough samples for their polynomials."""
LEAST_BUDGET = 1 / 8
"""Of the allowed gap. A run that has spent it all still needs some, or its steps would vanish."""
SPENDING = 0.8
"""Of what is left of the allowed gap, the share that is spread evenly over the rest of the run."""
FIRST_CREDIT, NEW_CREDIT = 1 / 8, 1 / 16
"""Of what is left, what the gap may gain at once: at the start, and after each cut of the step.
Not every error piles up, and a gap may creep on from errors that are long past."""
APPROACH = 1 / 4
"""Of the credit, what a longer step may be expected to spend in one batch."""
LARGEST_LOSS = 1 / 4
"""A batch is taken again if it spends more than this share of what is left, beyond the credit."""
MOST_GROWTH, MOST_SHRINKING = 2, 4
"""The factors by which the step may change at once."""
FEWEST_BATCHES = 12
"""In a run, so that the step has chances to change."""
LEAST_CHANGE = 1.2
"""A smaller change is not worth a factorisation."""
STALE_TURN = 0.1
"""The implicit part is made anew once V or the energy has moved so far from it, in radians
a step."""


@dataclass
class Control:
    stops: Real
    allowed: float
    """The largest gap."""
    step: float
    longest: float
    most_steps: int
    """In a batch."""
    energy: float
    gap: float = 0.0
    """The largest so far."""
    latest_gap: float = 0.0
    """The largest in the last batch."""
    credit: float = 0.0
    """What the largest gap may gain before the step is cut."""
    count: int = FEWEST_STEPS
    last: Batch | None = None
    """The batch before, as long as its implicit part still serves."""

    def __post_init__(self) -> None:
        self.credit = FIRST_CREDIT * self.allowed

    def next_batch(self, t: float) -> Batch:
        """Return even steps that would reach the next stop, or the first so many of them."""
        stop, last = float(self.stops[self.stops > t][0]), self.last
        total = max(math.ceil((stop - t) / min(self.step, self.longest) * (1 - 1e-9)), FEWEST_STEPS)
        count = min(self.count, math.ceil(total * self.stops[-1] / (stop - t) / FEWEST_BATCHES))
        count = max(count, FEWEST_STEPS)
        count = total if total < count + FEWEST_STEPS else count
        end = stop if count == total else t + (stop - t) * count / total
        if last and abs(end - t - count * last.step) <= SAME_LENGTH * self.stops[-1]:
            return Batch(t, end, count, last.energy, is_fresh=False)
        return Batch(t, end, count, self.energy, is_fresh=True)

    def due(self, batch: Batch) -> float:
        """Return what the batch adds to the credit. Even a very short phase has its share."""
        index = np.searchsorted(self.stops, batch.start, "right")
        phase = (len(self.stops) - index) * (self.stops[index] - self.stops[index - 1])
        share = (batch.end - batch.start) / min(self.stops[-1] - batch.start, 2 * phase)
        return float(SPENDING * max(self.left - self.credit, 0) * share)

    @property
    def left(self) -> float:
        return max(self.allowed - self.gap, LEAST_BUDGET * self.allowed)

    def excess(self, batch: Batch, gap: float, local_errors: float) -> float:
        """Return what a batch has added to the gap, over the most that it may add.

        No more than its local errors can be its own doing. The rest has grown from earlier ones.
        """
        added = min(gap - self.gap, local_errors) if gap < math.inf else gap
        return added / min(self.credit + self.due(batch) + LARGEST_LOSS * self.left, self.left)

    def reject(self, batch: Batch, excess: float) -> None:
        factor = max((REFINEMENT_MARGIN * excess) ** (-1 / ORDER), 1 / MOST_SHRINKING)
        self.step, self.last = factor * batch.step, None
        self.count = max(self.count // 2, FEWEST_STEPS)

    def accept(self, batch: Batch, gap: float, local_errors: float, drift: float) -> None:
        """Cut the step if the credit is spent, and lengthen it if there is enough to spare."""
        due, added = self.due(batch), min(gap - self.latest_gap, local_errors)
        self.credit += due - min(max(gap - self.gap, 0), local_errors)
        self.gap, self.latest_gap, factor = max(self.gap, gap), gap, float(MOST_GROWTH)
        if self.credit < 0:
            factor = min((due / added) ** (1 / ORDER) if added > 0 else 1, 1 / LEAST_CHANGE)
            self.step = max(factor, 1 / MOST_GROWTH) * batch.step
            self.credit = NEW_CREDIT * self.left
        elif gap:
            # The gap may be one that piles up, or one that follows the step at once.
            room = self.gap + self.credit - gap
            piling = (APPROACH * room + due) / added if added > 0 else np.inf
            following = max((1 + room / gap) ** (1 / ORDER), LEAST_CHANGE)
            factor = min(piling ** (1 / ORDER), following, MOST_GROWTH)
        if factor >= LEAST_CHANGE:
            self.step = min(max(factor * batch.step, self.step), self.longest)
        self.count = min(2 * self.count if factor < MOST_GROWTH else self.count, self.most_steps)
        is_stale = max(drift, abs(self.energy - batch.energy)) * batch.step > STALE_TURN
        self.last = None if is_stale else batch
