"""Arrays on a tensor product of axes."""

import math
from collections.abc import Iterable, Sequence
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Matrix
from schrodinger_tbc.space.line import Line


def along(axis: int, matrix: Matrix, values: NDArray) -> NDArray:
    """The matrix, applied along one axis."""
    if not isinstance(matrix, np.ndarray):
        first = np.moveaxis(values, axis, 0)
        product = matrix @ first.reshape(len(first), -1)
        return np.moveaxis(product.reshape(-1, *first.shape[1:]), 0, axis)
    before, after = values.shape[:axis], values.shape[axis + 1 :]
    stack = np.ascontiguousarray(values).reshape(math.prod(before), values.shape[axis], -1)
    is_mixed = np.isrealobj(matrix) and np.iscomplexobj(values)
    if not after and before and is_mixed:  # Half the work of a complex product, as below.
        result = (matrix @ np.ascontiguousarray(stack[:, :, 0].T).view(float)).view(complex).T
    elif not after and before:
        result = stack[:, :, 0] @ matrix.T
    elif is_mixed:
        result = (matrix @ stack.view(float)).view(complex)
    else:
        result = matrix @ stack
    return result.reshape(*before, len(matrix), *after)


def along_each(matrices: Iterable[Matrix], values: NDArray) -> NDArray:
    for axis, matrix in enumerate(matrices):
        values = along(axis, matrix, values)
    return values


def interpolated(lines: Sequence[Line], fields: NDArray, axes: Sequence[NDArray]) -> NDArray:
    """Plain values on (field, node, …), at other points. At their own they are not copied."""
    if all(np.array_equal(line.points, x) for line, x in zip(lines, axes, strict=True)):
        return fields
    matrices = [line.interpolation(x) for line, x in zip(lines, axes, strict=True)]
    result = np.empty((len(fields), *map(len, axes)), complex)
    for values, nodal in zip(result, fields, strict=True):
        values[...] = along_each(matrices, nodal)
    return result


def outer(vectors: Iterable[NDArray]) -> NDArray:
    return reduce(np.multiply.outer, vectors, np.ones(()))


def others(axis: int, ndim: int) -> tuple[int, ...]:
    return tuple(index for index in range(ndim) if index != axis)


def norm(values: NDArray) -> float:
    flat = values.ravel(order="K")
    return float(np.sqrt(np.vdot(flat, flat).real))


def root_weights(lines: Sequence[Line]) -> NDArray:
    """The factor from plain values to scaled ones."""
    return outer(np.sqrt(line.weights) for line in lines)


def tails(lines: Sequence[Line], scaled: NDArray) -> NDArray:
    """The norm of the highest modes, along each axis."""
    return np.array([norm(along(axis, line.top_modes, scaled)) for axis, line in enumerate(lines)])
