import numpy as np
import pytest

from schrodinger_tbc import RunError, solve
from schrodinger_tbc.methods.catalogue import METHODS
from tests.literal import lobatto
from tests.literal.profiles import exact
from tests.support import field, packet


def test_the_series_are_those_of_the_snapshots():
    domain, points = [(-8, 9), (-8, 7.5)], (130, 121)
    options = {"domain": domain, "points": points, "t_max": 2, "nt": 41, "method": "HF-CP-TR"}
    run = solve(profile="HG-IIB", speed=5, snapshots=[2, 0, 1.61, 1.59], **options)
    np.testing.assert_allclose(run.snapshot, [0, 1.6, 2])

    a, b = map(lobatto.Axis, domain, points)
    truth = np.array([exact("HG-IIB", 5, a.points, b.points, t) for t in run.snapshot.values])
    norms = a.weights @ abs(np.array([field(run), truth, field(run) - truth])) ** 2 @ b.weights
    series = run.isel(time=[0, 32, 40])
    found = [series.energy, series.energy_exact, series.error**2]
    np.testing.assert_allclose(found, norms / norms[0, 0], rtol=1e-6, atol=1e-14)


@pytest.mark.parametrize("count", [1, 5])
def test_any_number_of_packets_has_an_exact_solution(count):
    packets = [{"widths": 1.2, "centre": (j - 2, 1), "direction": 50 * j} for j in range(count)]
    run = solve(packets=packets, speed=5, points=150, t_max=3, nt=9)
    assert run.max_error < 1e-7
    np.testing.assert_allclose(run.energy, run.energy_exact, atol=1e-7)
    assert run.energy[-1] < 0.6


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("method", [name for name in METHODS if name.endswith(("TR", "NP-EXP"))])
def test_an_overflow_is_not_hidden(method):
    with pytest.raises(RunError, match="not finite"):
        solve(
            initial=lambda a, b: 1e160 * packet(a, b), method=method, nt=3, points=32, pade_scale=1
        )
