"""Potentials that are singular at a wall, within the box, or at a point."""

import numpy as np
import pytest
from scipy import optimize, special

from schrodinger_tbc import InputError, modes, solve
from tests.mode_oracles import eigenvalues
from tests.oracles import misfit

pytestmark = pytest.mark.filterwarnings("error")
RADIAL = {"dimensions": 1, "domain": (0, 40), "edges": "wall,open"}


def bessel_zero(order):
    return optimize.brentq(lambda x: special.jv(order, x), 2, 4.5, xtol=1e-15)


def opaque_hydrogen(x):
    return np.where(np.asarray(x) > 0, 2 / x**2 - 4 / x, np.inf)


@pytest.mark.parametrize(
    "options",
    [
        {"potential": "2/x^2 - 4/x"},
        {"potential": "2/(7 - x)^2 - 4/(7 - x)", "domain": (-33, 7), "edges": "open,wall"},
        {"potential": "where(x > 0, 2/x^2 - 4/x, inf)", "domain": (-1, 40), "edges": "open"},
        {"potential": opaque_hydrogen, "domain": (-1, 40), "edges": "open"},
    ],
    ids=["lower wall", "upper wall", "hard wall", "hard wall of a function"],
)
def test_hydrogens_p_states(options):
    found = modes(**RADIAL | options, count=2)
    assert (abs(eigenvalues(found) - [-1, -4 / 9]) <= found.eigenvalue_error + 1e-9).all()


def test_a_radial_mode_serves_in_overlaps():
    run = solve(
        initial="x^2*exp(-x)",
        potential="2/x^2 - 4/x",
        overlaps={"own": "mode(0)", "next": "mode(1)"},
        t_max=1,
        outside="level",
        **RADIAL,
    )
    np.testing.assert_allclose(run.tbc.overlap[:, -1], [np.exp(1j), 0], atol=1e-6)


@pytest.mark.parametrize("strength", [-0.25, -0.24, -0.1, 0.3, 0.75])
@pytest.mark.parametrize("wall", [0, 3])
def test_an_inverse_square_gives_bessels_zero(strength, wall):
    box = {"dimensions": 1, "domain": (wall, wall + 1), "edges": "wall"}
    found = modes(potential=f"{strength}/(x - {wall})^2", near=5.8, **box)
    assert (
        abs(eigenvalues(found) - bessel_zero((strength + 0.25) ** 0.5) ** 2)
        <= found.eigenvalue_error
    )


def test_a_round_beam_spreads_under_the_critical_pole():
    run = solve(
        initial="sqrt(x)*exp(-x^2)",
        potential="-0.25/x^2",
        t_max=0.1,
        snapshots=0,
        tolerance=1e-3,
        outside="level",
        **RADIAL | {"domain": (0, 6)},
    )
    x, z = run.x1.values, 1 + 4j * run.snapshot.values[:, None]
    assert misfit(run, x**0.5 * np.exp(-(x**2) / z) / z) <= run.error_estimate <= 1e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"potential": "-0.3/x^2"}, "would fall into that point"),
        ({"potential": "-1/x^3"}, "would fall into that point"),
        ({"potential": "-0.2/(x - 5)^2"}, "at x1 = 5, which it may only at a wall"),
    ],
)
def test_a_pole_without_a_lowest_energy_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        modes(**RADIAL, **options)


def test_a_pole_within_the_box_parts_it():
    found = modes(potential="2/x^2 + x^2", dimensions=1, domain=(-7, 7), count=3)
    np.testing.assert_allclose(eigenvalues(found), [5, 5, 9], rtol=1e-6)


def test_a_steep_wall_binds_nothing_and_needs_no_cutting_off():
    options = RADIAL | {"potential": "1/x^12 - 20/x^6", "outside": "level"}
    whole, cut = (eigenvalues(modes(**options | {"domain": (low, 8)})) for low in (0, 0.3))
    assert -100 < whole.real == pytest.approx(cut.real, rel=1e-6)
    options |= {"initial": "exp(-2*(x - 6)^2 - 3*i*x)", "t_max": 1.5, "tolerance": 1e-4}
    whole, cut = (solve(**options | {"domain": (low, 12)}).energy for low in (0, 0.3))
    np.testing.assert_allclose(whole, cut, atol=4e-4)


@pytest.mark.parametrize(
    ("squares", "dimensions", "energy"), [("x^2 + y^2", 2, -2), ("x^2 + y^2 + z^2", 3, -0.5)]
)
def test_hydrogen_around_a_point(squares, dimensions, energy):
    box = {"dimensions": dimensions, "domain": (-8, 8), "units": "atomic"}
    found = modes(potential=f"-1/sqrt({squares})", tolerance=1e-2, **box)
    assert abs(eigenvalues(found) - energy) <= found.eigenvalue_error <= 1e-2 * abs(energy)


def test_a_field_without_the_cusp_keeps_all_but_its_faintest_waves():
    """The reference sums the closed box's Coulomb states, from a Galerkin matrix of sines."""
    run = solve(
        initial="x*exp(-x^2)",
        potential="-2/x",
        overlaps={"start": "x*exp(-x^2)"},
        t_max=0.1,
        outside="level",
        **RADIAL | {"domain": (0, 8)},
    )
    n = np.arange(1, 601)
    k, sums, gaps = n * np.pi / 8, n[:, None] + n, abs(n[:, None] - n)

    def cin(m):
        return np.where(
            m, np.euler_gamma + np.log(np.pi * m + (m == 0)) - special.sici(np.pi * m)[1], 0
        )

    energies, states = np.linalg.eigh(np.diag(k**2) - (cin(sums) - cin(gaps)) / 4)
    shares = (k * np.exp(-(k**2) / 4) @ states) ** 2
    expected = shares @ np.exp(-0.1j * energies) / shares.sum()
    assert run.tbc.overlap[0, -1] == pytest.approx(expected, abs=1e-6)
    assert run.energy[-1] == pytest.approx(1, abs=2e-6)
    assert run.points < 1000
