"""Walls, guides, sharp edges, 1D and 3D, each against a solution from elsewhere."""

import warnings

import numpy as np
import pytest
from scipy import special

from schrodinger_tbc import AccuracyWarning, InputError, RunError, solve
from tests import oracles
from tests.oracles import LargeBox, closed_form, gaussian, misfit, packets

pytestmark = pytest.mark.filterwarnings("error")
INCOMING = {"dimensions": 1, "initial": lambda x: gaussian(x, 0, -20, 4, 3), "domain": (-38, 14)}
STILL = packets([(1, [(0, 1, 0)] * 2)])


def assert_meets(run, truth):
    error, estimate = misfit(run, truth), run.error_estimate.item()
    assert max(error, estimate) <= run.tolerance
    assert error <= estimate + 1e-12


def assert_owns_up(run, truth):
    error = misfit(run, truth)
    assert error <= run.error_estimate
    assert run.error_estimate <= run.tolerance or "was not reached" in run.warnings
    return error


def quietly(**options):
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        return solve(**options)


def incoming_average(transmission):
    k = np.linspace(0.01, 6, 60001)
    return np.average(transmission(k), weights=np.exp(-8 * (k - 3) ** 2))


def eckart(k, height=9):
    rising = np.sinh(np.pi * k) ** 2
    return rising / (rising + np.cosh(np.pi * np.sqrt(height - 0.25)) ** 2)


def smooth_step(k, height=-6):
    """Of height/(1 + e^{−4x}): Landau and Lifshitz, Quantum Mechanics, §25."""
    q = np.sqrt(k**2 - height)
    return 1 - (np.sinh(np.pi * (k - q) / 4) / np.sinh(np.pi * (k + q) / 4)) ** 2


BARRIER, BARRIER_STATES, BARRIER_AMPLITUDE = oracles.rectangular_barrier(10, 0.5)


@pytest.mark.parametrize("nt", [2, 256])
@pytest.mark.parametrize(
    ("potential", "transmission"),
    [
        (lambda x: 9 / np.cosh(x) ** 2, eckart),
        (lambda x: -6 * special.expit(4 * x), smooth_step),
        (
            lambda x: -6.0 * (x > 0),
            lambda k: 4 * k * np.hypot(k, 6**0.5) / (k + np.hypot(k, 6**0.5)) ** 2,
        ),
        (BARRIER, lambda k: abs(BARRIER_AMPLITUDE(k)) ** 2),
    ],
    ids=["Eckart", "smooth step", "sharp step", "rectangle"],
)
def test_the_outflow_is_the_transmission(potential, transmission, nt):
    run = solve(**INCOMING, potential=potential, t_max=200, nt=nt, tolerance=1e-7)
    through = incoming_average(transmission)
    assert run.side.values.tolist() == ["x1-", "x1+"]
    np.testing.assert_allclose(run.outflow[:, -1], [1 - through, through], atol=2e-7)


@pytest.mark.parametrize("absorption", [0, 0.5])
def test_each_sides_outflow_at_each_time(absorption):
    potential = f"-{absorption}*i*t" if absorption else None
    axes, domain = [(1, 1.2, 3), (-0.5, 1, -1)], [(-6, 8), (-6, 5)]
    options = {"domain": domain, "t_max": 3, "nt": 7, "tolerance": 1e-7}
    run = solve(initial=packets([(1, axes)]), potential=potential, **options)
    t = np.linspace(0, 3, 60001)

    def beyond(x, centre, width, k):
        return special.erfc(2**0.5 * (x - centre - 2 * k * t) / np.hypot(width, 4 * t / width)) / 2

    shares = [[beyond(x, *axis) for x in ends] for axis, ends in zip(axes, domain, strict=True)]
    for axis, (low, high) in enumerate(shares):
        across = np.subtract(*shares[1 - axis])
        for sign, left in (("-", 1 - low), ("+", high)):
            kept = across * np.exp(-absorption * t**2)
            expected = np.r_[0, np.cumsum(np.diff(left) * (kept[1:] + kept[:-1]) / 2)]
            found = run.outflow.sel(side=f"x{axis + 1}{sign}")
            np.testing.assert_allclose(found, expected[::10000], atol=2e-7)


