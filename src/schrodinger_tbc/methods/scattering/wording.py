"""Words for some of a sweep's energies."""

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import spelt_as

MOST_NAMED, LEAST_DIGITS, MOST_DIGITS = 8, 6, 16


def spelt_energies(energies: Real, is_meant: NDArray) -> str:
    """Name the runs of neighbours among ascending energies, with digits that tell those apart."""
    closest = np.diff(energies).min(initial=np.inf) / (abs(energies).max() or 1)
    digits = int(np.clip(2 - np.log10(closest), LEAST_DIGITS, MOST_DIGITS))
    meant = np.flatnonzero(is_meant)
    runs = np.split(meant, np.flatnonzero(np.diff(meant) > 1) + 1)
    names = (
        " to ".join(spelt_as("energy", energies[j], digits) for j in np.unique(run[[0, -1]]))
        for run in runs[:MOST_NAMED]
    )
    more = sum(map(len, runs[MOST_NAMED:]))
    return f"E = {', '.join(names)}" + f" and {more} more" * bool(more)
