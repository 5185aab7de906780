"""What lies between a table's rows: jumps, layers, and curves that stay within their range."""

import numpy as np
import pandas as pd
import pytest
from scipy import constants

from schrodinger_tbc import AccuracyWarning, InputError, modes, scatter, solve
from schrodinger_tbc.inputs.samples import potential
from tests.mode_oracles import layer_bound_states
from tests.support import field, gathered

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
GAAS = {"mass": "0.067 m_e", "length": "nm", "time": "fs", "energy": "eV"}
KINETIC = constants.hbar**2 / (2 * 0.067 * constants.m_e * constants.e) * 1e18
HEIGHTS = [0.3, 0.3, 0, 0, 0.3, 0.3]
TWICE = np.c_[[-20, -5, -5, 5, 5, 20], HEIGHTS]


@pytest.mark.parametrize(
    "given",
    [
        np.c_[[-20, -5 - 1e-6, -5 + 1e-6, 5 - 1e-6, 5 + 1e-6, 20], HEIGHTS],
        TWICE,
        TWICE[::-1],
        TWICE[[2, 5, 4, 1, 0, 3]],
        TWICE[1:-1],
        {"x": TWICE[:, 0], "V": HEIGHTS},
        pd.DataFrame({"thickness (Å)": [150, 100, 150], "V (meV)": [300, 0, 300]}),
        np.c_[np.r_[-20:-4, -5:6, 5:21], np.repeat([0.3, 0, 0.3], [16, 11, 16])],
    ],
)
def test_a_quantum_well(given):
    found = modes(potential=given, dimensions=1, units=GAAS, tolerance=1e-9)
    right = KINETIC * layer_bound_states([-5, 5], np.array([0.3, 0, 0.3]) / KINETIC)[0]
    assert found.eigenvalue_real.item() == pytest.approx(right, rel=1e-8)


@pytest.mark.parametrize(
    ("x", "heights", "formula", "more"),
    [
        ([-9, -3, -2, 2, 3, 9], [4, 4, 0, 0, 4, 4], "4*min(max(abs(x) - 2, 0), 1)", {}),
        ([-9, 0, 0, 3, 3, 9], [5, 5, 0, 3, 5, 5], "where(0 < x < 3, x, 5)", {}),
        ([-9, 9], [0, 18], "x + 9", {"edges": "wall"}),
        (
            [-9, 1, 1, 1 + 1e-7, 1 + 1e-7, 9],
            [0, 0, -1e7, -1e7, 0, 0],
            "-1e7*(1 < x < 1 + 1e-7)",
            {},
        ),
        (
            [-9, -1, -1, 2, 2, 9],
            [np.inf, np.inf, 0, 3, 9, 9],
            "where(x < -1, inf, where(x < 2, x + 1, 9))",
            {},
        ),
        ([-9, 3, 3, 9], [0, 0, 2, 2], "2*(x > 3)", {"edges": "periodic"}),
        ([0, 2, 2, 9], [-3, -3, 0, 0], "-3*(r < 2)", {"geometry": "cylindrical"}),
    ],
    ids=["graded", "biased", "a ramp", "thin", "a hard wall", "periodic", "round"],
)
def test_a_stack_is_its_formula(x, heights, formula, more):
    found = modes(potential=np.c_[x, heights], dimensions=1, **more)
    right = modes(potential=formula, dimensions=1, domain=(x[0], x[-1]), **more)
    assert found.eigenvalue_real.item() == pytest.approx(right.eigenvalue_real.item(), rel=2e-6)


def test_smooth_pieces_between_jumps_keep_their_accuracy():
    left, right = np.linspace(-6, 1, 60), np.linspace(1, 6, 40)
    table = np.c_[np.r_[left, right], np.r_[-5 / np.cosh(left), -2 * np.cos(right) / right**2]]
    options = {"dimensions": 1, "domain": (-6, 6), "edges": "wall", "tolerance": 1e-5}
    found = modes(potential=table, **options)
    truth = modes(potential="where(x < 1, -5*sech(x), -2*cos(x)/x^2)", **options)
    assert abs(found.eigenvalue_real - truth.eigenvalue_real) < found.eigenvalue_error


def test_one_table_gives_a_stacks_heights_and_masses_to_every_task():
    frame = pd.DataFrame({"z": TWICE[:, 0], "V": HEIGHTS, "m (m0)": 0.067 + TWICE[:, 1] / 12})
    formulas = {"potential": "0.3*(abs(x) > 5)", "mass": "where(abs(x) > 5, 0.092/0.067, 1)"}
    box = {"dimensions": 1, "units": GAAS, "domain": (-20, 20)}
    packet = {"initial": "exp(-x^2/2)", "t_max": 2, "samples": 50, "tolerance": 1e-3}
    found, right = (
        np.r_[
            modes(**box, **given).eigenvalue_real,
            scatter(**box, **given, energies=[0.4, 0.5]).transmission.values.ravel(),
            field(solve(**box, **given, **packet)).ravel() / 1e3,
        ]
        for given in ({"potential": frame, "mass": frame}, formulas)
    )
    assert abs(found - right).max() < 2e-6


