"""What a tolerance promises."""

import re
import subprocess

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, InputError, solve
from tests.oracles import LargeBox, closed_form, misfit, packets, weights_of
from tests.random_problems import FIRST_TEST_SEED, KINDS, random_problem
from tests.support import TBC, field, packet

pytestmark = pytest.mark.filterwarnings("error")
FREE = packets([(1, [(1, 1.2, 3), (-0.5, 1, -1)])])


def bump(x1, x2):
    return 6 * np.exp(-((x1 - 2.5) ** 2) - x2**2 / 2)


@pytest.mark.parametrize("seed", range(FIRST_TEST_SEED, FIRST_TEST_SEED + 3 * len(KINDS)))
def test_random_problems_meet_their_tolerance_and_their_estimate(seed):
    options, truth = random_problem(seed)
    run = solve(**options)
    error, estimate = misfit(run, truth(run)), run.error_estimate.item()
    assert max(error, estimate) <= options["tolerance"]
    assert error <= estimate + 1e-12


def test_a_hill_that_shortens_the_waves():
    def initial(x1, x2):
        return np.exp(-(x1**2) - x2**2)

    def hill(x1, x2):
        return 200 * np.exp(-(x1**2 + x2**2) / 4)

    run = solve(initial=initial, potential=hill, domain=(-8, 8), t_max=0.5, tolerance=1e-5, nt=2)
    box = LargeBox([16, 16], [256, 256])
    (u,) = box.evolve(initial, hill, [0.5], 2e-3)
    inside = abs(box.at(u, [run.x1, run.x2])) ** 2 * weights_of(run)
    assert run.energy[-1].item() == pytest.approx(inside.sum() / (np.pi / 2), abs=2e-5)


def test_a_very_long_run():
    still = packets([(1, [(0, 1, 0)] * 2)])
    run = solve(initial=still, domain=(-5, 5), t_max=2000, tolerance=1e-8, samples=3)
    assert field(run)[0, 1, 1] == pytest.approx(still(0, 0, t=2000), abs=1e-8)


def test_snapshots_fall_at_their_times_and_nt_only_says_how_often_to_record():
    times = [0, 0.1, 0.2, 0.3, 0.4, np.pi / 4]
    options = {"initial": packet, "potential": bump, "t_max": 1, "tolerance": 1e-6}
    seldom, often = (solve(**options, snapshots=times, nt=nt, samples=40) for nt in (3, 1001))
    assert seldom.snapshot.values.tolist() == often.snapshot.values.tolist() == [*times, 1]
    assert misfit(seldom, field(often)) < 2e-6
    for name in ("energy", "outflow"):
        np.testing.assert_allclose(seldom[name], often[name][..., ::500], atol=4e-6)


def test_the_energy_is_right_at_every_recorded_time():
    run = solve(profile="HG-IIB", speed=7, t_max=3, nt=500, tolerance=1e-7)
    assert run.max_error <= run.error_estimate <= 1e-7
    np.testing.assert_allclose(run.energy, run.energy_exact, atol=2e-7)


@pytest.mark.parametrize("unit", [1e-3, 1e-9, 1e3])
def test_units_do_not_matter(unit):
    def run_in(unit):
        return solve(
            initial=lambda a, b: packet(a / unit, b / unit) / unit,
            potential=lambda a, b: bump(a / unit, b / unit) / unit**2,
            domain=np.multiply([(-7, 9), (-8, 7)], unit),
            t_max=0.7 * unit**2,
            nt=8,
            tolerance=1e-5,
        )

    plain, scaled = run_in(1), run_in(unit)
    for choice in ("points", "pade_order", "time_order"):
        np.testing.assert_array_equal(scaled.attrs[choice], plain.attrs[choice])
    assert scaled.time_step == pytest.approx(plain.time_step * unit**2, rel=1e-9, abs=0)
    np.testing.assert_allclose(field(scaled) * unit, field(plain), atol=1e-8)


@pytest.mark.parametrize("options", [{"tolerance": 1e-8}, {"points": 128}], ids=str)
def test_even_samples_and_quadrature_weights(options):
    options = options | {"initial": FREE, "t_max": 0.8, "snapshots": [0], "domain": (-7, 9)}
    nodal, even = solve(**options), solve(**options, samples=(90, 101))
    np.testing.assert_allclose(even.x2, np.linspace(-7, 9, 101), atol=1e-14)
    for run in nodal, even:
        assert misfit(run, closed_form(run, FREE)) < 2e-8
        assert (weights_of(run) * abs(field(run)[0]) ** 2).sum() == pytest.approx(0.6 * np.pi)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"points": 48}, "more than the 48 × 48 points allowed"),
        ({"domain": [(-7, 4.7), (-7, 7)]}, "does not vanish at the boundary"),
        (
            {"initial": FREE(*np.ix_(*[np.linspace(-10, 10, 64)] * 2))},
            "samples of the initial field are too coarse",
        ),
    ],
    ids=["points", "cut off", "resampled"],
)
def test_a_tolerance_out_of_reach_gives_the_figure_and_the_cause(options, cause):
    with pytest.warns(AccuracyWarning, match=cause) as caught:
        run = solve(
            **{"initial": FREE, "t_max": 1, "snapshots": [0, 0.1], "tolerance": 1e-8} | options
        )
    figure = float(re.search(r"about (\S+),", str(caught[0].message))[1])
    assert figure == pytest.approx(run.error_estimate.item(), rel=0.06)
    assert 1e-8 < misfit(run, closed_form(run, FREE)) < run.error_estimate
    assert cause in run.warnings
    assert max(run.points) <= options.get("points", 2048)


