"""Which mode at one point of a scan is which at the next, by the overlap of their fields."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline
from scipy.optimize import linear_sum_assignment

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.files.netcdf import Record
from schrodinger_tbc.problems.edges import axis_names
from schrodinger_tbc.space.tensor import outer

SAME = 0.55
"""Two modes whose squared overlap is larger are one. That of two different levels of a well that
has moved stays below it, and so does that of a mode with an even mixture of it and another."""
OTHER = 0.05
"""A mode that has less than this share in all those of a nearby point is none of them."""
OVERLAP_WEIGHT, ORDER_WEIGHT = 1e-2, 1e-5
"""Against that of being the same mode. Overlaps decide among degenerate modes, and the order
decides all that is left."""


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


def degeneracies(run: Record) -> NDArray:
    """On (mode, mode), whether two eigenvalues agree within their errors."""
    energies, errors = run["eigenvalue_real"] + 1j * run["eigenvalue_imag"], run["eigenvalue_error"]
    return abs(energies[:, None] - energies) <= errors[:, None] + errors


class Likeness(NamedTuple):
    """Of the modes of one run, which are rows, to those of another."""

    overlaps: Real
    is_same: NDArray
    """Degenerate modes may be any mixtures of each other, so they are compared as wholes."""
    is_kin: NDArray
    """False if the step is short enough to tell, and either mode is unlike all the other run's."""

    @classmethod
    def of(cls, run: Record, other: Record) -> Self:
        squares, own, others = overlaps(run, other), degeneracies(run), degeneracies(other)
        sizes = np.minimum.outer(own.sum(axis=1), others.sum(axis=1))
        is_same = 1.0 * own @ squares @ others > SAME * sizes
        is_kin = np.outer(squares.sum(axis=1) > OTHER, squares.sum(axis=0) > OTHER)
        return cls(squares, is_same, is_kin | ~is_same.any())


class Tracker:
    """It gives each mode the number of its curve. A mode that is new starts a further curve."""

    def __init__(self, shape: Sequence[int], read: Callable[[int], Record]) -> None:
        """`read` gives a point's run again, from its place in the flattened scan."""
        self.places, self.read = np.array(list(np.ndindex(*shape))), read
        self.curves: list[dict[int, int]] = []
        """For each, the points that have it, with its mode there."""
        self.is_alone: dict[int, NDArray] = {}
        """For each point and each of its modes, whether that is degenerate with no other."""

    def add(self, point: int, run: Record) -> list[int]:
        """The curve of each of a point's modes."""
        count = np.size(run["mode"])
        self.is_alone[point] = degeneracies(run).sum(axis=1) == 1
        likeness = cache(lambda other: Likeness.of(run, self.read(other)))
        scores = np.zeros((count, len(self.curves)))
        for index, curve in enumerate(self.curves if count else []):
            nearest = self.nearest(point, [*curve])
            _, is_same, is_kin = (each[:, curve[nearest]] for each in likeness(nearest))
            # At a crossing the fields are arbitrary, so those from before it tell which goes on.
            sure = self.nearest(
                point, [p for p in curve if self.is_alone[p][curve[p]]] or [nearest]
            )
            overlap = likeness(sure).overlaps[:, curve[sure]]
            disorder = ((np.arange(count) - curve[nearest]) / count) ** 2
            distance = self.distances(point, [nearest])[0]
            scores[:, index] = is_kin * (1 - ORDER_WEIGHT * (disorder + distance))
            scores[:, index] += is_same * (1 + OVERLAP_WEIGHT * overlap)
        pairs = zip(*linear_sum_assignment(scores, maximize=True), strict=True)
        links = {mode: curve for mode, curve in pairs if scores[mode, curve] > 0}
        for mode in range(count):
            if links.setdefault(mode, len(self.curves)) == len(self.curves):
                self.curves.append({})
            self.curves[links[mode]][point] = mode
        return [links[mode] for mode in range(count)]

    def distances(self, point: int, others: list[int]) -> NDArray:
        """In steps of the parameters."""
        return abs(self.places[others] - self.places[point]).sum(axis=1)

    def nearest(self, point: int, others: list[int]) -> int:
        return others[self.distances(point, others).argmin()]
