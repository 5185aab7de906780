"""The spline through a run's samples in time."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real

if TYPE_CHECKING:
    from scipy.interpolate import BSpline

DEGREE = 9


def spline_through(times: Real, values: NDArray, degree: int = DEGREE) -> "BSpline":
    """Of a lower degree, if the samples are too few."""
    # SciPy's splines take longer to import than a short run on given points.
    from scipy.interpolate import make_interp_spline

    kept = well_spaced(times)
    return make_interp_spline(times[kept], values[kept], min(degree, len(kept) - 1))


def well_spaced(times: Real) -> list[int]:
    """All but those that crowd between close stops, where a spline would amplify rounding."""
    gap, kept, values = np.diff(times).max() / 3, [0], times.tolist()
    for index, t in enumerate(values):
        if min(t - values[kept[-1]], values[-1] - t) > gap:
            kept.append(index)
    return [*kept, len(times) - 1]
