"""A mass that varies and a magnetic field, against closed forms and against each other."""

import numpy as np
import pytest
import xarray as xr
from scipy import constants

from schrodinger_tbc import AccuracyWarning, InputError, modes, solve
from tests.mode_oracles import check_eigenvalues, eigenvalues, fibre_eigenvalues, layer_resonance
from tests.oracles import check_field, spreading_packet

pytestmark = pytest.mark.filterwarnings("error")
NANO = {"mass": "m_e", "length": "nm", "energy": "meV"}
WELL = {"dimensions": 1, "domain": (-8, 8), "potential": "300*(abs(x) > 5)", "units": NANO}
LEVELS = [31.998413, 126.315338, 267.625418]
MIDDLES = np.arange(-7.95, 8, 0.1)
MASSES = xr.DataArray(np.where(abs(MIDDLES) < 5, 0.067, 0.092), {"x": MIDDLES})
SPOT = "exp(-x^2 - y^2)"


@pytest.mark.parametrize(
    "mass", ["where(abs(x) < 5, 0.067, 0.092)", lambda x: 0.067 if abs(x) < 5 else 0.092]
)
def test_a_well_whose_barrier_has_its_own_mass(mass):
    found = modes(**WELL, mass=mass, count=3, tolerance=1e-9)
    check_eigenvalues(found, LEVELS, 1e-6)


def test_samples_of_a_mass_put_its_jump_midway_and_do_not_vouch_for_that():
    with pytest.warns(UserWarning, match="those of a mass"):
        found = modes(**WELL, mass=MASSES, count=3, tolerance=1e-9)
    assert found.eigenvalue_real.values == pytest.approx(LEVELS, abs=1e-6)


@pytest.mark.parametrize("masses", [(1, 3, 0.2, 3, 0.5), (40, 1, 40, 1, 40)])
def test_a_resonance_between_layers_without_units(masses):
    edges, heights = np.array([-2, -1, 1, 1.5]), np.array([0, 9, 0, 9, 0.1])

    def layered(values):
        return lambda x: np.asarray(values)[np.searchsorted(edges, x)]

    problem = {"potential": layered(heights), "mass": layered(masses), "domain": (-3, 2)}
    found = modes(dimensions=1, **problem, near=2, tolerance=1e-8)
    check_eigenvalues(found, [layer_resonance(edges, heights, eigenvalues(found)[0], masses)])
    assert found.eigenvalue_real.units == "1" and "energy_unit" not in found.attrs


def test_a_constant_mass_slows_a_packet_and_scales_its_spectrum():
    problem = {"dimensions": 1, "initial": "exp(-x^2/9 + 3*i*x)", "domain": (-13, 13)}
    energies = np.linspace(4, 16, 20)
    light = solve(**problem, t_max=40, energies=energies, tolerance=1e-4)
    heavy = solve(**problem, t_max=120, energies=energies / 3, mass=3, tolerance=1e-4)
    assert heavy.outflow_spectrum.values == pytest.approx(
        3 * light.outflow_spectrum.values, abs=1e-4
    )
    run = solve(dimensions=1, mass=3, initial="exp(-x^2)", domain=(-5, 5), t_max=9)
    check_field(run, lambda x, t: spreading_packet(x, t / 3))


def test_a_step_in_the_mass_reflects():
    problem = {"initial": "exp(-(x + 14)^2/9 + 4*i*x)", "domain": (-28, 1), "t_max": 40}
    run = solve(dimensions=1, **problem, mass="1 + 3*(x > 0)")
    assert run.outflow[:, -1].values == pytest.approx([1 / 9, 8 / 9], abs=2e-6)


@pytest.mark.parametrize("m", [0, 1])
def test_a_round_dot_with_its_own_mass(m):
    dot = {"potential": "20*(r > 1)", "mass": "where(r < 1, 0.5, 2)", "angular_momentum": m}
    found = modes(dimensions=1, geometry="cylindrical", **dot, domain=(0, 2), tolerance=1e-9)
    check_eigenvalues(found, 20 + fibre_eigenvalues(1, 20, m, (0.5, 2))[:1])


def test_the_same_dot_on_a_plane():
    dot = {"potential": "20*(x^2 + y^2 > 1)", "mass": "where(x^2 + y^2 < 1, 0.5, 2)"}
    found = modes(**dot, domain=(-1.5, 1.5), tolerance=1e-2)
    check_eigenvalues(found, 20 + fibre_eigenvalues(1, 20, 0, (0.5, 2))[:1])


def test_a_lead_of_two_masses_has_the_threshold_of_its_cross_section():
    across = {"potential": "9*(abs(x) > 1)", "mass": "where(abs(x) < 1, 0.4, 1.3)"}
    right = modes(dimensions=1, **across, domain=(-2, 2), tolerance=1e-9).eigenvalue_real.item()
    dip = {"potential": across["potential"] + " - 4*(abs(x) < 1 and abs(y) < 1)"}
    found = modes(**across | dip, domain=(-2, 2), tolerance=1e-5)
    assert found.threshold.item() == pytest.approx(right, rel=1e-5)


