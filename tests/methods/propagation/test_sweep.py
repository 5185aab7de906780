import numpy as np
import pytest

from schrodinger_tbc.methods.propagation.flow import apply
from schrodinger_tbc.methods.propagation.sweep import sweep, three_planes, tiled_product


@pytest.mark.parametrize("blocks", [1, 2])
@pytest.mark.parametrize("rows", [1, 7, 16, 39, 113, 200])
@pytest.mark.parametrize("columns", [1, 5, 6, 7, 121, 700])
def test_a_sweep_is_the_transposed_product(blocks, rows, columns):
    rng = np.random.default_rng(0)
    matrix = rng.normal(size=(blocks, rows, 2 * rows)).view(complex)
    field = rng.normal(size=(blocks * rows, 2 * columns)).view(complex)
    result = np.full(field.shape[::-1], np.nan, complex)
    sweep(field, three_planes(matrix), result)
    np.testing.assert_allclose(result, apply(matrix, field).T, rtol=0, atol=1e-12)


@pytest.mark.parametrize("columns", [6, 7, 11, 12, 50])
def test_tiles_cover_the_product_also_where_blas_would_be_chosen(columns):
    rng = np.random.default_rng(0)
    left, right = rng.normal(size=(13, columns)), rng.normal(size=(13, 24))
    result = np.full((columns, 24), np.nan)
    tiled_product(left, right, result)
    np.testing.assert_allclose(result, left.T @ right, rtol=0, atol=1e-13)
