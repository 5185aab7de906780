"""The arrays that kernels take. Each type is contiguous, and states its number of dimensions.

A *split* matrix has shape (rows, 2, columns): each row's real parts, then its imaginary parts.
"""

import math
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real

RealVector = Annotated[Real, 1]
RealMatrix = Annotated[Real, 2]
Indices = Annotated[NDArray[np.int64], 1]
IndexTable = Annotated[NDArray[np.int64], 2]
ComplexVector = Annotated[Complex, 1]
ComplexMatrix = Annotated[Complex, 2]
SplitVector = Annotated[Real, 2]
Split = Annotated[Real, 3]
SplitStack = Annotated[Real, 4]

WIDTH = 8
"""Doubles in a cache line, and in one vector operation."""


def aligned(*shape: int) -> Real:
    """An empty array that starts on a cache line: loads that straddle two lines cost double."""
    size = math.prod(shape)
    memory = np.empty(size + WIDTH)
    start = -memory.ctypes.data // memory.itemsize % WIDTH
    return memory[start : start + size].reshape(shape)


def padded(values: NDArray, multiple: int = WIDTH) -> NDArray:
    """Zeros appended along the last dimension, up to a multiple."""
    zeros = np.zeros((*values.shape[:-1], -values.shape[-1] % multiple), values.dtype)
    return np.ascontiguousarray(np.concatenate([values, zeros], axis=-1))


def split(values: NDArray) -> Split:
    parts = aligned(*values.shape[:-1], 2, values.shape[-1])
    parts[..., 0, :], parts[..., 1, :] = values.real, values.imag
    return parts


def join(parts: Split) -> Complex:
    values = np.empty((*parts.shape[:-2], parts.shape[-1]), complex)
    values.real, values.imag = parts[..., 0, :], parts[..., 1, :]
    return values
