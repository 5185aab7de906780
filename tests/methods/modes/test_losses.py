"""Imaginary parts with their own errors, and states that absorption binds."""

import re

import numpy as np
import pytest
from scipy import optimize

from schrodinger_tbc import AccuracyWarning, modes
from tests.mode_oracles import eigenvalues, layer_resonance

pytestmark = pytest.mark.filterwarnings("error")
LINE = {"dimensions": 1}
SILICON = {"wavelength": "1.55 um", "index": 2.8}


@pytest.mark.parametrize("extinction", [1e-2, 1e-6, -1e-3])
@pytest.mark.parametrize("top", [0.25, 2])
def test_a_lossy_slab_that_also_leaks(extinction, top):
    index = f"where(x < -1, 3.48, where(x < 0, 1.444, where(x < 0.22, 3.48 + {extinction}*i, 1)))"
    found = modes(index=index, units=SILICON, domain=(-1.2, top), near=2.8, **LINE)
    k, n = 2 * np.pi / 1.55, np.array([3.48, 1.444, 3.48 + 1j * extinction, 1])
    exact = np.sqrt(-layer_resonance([-1, 0, 0.22], -((k * n) ** 2), -((k * 2.835) ** 2))) / k
    assert extinction != 1e-2 or found.effective_index_imag == pytest.approx(0.0100468, abs=1e-7)
    assert abs(found.loss - 20 / np.log(10) * k * exact.imag) <= found.loss_error + 1e-13
    assert found.loss_error < 1e-2 * abs(found.loss)


def narrow_width(thickness):
    """Im E for V = 100 on 1 < |x| < 1 + thickness, to first order in the tunnelling."""
    q = optimize.brentq(lambda q: q * np.tan(q) - (100 - q**2) ** 0.5, 1, 1.5, xtol=1e-15)
    kappa = (100 - q**2) ** 0.5
    outgoing = (2 * kappa * np.cos(q) * np.exp(-kappa * thickness)) ** 2 / 100
    return -2 * q * outgoing / (1 + 1 / kappa)


@pytest.mark.parametrize("thickness", [1.5, 5, 25])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-6])
def test_a_width_is_right_however_small_it_is(thickness, tolerance):
    box = {"domain": (-thickness - 2, thickness + 2), "near": 2, "tolerance": tolerance}
    found = modes(potential=f"100*(1 < abs(x) < {1 + thickness})", **box, **LINE)
    exact = narrow_width(thickness)
    assert abs(found.eigenvalue_imag - exact) <= found.eigenvalue_imag_error + 1e-9 * -exact
    assert found.eigenvalue_imag_error <= 1e-2 * -exact


def test_a_width_that_underflows_has_no_right_digit():
    with pytest.warns(AccuracyWarning, match="loss of mode 0 has no right digit.*rounding"):
        found = modes(potential="100*(1 < abs(x) < 56)", domain=(-57, 57), near=2, **LINE)
    assert found.eigenvalue_imag_error > abs(found.eigenvalue_imag)


def test_a_faint_absorption_keeps_its_digits_and_a_real_potential_has_none():
    found = modes(potential="-(6 + 1e-20*i)*sech(x)^2", domain=(-14, 14), **LINE)
    assert found.eigenvalue_imag / -0.8e-20 == pytest.approx(1, rel=1e-4)
    assert found.eigenvalue_imag_error < 1e-22
    assert modes(potential="-6*sech(x)^2", domain=(-14, 14), **LINE).eigenvalue_imag_error == 0


def decaying_state(depth, guess):
    """Of V = −i · depth on |x| < 1."""

    def mismatch(energy):
        q, kappa = np.sqrt(energy + 1j * depth), np.sqrt(-energy)
        return (q * np.tan(q) - kappa) * (q / np.tan(q) + kappa)

    return optimize.newton(mismatch, guess, tol=1e-13)


@pytest.mark.parametrize("half", [1.1, 2, 8])
@pytest.mark.parametrize(("depth", "near"), [(10, 1.49 - 9.41j), (10, 6 - 7j), (3, 1 - 2j)])
def test_a_state_that_decays_above_the_threshold(depth, near, half):
    found = modes(potential=f"-{depth}*i*(abs(x) < 1)", domain=(-half, half), near=near, **LINE)
    assert eigenvalues(found) == pytest.approx(decaying_state(depth, near), rel=1e-6)


def test_such_a_state_is_found_once_and_from_a_real_target():
    found = modes(potential="-10*i*(abs(x) < 1)", domain=(-8, 8), near=1.5, count=2, **LINE)
    expected = [decaying_state(10, guess) for guess in (6 - 7j, 1.5 - 9.4j)]
    np.testing.assert_allclose(eigenvalues(found), expected, rtol=1e-6)


def test_a_leaky_mode_is_not_mistaken_for_its_reversed_twin():
    layers = [-1.3, -1, 1, 1.3], [0, 30, -0.3j, 30, 0]
    potential = "30*(1 < abs(x) < 1.3) - 0.3*i*(abs(x) < 1)"
    found = modes(potential=potential, domain=(-2, 2), near=1.7, **LINE)
    assert eigenvalues(found) == pytest.approx(layer_resonance(*layers, 1.7 - 0.3j), rel=1e-6)


@pytest.mark.parametrize(
    ("options", "place"),
    [
        ({"potential": "100*(1 < abs(x) < 6)", "domain": (-3, 3)}, -6),
        ({"potential": "-6*sech(x)^2 - 0.01*x", "domain": (-13, 13), "near": -4}, 400),
    ],
)
def test_a_leak_beyond_the_box_is_warned_of(options, place):
    with pytest.warns(AccuracyWarning, match="hides a loss") as caught:
        assert modes(**options, **LINE).eigenvalue_imag == 0
    told = float(re.search(r"x1 = (\S+)\. ", str(caught[0].message))[1])
    assert told == pytest.approx(place, rel=0.06)
    assert modes(**options, **LINE, outside="level").eigenvalue_imag == 0


def test_a_bent_fibre_whose_box_ends_before_it_leaks():
    index = "sqrt(where(x^2 + y^2 < 4.1^2, 1.4492, 1.444)^2 + 2*1.444^2*x/15000)"
    units, domain = {"wavelength": "1.55 um", "index": 1.444}, [(-15, 20), (-6, 6)]
    with pytest.warns(AccuracyWarning, match="hides a loss.*x1 = 2[34]"):
        modes(index=index, units=units, near=1.44623, tolerance=1e-4, domain=domain)


@pytest.mark.parametrize(
    ("potential", "layers"),
    [
        ("100*(1 < abs(x) < 2) + 100*(3.1 < x < 3.2)", ([3.1, 3.2], [100, 0])),
        ("100*(1 < abs(x) < 2) - 30*(x > 3.1)", ([3.1], [-30])),
    ],
)
def test_levelling_that_changes_only_the_width_is_warned_of(potential, layers):
    with pytest.warns(AccuracyWarning, match="That changes the loss of mode 0") as caught:
        modes(potential=potential, domain=(-3, 3), near=2, **LINE)
    exact = layer_resonance([-2, -1, 1, 2, *layers[0]], [0, 100, 0, 100, 0, *layers[1]], 2.04)
    told = float(re.search(r"from about (\S+) ", str(caught[0].message))[1])
    assert told == pytest.approx(exact.imag, rel=0.06)


def test_an_absorber_beyond_the_box_is_warned_of():
    with pytest.warns(
        AccuracyWarning, match="changes the loss of mode 0, as Im E goes from .* to 0"
    ):
        modes(potential="-6*sech(x)^2 - i*(x > 14)", domain=(-13, 13), **LINE)
