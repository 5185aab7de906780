"""The problem as a user's own method sees it. This interface is public, and stable."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.problems.function import SpatialFunction


@dataclass(frozen=True, eq=False)
class Case:
    """One run of a comparison: solve i u_t + Δu = Vu in all space, and give u in the box.

    A method is a function that takes a case. For each of its `times` it yields (x1, x2, u), where
    x1 and x2 are the axes of a grid of its own, and u[j, k] is the field at (x1[j], x2[k]).
    """

    domain: tuple[tuple[float, float], ...]
    """The box, as (low, high) for each axis."""
    points: tuple[int, ...]
    """The number of points on each axis that the study gives its methods."""
    times: Real
    """Evenly spaced, from 0 to t_max."""
    options: Mapping[str, Any]
    """Those that the configuration gives this method."""
    _initial: SpatialFunction = field(repr=False)
    _potential: SpatialFunction | None = field(repr=False)

    @property
    def is_driven(self) -> bool:
        """Whether V changes in time."""
        return bool(self._potential and self._potential.is_time_dependent)

    def initial(self, x1: ArrayLike, x2: ArrayLike) -> Complex:
        """Return the field at t = 0, on the grid of two axes. It is zero outside the box.

        The coordinates may also be those that `numpy.meshgrid` or `numpy.ix_` makes of the axes.
        """
        return self._sampled(self._initial, x1, x2, 0.0) + 0j

    def potential(self, x1: ArrayLike, x2: ArrayLike, t: float = 0.0) -> NDArray:
        """Return V in the same way. It is zero for a free profile."""
        return self._sampled(self._potential, x1, x2, float(t))

    def _sampled(
        self, function: SpatialFunction | None, x1: ArrayLike, x2: ArrayLike, t: float
    ) -> NDArray:
        given = [np.asarray(x, float) for x in (x1, x2)]
        given = list(np.ix_(*given)) if given[0].ndim == given[1].ndim == 1 else given
        axes, places = zip(*(np.unique(x, return_inverse=True) for x in given), strict=True)
        inside = [
            (low <= x) & (x <= high) for x, (low, high) in zip(axes, self.domain, strict=True)
        ]
        values = np.zeros(tuple(map(len, axes)))
        if function and all(map(np.any, inside)):
            own = function(*(x[kept] for x, kept in zip(axes, inside, strict=True)), t=t)
            values = values.astype(own.dtype)
            values[np.ix_(*inside)] = own
        return values[places]
