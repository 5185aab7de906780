import numpy as np
import pytest

from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.schemes import BDF1, BDF2, TR
from schrodinger_tbc.methods.stepping.convolution import Convolution
from schrodinger_tbc.methods.stepping.quadrature import half_order_weights
from schrodinger_tbc.methods.stepping.reference import Factors
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.profiles import PROFILES
from schrodinger_tbc.space.grid import Axis
from tests.support import random_field

Z = 0.8j + 0.1


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("scheme", "delta"), [(BDF1, 1 - Z), (BDF2, (1 - Z) * (3 - Z) / 3), (TR, (1 - Z) / (1 + Z))]
)
def test_weights_sum_to_their_generating_function(scheme, delta, sign):
    series = half_order_weights(scheme, sign, 300) @ Z ** np.arange(300)
    assert series == pytest.approx(delta ** (sign / 2), rel=1e-13)


@pytest.mark.parametrize("scale", [0.01, 1, 400])
def test_pade_gives_both_square_roots_near_its_scale(scale):
    pade, z = Approximant.pade(30, scale), scale * (0.1 + 2j)
    poles, weights = pade.both_orders()
    half, minus_half = weights @ (1 / (z + poles))
    assert pade.constant + half == pytest.approx(z**0.5, rel=1e-12)
    assert minus_half == pytest.approx(z**-0.5, rel=1e-12)


@pytest.mark.parametrize("count", [2, 128, 129, 256, 257, 1000, 65536])
def test_the_fast_convolution_is_the_direct_sum(count):
    rng = np.random.default_rng(count)
    weights = np.array([half_order_weights(TR, sign, count) for sign in (1, -1)])
    mix, terms = random_field(rng, 24), random_field(rng, (count - 1, 24))
    convolution, sums = Convolution.empty(*weights, mix), np.empty_like(terms)
    for index, term in enumerate(terms):
        convolution.push(index, term, sums[index])
    for m in [count - 1, count // 2, *rng.integers(1, count, 20)]:
        plain, mixed = weights[:, m:0:-1] @ terms[:m]
        np.testing.assert_allclose(sums[m - 1], plain + mix * mixed, rtol=0, atol=1e-12)


@pytest.mark.parametrize("profile", ["CG-IIB", "HG-IIA"])
@pytest.mark.parametrize(("speed", "dt"), [(0, 1e-3), (4, 1e-3), (16, 1e-4), (16, 0.05)])
def test_factors_that_are_interpolated_in_time_are_the_exact_ones(profile, speed, dt):
    factors = Factors(ExactSolution(PROFILES[profile], speed), 0, Axis((-10, 10), 200, 8))
    for start in (0, 0.3, 2):
        times = start + dt * np.arange(64)
        np.testing.assert_allclose(factors(times), factors.evaluated(times), rtol=0, atol=1e-12)
    assert (factors.nodes < 32) == (dt < 0.01)
