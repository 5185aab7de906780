"""Detail that samples would miss, singular potentials, and what lies beyond the box."""

import re

import numpy as np
import pandas as pd
import pytest

from schrodinger_tbc import AccuracyWarning, InputError, open_run, solve
from tests import oracles
from tests.oracles import LargeBox, closed_form, gaussian, misfit, packets
from tests.support import field

pytestmark = pytest.mark.filterwarnings("error")
PACKET = "exp(-(x + 3)^2 + 2*i*(x + 3))"


def line(**options):
    return solve(**{"dimensions": 1, "initial": PACKET, "t_max": 1, "snapshots": 0} | options)


def figure(caught):
    return float(re.search(r"(about|up to) (\d\S+\d)", str(caught[0].message))[2])


def free(run, t):
    return gaussian(run.x1.values, t, -3, 1, 2) * np.exp(6j)


@pytest.mark.parametrize("form", ["function", "array", "plane"])
def test_a_lattice_is_not_averaged_away(form):
    initial, x = packets([(1, [(-3, 0.8, 3)])]), np.linspace(-6.5, 5, 3001)

    def lattice(x, *_):
        return (10 + 100 * np.cos(40 * x)) * np.exp(-(x**2))

    options = {"t_max": 0.8, "snapshots": 0, "tolerance": 3e-3}
    if form == "plane":
        options |= {"domain": [(-6.5, 5), (0, 1)], "edges": ["open", "periodic"]}
        run = solve(initial=lambda a, b: initial(a), potential=lambda a, b: lattice(a), **options)
        run = run.isel(x2=0)
    else:
        potential = lattice(x) if form == "array" else lambda x: lattice(x)
        run = line(initial=initial, potential=potential, domain=(-6.5, 5), **options)
    truth = LargeBox([20], [1536]).truth(run, initial, lattice, 5e-4)
    assert misfit(run, truth) <= run.error_estimate <= 3e-3


@pytest.mark.parametrize("form", ["formula", "function"])
def test_a_barrier_of_a_millionth_of_the_box(form):
    function, states, _ = oracles.rectangular_barrier(3e5, 5e-6)
    initial = packets([(1, [(-4.3, 1, 3)])])
    potential = "3e5*(abs(x) < 5e-6)" if form == "formula" else function
    run = line(initial=initial, potential=potential, t_max=1.5)
    assert run.potential_analysis == {"formula": "enclosed", "function": "traced"}[form]
    truth = oracles.expansion(states, initial, run.x1.values, [0, 1.5], 14)
    assert misfit(run, truth) <= run.error_estimate <= 1e-6


@pytest.mark.parametrize(
    "pulse",
    [
        "2000*(0.7004 < t < 0.7009)",
        "exp(-((t - 0.7)/1e-7)^2)/1e-7/sqrt(pi)",
        "0.25/sqrt(abs(t - 1))",
    ],
    ids=["square", "smooth", "singular"],
)
def test_a_pulse_turns_the_phase_by_its_area(pulse):
    run = line(potential=pulse, t_max=2, tolerance=1e-5)
    assert misfit(run, [free(run, 0), free(run, 2) * np.exp(-1j)]) < 1e-5


@pytest.mark.parametrize(
    ("options", "centre", "digits"),
    [
        (
            {"initial": "exp(-x^2)", "potential": "-8*exp(-x^2)*min(t/0.3, 1)", "t_max": 4},
            -0.7403220 + 0.6935439j,
            6,
        ),
        (
            {"potential": "10*exp(-(x - 3 + 4*t)^2) + 0.05*exp(-(x/3)^2)*(t > 0.31)"},
            0.1996726 - 0.3923580j,
            6,
        ),
        (
            {"initial": "exp(-((x + 3)/2)^2 + 1.5*i*(x + 3))", "domain": (-12, 12)}
            | {"potential": "100*(abs(x) < 0.025)*(t > 0.9)", "tolerance": 1e-2},
            0.105 + 0.474j,
            2,
        ),
    ],
    ids=["a kink", "a small jump", "a late thin barrier"],
)
def test_breaks_in_time(options, centre, digits):
    assert field(line(**options, samples=201))[-1, 100] == pytest.approx(centre, abs=10.0**-digits)


