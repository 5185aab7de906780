"""The slope of a convergence curve's straight part. Nothing here knows the expected order."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real

SATURATED = 0.5
"""A relative error above this is levelling off at about 1, where the solution is simply lost."""
FLAT = 0.15
"""A local slope smaller than this is level."""
ON_FLOOR = 2**FLAT
"""An error below this multiple of the floor lies on it: halving the step would leave it level."""
CLEARANCE = 10
"""How many times a gradual floor an error must be, to be fitted."""
LEAST_BEND, MAX_BEND = 0.01, 0.10
"""A window's bend is the spread of its local slopes over their mean."""


@dataclass(frozen=True)
class Fit:
    slope: float = math.nan
    nt_first: float = math.nan
    nt_last: float = math.nan
    floor: float = math.nan
    note: str = ""


def fit_slope(nt: Real, error: Real) -> Fit:
    """Fit log(error) against log(Δt), for ascending nt. NaN marks a run that was left out."""
    known = np.isfinite(error) & (error > 0)
    nt, error = nt[known], error[known]
    x, y = -np.log(nt - 1.0), np.log(error)
    local = np.diff(y) / np.diff(x)
    levelled = len(local) > 0 and abs(local[-1]) < FLAT and error[-1] < SATURATED
    floor = float(error[-1]) if levelled else math.nan
    # A floor that is met gradually bends the curve well above it, into an S with no true slope.
    lowest = (CLEARANCE if bends_gradually(local) else ON_FLOOR) * floor if levelled else 0
    window = straight_window(local, (lowest < error) & (error < SATURATED))
    if window is None:
        return Fit(floor=floor, note=f"no straight part: {obstacle(local, error, levelled)}")
    first, last = window
    slope = float(np.polyfit(x[first : last + 1], y[first : last + 1], 1)[0])
    note = ""
    if last == len(local) and local[-1] > (1 + LEAST_BEND) * local[-2]:
        note = "still steepening at the largest nt"
    elif error[last] < 3 * floor:
        note = "the window ends close to the floor"
    return Fit(slope, float(nt[first]), float(nt[last]), floor, note)


def bends_gradually(local: Real) -> bool:
    """Whether the slope falls to the floor in stages. A sharp corner spoils only one."""
    falling = local[local.argmax() :]
    return bool(np.count_nonzero((falling > FLAT) & (falling < 0.9 * local.max())) > 1)


def straight_window(local: Real, usable: NDArray[np.bool_]) -> tuple[int, int] | None:
    """The first and last point of the best straight stretch of three points or more."""
    bends = {
        (first, last): float(np.ptp(slopes) / slopes.mean())
        for first, last in combinations(np.flatnonzero(usable).tolist(), 2)
        if len(slopes := local[first:last]) > 1 and slopes.min() > FLAT
    }
    # Length counts, as three noisy points can line up by chance.
    scores = {
        (first, last): max(bend, LEAST_BEND) / (last - first) ** 2
        for (first, last), bend in bends.items()
        if bend <= MAX_BEND
    }
    return min(scores, key=scores.__getitem__, default=None)


def obstacle(local: Real, error: Real, levelled: bool) -> str:
    if len(error) < 3:
        return "fewer than three runs"
    if np.count_nonzero(error < SATURATED) < 3:
        return "the error is still near 1, so add larger nt"
    if levelled and local.max() < FLAT:
        return "every run is on the floor, so add smaller nt"
    if levelled or local[-1] < local[-2]:
        return "the curve bends towards a floor too soon"
    return "the curve is still steepening, so add larger nt"
