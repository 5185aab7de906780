"""A uniform force, against closed forms and a very large box in the user's own frame."""

import numpy as np
import pytest
from scipy import integrate, special

from schrodinger_tbc import AccuracyWarning, InputError, solve
from tests.oracles import (
    LargeBox,
    closed_form,
    gaussian,
    gaussian_transform,
    misfit,
    reflectionless_well,
)

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")


def falling(x, t, force, k=0.0):
    """From exp(−x² + ikx), under a constant force."""
    turn = force * t * x - force**2 * t**3 / 3
    return np.exp(1j * turn) * gaussian(x - force * t**2, t, 0, 1, k)


def beyond(x, t, centre):
    """The share of that packet's squared norm which lies above x."""
    return special.erfc((x - centre) / np.sqrt((1 + 16 * t**2) / 2)) / 2


def test_a_packet_rises_out_of_the_box_and_falls_back_through_it():
    k = np.linspace(-18, -2, 90)
    run = solve(
        dimensions=1,
        domain=(-8, 5),
        initial="exp(-x^2 + 6*i*x)",
        force=-8,
        t_max=2,
        snapshots=[0, 0.7, 1.5],
        tolerance=1e-8,
        wavenumbers=k,
        observables={"low": "x < 1"},
        overlaps={"bell": "exp(-2*x^2)"},
    )
    t = run.time.values
    above, middle, below = (beyond(x, t, 12 * t - 8 * t**2) for x in (5, 1, -8))
    assert run.x1[[0, -1]].values.tolist() == [-8, 5]
    assert misfit(run, closed_form(run, lambda x, t: falling(x, t, -8, 6))) < 1e-8
    assert abs(run.outflow - [1 - below, above]).max() < 2e-8
    assert abs(run.energy - below + above).max() < 2e-8
    assert abs(run.expectation[0] - below + middle).max() < 2e-8
    x = np.linspace(-5, 5, 801)
    right = integrate.trapezoid(np.exp(-2 * x**2) * falling(x, t[:, None], -8, 6), x)
    right /= (np.pi**2 / 8) ** 0.25
    assert abs(run.overlap_real[0] + 1j * run.overlap_imag[0] - right).max() < 1e-8
    right = np.exp(32j * (k + 16) - 512j / 3) * gaussian_transform(k + 16, 2, 0, 1, 6)
    assert abs(run.fourier_real + 1j * run.fourier_imag - right).max() < 1e-8


@pytest.mark.parametrize("forces", [(3, 0), (3, -2), (0, 2, -3)])
def test_it_falls_in_any_dimension(forces):
    count, t_max = len(forces), 1.5 if len(forces) == 2 else 0.9
    run = solve(
        dimensions=count,
        domain=(-4.5, 4.5),
        initial=lambda *x: np.exp(-sum(y**2 for y in x)),
        force=forces,
        t_max=t_max,
        nt=7,
        snapshots=[0, 0.8],
    )

    def solution(*x, t):
        return np.prod(np.broadcast_arrays(*map(falling, x, [t] * count, forces)), axis=0)

    assert misfit(run, closed_form(run, solution)) < 1e-6
    t = np.linspace(0, t_max, 6001)
    above = np.array([[beyond(x, t, f * t**2) for x in (-4.5, 4.5)] for f in forces])
    within = above[:, 0] - above[:, 1]
    assert abs(run.energy - within.prod(axis=0)[::1000]).max() < 2e-6
    # Along one axis it leaves as on a line, as far as it is still within the box along the others.
    for axis in range(count):
        rest = np.delete(within, axis, 0).prod(axis=0)
        left = np.diff(above[axis]) * [[-1], [1]] @ (rest[1:] + rest[:-1]) / 2
        assert run.outflow[2 * axis : 2 * axis + 2, -1].values == pytest.approx(left, abs=2e-6)


def pulse(t):
    return 1.5 * np.sin(3 * t) * np.sin(np.pi * t / (2 * np.pi)) ** 2 * (t < 2 * np.pi)