def test_a_wave_leaves_on_a_slope_that_levels_off_outside():
    initial = packets([(1, [(0, 1, 1)])])
    options = {"dimensions": 1, "domain": (-6, 6), "t_max": 2, "snapshots": [0, 1, 1.5]}
    run = solve(initial=initial, potential="-2*x", outside="level", tolerance=1e-5, **options)
    assert run.energy[-1] < 0.2
    truth = LargeBox([32], [12288]).truth(run, initial, lambda x: -2 * x.clip(-6, 6), 5e-4)
    assert_meets(run, truth)


def test_samples_of_a_potential_keep_their_last_values():
    x = np.linspace(-9, 9, 400)
    sampled = {"x": x, "V": -6 * special.expit(4 * x)}
    run = solve(**INCOMING, potential=sampled, t_max=60)
    assert run.outflow[1, -1] == pytest.approx(incoming_average(smooth_step), abs=2e-6)


def test_a_coherent_state_in_a_harmonic_channel():
    def solution(x1, x2, t=0.0):
        q, p = 1.5 * np.cos(2 * t), -1.5 * np.sin(2 * t)
        across = np.exp(-((x2 - q) ** 2) / 2 + 1j * (p * x2 - p * q / 2 - t))
        return gaussian(x1, t, -2, 1.2, 2) * across

    options = {"domain": (-8, 8), "t_max": 4, "snapshots": [0, 1, 2, 3], "tolerance": 1e-7}
    run = solve(initial=solution, potential=lambda x1, x2: x2**2, **options)
    assert_meets(run, closed_form(run, solution))


@pytest.mark.parametrize(
    "guide",
    [
        lambda x1, x2: -8 * np.exp(-((x2 - np.tanh(x1 + 1) * np.exp(-((x1 / 5) ** 8))) ** 2)),
        lambda x1, x2: (-8 - 1j * np.exp(-(x1**2))) * np.exp(-(x2**2)),
        lambda x1, x2, t: -8 * np.exp(-((x2 - 0.4 * np.sin(5 * t)) ** 2)),
    ],
    ids=["bent", "lossy", "moving"],
)
def test_a_guide_that_leaves_the_box(guide):
    initial, moves = packets([(1, [(-1, 1.3, 2.5), (0, 0.9, 0)])]), guide.__code__.co_argcount > 2
    options = {"domain": [(-8, 8), (-6, 6)], "t_max": 1.5, "snapshots": [0, 1], "nt": 16}
    run = solve(initial=initial, potential=guide, tolerance=1e-5, **options)
    assert run.outflow.sel(side="x1+")[-1] > 0.1
    assert_meets(run, LargeBox([28, 20], [320, 216]).truth(run, initial, guide, 0.02, moves=moves))


def test_a_potential_that_is_switched_on():
    solution = packets([(1, [(0, 1, 1)])])
    run = solve(
        dimensions=1, initial=solution, potential=lambda x, t: 7.0 * (t > 0.3), t_max=1, snapshots=0
    )
    first, last = closed_form(run, solution)
    assert_meets(run, [first, last * np.exp(-4.9j)])


@pytest.mark.parametrize("form", ["function", "samples", "plane"])
def test_a_rectangular_barrier(form):
    initial, times = packets([(1, [(-5, 1.5, 3)])]), [0, 0.5, 1, 1.5]
    options = {"domain": (-11, 9), "t_max": 1.5, "snapshots": times, "tolerance": 1e-3}
    if form == "plane":
        run = solve(
            initial=lambda a, b: initial(a) * gaussian(b, 0, 0, 2, 0),
            potential=lambda a, b: BARRIER(a),
            **options,
        )
    else:
        x = np.arange(-2 + 1e-4, 2, 2e-4)
        potential = BARRIER if form == "function" else {"x": x, "V": BARRIER(x)}
        run = solve(dimensions=1, initial=initial, potential=potential, **options)
    truth = oracles.expansion(BARRIER_STATES, initial, run.x1.values, times, 12)
    if form == "plane":
        truth = truth[..., None] * gaussian(run.x2.values, np.c_[times][..., None], 0, 2, 0)
    assert_meets(run, truth)


