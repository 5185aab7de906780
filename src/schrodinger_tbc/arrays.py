"""The names of the array types."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Matrix = Any
"""A dense array, or one of SciPy's sparse ones."""
Resolvent = Callable[[NDArray], NDArray]
"""The product with the inverse of a shifted matrix."""
