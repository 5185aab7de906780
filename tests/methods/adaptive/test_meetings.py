"""Runs in which two features meet."""

import re

import numpy as np
import pytest
from scipy.special import erfc

from schrodinger_tbc import AccuracyWarning, InputError, solve
from schrodinger_tbc.inputs.formulas import Formula
from schrodinger_tbc.methods.contract import Silent
from schrodinger_tbc.methods.solver import prepared
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.runs.simulate import request_of
from tests.oracles import LargeBox, closed_form, gaussian, misfit

pytestmark = pytest.mark.filterwarnings("error")
LINE = {"dimensions": 1}


@pytest.mark.parametrize(
    "spot", ["(x - {0})^2 + (y - {1})^2 < 0.02", "exp(-((x - {0})^2 + (y - {1})^2)/0.002)"]
)
@pytest.mark.parametrize("centre", [(0, 0), (10 / 23, 10 / 23), (20 / 23, 0), (1.3, -2.1)])
def test_a_small_spot_is_found_even_where_a_first_sample_hits_it(spot, centre):
    box = (-10.0, 10.0), (-10.0, 10.0)
    detail = Formula(f"40*({spot.format(*centre)})*(0.3 < t < 0.6)", "potential", box).detail(
        box, 1
    )
    for partition, place in zip(detail.axes, centre, strict=True):
        assert partition.edges.min() < place < partition.edges.max() < place + 1


def test_a_disc_that_is_switched_on_at_the_centre_is_felt():
    options = {"initial": "exp(-(x^2 + y^2)/4)", "t_max": 0.7, "snapshots": 0, "tolerance": 1e-1}
    run = solve(**options, potential="40*(x^2 + y^2 < 0.02)*(0.3 < t < 0.6)")
    free = closed_form(run, lambda x, y, t: gaussian(x, t, 0, 2, 0) * gaussian(y, t, 0, 2, 0))
    assert misfit(run, free) > 0.1


@pytest.mark.parametrize("t_max", [3, 6])
def test_the_nonlinearity_outside_the_box_counts_in_a_fourier_transform(t_max):
    k, large = np.linspace(-6, 6, 241), LargeBox([64], [1024])
    with pytest.warns(
        AccuracyWarning, match="takes the waves that have left the box to be linear"
    ) as caught:
        run = solve(
            initial="exp(-x^2/8)",
            units="atomic",
            nonlinearity=9,
            t_max=t_max,
            tolerance=1e-2,
            wavenumbers=k,
            **LINE,
        )
    (u,) = large.evolve(lambda x: np.exp(-(x**2) / 8), np.zeros_like, [t_max / 2], 2e-3, 18)
    exact = np.exp(-1j * np.outer(k, large.axes[0])) @ u / 8 / (2 * np.pi) ** 0.5
    error = np.linalg.norm(run.tbc.fourier - exact) / np.linalg.norm(exact)
    assert error <= run.error_estimate < 5 * error
    assert ("no right digit" in str(caught[0].message)) == (run.error_estimate > 0.3)


@pytest.mark.parametrize("text", ["sqrt({})", "({})^0.5", "exp(log({})/2)"])
def test_a_root_of_a_complex_formula(text):
    formula = text.format("2 + exp(-x^2) - 0.1*i")
    run = solve(initial="exp(-x^2)", potential=formula, t_max=1, snapshots=0, **LINE)
    truth = LargeBox([32], [512]).truth(
        run, lambda x: np.exp(-(x**2)), lambda x: np.sqrt(2 + np.exp(-(x**2)) - 0.1j), 0.01
    )
    assert misfit(run, truth) <= run.error_estimate <= 1e-6
    assert run.potential_analysis == "enclosed"


@pytest.mark.parametrize(
    "index", ["where(z < 200, 1.45, 1)", "where(150 < z < 151, 1, 1.45)", "1.45 - z/2000"]
)
def test_an_index_that_leaves_the_reference_along_the_beam_is_warned_of(index):
    beam = {"units": {"wavelength": "1.064 um", "index": 1.45}, "domain": (-60, 60), "t_max": 400}
    with pytest.warns(AccuracyWarning, match="too far from the reference index") as caught:
        solve(initial="exp(-(x/8)^2)", index=index, tolerance=1e-3, **beam, **LINE)
    assert 90 < float(re.search(r"z = (\S+) um", str(caught[0].message))[1]) < 230


