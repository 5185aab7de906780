"""Cylinders, spheres and ends with a slope of zero, against closed forms."""

import numpy as np
import pytest
from scipy import special

from schrodinger_tbc import AccuracyWarning, InputError, modes, solve
from tests.mode_oracles import check_eigenvalues, fibre_eigenvalues
from tests.oracles import check_field, round_aperture, spreading_packet

pytestmark = pytest.mark.filterwarnings("error")
CYLINDER = {"dimensions": 1, "geometry": "cylindrical"}
SPHERE = {"dimensions": 1, "geometry": "spherical"}
ATOM = {"potential": "-1/r", "units": "atomic", "outside": "continue"}


@pytest.mark.parametrize("m", [0, 1, -2, 40])
def test_a_disc_with_a_wall(m):
    found = modes(
        **CYLINDER, angular_momentum=m, domain=(0, 1), edges="wall", count=2, tolerance=1e-10
    )
    check_eigenvalues(found, special.jn_zeros(abs(m), 2) ** 2)
    assert found.weight_x1.sum() == pytest.approx(np.pi)
    right = special.jv(abs(m), special.jn_zeros(abs(m), 1) * found.x1.values)
    right /= np.sqrt(found.weight_x1.values @ right**2)
    assert abs(found.u_real[0]).values == pytest.approx(right, abs=1e-7)


@pytest.mark.parametrize(("depth", "m"), [(9, 0), (9, 1), (60, 3), (0.3, 0)])
def test_a_fibres_modes(depth, m):
    right = fibre_eigenvalues(1, depth, m)
    fibre = {"potential": f"-{depth}*(r < 1)", "domain": (0, 1.5), "tolerance": 1e-8}
    check_eigenvalues(modes(**CYLINDER, **fibre, angular_momentum=m, count=len(right)), right)


@pytest.mark.parametrize(("momentum", "last"), [(0, 12), (1, 5), (4, 5)])
def test_hydrogens_levels_in_a_small_box(momentum, last):
    n = np.arange(momentum + 1, last + 1)
    found = modes(
        **SPHERE, **ATOM, domain=(0, 8), angular_momentum=momentum, count=len(n), tolerance=1e-8
    )
    check_eigenvalues(found, -0.5 / n**2)
    assert abs(found.threshold) < 1e-12
    assert (found.weight_x1.units, found.u_real.units) == ("bohr^3", "bohr^(-3/2)")


def test_hydrogen_in_a_plane_and_a_steep_repulsion():
    check_eigenvalues(modes(**CYLINDER, **ATOM, domain=(0, 8), count=2), [-2, -2 / 9])
    found = modes(**SPHERE, potential="1.3/r^2 - 4/r", outside="continue", domain=(0, 8))
    check_eigenvalues(found, [-((4 / (1 + 6.2**0.5)) ** 2)])


def test_a_levelled_coulomb_tail_points_to_the_remedy():
    with pytest.warns(AccuracyWarning, match='outside="continue"'):
        modes(**SPHERE, potential="-2/r", domain=(0, 8), count=2)


def test_hydrogens_stark_resonance():
    atom = ATOM | {"potential": "-1/hypot(r, z)", "geometry": "cylindrical", "domain": (-5, 5)}
    found = modes(**atom, force=[0, 0.05], tolerance=1e-5)
    check_eigenvalues(found, [-0.506105425363 - 3.85920829e-5j])
    assert found.eigenvalue_imag.item() == pytest.approx(-3.85920829e-5, rel=1e-2)


@pytest.mark.parametrize("t_max", [2, 300])
@pytest.mark.parametrize(
    ("geometry", "axes", "m"), [(CYLINDER, 2, 0), (CYLINDER, 2, 3), (SPHERE, 3, 1)]
)
def test_a_packet_leaves_a_round_box(geometry, axes, m, t_max):
    def spreading(r, t):
        return r**m * (1 + 4j * t) ** (-axes / 2 - m) * np.exp(-(r**2) / (1 + 4j * t))

    times = {"t_max": t_max, "snapshots": [t_max / 10], "tolerance": 1e-8}
    run = solve(**geometry, angular_momentum=m, initial=f"r^{m}*exp(-r^2)", domain=(0, 6), **times)
    check_field(run, spreading)
    assert not run.outflow.sel(side="x1-").any()


