"""A V that goes on outside the box, and a constant force, against closed forms."""

import numpy as np
import pytest
from scipy import special

from schrodinger_tbc import AccuracyWarning, InputError, RunError, modes, solve
from tests.mode_oracles import check_eigenvalues, eigenvalues
from tests.oracles import check_field, spreading_packet

pytestmark = pytest.mark.filterwarnings("error")
LINE = {"dimensions": 1, "outside": "continue"}
ZEROS, EXTREMA = (-each for each in special.ai_zeros(3)[:2])


@pytest.mark.parametrize(
    ("potential", "domain", "right"),
    [
        ("-6*sech(x)^2", (-1, 1), [-4, -1]),
        ("x^2", (-1, 1), 2 * np.arange(6) + 1),
        (lambda x: (1 - 0.3j) * x**2, (-2, 2), [(1 - 0.3j) ** 0.5]),
        ("abs(x)", (-1, 1), np.sort([*ZEROS, *EXTREMA])[:4]),
        ("abs(x + i)^2", (-1, 1), [2, 4]),
        ("16*(exp(-2*x) - 2*exp(-x))", (-1, 2), -((3.5 - np.arange(3)) ** 2)),
        ("-24*exp(2*x)/(1 + exp(2*x))^2", (-1, 1), [-4, -1]),
        ("where(x > 0, x^2, inf)", (-1, 1), [3, 7]),
    ],
)
def test_bound_states_in_a_box_that_holds_little_of_them(potential, domain, right):
    found = modes(**LINE, potential=potential, domain=domain, count=len(right), tolerance=1e-9)
    check_eigenvalues(found, right)


def test_a_plane_with_tails_has_its_degenerate_states():
    found = modes(
        potential="x^2 + y^2", outside="continue", domain=(-1, 1), count=3, tolerance=1e-4
    )
    check_eigenvalues(found, [2, 4, 4])
    assert found.threshold == np.inf


def test_a_well_beyond_the_box_keeps_its_states():
    problem = {"potential": "-3*exp(-x^2) - exp(-(x - 9)^2)", "count": 3, "tolerance": 1e-8}
    whole = modes(dimensions=1, domain=(-8, 18), **problem)
    assert eigenvalues(modes(**LINE, domain=(-5, 5), **problem)) == pytest.approx(
        eigenvalues(whole), abs=1e-8
    )
    with pytest.raises(RunError, match="outside the box"):
        modes(**LINE, potential="x^2", force=20, domain=(-2, 2))


def test_a_resonance_does_not_depend_on_where_the_tail_begins():
    problem = {"potential": "x^2 - 0.2*x^3", "near": 1, "tolerance": 1e-10}
    small, large = (modes(**LINE, **problem, domain=box) for box in [(-1, 1), (-5, 8)])
    check_eigenvalues(small, eigenvalues(large), large.eigenvalue_error.item())
    assert (small.threshold, small.eigenvalue_imag < -1e-5) == (-np.inf, True)


def test_a_force_against_a_wall_binds():
    found = modes(dimensions=1, domain=(0, 1), edges="wall,open", force=-1, count=3, tolerance=1e-9)
    check_eigenvalues(found, ZEROS)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_stark_resonance(sign):
    atom = {"potential": "-1/sqrt(x^2 + 2)", "units": "atomic", "domain": (-6, 6)}
    found = modes(**LINE, **atom, force=sign * 0.06, tolerance=1e-9)
    check_eigenvalues(found, [-0.5284616062 - 0.0027639939j], 1e-10)


def test_without_a_target_a_force_picks_the_lower_of_two_wells():
    wells = {"potential": "-40*(1.5 < abs(x) < 2.5)", "dimensions": 1, "domain": (-3, 3)}
    level = modes(**wells, count=2, edges="wall").eigenvalue_real.mean().item()
    with pytest.warns(AccuracyWarning, match="the loss of mode 0 has no right digit"):
        found = modes(**wells, force=3)
    assert found.eigenvalue_real.item() == pytest.approx(level - 6, abs=0.05)


def test_a_bent_slab():
    beam = {"units": {"wavelength": "1.55 um", "index": 1.45}, "dimensions": 1, "domain": (-4, 4)}
    found = modes(**beam, index="where(abs(x) < 2, 1.46, 1.444)", bend_radius=400, tolerance=1e-8)
    index = found.effective_index_real.item() + 1j * found.effective_index_imag.item()
    assert index == pytest.approx(1.45713767 + 7.0106e-4j, abs=1e-8)


