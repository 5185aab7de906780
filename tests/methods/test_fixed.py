"""Runs on given points warn of what limits them, and the band approximant mends long runs."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, solve
from tests.oracles import packets
from tests.support import field

pytestmark = pytest.mark.filterwarnings("error")
STILL = packets([(1, [(0, 1, 0)] * 2)])
LONG = {"initial": STILL, "domain": (-5, 5), "points": 49, "t_max": 2000}


def warnings_of(**options):
    with pytest.warns(AccuracyWarning):
        return solve(**options).warnings.splitlines()


def says(warnings, *words):
    return any(all(word in warning for word in words) for warning in warnings)


@pytest.mark.parametrize("points", [64, 96])
def test_a_solution_that_outgrows_the_grid(points):
    def hill(x1, x2):
        return 200 * np.exp(-(x1**2 + x2**2) / 4)

    said = warnings_of(initial=STILL, potential=hill, domain=(-8, 8), t_max=0.5, points=points)
    assert says(said, "outgrows the grid", "--tolerance")


def test_a_run_too_long_for_the_boundary():
    assert says(warnings_of(**LONG), "boundary reflects", "--pade-scale band", "--tolerance")


def test_the_band_approximant_lasts():
    centre = field(solve(**LONG, pade_scale="band"))[0, 24, 24]
    assert centre == pytest.approx(STILL(0, 0, t=2000), rel=1e-4)


def test_the_papers_scale_in_other_units():
    moving = packets([(1, [(0, 1e-3, 2e3), (0, 1e-3, 0)])])
    options = {"initial": moving, "domain": (-5e-3, 5e-3), "t_max": 2e-6, "points": 72}
    options |= {"method": "TBC-NP-TR", "nt": 2000}
    assert says(warnings_of(**options), "boundary reflects", "--pade-scale auto")
    assert solve(**options, pade_scale="auto").energy[-1] == pytest.approx(0.179, abs=1e-3)


@pytest.mark.parametrize("method", ["TBC-NP-TR", "TBC-CQ-BDF1", "HF-CP-BDF2", "HF-CQ-TR"])
def test_a_step_too_long_for_the_field(method):
    moving = packets([(1, [(0, 1.5, 4), (0, 1.5, 0)])])
    said = warnings_of(initial=moving, method=method, t_max=1, nt=21, points=128)
    assert says(said, "step is too long", "--tolerance")


def test_an_energy_that_grows():
    said = warnings_of(
        dimensions=1,
        initial=lambda x: np.exp(-(x**2)),
        potential=lambda x: -0.3 * np.exp(-(x**2)),
        domain=(-5, 5),
        points=64,
        pade_order=6,
        t_max=500,
    )
    assert says(said, "energy grows", "--tolerance")


def test_snapshots_that_merge():
    said = warnings_of(initial=STILL, t_max=1, nt=3, snapshots=[0.1, 0.2, 0.3, 0.4])
    assert says(said, "4 snapshots fall on only 2")


def test_rounding_in_a_snapshots_time_is_tolerated():
    run = solve(initial=STILL, t_max=0.3, nt=4, snapshots=np.arange(4) * 0.1)
    np.testing.assert_array_equal(run.snapshot, run.time)
