import numpy as np
import pytest

from schrodinger_tbc import solve
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.stepping.generators import high_frequency_generator
from schrodinger_tbc.methods.stepping.stability import exact_eigenvalues
from schrodinger_tbc.space.grid import Grid
from tests.support import field, packet, random_rectangle


@pytest.mark.parametrize("seed", range(25))
def test_the_abscissa_of_tbc_np_is_not_positive(seed):
    rng = np.random.default_rng(seed)
    grid = Grid(*random_rectangle(rng, most=80))
    values = exact_eigenvalues(
        grid, Approximant.pade(int(rng.integers(1, 60)), 10 ** rng.uniform(-2, 3))
    )
    assert values.real.max() < 10 * np.finfo(float).eps * abs(values).max()


@pytest.mark.filterwarnings("ignore::schrodinger_tbc.AccuracyWarning")
def test_the_trapezoidal_rule_on_the_appendix_system_is_hf_cp_tr():
    domain, points, pade, dt = ((-5, 6), (-6, 5)), (15, 12), Approximant.pade(7, 3), 0.05
    options = {"domain": domain, "points": points, "pade_order": 7, "pade_scale": 3}
    run = solve(initial=packet, method="HF-CP-TR", t_max=40 * dt, nt=41, **options)

    grid, final = Grid(domain, points), []
    initial = grid.to_modes(packet(grid.points[0][:, None], grid.points[1]))
    for block, u in zip(grid.blocks, initial, strict=True):
        half = dt / 2 * high_frequency_generator(block, pade)
        step = np.linalg.solve(np.eye(len(half)) - half, np.eye(len(half)) + half)
        power = np.linalg.matrix_power(step, 40)[: u.size, : u.size]
        final.append((power @ u.ravel()).reshape(u.shape))
    np.testing.assert_allclose(field(run)[0], grid.to_points(final), atol=1e-11)