@pytest.mark.parametrize(("t_max", "tolerance"), [(200, 1e-4), (450, 1e-6)])
def test_a_wide_beam_is_focused_by_a_lens(t_max, tolerance):
    k0, units = 2 * np.pi / 690e-6, {"wavelength": "690 nm", "length": "mm"}
    run = solve(
        initial=f"exp(-(x/3)^2 - i*{k0}*x^2/400)",
        units=units,
        domain=(-12, 12),
        t_max=t_max,
        snapshots=[0, 100],
        tolerance=tolerance,
        **LINE,
    )
    width, t = (1 / 9 + 1j * k0 / 400) ** -0.5, run.time.values / (2 * k0)
    truth = closed_form(run, lambda x, t: gaussian(x, t / (2 * k0), 0, width, 0))
    assert misfit(run, truth) <= run.error_estimate <= tolerance
    assert run.propagator == "free"
    np.testing.assert_allclose(run.energy + run.outflow.sum("side"), 1 + 0 * t, atol=tolerance)


def test_a_fast_chirped_packet_leaves_a_long_line_by_its_own_side():
    width = (1 / 4 - 30j) ** -0.5
    options = {"domain": (-9, 12), "t_max": 0.04, "nt": 9, "tolerance": 1e-6}
    run = solve(initial=lambda x: gaussian(x, 0, 0, width, 100), **options, **LINE)
    t = run.time.values
    rates = np.sqrt(2 * (1 / (width**2 + 4j * t)).real)
    beyond = [erfc(rates * (9 + 200 * t)) / 2, erfc(rates * (12 - 200 * t)) / 2]
    np.testing.assert_allclose(run.outflow, beyond, atol=2e-6)
    assert run.propagator == "free"


def two(x):
    return np.exp(-(x**2)), x * np.exp(-(x**2))


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ("exp(3*i*x)", "plane wave"),
        ("sin(3*x)", "plane wave"),
        (np.exp(3j * np.linspace(0, 20, 400)), "plane wave"),
        ("exp(-(x - 9)^2)", "Enlarge the domain"),
        (["exp(-x^2)", "x*exp(-x^2)"], "2 components"),
        ("exp(-x^2), x*exp(-x^2)", "coupled components"),
        (two, "2 components"),
        (np.array(two(np.linspace(-10, 10, 200))), "2 components"),
    ],
)
def test_a_field_that_cannot_be_stated_is_told_why(initial, message):
    with pytest.raises(InputError, match=message):
        solve(initial=initial, **LINE)


def test_a_thin_barrier_outside_the_box_counts_with_all_its_height():
    options = LINE | {"initial": "exp(-x^2 + 3*i*x)", "t_max": 2, "tolerance": 1e-3}
    options |= {"potential": "6e4*(abs(x - 6) < 5e-5)", "snapshots": 0}
    with pytest.warns(AccuracyWarning, match="changes the result by about") as caught:
        solve(**options, domain=(-5, 5))
    assert 0.3 < float(re.search(r"about (\S+)\. ", str(caught[0].message))[1]) < 1


def test_many_records_do_not_drive_a_smooth_plane_from_splitting_to_dearer_steps():
    options = {"initial": "exp(-(x^2 + y^2)/1.2)", "domain": (-7, 7), "t_max": 6, "nt": 3000}
    options |= {"potential": "-8*exp(-((x - 0.5*sin(4*t))^2 + y^2)/2)", "outside": "level"}
    posed = pose(options | {"tolerance": 1e-5, "observables": {"place": "x"}})
    planner = prepared(posed.problem, request_of(posed), Silent()).planner
    chosen = planner.first_guess()
    assert chosen.plan.choice.propagator.name == "splitting"
    assert min(planner.guess(kind).seconds for kind in planner.kinds) < chosen.seconds
