import numpy as np
import pytest

from benchmarks import layers
from schrodinger_tbc import AccuracyWarning, InputError, solve
from schrodinger_tbc.methods.absorbers.damping import Damping, escaping, layer_potential
from schrodinger_tbc.methods.absorbers.returning import returning
from schrodinger_tbc.methods.boundary.band import Band
from schrodinger_tbc.runs.posing import pose
from tests.oracles import closed_form, misfit, packets

pytestmark = pytest.mark.filterwarnings("error")
FAST = {"packets": [{"widths": 1.5, "direction": 0}], "speed": 8, "domain": (-7, 7), "t_max": 3}
POINTS = {"PML-EXP": 90, "CAP-FFT": 56}


@pytest.mark.parametrize(("method", "reached"), [("PML-EXP", 1e-7), ("CAP-FFT", 1e-2)])
def test_a_thicker_layer_reflects_less(method, reached):
    options = FAST | {
        "method": method,
        "points": POINTS[method],
        "nt": 4,
        "snapshots": [0, 1, 2, 3],
    }
    runs = [solve(**options, layer_points=count) for count in (8, 16, 32)]
    errors = [
        misfit(run, closed_form(run, packets([(1, [(0, 1.5, 4), (0, 1.5, 0)])]))) for run in runs
    ]
    np.testing.assert_allclose([run.max_error for run in runs], errors, rtol=1e-4)
    assert errors[0] > 2 * errors[1] > 4 * errors[2]
    assert errors[2] < reached
    assert runs[0].layer_points == 8


def test_the_rivals_points():
    matched, fourier = (solve(**FAST, method=m, points=90, snapshots=1, nt=4) for m in POINTS)
    np.testing.assert_array_equal(matched.x1, solve(**FAST, points=90, snapshots=1, nt=4).x1)
    np.testing.assert_allclose(fourier.x1, np.linspace(-7, 7, 90), atol=1e-14)


@pytest.mark.parametrize(
    ("method", "errors"), [("PML-EXP", layers.matched_errors), ("CAP-FFT", layers.fourier_errors)]
)
def test_the_automatic_layer_is_near_the_best_that_a_search_finds(method, errors):
    options = FAST | {
        "method": method,
        "points": POINTS[method],
        "nt": 7,
        "layer_points": 12,
        "t_max": 1.5,
    }
    automatic, best = errors(pose(options, None, None))
    assert automatic < 10 * best


def test_the_model_of_an_absorber_is_the_scattering_of_its_points():
    spacing, k = 0.2, np.array([2.0])
    potential, x = layer_potential(Damping(3, 2, 1), 15, spacing), spacing * np.arange(15)
    green = np.exp(1j * k * abs(x[:, None] - x)) / (2j * k) * spacing * potential
    u = np.linalg.solve(np.eye(15) - green, np.exp(1j * k * x))
    back, on = (np.exp(sign * k * x) * spacing * potential @ u / (2j * k) for sign in (1j, -1j))
    found = escaping(potential[None], spacing, k)
    np.testing.assert_allclose(found[0], abs(back) ** 2 + abs(1 + on) ** 2, rtol=1e-10)


def test_what_comes_back_too_late_does_not_count():
    """A wall at a distance reflects everything. Waves of speed 4 go 4 far by t_max."""
    band = Band(np.full(2, 2.0), np.full(2, 0.5), 1)
    near, far = returning(band, lambda k: abs(np.exp(2j * np.outer([0.5, 10], k))) ** 2)
    assert near > 0.9
    assert far < 1e-9


def test_too_few_even_points_earn_a_warning():
    with pytest.warns(AccuracyWarning, match="--points"):
        solve(**FAST, method="CAP-FFT", points=24, nt=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "PML-EXP", "initial": "exp(-x^2 - y^2)", "nonlinearity": 1}, "needs the"),
        (FAST | {"method": "CAP-FFT", "potential": "x"}, "must vanish at the boundary"),
        (FAST | {"layer_points": 8}, "is for PML-EXP and CAP-FFT"),
        (FAST | {"method": "CAP-FFT", "layer_points": 0}, "from 1 to 1,000"),
    ],
)
def test_what_a_rival_cannot_do_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(**options)
