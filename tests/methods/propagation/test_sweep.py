import numpy as np
import pytest

from schrodinger_tbc.methods.propagation.flow import apply
from schrodinger_tbc.methods.propagation.sweep import blas_sweep, sweep, three_planes
from schrodinger_tbc.methods.propagation.tiles import tiled_sweep
from tests.support import random_field

pytestmark = pytest.mark.parametrize("blocks", [1, 2])


def check(kernel, blocks, rows, columns, atol):
    rng = np.random.default_rng(0)
    matrix = random_field(rng, (blocks, rows, rows))
    field = random_field(rng, (blocks * rows, columns))
    guarded = np.full((columns + 2, blocks * rows), np.nan, complex)
    kernel(field, three_planes(matrix), guarded[1:-1])
    np.testing.assert_allclose(guarded[1:-1], apply(matrix, field).T, rtol=0, atol=atol)
    assert np.isnan(guarded[[0, -1]]).all()


@pytest.mark.parametrize("kernel", [sweep, blas_sweep])
@pytest.mark.parametrize("rows", [1, 7, 8, 39, 200])
@pytest.mark.parametrize("columns", [1, 23, 24, 121, 700])
def test_a_sweep_is_the_transposed_product(kernel, blocks, rows, columns):
    check(kernel, blocks, rows, columns, atol=1e-12)


@pytest.mark.parametrize("rows", [8, 9, 15, 16, 39])
@pytest.mark.parametrize("columns", [24, 25, 47, 48, 700])
def test_tiles_cover_the_product_also_where_blas_would_be_chosen(blocks, rows, columns):
    check(tiled_sweep, blocks, rows, columns, atol=1e-13)