@pytest.mark.parametrize("resolution", [{"tolerance": 1e-3}, {"points": 96}], ids=str)
def test_a_wall_thinner_than_the_spacing(resolution):
    wall, states, amplitude = oracles.rectangular_barrier(200, 0.025)
    assert abs(amplitude(3.0)) ** 2 == pytest.approx(0.24, abs=0.01)
    initial, times = packets([(1, [(-5, 1.5, 3)])]), [0, 0.8, 1.6]
    run = quietly(
        initial=lambda a, b: initial(a) * gaussian(b, 0, 0, 2, 0),
        potential=lambda a, b: wall(a),
        domain=(-11, 11),
        t_max=1.6,
        nt=3,
        snapshots=times,
        **resolution,
    )
    along = oracles.expansion(states, initial, run.x1.values, times, 12)
    across = gaussian(run.x2.values, np.c_[times], 0, 2, 0)
    assert misfit(run, along[..., None] * across[:, None]) < 1e-3


@pytest.mark.parametrize("form", ["function", "mask"])
def test_the_mode_of_a_step_index_fibre(form):
    mode, x = oracles.fibre_mode(12), np.linspace(-4.5, 4.5, 700)

    def core(x1, x2):
        return -12.0 * (x1**2 + x2**2 < 1)

    potential = core if form == "function" else core(x[:, None], x)
    options = {"domain": (-4.5, 4.5), "t_max": 1, "snapshots": [0, 0.5], "tolerance": 1e-2}
    run = solve(initial=mode, potential=potential, **options)
    assert_meets(run, closed_form(run, mode))


def mirrored(normal):
    """A packet less its image in the wall normal · x = 0, where normal · x is negative."""

    def solution(x1, x2, t=0.0):
        depth, along = normal[0] * x1 + normal[1] * x2, normal[0] * x2 - normal[1] * x1
        pair = gaussian(depth, t, -3, 0.9, 2) - gaussian(-depth, t, -3, 0.9, 2)
        return pair * gaussian(along, t, 0, 1.1, 1) * (depth <= 0)

    return solution


@pytest.mark.parametrize(
    ("edges", "normal", "domain"),
    [
        (["open,wall", "open"], (1, 0), [(-8, 0), (-6, 6)]),
        (["open", "wall,open"], (0, -1), [(-6, 6), (0, 8)]),
    ],
)
def test_the_image_in_a_wall_at_an_end(edges, normal, domain):
    solution = mirrored(normal)
    options = {"t_max": 3, "snapshots": [0, 0.7, 1.5], "tolerance": 1e-8}
    run = solve(initial=solution, edges=edges, domain=domain, **options)
    assert_meets(run, closed_form(run, solution))
    assert run.outflow[:, -1].values.tolist().count(0) == 1


@pytest.mark.parametrize("normal", [(1, 0), (0.8, 0.6)], ids=["straight", "oblique"])
def test_the_image_in_a_wall_of_height_a_million(normal):
    solution = mirrored(normal)
    run = quietly(
        initial=solution,
        potential=lambda a, b: 1e6 * (normal[0] * a + normal[1] * b > 0),
        domain=[(-6.5, 4), (-6, 5)],
        t_max=0.8,
        snapshots=[0, 0.5],
        tolerance=0.05,
    )
    assert assert_owns_up(run, closed_form(run, solution)) < 0.05


def test_a_field_cut_by_a_hard_aperture():
    options = {"dimensions": 1, "domain": (-4, 4), "t_max": 1, "snapshots": [0, 0.01, 0.1]}
    with pytest.warns(AccuracyWarning, match="not reached"):
        run = solve(initial=oracles.aperture, tolerance=1e-3, points=400, samples=2**14, **options)
    assert assert_owns_up(run, closed_form(run, oracles.aperture)) < 0.06


