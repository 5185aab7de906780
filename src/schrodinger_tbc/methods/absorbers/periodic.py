"""Split-step Fourier on a periodic box that holds the domain and its absorbing layers."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.absorbers.damping import Damping, layer_potential
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Fourier, Interval
from schrodinger_tbc.space.tensor import outer


class Window(Fourier):
    """The even points that lie in the domain, both ends included."""

    def __init__(self, interval: Interval, count: int) -> None:
        self.spacing = (interval[1] - interval[0]) / (count - 1)
        super().__init__((interval[0], interval[1] + self.spacing), count)
        self.weights[[0, -1]] /= 2


class Period(NamedTuple):
    """One axis: its window, then the layer beyond the upper end, then that before the lower."""

    window: Window
    extra: int
    damping: Damping

    @property
    def size(self) -> int:
        return len(self.window) + self.extra

    @property
    def absorber(self) -> Complex:
        layers = layer_potential(self.damping, self.extra, self.window.spacing)
        return np.r_[np.zeros(len(self.window)), layers]

    @property
    def wavenumbers(self) -> Real:
        return 2 * np.pi * fft.fftfreq(self.size, self.window.spacing)


def frames(problem: Problem, periods: Sequence[Period], dt: float, count: int) -> Iterator[Complex]:
    """The field in the domain at 0, dt, 2dt and so on, with `count` Strang steps between them.

    The next frame overwrites it. V must vanish at the boundary.
    """
    axes, step = [period.window.points for period in periods], dt / count
    inside = tuple(slice(len(x)) for x in axes)
    drift = outer(np.exp(-1j * step * period.wavenumbers**2) for period in periods)
    damping = outer(np.exp(-0.5j * step * period.absorber) for period in periods)

    def half_kick(t: float) -> Complex:
        kick = damping.copy()
        if problem.potential:
            kick[inside] *= np.exp(-0.5j * step * problem.potential(*axes, t=t))
        return kick

    half = half_kick(0.0)
    whole, u = half**2, np.zeros_like(half)
    u[inside] = problem.initial(*axes)
    for frame in itertools.count():
        yield u[inside]
        for substep in range(count):
            u *= whole if substep else half
            u = fft.fftn(u, overwrite_x=True)
            u *= drift
            u = fft.ifftn(u, overwrite_x=True)
            if problem.is_time_dependent:
                half = half_kick(frame * dt + (substep + 1) * step)
                whole = half**2
        u *= half
