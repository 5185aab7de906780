import numpy as np
import pytest

from schrodinger_tbc.methods.discretisation.generator import apply
from schrodinger_tbc.methods.propagators.sweep import Sweep
from tests.support import random_field


@pytest.mark.parametrize("blocks", [1, 2])
@pytest.mark.parametrize("rows", [1, 7, 8, 9, 15, 16, 39, 200])
@pytest.mark.parametrize("columns", [1, 23, 24, 25, 47, 48, 700])
def test_a_sweep_is_the_transposed_product(blocks, rows, columns):
    rng = np.random.default_rng(0)
    matrix = random_field(rng, (blocks, rows, rows))
    field = random_field(rng, (blocks * rows, columns))
    guarded = np.full((columns + 2, blocks * rows), np.nan, complex)
    Sweep(matrix, field.size)(field, guarded[1:-1])
    atol = 1e-13 if rows < 40 else 1e-12
    np.testing.assert_allclose(guarded[1:-1], apply(matrix, field).T, rtol=0, atol=atol)
    assert np.isnan(guarded[[0, -1]]).all()
