"""Which mode at one point of a scan is which at the next, by the overlap of their fields."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline
from scipy.optimize import linear_sum_assignment

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.problems.edges import axis_names
from schrodinger_tbc.space.tensor import outer

SAME, OTHER = 0.5, 0.05
"""Squared overlaps. If any two modes have the first, the step is short enough to tell, and two
that have less than the second are not the same mode."""
ORDER = 1e-3
"""The overlap that counts as much as keeping the order, which decides where overlaps cannot."""


def fields_of(run: Record) -> NDArray:
    return run["u_real"] + 1j * run["u_imag"]


def overlaps(run: Record, other: Record) -> Real:
    """Squared, on (mode of the run, mode of the other). Beyond its box a field counts as zero."""
    names, moved = axis_names(np.size(run.attrs["points"])), fields_of(other)
    for axis, name in enumerate(names, 1):
        line = make_interp_spline(other[name], moved, k=1, axis=axis)
        moved = np.nan_to_num(line(run[name], extrapolate=False))
    roots = np.sqrt(outer(run[f"weight_{name}"] for name in names))
    own, others = ((each * roots).reshape(len(each), -1) for each in (fields_of(run), moved))
    norms = np.outer(*(np.linalg.norm(each, axis=1) for each in (own, others)))
    return (abs(own.conj() @ others.T) / np.where(norms, norms, 1)) ** 2


class Tracker:
    """It gives each mode the number of its curve. A mode that is new starts a further curve."""

    def __init__(self, shape: Sequence[int], read: Callable[[int], Record]) -> None:
        """`read` gives a point's run again, from its place in the flattened scan."""
        self.places, self.read = np.array(list(np.ndindex(*shape))), read
        self.curves: list[dict[int, int]] = []
        """For each, the points that have it, with its mode there."""

    def add(self, point: int, run: Record) -> list[int]:
        count = np.size(run["mode"])
        scores, ranks = np.zeros((2, count, len(self.curves)))
        known: dict[int, Real] = {}
        for index, curve in enumerate(self.curves if count else []):
            points = np.array([*curve])
            nearest = int(
                points[abs(self.places[points] - self.places[point]).sum(axis=1).argmin()]
            )
            if nearest not in known:
                known[nearest] = overlaps(run, self.read(nearest))
            scores[:, index], ranks[:, index] = known[nearest][:, curve[nearest]], curve[nearest]
        costs = ORDER * (ranks - np.arange(count)[:, None]) ** 2 / max(count, 1) ** 2 - scores
        least = OTHER if scores.max(initial=0) > SAME else 0
        links = {
            j: c
            for j, c in zip(*linear_sum_assignment(costs), strict=True)
            if scores[j, c] >= least
        }
        for mode in range(count):
            if links.setdefault(mode, len(self.curves)) == len(self.curves):
                self.curves.append({})
            self.curves[links[mode]][point] = mode
        return [links[mode] for mode in range(count)]
