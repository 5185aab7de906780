"""Tapers, gratings and lasers on graded meshes, against closed forms and the plain codes."""

import numpy as np
import pytest
from scipy import sparse

from schrodinger_tbc import AccuracyWarning, InputError, solve
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.adaptive import planning
from schrodinger_tbc.methods.discretisation.graded_sampling import GradedPotential
from schrodinger_tbc.methods.propagators.additive import tableau
from schrodinger_tbc.methods.propagators.additive.data import Columns, Profile
from schrodinger_tbc.methods.propagators.additive.pair import Pair
from schrodinger_tbc.methods.propagators.additive.propagator import Additive
from tests.oracles import LargeBox, check_field, gaussian, misfit
from tests.plain_codes import Differences, SplitSteps, covered, covered_ring, photoelectron_spectrum
from tests.support import random_field

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")


@pytest.fixture
def additive(monkeypatch):
    monkeypatch.setattr(planning, "PROPAGATORS", [Additive])


def extrapolated(run, potential, start=None, is_round=False, steps=1000, spacing=1 / 32):
    """The last field by Crank–Nicolson, at the run's nodes. `potential` takes the grid."""
    fields = []
    for finer in (1, 2):
        grid = Differences(16, spacing / finer, 8, is_round)
        (u,) = grid.frames(potential(grid), [run.t_max], run.t_max / steps / finer, start)
        fields.append(
            grid.at(
                u, np.hypot(run.x1.values[:, None], run.x2.values) if "x2" in run.dims else run.x1
            )
        )
    return (4 * fields[1] - fields[0]) / 3


def assert_last_field(run, start, last):
    assert misfit(run, [start, last]) <= run.error_estimate <= run.tolerance


def test_one_step_errs_by_the_fifth_power_of_its_length():
    rng = np.random.default_rng(0)
    a, b = (1j * (m + m.T) for m in rng.normal(size=(2, 3, 3)))

    def error(dt):
        slopes = np.zeros((2, tableau.STAGES, 3, 3), complex)
        for i in range(tableau.STAGES):
            known = np.eye(3) + np.tensordot([tableau.IMPLICIT[i], tableau.EXPLICIT[i]], slopes)
            stage = np.linalg.solve(np.eye(3) - (i > 0) * tableau.DIAGONAL * dt * a, known)
            slopes[:, i] = dt * a @ stage, dt * b @ stage
        values, vectors = np.linalg.eigh((a + b) / 1j)
        right = vectors * np.exp(1j * dt * values) @ vectors.conj().T
        return np.linalg.norm(np.eye(3) + np.tensordot(tableau.WEIGHTS, slopes.sum(0), 1) - right)

    assert error(0.02) / error(0.01) == pytest.approx(2**5, rel=0.05)


@pytest.mark.parametrize("seed", range(6))
def test_the_factors_on_a_line_solve_any_matrix_whose_pattern_is_symmetric(seed):
    rng, kernels = np.random.default_rng(seed), loaded("methods.propagators.additive.kernels")
    pattern = rng.random((30, 30)) < 0.02 * seed
    matrix = (pattern | pattern.T) * random_field(rng, (30, 30))
    diagonal, right = 9 + random_field(rng, 30), random_field(rng, 30)
    profile, found = Profile.of(sparse.csr_array(matrix)), right.copy()
    kernels.substitute(kernels.factorise_on_line(profile, Columns.of(matrix), diagonal), found)
    np.testing.assert_allclose(matrix @ found + diagonal * found, right, rtol=0, atol=1e-13)


def opaque(function):
    return lambda x, t: function(np.asarray(x), t)


def junction(x, t):
    return -4.0 * (abs(abs(x) - 1 + np.cos(np.pi * t / 8)) < 0.8)


@pytest.mark.parametrize("potential", [junction, opaque(junction)], ids=["traced", "sampled"])
def test_a_y_junction(potential):
    """Between any two points of a lattice its edges move, though at each point V only switches."""
    run = solve(
        dimensions=1, potential=potential, initial="mode(0)", t_max=8, snapshots=[0], tolerance=3e-3
    )

    def on_grid(grid):
        def at(t):
            inner, outer = max(0.2 - np.cos(np.pi * t / 8), 0), 1.8 - np.cos(np.pi * t / 8)
            return -4 * covered(grid.x, grid.spacing, [(-outer, -inner), (inner, outer)])

        return at

    assert run.propagator == "additive"
    assert_last_field(run, run.tbc.u[0].values, extrapolated(run, on_grid))


def test_an_edge_that_hardly_moves():
    run = solve(
        dimensions=1,
        potential="-4*(abs(x) < 1 + t/4000)",
        initial="mode(0)",
        t_max=40,
        snapshots=[0],
        tolerance=1e-3,
    )

    def on_grid(grid):
        return lambda t: -4 * covered(grid.x, grid.spacing, [(-1 - t / 4000, 1 + t / 4000)])

    last = extrapolated(run, on_grid, spacing=1 / 256)  # The edge must cross some cells.
    assert_last_field(run, run.tbc.u[0].values, last)