@pytest.mark.parametrize(("charge", "sense"), [(None, -1), ("e", 1), ("-1.602176634e-19 C", -1)])
def test_a_parabolic_dot_in_a_field(charge, sense):
    stiffness = 0.067 * constants.m_e * (4 / constants.hbar) ** 2 / 2 * 1e-21 * constants.e
    dot = {"potential": f"{stiffness}*(x^2 + y^2)", "domain": (-100, 100), "samples": 41}
    units = NANO | {"mass": "0.067 m_e", "charge": charge}
    found = modes(**dot, vector_potential=["-y/2", "x/2"], units=units, count=4, tolerance=1e-5)
    check_eigenvalues(found, [4.092235, 7.320533, 9.048408, 10.548830], 1e-6)
    # The lower of two vortices turns so that its magnetic moment lies along the field.
    u = found.tbc.u[1]
    assert (u.sel(x1=0, x2=20) / u.sel(x1=20, x2=0)).item() == pytest.approx(sense * 1j, abs=1e-2)


def test_flux_through_a_ring():
    ring = {"domain": [(0, 2 * np.pi), (0, 1)], "edges": ["periodic", "wall"], "count": 3}
    check_eigenvalues(
        modes(**ring, vector_potential=[0.3, 0]), np.pi**2 + np.array([0.3, 0.7, 1.3]) ** 2
    )
    with pytest.raises(InputError, match="x2: jumps across x1 = 0"):
        modes(**ring, vector_potential=[0, "x"])


def test_a_resonance_in_a_field_is_that_of_its_radial_problem():
    radial = {"dimensions": 1, "geometry": "cylindrical", "domain": (0, 5), "tolerance": 1e-9}
    right = eigenvalues(modes(**radial, potential="30*r^2*exp(-r^2) + r^2*exp(-2*r^2)", near=9))
    plane = {"potential": f"30*(x^2 + y^2)*{SPOT}", "domain": (-4.5, 4.5), "tolerance": 1e-5}
    for gauge in ("", ""), (" + y", " + x"):
        field = [f"-y*{SPOT}{gauge[0]}", f"x*{SPOT}{gauge[1]}"]
        check_eigenvalues(modes(**plane, vector_potential=field, near=9), right)


def test_a_lossy_dot_in_landaus_gauge():
    found = modes(
        potential="x^2 + y^2 - 0.1*i", vector_potential=["-2*y", 0], domain=(-5, 5), tolerance=1e-4
    )
    check_eigenvalues(found, [8**0.5 - 0.1j])


def test_a_vector_potential_may_be_arrays():
    x, y = np.meshgrid(*[np.linspace(-5, 5, 41)] * 2, indexing="ij")
    found = modes(potential="x^2 + y^2", vector_potential=[-y, x], domain=(-5, 5), tolerance=1e-4)
    check_eigenvalues(found, [8**0.5])


def test_a_packet_in_a_pure_gauge_is_free():
    def free(x, y, t):
        return spreading_packet(x, t) * spreading_packet(y, t) * np.exp(1j * np.sin(x + y / 2))

    gauge = {"vector_potential": ["cos(x + y/2)", "cos(x + y/2)/2"], "domain": (-4, 4)}
    check_field(solve(**gauge, initial=lambda x, y: free(x, y, 0), t_max=1, tolerance=1e-3), free)


def test_a_packet_circles_in_a_uniform_field():
    field = {"vector_potential": ["-y", "x"], "domain": (-6, 6), "edges": "wall", "tolerance": 1e-3}
    asked = {"observables": {"x": "x", "y": "y"}, "t_max": np.pi / 4, "nt": 3}
    run = solve(**field, **asked, initial="exp(-(x^2 + y^2)/2 + i*x)")
    assert run.expectation.values == pytest.approx(np.array([[0, 0.5, 0], [0, -0.5, -1]]), abs=1e-3)


def test_what_is_ignored_outside_is_warned_of_if_it_matters():
    dot = {"potential": "x^2 + y^2", "vector_potential": ["-y", "x"], "tolerance": 1e-4}
    with pytest.warns(AccuracyWarning, match="has a magnetic field beyond x1-, x1., x2-, x2."):
        modes(**dot, domain=(-2, 2), outside="continue")
    packet = {"dimensions": 1, "initial": "exp(-x^2 + i*x)", "mass": "2 + tanh(x/4)", "t_max": 2}
    with pytest.warns(AccuracyWarning, match="the mass goes on changing beyond x1-, x1"):
        solve(**packet, domain=(-5, 5))
    solve(**packet, domain=(-5, 5), outside="level")


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"mass": "x"}, "mass: must be real and positive"),
        ({"mass": "1 + i"}, "mass: must be real and positive"),
        ({"mass": "exp(x)"}, "mass: may vary by a factor of 10000"),
        ({"mass": "1 + t"}, "(?s)mass: .*unknown name 't'"),
        ({"vector_potential": ["i", 0]}, "vector_potential.x1: must be real"),
        ({"vector_potential": "x"}, "vector_potential: must be two functions"),
        ({"vector_potential": [1, 0], "units": {"charge": "nm"}}, "units.charge: must be a charge"),
    ],
)
def test_what_is_refused(problem, reason):
    with pytest.raises(InputError, match=reason):
        modes(**problem)
