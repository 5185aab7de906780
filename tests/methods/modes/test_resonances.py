"""The modes nearest to an energy, bound or leaking."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, modes, solve
from tests.mode_oracles import eigenvalues, layer_bound_states, layer_resonance, radial_eigenvalues

pytestmark = pytest.mark.filterwarnings("error")


def test_the_resonance_of_bain_and_others():
    radial = {"dimensions": 1, "domain": (0, 40), "edges": "wall,open"}
    found = modes(potential="15*x^2*exp(-x)", near=7, tolerance=1e-10, **radial)
    assert eigenvalues(found) / 2 == pytest.approx(3.4263903101482 - 0.0127744805929j, rel=1e-10)


@pytest.mark.parametrize("height", [10, 100, 400])
def test_a_width_keeps_its_digits_however_narrow_it_is(height):
    found = modes(potential=f"{height}*(1 < abs(x) < 1.6)", dimensions=1, domain=(-2, 2), near=2)
    (energy,) = eigenvalues(found)
    exact = layer_resonance([-1.6, -1, 1, 1.6], [0, height, 0, height, 0], energy)
    assert energy.real == pytest.approx(exact.real, rel=1e-6)
    assert energy.imag == pytest.approx(exact.imag, rel=1e-3)
    assert energy.imag < 0


def test_bound_states_and_broad_resonances_come_in_order_of_distance():
    layers = [-1, 1], [0, -10, 0]
    found = modes(potential="-10*(abs(x) < 1)", dimensions=1, domain=(-1.5, 1.5), near=10, count=5)
    resonances = [layer_resonance(*layers, guess) for guess in (9 - 8j, 26 - 15j)]
    expected = sorted([*layer_bound_states(*layers), *resonances], key=lambda e: abs(e - 10))
    np.testing.assert_allclose(eigenvalues(found), expected, rtol=1e-6)


def test_a_target_may_be_an_eigenvalue_or_complex():
    options = {"potential": "-6*sech(x)^2", "dimensions": 1, "domain": (-10, 10)}
    assert eigenvalues(modes(near=-1, **options)) == pytest.approx(-1, rel=1e-6)
    assert eigenvalues(modes(near="-3 - 2i", **options)) == pytest.approx(-4, rel=1e-6)
    box = modes(dimensions=1, domain=(0, np.pi), edges="wall", near=400, count=3)
    np.testing.assert_allclose(eigenvalues(box), [400, 361, 441], rtol=1e-6)


@pytest.mark.parametrize(
    "options",
    [
        {"dimensions": 1, "near": 5},
        {"dimensions": 1, "near": 5, "potential": "3*(x > 0)", "domain": (-40, 40)},
        {"near": 12, "potential": "inf*(abs(y) > 1)", "domain": (-1.5, 1.5), "tolerance": 1e-3},
    ],
)
def test_where_there_is_only_a_continuum_nothing_is_found(options):
    with pytest.warns(AccuracyWarning, match="only 0 of the 1 modes"):
        assert modes(**options).sizes["mode"] == 0


def test_a_crater_and_its_degenerate_pair():
    found = modes(
        potential="8*(x^2 + y^2)*exp(-(x^2 + y^2)/2)",
        domain=(-6.5, 6.5),
        near=5.5,
        count=3,
        tolerance=1e-5,
    )
    spectra = [
        radial_eigenvalues(lambda r: 8 * r**2 * np.exp(-(r**2) / 2), 2, m, 20, 0.4)
        for m in (0, 1, 1)
    ]
    expected = [each[abs(each - 5.5).argmin()] for each in spectra]
    np.testing.assert_allclose(eigenvalues(found), expected, rtol=1e-5)


def test_a_norm_decays_at_twice_the_imaginary_part():
    box = {"potential": "30*(1 < abs(x) < 1.4)", "dimensions": 1, "domain": (-3, 3)}
    run = solve(initial="cos(x*pi/2)^4*(abs(x) < 1)", t_max=60, nt=4, tolerance=1e-4, **box)
    rate = np.log(run.energy[2] / run.energy[3]) / 20
    assert float(rate) == pytest.approx(
        -2 * float(modes(near=2, **box).eigenvalue_imag[0]), rel=1e-3
    )
