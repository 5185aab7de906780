"""The energies that a search has to reach, and the waves that they make in V."""

import math
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.averaging import Averaging
from schrodinger_tbc.problems.analysis.outline import StraightEdges, outline
from schrodinger_tbc.problems.analysis.outside import outside_values
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.edges import INFINITE, OPEN
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.tensor import others, outer

CELLS = {1: 1024, 2: 96, 3: 32}
"""On an axis, beside those at V's detail."""
HIGH_CORNER = 5
"""A wall's rate of decay over the wavenumber, from which its corner needs layers of elements."""
SLOW_SHARE, SLOWEST_SHARE = 1 / 3, 1 / 12
"""The slowest wave that is let out fully, over the usual one. And over that, the slowest at all."""


class Window(NamedTuple):
    top: float
    wavenumber: float
    """That of a usual wave of this energy."""
    slow_wave: float

    @property
    def slowest_wave(self) -> float:
        """Of the resonances that are looked for."""
        return SLOWEST_SHARE * self.slow_wave


class Survey:
    """What is known of a Hamiltonian before any mesh is chosen."""

    def __init__(self, hamiltonian: Hamiltonian) -> None:
        self.hamiltonian, dimensions = hamiltonian, hamiltonian.dimensions
        if hamiltonian.is_time_dependent:
            raise SettingError("potential", "must not depend on t, or it has no modes")
        self.potential = PotentialAnalysis(hamiltonian) if hamiltonian.potential else None
        if self.potential and self.potential.has_walls and dimensions == 3:
            raise SettingError("potential", "may have hard walls in 1D and 2D only. Use `edges`")
        self.borders = [np.linspace(*ends, CELLS[dimensions] + 1) for ends in hamiltonian.domain]
        for axis, x in enumerate(self.borders if self.potential else []):
            assert self.potential
            breaks = self.potential.off_singularities(axis, self.potential.breaks[axis])
            self.borders[axis] = np.union1d(x, breaks[:: len(breaks) // CELLS[dimensions] + 1])
        self.volumes = outer(map(np.diff, self.borders))
        centres = [x[:-1] + midpoints(1, (0, 0.94)) * np.diff(x) for x in self.borders]
        potential = hamiltonian.potential
        self.heights = potential(*centres).real if potential else np.zeros(self.volumes.shape)
        if self.heights.min() > INFINITE:
            raise SettingError("potential", "is inf nearly everywhere. Use a smaller domain")

    @cached_property
    def outline(self) -> list[StraightEdges]:
        if self.potential and self.hamiltonian.dimensions < 3:
            return outline(self.potential)
        return [StraightEdges()] * self.hamiltonian.dimensions

    def corners(self, k: float) -> list[Real]:
        """On each axis, the corners of walls that are high for a wavenumber, and singular ends."""
        places = [each.places[each.corners > (HIGH_CORNER * k) ** 2] for each in self.outline]
        for axis, place, _ in self.potential.poles if self.potential else ():
            places[axis] = np.r_[places[axis], place]
        return places

    def kinks(self, k: float) -> Real:
        """For each side, how strongly the levelling of V reflects a wave there: by |ΔV|/4k, for V's
        change within 1/k outside."""
        found = np.zeros((self.hamiltonian.dimensions, 2))
        for axis, side in np.ndindex(found.shape) if self.potential else ():
            values = outside_values(self.hamiltonian, axis, side, np.array([0, 1 / k]))
            if values is not None:
                found[axis, side] = (
                    min(abs(np.nan_to_num(values[1] - values[0])).max() / 4, k**2) / k
                )
        return found.ravel()

    def densities(self, energy: float) -> Real:
        """By Weyl's law, each cell's share of the box's states below an energy."""
        half = self.hamiltonian.dimensions / 2
        ball = (4 * np.pi) ** -half / gamma(half + 1)
        return ball * (energy - self.heights).clip(min=0) ** half * self.volumes

    def states_below(self, energy: float) -> float:
        return float(self.densities(energy).sum())

    def energy_for(self, states: float) -> float:
        """Below which the box has about so many."""
        low, step = float(self.heights.min()), (np.pi / max(self.hamiltonian.lengths)) ** 2
        while self.states_below(low + step) < states:
            step *= 2
        high = low + step
        while self.states_below(high) > 1.1 * states and low < (middle := (low + high) / 2) < high:
            low, high = (middle, high) if self.states_below(middle) < states else (low, middle)
        return high

    def window(self, top: float, near: complex | None, slowest: float = math.inf) -> Window:
        """Its slow wave is also no faster than `slowest`, or than the target's outside the box."""
        densities = self.densities(top)
        k = math.sqrt(np.average((top - self.heights).clip(min=0), weights=densities))
        sides = np.argwhere(np.array(self.hamiltonian.edges) == OPEN).tolist()
        if near is not None and sides:
            gap = min(abs(self.heights.take([-side], axis) - near).min() for axis, side in sides)
            slowest = min(slowest, max(gap**0.5, SLOWEST_SHARE**3 * k))
        return Window(top, k, min(SLOW_SHARE * k, slowest))

    def region_below(self, energy: float, axis: int) -> Real:
        """The interval of an axis beyond which V lies above an energy."""
        cells = np.flatnonzero((self.heights < energy).any(axis=others(axis, self.heights.ndim)))
        return self.borders[axis][[cells[0], cells[-1] + 1]]

    def has_lattice(self, axis: int, k: float, density: float, shift: float) -> bool:
        """Whether V has detail far beyond k that moves an energy by more than the `shift`."""
        ends = np.union1d(self.outline[axis].places, self.hamiltonian.domain[axis]).tolist()
        return self.potential is not None and any(
            Averaging(self.potential, axis, piece, density, 1 / shift).wavenumber(1) > k
            for piece in pairwise(ends)
        )
