"""Initial fields with hard edges, against Fresnel's integrals."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, solve
from tests import oracles
from tests.oracles import closed_form, gaussian, misfit

pytestmark = pytest.mark.filterwarnings("error")


def assert_meets(run, truth):
    assert misfit(run, truth) <= run.error_estimate <= run.tolerance


def moving(x, t=0.0):
    """A top hat on (0, 2) with the wavenumber 2."""
    return oracles.aperture(x - 1 - 4 * t, t) * np.exp(2j * (x - 2 * t))


def test_a_top_hat_and_its_series():
    options = {"dimensions": 1, "t_max": 2, "snapshots": [0, 0.5, 1], "nt": 41}
    run = solve(initial="(0 < x < 2)*exp(2*i*x)", **options)
    assert_meets(run, closed_form(run, moving))
    assert 0.001 < run.filtered_share < 0.02

    # The flux 2 Im(ū u′) has no limit at t = 0, so the shares are taken from the field itself.
    (x, dx), (s, ds) = oracles.panel_rule(20, 400), oracles.panel_rule(4000, 40000)
    for t, bound in ((0.1, run.filtered_share / 4), (0.5, 2e-6), (2, 2e-6)):
        inside = abs(moving(x - 10, t)) ** 2 @ dx / 2
        assert run.energy.interp(time=t) == pytest.approx(inside, abs=bound)
    beyond = abs(moving(10 + s, 2)) ** 2 @ ds / 2 + 2 * 2 / np.pi / (4010 - 9) / 2
    assert run.outflow[1, -1] == pytest.approx(beyond, abs=2e-6)
    assert (run.energy[0], run.outflow[:, 0].sum()) == (1, 0)


def test_a_round_aperture_off_the_centre():
    def solution(x, y, t=0.0):
        return oracles.round_aperture(2)(x - 1, y, t)

    options = {"domain": (-12, 12), "t_max": 3, "snapshots": [0, 1, 2], "tolerance": 3e-3}
    run = solve(initial="(x - 1)^2 + y^2 < 4", **options)
    assert_meets(run, closed_form(run, solution))


def test_a_slit_lit_by_a_beam():
    def solution(x, y, t=0.0):
        return oracles.aperture(x, t) * gaussian(y, t, 0, 1, 3)

    options = {"domain": (-8, 8), "t_max": 1, "snapshots": [0, 0.5], "tolerance": 1e-4}
    run = solve(initial=lambda x, y: (abs(x) < 1) * gaussian(y, 0, 0, 1, 3), **options)
    assert_meets(run, closed_form(run, solution))


def test_a_top_hat_in_a_uniform_drive():
    options = {"dimensions": 1, "t_max": 1, "snapshots": 0, "tolerance": 1e-4}
    run = solve(initial="abs(x) < 1", potential="2*t", **options)
    assert_meets(run, closed_form(run, lambda x, t: oracles.aperture(x, t) * np.exp(-1j * t**2)))


def test_a_fast_smooth_packet_is_not_filtered():
    run = solve(dimensions=1, initial="exp(-x^2 + 60*i*x)", t_max=50, tolerance=1e-4)
    assert "filtered_share" not in run.attrs


def test_a_closed_box_keeps_its_short_waves():
    with pytest.warns(AccuracyWarning, match="not reached"):
        run = solve(dimensions=1, initial="abs(x) < 1", edges="wall", points=200, tolerance=1e-3)
    assert run.error_estimate > 0.1