@pytest.mark.parametrize("width", [1e-4, 1e-7])
def test_a_spike_in_the_field(width):
    run = line(initial=f"{PACKET} + exp(-((x - 0.1)/{width})^2)", tolerance=1e-5)
    truth = [free(run, t) + gaussian(run.x1.values, t, 0.1, width, 0) for t in (0, 1)]
    assert misfit(run, truth) <= run.error_estimate <= 1e-5


def test_a_spike_that_cannot_leave_is_owned_up_to():
    with pytest.warns(AccuracyWarning, match="too thin for any grid") as caught:
        line(initial=f"{PACKET} + exp(-((x - 0.1)/1e-7)^2)", edges="wall")
    assert 1e-7**0.5 < figure(caught) < 4 * 1e-7**0.5


def test_a_thin_wall_that_moves_is_owned_up_to():
    """At rest, it would reflect 0.05 of the wave."""
    with pytest.warns(AccuracyWarning, match="too thin for any grid") as caught:
        line(potential="1e6*(abs(x - t/9) < 1e-7)")
    assert 0.05 < figure(caught) < 1


def test_a_narrow_hill_gets_elements_of_its_own():
    initial = packets([(1, [(-4, 1, 3)])])
    run = line(initial=initial, potential="200*exp(-((x - 0.3)/0.01)^2)", tolerance=1e-3)
    truth = LargeBox([16], [4096]).truth(
        run, initial, lambda x: 200 * np.exp(-(((x - 0.3) / 0.01) ** 2)), 1e-4
    )
    assert misfit(run, truth) <= run.error_estimate <= 1e-3
    assert run.points < 400


@pytest.mark.parametrize(
    ("initial", "potential"),
    [("x*exp(-x)", "-2/x"), ("x^2*exp(-x)", "2/x^2 - 4/x"), ("x*exp(-x)", lambda x: -2 / x)],
)
def test_a_state_of_hydrogen(initial, potential):
    run = line(initial=initial, potential=potential, domain=(0, 30), edges="wall,open")
    assert misfit(run, [field(run)[0], field(run)[0] * np.exp(1j)]) <= run.error_estimate <= 1e-6


def test_a_radial_wave_leaves_along_an_axis():
    """u = x² e^{−x²/z}/z^{5/2} with z = 1 + 4it, times a free packet along y and a phase."""

    def solution(x, y, t=0.0):
        radial = x**2 * np.exp(-(x**2) / (1 + 4j * t)) / (1 + 4j * t) ** 2.5
        return radial * gaussian(y, t, 0, 1, 1) * np.exp(1j * np.cos(9 * t))

    options = {"domain": [(0, 12), (-6, 6)], "edges": ["wall,open", "open"], "t_max": 0.3}
    driven = "2/x^2 + 9*sin(9*t)"
    run = solve(initial=solution, potential=driven, snapshots=0, tolerance=1e-6, **options)
    assert run.propagator == "splitting"
    assert misfit(run, closed_form(run, solution)) <= 1e-6


def test_a_singular_open_end_is_refused():
    with pytest.raises(InputError, match="infinite at the open end x1 = -10"):
        line(potential="1/(x + 10)")


@pytest.mark.parametrize("potential", ["sin(x)/x", "-1/sqrt(abs(x))"])
def test_the_output_grid_never_costs_the_result(potential):
    odd, even = (line(potential=potential, tolerance=1e-2, samples=n) for n in (101, 100))
    assert odd.energy.equals(even.energy)
    assert potential != "sin(x)/x" or odd.potential[50] == pytest.approx(1, abs=1e-9)


def test_levelling_that_matters_is_measured_and_can_be_meant():
    """The whole trap would bring the packet back, mirrored."""
    options = {"initial": "exp(-(x/2)^2 + 6*i*x)", "potential": "x^2/4", "t_max": np.pi}
    with pytest.warns(AccuracyWarning, match='beyond .*x1\\+.*outside="level"') as caught:
        run = line(**options)
    assert figure(caught) == pytest.approx(0.98, abs=0.03)
    assert run.energy[-1] == pytest.approx(0.025, abs=1e-3)
    assert line(**options, outside="level").u_real.equals(run.u_real)