@pytest.mark.parametrize(
    "geometry", [{"dimensions": 1, "geometry": "cylindrical"}, {}], ids=["radius", "plane"]
)
def test_a_step_index_fibre_tapers(geometry):
    def start(r):
        return np.exp(-(r**2) / 1.5)

    run = solve(
        **geometry,
        initial=lambda *x: start(np.sqrt(sum(y**2 for y in x))),
        potential=f"-4.8*({'r^2' if geometry else 'x^2 + y^2'} < (1 - 0.08*t)^2)",
        domain=(-5, 5),
        t_max=4,
        snapshots=[0],
        tolerance=1e-3 if geometry else 2e-2,
    )

    def on_grid(grid):
        return lambda t: -4.8 * covered_ring(grid.x, grid.spacing, 1 - 0.08 * t)

    assert_last_field(run, run.tbc.u[0].values, extrapolated(run, on_grid, start, is_round=True))


def test_a_grating_is_sampled_once_however_long_it_is(monkeypatch):
    counts, at_times = [], GradedPotential.at_times

    def counted(self, times):
        counts.append(len(times))
        return at_times(self, times)

    monkeypatch.setattr(GradedPotential, "at_times", counted)
    options = {"dimensions": 1, "geometry": "cylindrical", "domain": (0, 6), "snapshots": [0]}
    run = solve(
        **options,
        potential="-(5 + sin(4*t)/2)*(r < 1)",
        initial="mode(0)",
        t_max=50,
        tolerance=1e-3,
    )

    def on_grid(grid):
        return lambda t: -(5 + np.sin(4 * t) / 2) * (grid.x < 1)

    last = extrapolated(run, on_grid, is_round=True, steps=4000) / (2 * np.pi) ** 0.5
    assert_last_field(run, run.tbc.u[0].values, last)
    assert sum(counts) < 40


def test_observables_do_not_shorten_the_steps(monkeypatch, additive):
    pairs, started = [], Pair.__init__
    monkeypatch.setattr(
        Pair, "__init__", lambda self, *x: (pairs.append(self), started(self, *x))[1]
    )
    options = {"dimensions": 1, "initial": "exp(-x^2/2)", "potential": "x^2 + sin(t)", "t_max": 5}
    solve(**options, tolerance=1e-4)
    plain = pairs[-1].batches
    run = solve(**options, tolerance=1e-4, nt=2000, overlaps={"own": "exp(-x^2/2)"})
    assert sum(b.count for b in pairs[-1].batches) <= 1.2 * sum(b.count for b in plain) < 200
    t = run.time.values
    assert abs(run.tbc.overlap[0] - np.exp(-1j * (t + 1 - np.cos(t)))).max() < 1e-4


def test_a_hard_wall_is_taken_away_from_a_driven_field():
    potential = "inf*(abs(x) > 6)*(t < 0.1) + 3*sin(2*t)"
    run = solve(
        dimensions=1,
        initial="exp(-x^2 + 2*i*x)",
        potential=potential,
        t_max=3,
        snapshots=[0, 1],
        tolerance=1e-4,
    )
    check_field(run, lambda x, t: gaussian(x, t, 0, 1, 2) * np.exp(1.5j * (np.cos(2 * t) - 1)))


def carried(x, t, mass=1.0):
    """exp(−x²) under the force 3 sin 2t."""
    p, shift = 1.5 * (1 - np.cos(2 * t)), 3 * (t - np.sin(2 * t) / 2) / mass
    action = 2.25 * (1.5 * t - np.sin(2 * t) + np.sin(4 * t) / 8) / mass
    return np.exp(1j * (p * x - action)) * gaussian(x - shift, t / mass, 0, 1, 0)


def test_a_force_carries_a_heavy_packet_out_of_the_box():
    options = {"dimensions": 1, "domain": (-5, 5), "initial": "exp(-x^2)", "snapshots": [0, 1, 2]}
    run = solve(**options, mass="2 + 0*x", force="3*sin(2*t)", t_max=3, tolerance=1e-6)
    assert run.energy[-1] < 0.6
    check_field(run, lambda x, t: carried(x, t, 2))


def test_a_force_along_the_axis_of_a_cylinder():
    options = {"geometry": "cylindrical", "domain": (-4, 4), "snapshots": [0, 1], "tolerance": 1e-2}
    run = solve(**options, initial="exp(-r^2 - z^2)", force=[0, "3*sin(2*t)"], t_max=1.5)
    check_field(
        run,
        lambda r, z, t: gaussian(r, t, 0, 1, 0) ** 2 * np.exp(r**2 / (1 + 4j * t)) * carried(z, t),
    )


