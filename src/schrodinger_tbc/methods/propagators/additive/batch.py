"""A batch of even steps, and the polynomials that join its samples."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.propagators.filon import legendre_moments

DEGREE = 7
"""Of the polynomial on each step, through the nearest samples. Its error is below the steps'."""


class Batch(NamedTuple):
    start: float
    end: float
    count: int  # type: ignore[assignment]
    energy: float
    """E. The states are kept without the phase e^{−iE(t − start)}."""
    is_fresh: bool
    """Whether the implicit part is made anew for it. Otherwise it is that of the batch before."""

    @property
    def step(self) -> float:
        return (self.end - self.start) / self.count

    @property
    def times(self) -> Real:
        return np.linspace(self.start, self.end, self.count + 1)

    def phase(self, t: float) -> complex:
        return complex(np.exp(-1j * self.energy * (t - self.start)))

    def halved(self) -> "Batch":
        return self._replace(count=2 * self.count)

    def places(self, times: Real) -> tuple[NDArray, Real]:
        """Return the step that holds each time, and the place in it, from −1 to 1."""
        shares = (times - self.start) / self.step
        steps = shares.astype(int).clip(0, self.count - 1)
        return steps, 2 * (shares - steps) - 1

    def interpolation(self, times: Real) -> Real:
        """Return the samples' weights on (time, sample)."""
        steps, places = self.places(times)
        polynomials = legendre.legvander(places, DEGREE)
        return np.einsum("tn,tns->ts", polynomials, pieces(self.count)[steps])

    def integration(self, times: Real) -> Real:
        """Return the samples' weights in the integrals from the start, on (time, sample)."""
        steps, places = self.places(times)
        polynomials = legendre.legvander(places, DEGREE + 1) @ INTEGRALS
        within = np.einsum("tn,tns->ts", polynomials, pieces(self.count)[steps])
        return self.step * (running_sums(self.count)[steps] + within)

    def integrals(self, samples: Real) -> Real:
        """Return the integrals from the start to each sample."""
        return self.step * running_sums(self.count) @ samples

    def state(self, t: float, states: Complex) -> Complex:
        """Return the state at a time, with its phase."""
        (weights,) = self.interpolation(np.array([t]))
        first, last = np.flatnonzero(weights)[[0, -1]]
        return self.phase(t) * weights[first : last + 1] @ states[first : last + 1]

    def transform(self, samples: Complex, energies: NDArray) -> Complex:
        """Return ∫ g e^{iEt} dt on (energy, trace), for samples that lack the states' phase."""
        turns = (energies - self.energy) * self.step
        phases = np.exp(1j * np.outer(turns, np.r_[1 / 2, 1]))
        phases = np.cumprod(phases.repeat([1, self.count - 1], axis=1), axis=1)
        coefficients = (pieces(self.count) @ samples).reshape(self.count, -1)
        sums = (phases @ coefficients).reshape(len(turns), DEGREE + 1, -1)
        integrals = (legendre_moments(turns / 2, DEGREE)[:, None] @ sums)[:, 0]
        return self.step * np.exp(1j * energies * self.start)[:, None] * integrals


INTEGRALS = legendre.legint(np.eye(DEGREE + 1), lbnd=-1, scl=1 / 2)


@cache
def pieces(count: int) -> Real:
    """Return each step's Legendre coefficients, on (step, order, sample)."""
    found, degree = np.zeros((count, DEGREE + 1, count + 1)), min(DEGREE, count)
    for step, piece in enumerate(found):
        first = min(max(step - degree // 2, 0), count - degree)
        nearest = first + np.arange(degree + 1)
        values = legendre.legvander(2.0 * (nearest - step) - 1, degree)
        piece[: degree + 1, nearest] = np.linalg.inv(values)
    return found


@cache
def running_sums(count: int) -> Real:
    """Return the weights of the integrals up to each sample, for steps of the length 1."""
    return np.vstack([np.zeros(count + 1), np.cumsum(pieces(count)[:, 0], axis=0)])