@pytest.mark.parametrize("wall", ["1e3*(x > 60)", "1e6*(abs(x - 14) < 1e-5)"])
def test_a_wall_beyond_the_box_would_send_waves_back(wall):
    with pytest.warns(AccuracyWarning, match="goes on changing beyond x1\\+") as caught:
        line(initial="exp(-(x/2)^2 + 6*i*x)", potential=wall, t_max=10 if "60" in wall else 2)
    assert figure(caught) > 0.5


@pytest.mark.parametrize("potential", ["4*tanh(x)^2*(abs(x) < 8)", "x^2", "1e3*(x < -60)"])
def test_levelling_that_no_wave_feels_gives_no_warning(potential):
    assert "warnings" not in line(potential=potential, tolerance=1e-4).attrs


@pytest.mark.parametrize("initial", ["sinc(x)", "sinc(x)^2 + exp(-(x - 15)^2)"])
def test_a_field_that_goes_on_beyond_the_box_is_refused(initial):
    with pytest.raises(InputError, match="must vanish at the boundary"):
        line(initial=initial, tolerance=1e-2)


def test_a_window_is_not_taken_to_go_on():
    assert line(initial="cos(pi*x/20)^6", tolerance=1e-3).error_estimate < 1e-3


def test_samples_that_cannot_hold_the_wave_and_a_restart_from_them(tmp_path):
    options = {"domain": (-30, 30), "t_max": 0.5, "tolerance": 1e-2}
    with pytest.warns(AccuracyWarning, match="64 samples cannot hold the wave") as caught:
        run = line(initial="exp(-((x + 8)/4)^2 + 6*i*x)", samples=64, **options)
    assert 120 < int(re.search(r"--samples (\d+)", str(caught[0].message))[1]) < 160
    run.to_netcdf(tmp_path / "run.nc")
    for given in (tmp_path / "run.nc", open_run(tmp_path / "run.nc")):
        with pytest.warns(AccuracyWarning) as caught:
            line(initial=given, **options)
        assert "is a run whose samples cannot hold its wave" in str(caught[0].message)
    with pytest.raises(InputError, match="set dimensions to 1"), pytest.warns(AccuracyWarning):
        solve(initial=tmp_path / "run.nc")


@pytest.mark.parametrize("form", ["series", "columns", "indexed column"])
def test_pandas_labels_are_coordinates(form):
    x = np.linspace(-4, 4, 200)
    series = pd.Series(5 * np.exp(-(x**2)), index=x, name="V")
    given = {"series": series, "columns": pd.DataFrame({"x": x, "V": series.values})}
    options = {"initial": "exp(-(x + 4)^2 + 2*i*x)", "t_max": 6, "tolerance": 1e-4}
    run = line(potential=given.get(form, series.to_frame()), domain=(-10, 10), **options)
    assert run.energy[-1] == pytest.approx(0.194, abs=1e-3)


def test_the_sign_of_zero_picks_no_branch():
    run = line(potential="-sqrt(-(4 + 0*i))*exp(-x^2)", t_max=0.5)
    assert run.energy[-1] == pytest.approx(0.788, abs=1e-3)


@pytest.mark.parametrize("resolution", [{}, {"points": 128}], ids=str)
def test_a_field_whose_square_underflows(resolution):
    run = line(initial=f"1e-170*{PACKET}", **resolution)
    np.testing.assert_allclose(field(run)[1] * 1e170, free(run, 1), atol=2e-6)


def test_an_endless_drive_says_so():
    with pytest.warns(AccuracyWarning, match="too many steps"):
        line(potential="4/cosh(x)^2*cos(t)", t_max=1e9, tolerance=1e-4)


def test_the_final_snapshot_counts_against_the_limit():
    with pytest.raises(InputError, match=r"samples: with the one at t_max, 2 snapshots take 3\.9"):
        solve(initial="exp(-x^2 - y^2)", samples=11000, snapshots=0.1, tolerance=1e-2)
