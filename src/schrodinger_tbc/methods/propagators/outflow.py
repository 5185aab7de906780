"""The series of an exact state, from its rates of loss on panels of adaptive length.

A panel's samples are joined by polynomials, whose integral serves every recorded time within it.
So the work does not depend on how many times are recorded.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyint, polyvander
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.contract import Series, check_finite
from schrodinger_tbc.methods.propagators.exact import ExactState

STEPS, DEGREE = 31, 7
"""A panel's steps, and the degree of the polynomials through its samples."""
NODES = np.arange(STEPS + 1.0)
HALF_OF_THE_NODES = np.r_[0:16:2, 15:32:2]


class Panel(NamedTuple):
    start: float
    step: float
    rates: Real
    """On (sample, loss): the flux through each side, then the absorption."""
    length: float
    """In steps. The last panel's samples may go on beyond that."""
    energy: float
    """At the last sample within its length."""
    errors: Real
    """Of the running integrals of the rates, as the gap to those from half of the samples."""


class RunningIntegral:
    """Of the curve that is on each step the polynomial through the nearest of some nodes."""

    def __init__(self, used: NDArray) -> None:
        self.pieces = np.zeros((STEPS, DEGREE + 2, len(NODES)))
        """On (step, power of the time since its middle, node)."""
        for step, piece in enumerate(self.pieces):
            nearest = used[np.argsort(abs(used - step - 0.5), stable=True)[: DEGREE + 1]]
            cardinals = np.linalg.inv(polyvander(nearest - step - 0.5, DEGREE))
            piece[:, nearest] = polyint(cardinals, lbnd=-0.5)
        whole = polyvander(0.5, DEGREE + 1)[0] @ self.pieces
        self.pieces[:, 0] += np.cumsum(whole, axis=0) - whole

    def __call__(self, times: Real, samples: Real) -> Real:
        """Up to times that are counted in steps, for samples on (node, series)."""
        steps = times.astype(int).clip(0, STEPS - 1)
        offsets, total = (times - steps - 0.5)[:, None], np.zeros(())
        for coefficients in (self.pieces @ samples).swapaxes(0, 1)[::-1]:
            total = total * offsets + coefficients[steps]
        return total


@cache
def running_integral() -> tuple[RunningIntegral, Real]:
    """With the matrix that gives its error at the nodes.

    SciPy's splines would do as well, but they take as long to import as a short solve.
    """
    fine, coarse = RunningIntegral(np.arange(len(NODES))), RunningIntegral(HALF_OF_THE_NODES)
    return fine, fine(NODES, np.eye(len(NODES))) - coarse(NODES, np.eye(len(NODES)))


def panels(
    state: ExactState, duration: float, tolerance: float, max_samples: float
) -> Iterator[Panel]:
    """The step is 2^k units. It doubles while the rates are smooth, and else halves."""
    # A quarter of a radian of the shortest wave resolves all that the grid can hold.
    finest = math.floor(math.log2(min(1 / state.fastest, duration / STEPS) / 4 / state.unit))
    factors, t, k, count = state.start, 0.0, finest + 2, 0
    while t < duration:
        step, rates, taken = state.unit * 2.0**k, [], 0
        length = min((duration - t) / step, STEPS)
        for batch in state.batches(factors, k, len(NODES)):
            rates.append(state.loss_rates(batch))
            if taken <= length:
                last = [factor[: int(length) - taken + 1][-1:] for factor in batch]
            taken += len(batch[0])
        errors = (step * running_integral()[1] @ np.concatenate(rates))[: math.ceil(length) + 1]
        check_finite(errors.sum(keepdims=True), np.array([t]))

        # The panels' errors add up like noise. The early ones are short, yet hold most flux.
        allowed = tolerance * max((STEPS * step / duration) ** 0.5, 1 / (count + 8))
        excess, shortest = abs(errors).max() / allowed, min(8 * t, duration) / max_samples
        if excess > 1 and k > finest and step / 2 >= shortest:
            k -= 1
            continue

        yield Panel(t, step, np.concatenate(rates), length, float(state.energies(last)[0]), errors)
        factors, t, count = [factor[-1] for factor in batch], t + STEPS * step, count + 1
        # Noise grows far more slowly with the step than a smooth error does, so try now and then.
        may_double = excess < (0.25 if count % 8 == 0 else 2.0**-DEGREE) or step < shortest
        k += bool(may_double and t + STEPS * step < duration)


def integrated_series(
    panels: Iterable[Panel], times: Real, initial: float, sides: int
) -> tuple[Series, float]:
    """Over the `initial` squared norm, with their error. Being quadratic, they count half of it."""
    lost, energy = np.zeros((len(times), sides + 1)), np.full(len(times), initial)
    total, drift, error, (integral, _) = np.zeros(sides + 1), 0.0, 0.0, running_integral()
    for start, step, rates, length, last_energy, errors in panels:
        # A time on which two panels meet may go to either, so rounding loses none.
        within = slice(*np.searchsorted(times, [start, start + step * (length + 1e-6)], "right"))
        so_far = step * integral(np.r_[(times[within] - start) / step, int(length), length], rates)
        lost[within] = total + so_far[:-2]
        # Counted back from the panel's end, a small remainder keeps its digits.
        energy[within] = last_energy + (so_far[-2] - so_far[:-2]).sum(axis=1)
        error = max(error, abs(drift + errors).max())
        total, drift = total + so_far[-1], drift + errors[-1]
    return Series(energy.clip(min=0) / initial, lost[:, :-1].T / initial), error / initial / 2
