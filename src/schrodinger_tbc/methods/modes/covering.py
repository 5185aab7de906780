"""The modes nearest to a target, found by covering the plane of energies with discs."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.methods.modes.eigenpairs import Finder

MAX_DISCS = 60
APPROACH = 0.97
"""Of the way to a threshold, that one disc goes. The continuum's eigenvalues crowd there."""
NUDGE = 1.37e-3
"""Of the energies' scale. A shift moves by this, as a user's target may be an eigenvalue."""


class Region(NamedTuple):
    """A rectangle of complex energies, which may have no height."""

    left: float
    right: float
    bottom: float
    top: float

    def nearest(self, point: complex) -> complex:
        real, imag = max(point.real, self.left), max(point.imag, self.bottom)
        return complex(min(real, self.right), min(imag, self.top))

    def extent(self, point: complex) -> tuple[float, float]:
        """The half width and the half height of a rectangle about the point that holds it."""
        across = max(abs(self.left - point.real), abs(self.right - point.real))
        return across, max(abs(self.bottom - point.imag), abs(self.top - point.imag))

    def without(self, hole: "Region") -> list["Region"]:
        left, right = max(self.left, hole.left), min(self.right, hole.right)
        if left >= right or hole.top < self.bottom or hole.bottom > self.top:
            return [self]
        beside = [self._replace(right=left), self._replace(left=right)]
        across = [
            Region(left, right, self.bottom, hole.bottom),
            Region(left, right, hole.top, self.top),
        ]
        return [r for r in beside if r.left < r.right] + [r for r in across if r.bottom < r.top]


def outside_squares(regions: list[Region], centres: Sequence[complex], half: float) -> list[Region]:
    for each in centres:
        hole = Region(each.real - half, each.real + half, each.imag - half, each.imag + half)
        regions = [rest for region in regions for rest in region.without(hole)]
    return regions


class Sheet:
    """The energies that one matrix serves, less those that have been searched."""

    def __init__(
        self,
        finder: Callable[[], Finder],
        regions: list[Region],
        thresholds: Sequence[complex],
        is_leaky: bool = False,
    ) -> None:
        """A leaky sheet's modes lie below its regions, so each disc covers a square of it."""
        self.make_finder, self.regions, self.is_leaky = finder, regions, is_leaky
        self.thresholds = np.array(thresholds, complex)
        self.finder: Finder | None = None

    @property
    def energies(self) -> list[complex]:
        return [pair.energy for pair in self.finder.found] if self.finder else []

    def clearance(self, energy: complex) -> float:
        return float(abs(self.thresholds - energy).min(initial=np.inf))

    def height(self, shift: complex) -> float:
        """Half of that of the rectangles which discs about a shift are to cover, at most."""
        return math.inf if self.is_leaky else max(each.extent(shift)[1] for each in self.regions)

    def radius_for(self, region: Region, shift: complex) -> float:
        (width, own), height = region.extent(shift), self.height(shift)
        return min(math.hypot(max(width, height), height), 2**0.5 * max(width, own))

    def cover(self, shift: complex, radius: float) -> None:
        half = min(self.height(shift), radius / 2**0.5)
        width = math.sqrt(radius**2 - half**2) if radius < math.inf else math.inf
        hole = Region(shift.real - width, shift.real + width, shift.imag - half, shift.imag + half)
        self.regions = [rest for region in self.regions for rest in region.without(hole)]


class Covering:
    def __init__(
        self,
        sheets: Sequence[Sheet],
        target: complex | None,
        count: int,
        scale: float,
        margin: float,
    ) -> None:
        """With no target, the least real parts are wanted. Modes within the `margin` of the last
        are found too, as they may be degenerate with it. `scale` is a usual spacing of energies."""
        self.sheets, self.target, self.count = sheets, target, count
        self.scale, self.margin, self.discs = scale, margin, 0

    def rank(self, energy: complex) -> float:
        return energy.real if self.target is None else abs(energy - self.target)

    def last_rank(self, more: Sequence[complex] = ()) -> float:
        """Return the rank beyond which no further mode is wanted.

        The margin goes at most halfway to a threshold, below which levels may crowd without end.
        """
        energies = [*more, *(energy for sheet in self.sheets for energy in sheet.energies)]
        if len(energies) < self.count:
            return math.inf
        last = sorted(energies, key=self.rank)[self.count - 1]
        return self.rank(last) + min(self.margin, self.sheets[0].clearance(last) / 2)

    def wanted(self, sheet: Sheet, last: float) -> Iterator[Region]:
        """The parts of its regions that could hold a mode of a lower rank."""
        for left, right, bottom, top in sheet.regions:
            if self.target is None:
                right = min(right, last)
            else:
                x, y = self.target.real, self.target.imag
                left, right = max(left, x - last), min(right, x + last)
                if not sheet.is_leaky:
                    bottom, top = max(bottom, y - last), min(top, y + last)
            if left < right and bottom <= top:
                yield Region(left, right, bottom, top)

    def entry(self, region: Region) -> complex:
        """Its point of the lowest rank."""
        if self.target is None:
            return complex(region.left, (region.bottom + region.top) / 2)
        return region.nearest(self.target)

    @property
    def next(self) -> tuple[Sheet, Region] | None:
        last = self.last_rank()
        left = [(sheet, region) for sheet in self.sheets for region in self.wanted(sheet, last)]
        return min(left, key=lambda each: self.rank(self.entry(each[1])), default=None)

    def advance(self) -> bool:
        """Search one more disc, if one is needed and allowed."""
        if not (found := self.next) or self.discs == MAX_DISCS:
            return False
        sheet, region = found
        shift = self.shift_for(sheet, region)
        limit = math.inf if sheet.is_leaky else APPROACH * sheet.clearance(shift)

        def reach(new: Sequence[complex]) -> float:
            regions = self.wanted(sheet, self.last_rank(new))
            radius = max((sheet.radius_for(each, shift) for each in regions), default=0)
            return min(radius * (1 + NUDGE), limit)

        sheet.finder = sheet.finder or sheet.make_finder()
        sheet.cover(shift, sheet.finder.search(shift, reach))
        self.discs += 1
        return True

    def shift_for(self, sheet: Sheet, region: Region) -> complex:
        """Where the region begins, unless a threshold leaves room only for a small disc there."""
        shift, middle = self.entry(region), (region.left + region.right) / 2
        is_target = self.target is not None and region.left < self.target.real < region.right
        if not is_target and middle < math.inf:
            centre = complex(middle, shift.imag)
            shift = centre if sheet.clearance(centre) > 2 * sheet.clearance(shift) else shift
        return shift - NUDGE * min(self.scale, sheet.clearance(shift))

    def finish(self) -> None:
        while self.advance():
            pass