@pytest.mark.parametrize(
    ("force", "phases"),
    [
        (pulse, [lambda t, n=n: pulse(t + n) for n in range(7)]),
        ("2*(t < 1) - 2*(1 < t < 2)", [lambda t, f=f: f for f in (2, -2, 0, 0)]),
    ],
    ids=["smooth", "square"],
)
def test_a_well_in_a_pulse(force, phases):
    """Each of the phases is the force in one unit of time."""
    run = solve(
        dimensions=1,
        domain=(-18, 18),
        initial="mode(0)",
        potential="-2*sech(x)^2",
        force=force,
        t_max=len(phases),
        nt=len(phases) + 1,
        snapshots=np.arange(len(phases)),
        overlaps={"ground": "mode(0)"},
        wavenumbers=np.linspace(-5, 5, 41),
    )
    box, ground = LargeBox([200], [2048]), lambda x: 0.5**0.5 / np.cosh(x)
    fields = [ground(box.axes[0])]
    for f in phases:

        def potential(x, t, f=f):
            return -2 / np.cosh(x) ** 2 - f(t) * x

        fields += box.evolve(lambda _, u=fields[-1]: u, potential, [1], 5e-3, moves=True)
    assert misfit(run, [box.at(u, [run.x1.values]) for u in fields]) < 1e-6
    right = np.array(fields) @ ground(box.axes[0]) * 400 / 2048
    assert abs(run.overlap_real[0] + 1j * run.overlap_imag[0] - right).max() < 1e-6
    right = np.exp(-1j * np.outer(run.k1, box.axes[0])) @ fields[-1] * 400 / 2048
    assert abs(run.fourier_real + 1j * run.fourier_imag - right / (2 * np.pi) ** 0.5).max() < 1e-6
    assert run.outflow[:, -1].sum() > 1e-4
    assert abs(run.energy + run.outflow.sum("side") - 1).max() < 2e-6


def test_the_photoelectron_spectrum_is_the_share_in_each_scattering_state():
    well, states, (_, ground) = reflectionless_well(1)
    k, box = np.linspace(1, 3, 60), LargeBox([120], [1024])
    options = {"dimensions": 1, "domain": (-13, 13), "t_max": 40, "tolerance": 1e-4}
    run = solve(**options, initial=ground, potential=well, force=pulse, energies=k**2)
    (u,) = box.evolve(ground, lambda x, t: well(x) - pulse(t) * x, [2 * np.pi], 0.01, moves=True)
    for side, sign in enumerate([-1, 1]):
        amplitudes = states(sign * k[:, None], box.axes[0]).conj() @ u * 240 / 1024
        right = abs(amplitudes) ** 2 / (2 * np.pi) / (2 * k)
        assert abs(run.outflow_spectrum[side] - right).max() < 2e-4 < right.max() / 50


def test_a_ball_bounces_on_a_wall():
    """Airy's function is its ground state."""
    (zero,), *_ = special.ai_zeros(1)
    options = {"dimensions": 1, "domain": (0, 14), "edges": "wall,open", "snapshots": [0]}
    run = solve(**options, initial=lambda x: special.airy(x + zero)[0], force=-1, t_max=2)

    def solution(x, t):
        return special.airy(x + zero)[0] * np.exp(1j * zero * t)

    assert misfit(run, closed_form(run, solution)) < 1e-6


def test_beyond_the_open_end_of_an_axis_with_a_wall_the_ramp_is_levelled_and_that_is_said():
    options = {"dimensions": 1, "domain": (0, 12), "edges": "wall,open", "outside": "level"}
    with pytest.warns(AccuracyWarning, match="goes on changing beyond x1"):
        solve(**options, initial="exp(-(x - 6)^2 + 3*i*x)", force=-1, t_max=4, tolerance=1e-3)


def test_bloch_oscillations_on_a_periodic_axis():
    """A weak force takes the lowest band's state round the zone, and back to its density."""
    ring = {"dimensions": 1, "domain": (0, np.pi), "edges": "periodic", "potential": "8*cos(2*x)"}
    options = {"initial": "mode(0)", "observables": {"shape": "cos(2*x)"}, "tolerance": 1e-5}
    run = solve(**ring, **options, force=0.2, t_max=10)
    assert abs(run.energy - 1).max() < 2e-5
    assert 1e-4 < np.ptp(run.expectation.values) < 0.02


def test_a_ramp_in_the_potential_points_to_the_force():
    with pytest.warns(AccuracyWarning, match="exact if it is given as `force`"):
        solve(dimensions=1, initial="exp(-x^2)", potential="-3*x", t_max=3, tolerance=1e-3)


def test_a_levelled_tail_earns_its_warning_under_a_force_too():
    options = {"dimensions": 1, "initial": "exp(-x^2)", "t_max": 3, "tolerance": 1e-3}
    with pytest.warns(AccuracyWarning, match="goes on changing beyond"):
        solve(**options, potential="x^2/8", domain=(-5, 5), force="sin(3*t)")


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"force": 50, "t_max": 100}, "makes the run too large"),
        ({"force": "x*t"}, "force.x1: .*unknown name 'x'"),
        ({"force": "i*t"}, "must be real"),
        ({"force": "1/(t - 0.3)^2"}, "force"),
        ({"force": [1, 2]}, "for each axis of a 1D problem"),
        ({"force": 1, "domain": (-1, 1)}, "must vanish at the boundary"),
    ],
)
def test_bad_input_is_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        solve(**{"dimensions": 1, "initial": "exp(-x^2)", "t_max": 1} | options)