def test_an_endless_run_is_given_up_early():
    options = {"potential": "-20*exp(-x^2 - y^2)", "nonlinearity": 1, "t_max": 1e6}
    with pytest.warns(AccuracyWarning, match="too many steps"):
        assert solve(initial=FREE, tolerance=1e-6, **options).error_estimate > 0.1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"pade_order": 30}, "pade_order: cannot be given beside the tolerance"),
        ({"pade_scale": "auto"}, "pade_scale: cannot be given beside the tolerance"),
        ({"method": "TBC-NP-TR"}, "tolerance: needs the method TBC-NP-EXP"),
        ({"tolerance": 1e-11}, "from 1e-10 to 0.1"),
        ({"tolerance": 0}, "from 1e-10 to 0.1"),
    ],
)
def test_what_cannot_go_with_a_tolerance_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(**{"initial": FREE, "tolerance": 1e-6} | options)


def test_show_prints_the_estimate_and_what_was_chosen(tbc):
    assert tbc("solve --profile CG-IIA --speed 9 --tolerance 1e-5 --output run.nc") == (0, "")
    rows = {line[:16].strip(): line[17:] for line in tbc("show run.nc")[1].splitlines()}
    assert float(rows["maximum error"].split()[0]) < float(rows["error estimate"]) < 1e-5
    assert {"points", "pade_order", "tolerance"} <= rows.keys()
    sides = [float(rows[f"outflow {side}"]) for side in ("x1-", "x1+", "x2-", "x2+")]
    assert sum(sides) + float(rows["energy left"]) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    "potential",
    ["-8*exp(-(x - sin(4*t)/2)^2/2)", "(5 - 2*i)*exp(-x^2)"],
    ids=["driven", "absorbing"],
)
def test_nt_changes_no_choice_and_the_series_between_steps_are_right(potential):
    options = {"dimensions": 1, "initial": "exp(-x^2 + 2*i*x)", "domain": (-7, 7), "t_max": 3}
    seldom, often = (solve(**options, potential=potential, nt=nt) for nt in (301, 3001))
    np.testing.assert_array_equal(field(seldom), field(often))
    assert seldom.error_estimate == often.error_estimate
    # A snapshot ends a step, so its energy is not interpolated.
    times = often.time[37::149].values
    kept = solve(**options, potential=potential, snapshots=[0, *times], tolerance=1e-9)
    norms = abs(field(kept)) ** 2 @ weights_of(kept)
    np.testing.assert_allclose(often.energy[37::149], norms[1:-1] / norms[0], atol=2e-6)
    if "*i" not in potential:
        np.testing.assert_allclose(often.energy + often.outflow.sum("side"), 1, atol=2e-6)


@pytest.mark.parametrize("height", [0, 150])
def test_a_fast_packet_is_solved_for_its_envelope_and_stored_whole(height):
    initial = packets([(1, [(-2, 1, 40), (1, 1, -25)])])

    def hill(x1, x2):
        return height * np.exp(-(x1**2) - x2**2)

    options = {"domain": (-6.5, 6), "t_max": 0.1, "snapshots": [0, 0.03, 0.07], "tolerance": 1e-6}
    run = solve(initial=initial, potential=hill, **options)
    assert np.diff(run.x1).max() < np.pi / 45
    truth = LargeBox([12, 10], [432, 256]).truth(run, initial, hill, 1e-3)
    assert misfit(run, truth) <= run.error_estimate <= 1e-6


def test_a_fast_packet_that_is_sent_back_keeps_its_whole_grid():
    """The grating is too weak to slow the packet, and its period reflects it."""
    initial = packets([(1, [(-4, 1, 30)])])

    def grating(x):
        return 20 * np.cos(60 * x) * np.exp(-(x**2))

    options = {"dimensions": 1, "t_max": 0.12, "snapshots": 0, "tolerance": 1e-4}
    run = solve(initial=initial, potential=grating, **options)
    truth = LargeBox([16], [1536]).truth(run, initial, grating, 1e-4)
    assert misfit(run, truth) <= run.error_estimate <= 1e-4


def test_the_estimate_is_the_sum_of_its_parts_and_show_prints_them(tbc):
    command = "solve --dimensions 1 --initial exp(-x^2) --potential exp(-x^2)*cos(t) --output a.nc"
    assert tbc(command) == (0, "")
    rows = {line[:16].strip(): line[17:] for line in tbc("show a.nc")[1].splitlines()}
    parts = [float(rows[f"from {part}"]) for part in ("space", "boundary", "time", "input")]
    assert sum(parts) == pytest.approx(float(rows["error estimate"]), rel=0.01)
    assert min(parts[:3]) > parts[3]
    assert rows["propagator"] == "splitting"


def test_a_long_solve_says_so_at_the_start_without_a_terminal(tmp_path):
    command = [*TBC, "solve", "--initial", "exp(-x^2 - y^2)", "--potential=-9*exp(-x^2 - y^2)"]
    command += ["--nonlinearity", "0.1", "--domain", "-6", "6"]
    command += ["--t-max", "300", "--tolerance", "1e-4", "--output", tmp_path / "run.nc"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as solver:
        line = solver.stderr.readline()
        is_running = solver.poll() is None
        solver.kill()
    assert re.fullmatch(r"This solve is expected to take about \d+ (s|minutes)\.\n", line)
    assert is_running
