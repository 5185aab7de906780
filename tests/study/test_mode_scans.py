import numpy as np
import pytest

from schrodinger_tbc import InputError
from schrodinger_tbc.study.config import Study
from tests.mode_oracles import layer_resonance
from tests.support import gathered

pytestmark = pytest.mark.usefixtures("tbc")
TWO_BOXES = {"dimensions": 1, "domain": [0, 3], "edges": "wall"}
TWO_BOXES |= {"potential": "inf*(1 < x < 2) + bias*(x > 1.5)"}


def test_curves_go_through_a_crossing_and_a_new_mode_gets_its_own():
    bias = np.array([-3, -1, 2, 20, 40])
    scan = gathered(TWO_BOXES | {"modes": {"count": 2}, "parameters": {"bias": bias.tolist()}})
    assert scan.eigenvalue_real.dims == scan.error_estimate.dims == ("bias", "mode")
    expected = np.pi**2 + np.array([[*bias[:4], np.nan], 0 * bias, [np.nan] * 4 + [3 * np.pi**2]])
    np.testing.assert_allclose(scan.eigenvalue_real.T, expected, rtol=1e-6)


def test_a_mode_that_ceases_to_exist_is_nan_in_every_row():
    well = {"dimensions": 1, "domain": ["-16*w", "16*w"], "potential": "-n*(n + 1)*sech(x/w)^2/w^2"}
    scan = gathered(
        well | {"modes": {"count": 3}, "parameters": {"w": [0, 1, 1.2], "n": [0.5, 1.5, 2.5]}}
    )
    excess = (scan.n - scan["mode"]).where(scan.n > scan["mode"])
    expected = (-(excess**2) / scan.w.where(scan.w > 0) ** 2).transpose("w", "n", "mode")
    np.testing.assert_allclose(scan.eigenvalue_real, expected, rtol=1e-6)
    assert "domain" in scan.failure[0, 0].item()


def test_the_target_may_follow_a_parameter():
    barriers = {"dimensions": 1, "domain": [-2, 2], "potential": "floor0 + 20*(1 < abs(x) < 1.3)"}
    scan = gathered(
        barriers | {"modes": {"near": "floor0 + 1.5 - 0.1i"}, "parameters": {"floor0": [-9, 5]}}
    )
    exact = layer_resonance([-1.3, -1, 1, 1.3], [0, 20, 0, 20, 0], 1.6)
    found = scan.eigenvalue_real + 1j * scan.eigenvalue_imag - scan.floor0
    np.testing.assert_allclose(found, exact, rtol=1e-5)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"t_max": 3}, "t_max: has no meaning beside `modes`"),
        ({"modes": {"cuont": 3}}, "modes.cuont: unknown key"),
        ({"potential": "mode*x", "parameters": {"mode": 1}}, "parameters.mode: is the name of a"),
    ],
)
def test_a_fault_names_its_key(changes, message):
    scan = TWO_BOXES | {"modes": {"count": 2}, "parameters": {"bias": 1}} | changes
    with pytest.raises(InputError, match=message):
        Study.parse({"name": "s", "scans": {"a": scan}})


@pytest.mark.parametrize("step", [1, 1.5, 3])
def test_the_levels_of_a_well_that_moves_stay_level(step):
    well = {"dimensions": 1, "domain": [-7, 16], "potential": "(x - d)^2", "modes": {"count": 3}}
    scan = gathered(well | {"parameters": {"d": [step * j for j in range(4)]}})
    np.testing.assert_allclose(scan.eigenvalue_real, [[1, 3, 5]] * 4, rtol=1e-6)


def test_curves_go_straight_through_a_degenerate_point():
    well = {"domain": [-6, 6], "potential": "x^2 + y^2 + c*x*y", "tolerance": 1e-4}
    scan = gathered(well | {"modes": {"count": 3}, "parameters": {"c": [-0.2, 0, 0.2]}})
    slow, fast = np.sqrt(1 + scan.c.values / 2), np.sqrt(1 - scan.c.values / 2)
    expected = [slow + fast, 3 * slow + fast, slow + 3 * fast]
    np.testing.assert_allclose(scan.eigenvalue_real.T, expected, rtol=1e-4)
    assert (scan.eigenvalue_imag_error == 0).all()
