"""The energies that a search has to reach, and the waves that they make in V."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.survey import Survey
from schrodinger_tbc.problems.edges import INFINITE, OPEN
from schrodinger_tbc.problems.terms.basic import further_heights
from schrodinger_tbc.space.line import between
from schrodinger_tbc.space.tensor import others, outer

CELLS = {1: 1024, 2: 96, 3: 32}
"""On an axis, beside those at V's detail."""
SLOW_SHARE, SLOWEST_SHARE = 1 / 3, 1 / 12
"""The slowest wave that is let out fully, over the usual one. And over that, the slowest at all."""
HIGHEST_CHANGE = 10
"""Times the usual k². A higher wall outside the box would act no differently."""


class Window(NamedTuple):
    top: float
    wavenumber: float
    """That of a usual wave of this energy."""
    slow_wave: float

    @property
    def slowest_wave(self) -> float:
        """The least wavenumber of the resonances that are looked for."""
        return SLOWEST_SHARE * self.slow_wave


class StateDensity:
    """V on cells, from which Weyl's law says how many states lie below an energy, and where."""

    def __init__(self, survey: Survey) -> None:
        self.survey, self.potential, self.hamiltonian = survey, survey.potential, survey.hamiltonian
        hamiltonian, count = self.hamiltonian, CELLS[self.hamiltonian.dimensions]
        self.borders = [np.linspace(*ends, count + 1) for ends in hamiltonian.domain]
        for axis, x in enumerate(self.borders):
            if self.potential:
                breaks = self.potential.off_singularities(axis, self.potential.breaks[axis])
                self.borders[axis] = np.union1d(x, breaks[:: len(breaks) // count + 1])
        self.volumes = outer(map(np.diff, self.borders))
        centres = [between(x) for x in self.borders]
        potential = hamiltonian.potential
        self.heights = potential(*centres).real if potential else np.zeros(self.volumes.shape)
        further = further_heights(hamiltonian, centres).real
        self.heights, self.least_further = self.heights + further, float(further.min())
        if self.heights.min() > INFINITE:
            raise SettingError("potential", "is inf nearly everywhere. Use a smaller domain")

    def densities(self, energy: float) -> Real:
        """Return each cell's share of the box's states below an energy, by Weyl's law."""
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