def test_a_drive_in_a_magnetic_field():
    """The ground state of a trap in a field stays so, whatever depends on t alone."""
    rate = 1.25**0.5
    run = solve(
        potential="x^2 + y^2 + cos(3*t)",
        vector_potential=["-y/2", "x/2"],
        initial=f"exp(-{rate}*(x^2 + y^2)/2)",
        domain=(-4.5, 4.5),
        outside="level",
        t_max=1,
        snapshots=[0],
        tolerance=1e-3,
    )
    check_field(
        run,
        lambda x, y, t: np.exp(-rate * (x**2 + y**2) / 2 - 2j * rate * t - 1j * np.sin(3 * t) / 3),
    )


PHOTON, T_PULSE = 0.3, 4 * 2 * np.pi / 0.3
ATOM = {
    "dimensions": 1,
    "potential": "-2/sqrt(x^2 + 2)",
    "outside": "continue",
    "initial": "mode(0)",
}


def pulse(t):
    return 0.2 * np.sin(PHOTON * t) * np.sin(np.pi * t / T_PULSE) ** 2 * (t < T_PULSE)


def test_an_atom_keeps_its_tail_in_a_pulse_and_gives_its_photoelectrons():
    energies = np.linspace(0.01, 3, 300)
    options = {"domain": (-16, 16), "t_max": T_PULSE, "snapshots": [0], "tolerance": 1e-3}
    run = solve(**ATOM, **options, force=pulse, energies=np.r_[-1, energies])
    box = SplitSteps([500], 50, [2560], 0.3)
    well = -2 / np.sqrt(box.axes[0] ** 2 + 2)
    start = box.ground_state(well) + 0j
    rough, fine = (box.with_force(start, well, pulse, T_PULSE, steps) for steps in (2000, 4000))
    last = (4 * fine - rough) / 3
    assert_last_field(run, box.at(start, [run.x1.values]), box.at(last, [run.x1.values]))
    right, found = photoelectron_spectrum(box, last, energies), run.outflow_spectrum.sum("side")
    assert (
        np.trapezoid(abs(found[1:] - right), energies) < 2e-3 < np.trapezoid(right, energies) / 20
    )
    assert found[0] == 0


def test_steps_that_are_unstable_far_out_in_a_tail_are_taken_again_at_once(monkeypatch):
    """Otherwise what they have grown comes back to the box, where the mesh is blamed for it."""
    starts = []
    monkeypatch.setattr(
        Additive, "start", lambda *args, own=Additive.start: starts.append(1) or own(*args)
    )
    run = solve(
        **{"units": "atomic", "dimensions": 1, "domain": (-30, 30), "outside": "continue"},
        **{"potential": "-1/sqrt(x^2 + 2)", "initial": "mode(0)", "t_max": 662, "tolerance": 1e-3},
        force="0.05338*sin(12*pi*t/662)*sin(pi*t/662)^2",
        energies=np.linspace(0.005, 1.2, 100),
    )
    assert len(starts) == 1
    assert run.error_estimate <= 1e-3


def test_a_nonlinear_wave_on_a_tail():
    options = {
        "dimensions": 1,
        "domain": (-9, 9),
        "t_max": 0.6,
        "snapshots": [0, 0.3],
        "tolerance": 1e-4,
    }

    def well(x):
        return -2 / np.sqrt(x**2 + 2)

    def initial(x):
        return np.exp(-(x**2) / 2)

    run = solve(**options, initial=initial, potential=well, outside="continue", nonlinearity=-3)
    right = LargeBox([32], [512]).truth(run, initial, well, 5e-3, nonlinearity=-3)
    assert misfit(run, right) <= run.error_estimate <= 1e-4


def test_a_tail_that_changes_in_time_is_warned_of():
    options = {"initial": "exp(-x^2 + 3*i*x)", "domain": (-5, 5), "t_max": 2, "tolerance": 1e-3}
    with pytest.warns(AccuracyWarning, match="tail changes in time beyond"):
        solve(**ATOM | options | {"potential": "-(2 + sin(t))/sqrt(x^2 + 2)"})


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"force": "sin(t)", "energies": [1]}, "only for a whole pulse"),
        ({"force": 1, "energies": [1]}, "only for a whole pulse"),
        ({"force": "sin(2*pi*t)", "energies": [1], "nonlinearity": 1}, "without a `nonlinearity`"),
        ({"force": "sin(2*pi*t)", "energies": [1], "potential": "x^2"}, "only if V has a limit"),
        ({"force": "sin(t)", "wavenumbers": [1]}, "cannot go with `wavenumbers`"),
        ({"potential": "inf*(x > 9 - t) - 1/sqrt(x^2 + 2)"}, "a hard wall that moves"),
    ],
)
def test_what_is_not_built_is_refused_by_name(options, reason):
    with pytest.raises(InputError, match=reason):
        solve(**ATOM | {"initial": "exp(-x^2)", "t_max": 1, "tolerance": 1e-2} | options)