def test_light_in_a_bend_fades_at_the_rate_of_its_mode():
    slab = {"index": "where(abs(x) < 2, 1.46, 1.444)", "bend_radius": 400, "dimensions": 1}
    slab["units"] = {"wavelength": "1.55 um", "index": 1.45}
    run = solve(**slab, initial="mode(0)", domain=(-14, 14), t_max=900, nt=4, tolerance=1e-3)
    loss = 10 * np.log10(run.energy[2] / run.energy[3]).item() / 300
    assert loss == pytest.approx(modes(**slab, domain=(-4, 4)).loss.item(), rel=1e-2)


def test_a_packet_swings_out_of_the_box_and_back():
    def coherent(x, t):
        place, k = 6 * np.sin(2 * t), 6 * np.cos(2 * t)
        return np.exp(-((x - place) ** 2) / 2 + 1j * k * (x - place / 2) - 1j * t)

    times = {"t_max": 1.7, "snapshots": [0.8], "tolerance": 1e-6}
    run = solve(**LINE, potential="x^2", initial="exp(-x^2/2 + 6*i*x)", domain=(-6, 6), **times)
    check_field(run, coherent)
    assert run.energy.min() < 0.6 and run.energy[-1] > 0.999


@pytest.mark.parametrize("given", [{"potential": "-2*x"}, {"force": 2, "mass": 1}])
def test_a_packet_goes_up_a_ramp_and_comes_back(given):
    def falling(x, t):
        return spreading_packet(x - 2 * t**2, t, -4) * np.exp(2j * t * x - 4j * t**3 / 3)

    times = {"t_max": 4, "snapshots": [1, 2], "tolerance": 1e-5}
    check_field(
        solve(**LINE, **given, initial="exp(-x^2 - 4*i*x)", domain=(-5, 5), **times), falling
    )


def test_a_level_potential_needs_no_tail():
    problem = {"potential": "3*(abs(x) < 1)", "initial": "exp(-(x + 5)^2 + 2*i*x)", "t_max": 1}
    assert solve(**LINE, **problem).u_real.equals(solve(dimensions=1, **problem).u_real)


@pytest.mark.parametrize(
    ("potential", "reason"),
    [
        ("cos(x)", "grows wildly"),
        ("x^2 - 500*exp(-(100*(x - 15))^2)", "grows wildly"),
        ("-2*sech(x)^2 + sech(x - 12)^2", "not analytic near x1 = 1"),
        ("-2*sech(x)^2 + 0.01/(1 + (x - 30)^2)", "not analytic near x1 = 3"),
        ("-2*sech(x)^2 + (x > 20)", "jumps or bends near x1 = 20"),
        ("-3*exp(-x^2) + 0.01*abs(x - 8)", "jumps or bends near x1 = 8"),
        ("where(x > 9, inf, -exp(-x^2))", "jumps or bends near x1 = 9"),
        ("-3*exp(-x^2) + sqrt(20 - x)", "no value near x1 = 20"),
        (lambda x: np.asarray(x) ** 2, "cannot be traced"),
        (np.linspace(-5, 5, 50) ** 2, "given by samples"),
    ],
)
def test_what_cannot_be_continued_is_refused(potential, reason):
    with pytest.raises(InputError, match=f"outside: cannot continue V beyond x1.*{reason}"):
        modes(**LINE, potential=potential, domain=(-5, 5))


def test_a_ramp_has_no_bound_states():
    ramp = {"potential": "-x/9 - exp(-x^2)", "domain": (-5, 5)}
    with pytest.raises(InputError, match="near: is required, as V falls for ever"):
        modes(**LINE, **ramp)
    with pytest.raises(InputError, match=r"no mode\(n\), as V falls for ever"):
        solve(**LINE, **ramp, initial="mode(0)")


def test_levels_that_crowd_at_the_threshold_have_no_nearest():
    atom = {"potential": "-2/r", "geometry": "spherical", "dimensions": 1, "domain": (0, 8)}
    atom |= {"outside": "continue", "count": 2}
    check_eigenvalues(modes(**atom, near=-0.1), [-1 / 9, -1 / 16])
    with pytest.raises((RunError, AccuracyWarning), match="infinitely many levels just below"):
        modes(**atom, near=0.1)


def test_an_absorbed_state_above_the_threshold_is_that_of_a_wide_box():
    hill = {"potential": "(2 - 6*i)*exp(-x^2) + 1/(1 + x^2)^2", "near": 1.5 - 3j}
    wide = modes(dimensions=1, **hill, domain=(-30, 30), outside="level")
    found = modes(**LINE, **hill, domain=(-6, 6))
    check_eigenvalues(found, eigenvalues(wide), wide.eigenvalue_error.item())


def test_a_loose_tolerance_does_not_draw_in_all_of_rydbergs_series():
    atom = {"potential": "-2/r", "geometry": "spherical", "dimensions": 1, "domain": (0, 2)}
    found = modes(**atom, outside="continue", angular_momentum=2, count=3, tolerance=1e-2)
    check_eigenvalues(found, -1 / np.arange(3, 6) ** 2)
