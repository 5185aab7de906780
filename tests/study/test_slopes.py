import numpy as np
import pytest

from schrodinger_tbc.study.comparison.slopes import fit_slope

NT = 2.0 ** np.arange(4, 21)


def curve(order, top, floor, blend=1):
    line = (400 if top else 1) * (15 / (NT - 1)) ** order / 10
    error = line / (1 + line) if top else line
    return (error**blend + (floor * line[-3]) ** blend) ** (1 / blend), line[-3]


@pytest.mark.parametrize("order", [1.5, 3])
@pytest.mark.parametrize("top", [False, True])
@pytest.mark.parametrize("floor", [False, True])
@pytest.mark.parametrize("blend", [1, 2])
def test_the_slope_of_the_straight_part(order, top, floor, blend):
    error, level = curve(order, top, 3 * floor, blend)
    fit = fit_slope(NT, error)
    assert fit.slope == pytest.approx(order, abs=0.06)
    assert (fit.nt_first > NT[0]) == top
    assert (fit.nt_last < NT[-1]) == floor
    assert fit.floor == pytest.approx(3 * level if floor else np.nan, rel=0.05, nan_ok=True)


@pytest.mark.parametrize("seed", range(10))
def test_a_little_noise_does_no_harm(seed):
    noise = np.random.default_rng(seed).normal(1, 0.01, len(NT))
    assert fit_slope(NT, curve(1.5, True, 3)[0] * noise).slope == pytest.approx(1.5, abs=0.1)


def test_the_inflection_between_two_gradual_ends_is_not_a_slope():
    line = 40 * (15 / (NT - 1)) ** 1.5
    fit = fit_slope(NT, line / (1 + line) + 3e-3)
    assert np.isnan(fit.slope)
    assert fit.floor == pytest.approx(3e-3, rel=0.01)


def test_three_points_are_enough_and_runs_left_out_are_skipped():
    nt = np.array([11.0, 21, 51, 81])
    fit = fit_slope(nt, np.array([0.1, 0.025, 0.004, np.nan]))
    assert (fit.slope, fit.nt_first, fit.nt_last) == pytest.approx((2, 11, 51))


@pytest.mark.parametrize(
    ("error", "reason", "floor"),
    [
        ([0.1, 0.025], "fewer than three", np.nan),
        ([np.nan] * 3, "fewer than three", np.nan),
        ([1.4, 1.1, 0.86, 0.67], "near 1", np.nan),
        ([1, 1, 1, 1], "near 1", np.nan),
        ([0.004, 0.004, 0.004], "on the floor", 0.004),
        ([0.04, 0.01, 0.004, 0.004], "bends towards a floor", 0.004),
        ([0.45, 0.34, 0.23, 0.14], "steepening", np.nan),
    ],
)
def test_without_a_straight_part_the_note_says_why(error, reason, floor):
    fit = fit_slope(NT[4:][: len(error)], np.array(error, float))
    assert np.isnan([fit.slope, fit.nt_first, fit.nt_last]).all()
    assert reason in fit.note
    assert fit.floor == pytest.approx(floor, nan_ok=True)


def test_no_point_on_the_floor_is_fitted():
    """The fifth point is almost in line with those before it."""
    error = np.array([0.4, 0.1, 0.025, 0.00625, 0.0016, 0.0016, 0.0016])
    fit = fit_slope(NT[4:11], error)
    assert (fit.nt_last, fit.slope) == pytest.approx((NT[7], 2), abs=0.01)