def test_the_talbot_effect():
    """A grating of period 1 is shifted by half of it at t = 1/4π, and returns at twice that."""

    def solution(x1, x2, t=0.0):
        return gaussian(x1, t, 0, 0.4, 5) * np.exp(3 * np.cos(2 * np.pi * (x2 - 2 * np.pi * t)))

    talbot = 1 / (2 * np.pi)
    options = {"domain": [(-2, 2), (0, 1)], "t_max": talbot, "snapshots": [0, talbot / 2]}
    run = solve(initial=solution, edges=["open", "periodic"], tolerance=1e-8, samples=50, **options)
    assert run.x2[-1] == pytest.approx(0.98)
    assert_meets(run, closed_form(run, solution))


@pytest.mark.parametrize("resolution", [{}, {"points": (72, 64, 56)}], ids=str)
def test_a_gaussian_in_three_dimensions(resolution):
    solution = packets([(1, [(1, 1.3, 2), (0, 1.1, -1), (-0.5, 1.2, 0)])])
    options = {"domain": [(-6, 7), (-5, 5), (-6, 5)], "t_max": 2, "snapshots": [0, 1], "nt": 5}
    run = solve(dimensions=3, initial=solution, **options, **resolution)
    assert run.u_real.dims == ("snapshot", "x1", "x2", "x3")
    assert run.attrs.get("tolerance") == (None if resolution else 1e-6)
    assert misfit(run, closed_form(run, solution)) < 1e-6


def test_scattering_in_three_dimensions():
    initial = packets([(1, [(-1, 1.3, 1), (0.3, 1.3, 0), (0, 1.3, 0)])])

    def bump(x1, x2, x3):
        return 3 * np.exp(-(x1**2 + x2**2 + x3**2) / 2)

    options = {"domain": (-5.5, 5.5), "t_max": 0.8, "snapshots": 0, "nt": 3, "tolerance": 1e-3}
    run = solve(dimensions=3, initial=initial, potential=bump, **options)
    assert_meets(run, LargeBox([12] * 3, [60] * 3).truth(run, initial, bump, 0.1))


SOLITON = {"dimensions": 1, "nonlinearity": -2, "domain": (-20, 20)}


def test_a_soliton_inside_the_box():
    solution = oracles.soliton(2, -2)
    run = solve(initial=solution, t_max=2, snapshots=[0, 1], **SOLITON)
    assert_meets(run, closed_form(run, solution))


@pytest.mark.parametrize("speed", [2, 5, 10])
def test_a_soliton_that_crosses_the_boundary_raises_the_estimate(speed):
    solution, t_max = oracles.soliton(speed), 30 / speed
    with pytest.warns(AccuracyWarning, match="strong wave crosses the boundary"):
        run = solve(initial=solution, t_max=t_max, snapshots=np.linspace(0, t_max, 31), **SOLITON)
    assert assert_owns_up(run, closed_form(run, solution)) > run.error_estimate / 10


@pytest.mark.parametrize("resolution", [{"tolerance": 1e-3}, {"points": 96}], ids=str)
def test_a_collapse_ends_with_a_message(resolution):
    with pytest.raises(RunError, match=r"collapses near t = 0\.0"):
        quietly(initial=STILL, nonlinearity=-40, domain=(-5, 5), t_max=0.5, **resolution)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *[
            ({"method": "TBC-NP-TR", name: value}, f"{name}: needs the method TBC-NP-EXP")
            for name, value in {"dimensions": 1, "edges": "wall", "nonlinearity": 1}.items()
        ],
        ({"edges": "periodic,open"}, "both ends or at neither"),
        ({"edges": ["wall"] * 3}, "each of the 2 axes"),
        ({"edges": "wall", "domain": (-2, 2)}, "must vanish at the boundary"),
        ({"dimensions": 3, "points": 512, "pade_order": 1000}, "GB of memory"),
        ({"dimensions": 3, "points": 513}, "at most 512"),
        ({"dimensions": 4}, "from 1 to 3"),
    ],
)
def test_what_cannot_be_solved_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(initial=STILL, **options)