def test_a_vortex_moves_along_the_axis():
    def vortex(r, z, t):
        return r * spreading_packet(r, t) * spreading_packet(z, t, 2) / (1 + 4j * t) ** 1.5

    problem = {"geometry": "cylindrical", "angular_momentum": 1, "domain": (-5, 5), "t_max": 1}
    run = solve(**problem, initial=lambda r, z: vortex(r, z, 0), tolerance=1e-4)
    check_field(run, vortex)
    labels = {
        text for axes in run.tbc.plot().axes for text in (axes.get_xlabel(), axes.get_ylabel())
    }
    assert {"radius $r$", "$z$"} <= labels


def test_observables_and_overlaps_have_the_spheres_weights():
    asked = {
        "observables": {"r": "r", "inverse": "1/r"},
        "overlaps": {"2s": "mode(1)", "own": "exp(-r)"},
    }
    run = solve(**SPHERE, **ATOM, **asked, initial="mode(0)", domain=(0, 40), nt=3, tolerance=1e-5)
    assert run.expectation[:, -1].values == pytest.approx([1.5, 1], abs=1e-4)
    assert run.tbc.overlap[:, -1].values == pytest.approx([0, np.exp(2.5j)], abs=1e-5)


def test_a_spheres_spectrum_is_that_of_its_packet():
    energies = np.linspace(0.5, 12, 24)
    run = solve(
        **SPHERE, initial="exp(-r^2)", domain=(0, 5), t_max=3000, energies=energies, tolerance=1e-4
    )
    right = np.sqrt(energies / (2 * np.pi)) * np.exp(-energies / 2)
    assert run.outflow_spectrum.sel(side="x1+").values == pytest.approx(right, abs=1e-4)


def test_a_round_aperture():
    run = solve(**CYLINDER, initial="r < 10", domain=(0, 16), t_max=20, tolerance=1e-2)
    assert run.filtered_share > 0
    check_field(
        run, lambda r, t: round_aperture(10)(r, 0 * r, t) if t else 1.0 * (r < 10), 100 * np.pi
    )


@pytest.mark.parametrize("m", [0, 1])
def test_a_run_goes_on_from_its_own_file_and_from_samples_that_miss_the_axis(m):
    problem = CYLINDER | {"angular_momentum": m, "tolerance": 1e-4, "t_max": 0.1}
    first = solve(**problem, initial=f"r^{m}*exp(-r^2)", domain=(0, 6))
    r = (np.arange(200) + 0.5) * 0.03

    def later(r, t):
        return r**m * spreading_packet(r, t + 0.1) / (1 + 4j * (t + 0.1)) ** (m + 0.5)

    for initial in first, {"r": r, "psi": later(r, 0)}:
        check_field(solve(**problem, initial=initial), later)


def test_ends_with_a_slope_of_zero():
    found = modes(dimensions=1, domain=(0, 1), edges="neumann,wall", count=2)
    check_eigenvalues(found, (np.pi * np.array([0.5, 1.5])) ** 2)
    box = {"domain": (0, 1), "edges": ["neumann", "wall,neumann", "neumann"], "tolerance": 1e-4}
    check_eigenvalues(modes(dimensions=3, **box), [np.pi**2 / 4])
    half = {"dimensions": 1, "edges": "open,neumann", "domain": (-5, 0), "t_max": 3}
    check_field(solve(**half, initial="exp(-x^2)"), spreading_packet)
    given = solve(**half, initial="exp(-x^2)", points=60)
    assert given.tbc.u[-1].values == pytest.approx(spreading_packet(given.x1.values, 3), abs=1e-6)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ({"potential": "-1/(4*r^2)"}, "potential: .*give `angular_momentum` instead"),
        ({"potential": "x^2"}, "(?s)potential: .*a round geometry has no x"),
        ({"potential": "2/r^2"}, "potential: goes as 1/r² at the origin"),
        ({"domain": (1, 5)}, "domain: must begin at 0 along a radius"),
        ({"angular_momentum": 1}, "initial: .*must vanish on the axis too"),
        (
            {
                "geometry": "cartesian",
                "edges": "neumann,open",
                "domain": (0, 5),
                "initial": "exp(-x^2)",
                "potential": "-1/x",
            },
            "infinite at the neumann end",
        ),
    ],
)
def test_what_is_refused(problem, reason):
    with pytest.raises(InputError, match=reason):
        solve(**CYLINDER | {"initial": "exp(-r^2)"} | problem)
