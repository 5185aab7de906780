"""A field that ends at a hard wall has a kink there, which is no short wave and is not counted."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

PASSES = 3
"""Each makes the kink's spectrum fall faster by two powers of the wavenumber."""


def without_kinks(
    values: NDArray,
    is_wall: NDArray,
    spacings: Sequence[float],
    inverse: Callable[[NDArray, float], NDArray],
    negligible: float,
) -> NDArray:
    """(m − Δ)⁻ⁿ of (m − Δ)ⁿu, where the second is taken outside the walls alone.

    Far from a wall that is u itself. `inverse` gives (m − Δ)⁻¹ for Δ's central differences.
    """
    from scipy import ndimage  # Its import would slow every short solve.

    near, beyond = (ndimage.binary_dilation(is_wall, iterations=n) for n in (1, 2))
    first, second = (np.linalg.norm(values[zone]) for zone in (near & ~is_wall, beyond & ~near))
    # It may be far from the walls. Or it may not vanish there, and so does have short waves.
    if not negligible * np.linalg.norm(values) < first < 0.8 * second:
        return values

    def laplacian(u: NDArray) -> NDArray:
        terms = (ndimage.correlate1d(u, [1, -2, 1], a) / h**2 for a, h in enumerate(spacings))
        return np.asarray(sum(terms))

    kinetic = abs(np.vdot(values * ~near, laplacian(values))) / np.linalg.norm(values) ** 2
    result = values
    for _ in range(PASSES):
        is_wall = ndimage.binary_dilation(is_wall)
        result = (result - laplacian(result) / kinetic) * ~is_wall
    for _ in range(PASSES):
        result = kinetic * inverse(result, kinetic)
    return result * (np.linalg.norm(values) / (np.linalg.norm(result) or 1))
