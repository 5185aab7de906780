import pkgutil

import numba
import numpy as np
import pytest

from schrodinger_tbc.compiled.arrays import join, split
from schrodinger_tbc.compiled.jit import OPTIONS
from schrodinger_tbc.compiled.lanes import columns, load, squares, store, total, zero
from tests.support import random_field


@numba.njit(**OPTIONS)
def every_operation(vector, real, matrix):
    sums = zero()
    for j in columns(0, len(vector)):
        z, x, m = load(vector, j), load(real, j), load(matrix, (1, j))
        store(vector, j, (2 - 1j) * z * m - x * z + 0.5 * x)
        store(matrix[0], j, 1j * x - m * x)
        sums += squares(z)
    return total(sums)


def test_lanes_compute_what_numpy_does():
    rng = np.random.default_rng(0)
    z, x, m = random_field(rng, 24), rng.normal(size=24), random_field(rng, (2, 24))
    vector, matrix = z.copy(), split(m)
    sums = every_operation(vector, x, matrix)
    np.testing.assert_allclose(vector, (2 - 1j) * z * m[1] - x * z + 0.5 * x)
    np.testing.assert_allclose(join(matrix), [1j * x - m[1] * x, m[1]])
    assert sums == pytest.approx(z.real @ z.real + 1j * z.imag @ z.imag)


def test_a_row_that_is_not_padded_is_refused():
    with pytest.raises(ValueError, match="padded"):
        every_operation(np.zeros(9, complex), np.zeros(9), np.zeros((2, 2, 9)))


@pytest.mark.parametrize("name", ["methods.stepping.interior:advance", "space.norms:squared_norms"])
def test_the_hot_kernels_multiply_whole_vectors(name):
    kernel = pkgutil.resolve_name(f"schrodinger_tbc.{name}")
    fresh = numba.njit(kernel.signatures, **OPTIONS)(kernel.py_func)  # Cached code has no listing.
    products = [x for x in fresh.inspect_llvm(fresh.signatures[0]).splitlines() if "= fmul" in x]
    assert sum("<8 x double>" in line for line in products) > len(products) / 2
    assert not any(flag in line for line in products for flag in ("nnan", "ninf", "fast"))
