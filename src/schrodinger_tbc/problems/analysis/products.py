"""A driven V as a sum of a few products of a function of time and one of space."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.problems.function import SpatialFunction

MAX_PRODUCTS = 8
"""With more, a table in time is as cheap."""
FILM_ROUNDING, NEGLIGIBLE_TURN = 1e-12, 1e-11
"""What the sum may lack at a point: this share of V's size there, and this phase in all the run."""


class Products(NamedTuple):
    """V(x, t) = V(x, 0) + Σ w_j(t) (V(x, t_j) − V(x, 0)), where the w_j follow from a few points.

    The times and the points are the pivots of Gaussian elimination on V's samples. An imaginary
    part counts as a further point, so the w_j are real.
    """

    potential: SpatialFunction
    times: Real
    axes: list[Real]
    places: NDArray
    """Of the points, in a frame on those axes."""
    inverse: Real

    @classmethod
    def of(
        cls, potential: SpatialFunction, axes: list[Real], times: Real, film: NDArray
    ) -> Self | None:
        """Return the sum, if there is one. The `film` is on (time, point), and begins at t = 0."""
        parts = as_real(film)
        allowed = FILM_ROUNDING * abs(parts).max(axis=0) + NEGLIGIBLE_TURN / times.max()
        rest = (parts - parts[0]) / allowed
        (moving,), rows, columns = np.nonzero(abs(rest).max(axis=0) > 1), list[int](), list[int]()
        rest = rest[:, moving]
        while (
            rest.size and abs(rest[pivot := np.unravel_index(abs(rest).argmax(), rest.shape)]) > 1
        ):
            if len(rows) == MAX_PRODUCTS:
                return None
            rest = rest - np.outer(rest[:, pivot[1]], rest[pivot[0]] / rest[pivot])
            rows, columns = [*rows, int(pivot[0])], [*columns, int(moving[pivot[1]])]
        *indices, part = np.unravel_index(np.array(columns, int), (*map(len, axes), 2))
        kept = [np.union1d(index, [0]) for index in indices]
        own = [np.searchsorted(*pair) for pair in zip(kept, indices, strict=True)]
        places = np.ravel_multi_index((*own, part), (*map(len, kept), 2))
        few = [x[index] for x, index in zip(axes, kept, strict=True)]
        return cls(
            potential, times[rows], few, places, np.linalg.inv((parts - parts[0])[rows][:, columns])
        )

    def weights(self, times: Real) -> Real:
        """Return the w_j on (time, j)."""
        values = as_real(self.potential.at_times(self.axes, np.r_[0, times]))[:, self.places]
        return (values[1:] - values[0]) @ self.inverse


def as_real(frames: NDArray) -> Real:
    """Return each frame as one row, in which real and imaginary parts alternate."""
    return np.ascontiguousarray(frames, complex).reshape(len(frames), -1).view(float)
