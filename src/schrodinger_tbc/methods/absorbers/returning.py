"""How much of a band of waves a layer sends back before t_max.

A layer also delays what it reflects. Weighted by e^{−γt}, the return is the steady reflection at
the frequency k² + iγ. So up to t_max it is at most e^{γ t_max} times that, for whichever γ is best.
"""

from collections.abc import Callable

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.boundary.band import Band

RATES = np.array([0.3, 2.0, 6.0, 14.0])
"""γ t_max."""
MERGED = 2
"""Of the band's bins, to make the choice quick."""

UNMEASURED = (
    "an absorbing layer's error is measured only for a profile, or in a study. Use --tolerance "
    "with TBC-NP-EXP for a result with an estimate"
)


def returning(band: Band, squared_reflection: Callable[[Complex], Real]) -> Real:
    """Over the initial norm. The function takes complex wavenumbers, and has a row a layer."""
    shares = band.shares.reshape(-1, MERGED).sum(axis=1)
    k = band.wavenumbers.reshape(-1, MERGED).mean(axis=1)
    damped = np.sqrt(k**2 + 1j * RATES[:, None] / band.t_max)
    distances, starting = np.transpose(band.starts)
    on_the_way = np.exp(-2 * damped.imag[..., None] * distances) @ starting
    factors = (np.exp(2 * RATES[:, None]) * on_the_way).ravel()
    bounds = (factors * squared_reflection(damped.ravel())).reshape(-1, *damped.shape)
    return np.sqrt(bounds.min(axis=1) @ shares)