def test_layers_in_a_plane():
    x, y = np.meshgrid([-4, -1, -1, 1, 1, 4], [-4, -2, -2, 2, 2, 4])
    heights = -6 * np.outer(*[[0, 0, 1, 1, 0, 0]] * 2)
    right = modes(potential="-6*(abs(x) < 1 and abs(y) < 2)", domain=(-4, 4), tolerance=1e-4)
    for given in np.c_[x.ravel(), y.ravel(), heights.ravel()], {"x": x, "y": y, "V": heights}:
        found = modes(potential=given, tolerance=1e-4)
        assert found.eigenvalue_real.item() == pytest.approx(right.eigenvalue_real.item(), rel=2e-4)


@pytest.mark.parametrize("seed", range(200))
def test_rough_rows_are_never_overshot(seed):
    rng = np.random.default_rng(seed)
    x = np.cumsum(10 ** rng.uniform(-(seed % 4), 0, count := rng.integers(2, 16)))
    values = [rng.random(count), rng.integers(0, 2, count) * 1.0, np.cumsum(rng.random(count) ** 6)]
    values = values[seed % 3]
    found = potential([x], values)(np.unique(np.linspace(x[:-1], x[1:], 30)))
    assert values.min() - 1e-12 <= found.min() and found.max() <= values.max() + 1e-12


def test_a_molecular_curve_on_uneven_rows_keeps_its_minimum_between_them():
    r = np.r_[0.1:2.05:0.1, 2.2:3.1:0.2, 3.5, 4, 4.5, 5, 6, 7, 8] + 0.04
    table = np.c_[r, 0.17 * (1 - np.exp(1.4 - r)) ** 2]
    found = modes(
        potential=table, dimensions=1, edges="wall,open", units={"mass": 918}, tolerance=1e-4
    )
    quantum = (2 * 0.17 / 918) ** 0.5 / 2
    error = abs(found.eigenvalue_real.item() - quantum + quantum**2 / 0.68)
    assert error < found.eigenvalue_error.item()


def test_sparse_rows_take_the_blame():
    with pytest.warns(AccuracyWarning, match="samples"):
        modes(potential=[[-5, 3], [0, 0], [4, 3]], dimensions=1)


RUN = {"dimensions": 1, "domain": (-12, 12), "initial": "exp(-x^2/2)", "t_max": 2, "samples": 60}
RUN |= {"potential": "-2*sech(x)^2", "outside": "level", "tolerance": 1e-5}
T = np.linspace(0, 2, 101)


@pytest.mark.parametrize(
    ("table", "formula"),
    [
        (np.c_[T, np.sin(3 * T)], "sin(3*t)"),
        ([pd.Series(np.sin(3 * T), T)], "sin(3*t)"),
        ({"F": np.sin(3 * T), "time": T}, "sin(3*t)"),
        ([[0, 0], [0.5, 0], [0.5, 1], [1, 2], [1, 0], [2, 0]], "2*t*(0.5 < t < 1)"),
        ([[0, 1], [1, 0]], "max(1 - t, 0)"),
    ],
)
def test_a_table_serves_as_a_force(table, formula):
    assert abs(field(solve(**RUN, force=table)) - field(solve(**RUN, force=formula))).max() < 2e-5


@pytest.mark.parametrize("more", [{}, {"outside": "continue"}, {"edges": "wall"}])
def test_a_coarse_table_of_a_force_is_counted_in_the_estimate(more):
    t = np.linspace(0, 2, 7)
    with pytest.warns(AccuracyWarning, match="the force's table"):
        run = solve(**RUN | more, force=np.c_[t, np.sin(3 * t)])
    gap = field(run) - field(solve(**RUN | more, force="sin(3*t)"))
    assert 1e-4 < np.linalg.norm(gap) * (24 / 59 / np.pi**0.5) ** 0.5 < run.error_estimate < 0.3


def test_an_electric_field_in_a_file_acts_on_the_charge(tbc):
    pd.DataFrame({"t (ps)": T / 100, "Ey (kV/cm)": 0.0, "Ex (kV/cm)": 100 * T}).to_csv("pulse.csv")
    box = {"units": GAAS, "initial": "exp(-(x^2 + y^2)/50)", "domain": (-40, 40), "t_max": 20}
    run = solve(**box, force=["pulse.csv"] * 2, observables={"x": "x"}, tolerance=1e-4, nt=2)
    mass = (constants.hbar / constants.e * 1e15) ** 2 / (2 * KINETIC)
    assert run.expectation[0, -1].item() == pytest.approx(-1e-3 * 20**3 / (6 * mass), abs=0.02)


@pytest.mark.parametrize(("start", "finding"), [(-1, "begins at t = -1"), (0.5, "before 0.5")])
def test_a_table_that_does_not_fit_the_runs_times(start, finding):
    with pytest.warns(AccuracyWarning) as caught:
        solve(**RUN, force=np.c_[T + start, 1 + T])
    assert finding in str(caught[0].message)


def test_a_force_needs_its_times():
    with pytest.raises(InputError, match="a column of times"):
        solve(**RUN, force=[T])


def test_a_scan_of_tables(tbc):
    for name, strength in ("weak.csv", 1), ("strong.csv", 2):
        np.savetxt(name, [[0, strength], [2, strength]], delimiter=",", header="t,F")
    scan = RUN | {"potential": None, "t_max": 0.5, "observables": {"place": "x"}, "force": "pulse"}
    found = gathered(scan | {"parameters": {"pulse": ["weak.csv", "strong.csv"]}})
    assert found.expectation.values[:, 0, -1] == pytest.approx([0.25, 0.5], abs=1e-4)
