"""The lowest bound states, against closed forms and published values."""

import re

import numpy as np
import pytest
from scipy.special import jn_zeros, mathieu_a, mathieu_b

from schrodinger_tbc import AccuracyWarning, modes, solve
from tests.mode_oracles import (
    disc_bound_states,
    eigenvalues,
    layer_bound_states,
    radial_eigenvalues,
)
from tests.oracles import weights_of
from tests.support import field

pytestmark = pytest.mark.filterwarnings("error")
LINE, PLANE = {"dimensions": 1}, {"dimensions": 2}
KNOWN = {
    "Pöschl and Teller": ("-6*sech(x)^2", LINE | {"domain": (-8, 8)}, 1e-8, [-4, -1]),
    "soft Coulomb": ("-2/sqrt(x^2 + 1)", LINE | {"domain": (-30, 30)}, 1e-10, [-1.3395542764276]),
    "softer Coulomb": ("-2/sqrt(x^2 + 2)", LINE | {"domain": (-30, 30)}, 1e-10, [-1]),
    "square well": (
        "2*(abs(x - 3) > 3)",
        LINE | {"domain": (-0.1, 6.1)},
        1e-10,
        np.square([0.422476214321786, 0.836288791108713]),
    ),
    "hydrogen": (
        "-2/x",
        LINE | {"domain": (0, 70), "edges": "wall,open"},
        1e-8,
        [-1, -1 / 4, -1 / 9],
    ),
    "a hundred levels": ("x^2", LINE | {"domain": (-20, 20)}, 1e-9, 1 + 2 * np.arange(100)),
    "complex": ("x^2 + i*x", LINE | {"domain": (-8, 8)}, 1e-8, [1.25, 3.25, 5.25]),
    "a thin well": ("-1e6*(abs(x - 0.3) < 1e-6)", LINE | {"domain": (-1, 1)}, 1e-5, [-1]),
    "in metres": ("1e24*x^2", LINE | {"domain": (-8e-6, 8e-6)}, 1e-8, [1e12, 3e12]),
    "an L": (
        "inf*(x > 0 and y > 0)",
        {"domain": (-1, 1), "edges": "wall"},
        1e-6,
        [9.6397238440219, 15.1972519267, 2 * np.pi**2],
    ),
    "a cross": (
        "where(abs(x) > 0.5 and abs(y) > 0.5, inf, 0)",
        {"domain": (-1.5, 1.5)},
        1e-4,
        [0.659606 * np.pi**2],
    ),
    "coupled": (
        "(1 + x^2)*(1 + y^2)",
        {"domain": (-5.5, 5.5), "edges": "wall"},
        1e-8,
        [3.1959180852, 5.5267438744, 5.5267438744],
    ),
    "a fibre": ("-4*(x^2 + y^2 < 1)", {"domain": (-1.2, 1.2)}, 1e-4, [-4 * 0.416163392655]),
    "a round billiard": (
        "inf*(x^2 + y^2 > 1)",
        {"domain": (-1.2, 1.2)},
        3e-3,
        np.square([*jn_zeros(0, 1), *jn_zeros(1, 1), *jn_zeros(1, 1)]),
    ),
}


def gram(found):
    scaled = (field(found) * np.sqrt(weights_of(found))).reshape(found.sizes["mode"], -1)
    return scaled.conj() @ scaled.T


@pytest.mark.parametrize("name", KNOWN)
def test_known_eigenvalues(name):
    potential, box, tolerance, expected = KNOWN[name]
    found = modes(potential=potential, count=len(expected), tolerance=tolerance, **box)
    np.testing.assert_allclose(eigenvalues(found), expected, rtol=tolerance)
    assert (found.error_estimate <= tolerance).all()
    np.testing.assert_allclose(np.diag(gram(found)), 1, rtol=1e-2 if "billiard" in name else 1e-12)


def test_the_fields_and_their_signs():
    found = modes(potential="-6*sech(x)^2", domain=(-12, 12), count=2, samples=241, **LINE)
    x = found.x1.values
    exact = [0.75**0.5 / np.cosh(x) ** 2, 1.5**0.5 * np.tanh(x) / np.cosh(x)]
    np.testing.assert_allclose(field(found), exact, atol=1e-6)
    assert not found.u_imag.any()


@pytest.mark.parametrize("seed", range(12))
def test_no_state_of_random_layers_is_missed(seed):
    rng = np.random.default_rng(seed)
    edges, heights = (
        np.sort(rng.uniform(-3, 3, 5)),
        np.r_[0, rng.uniform(-30, 10, 4), rng.uniform(0, 3)],
    )
    heights[2] = -abs(heights[2])
    expected = layer_bound_states(edges, heights)
    with pytest.warns(AccuracyWarning, match=f"only {len(expected)} of the 30 modes"):
        found = modes(
            potential=lambda x: heights[np.searchsorted(edges, x)],
            domain=(-3.1, 3.1),
            count=30,
            **LINE,
        )
    assert (abs(eigenvalues(found) - expected) <= found.eigenvalue_error + 1e-10).all()


@pytest.mark.parametrize("depth", [1e-2, 1e-4])
def test_a_state_that_lies_almost_wholly_outside_the_box(depth):
    found = modes(potential=f"-{depth}*(abs(x) < 1)", domain=(-2, 2), tolerance=1e-5, **LINE)
    kappa = depth
    for _ in range(50):
        kappa = (q := (depth - kappa**2) ** 0.5) * np.tan(q)
    assert eigenvalues(found) == pytest.approx(-(kappa**2), rel=1e-5)


@pytest.mark.parametrize(
    ("potential", "box", "count"),
    [
        ("-6*sech(x)^2", LINE | {"domain": (-14, 14)}, 2),  # Its third state is exactly at 0.
        ("exp(-x^2)", LINE | {"domain": (-6, 6)}, 0),
        (None, PLANE, 0),
        ("-5*(abs(y) < 1)", PLANE | {"domain": (-2, 2)}, 0),  # A straight guide only propagates.
    ],
)
def test_the_continuum_is_never_returned(potential, box, count):
    with pytest.warns(AccuracyWarning, match=f"only {count} of the 4 modes"):
        assert modes(potential=potential, count=4, **box).sizes["mode"] == count


def test_a_bent_guide_binds_one_state_below_its_cut_off():
    bend = "where((0 < y < 1 and x > 0) or (0 < x < 1 and y > 0), 0, inf)"
    with pytest.warns(AccuracyWarning, match="only 1 of the 2"):
        found = modes(potential=bend, domain=(-0.5, 1.5), count=2, tolerance=1e-5)
    assert float(found.threshold) == pytest.approx(np.pi**2, rel=1e-6)
    assert eigenvalues(found) / np.pi**2 == pytest.approx(0.92912, abs=1.5e-5)


def test_degenerate_states_are_all_there_and_orthogonal():
    found = modes(potential="x^2 + y^2", domain=(-6.5, 6.5), count=9)
    np.testing.assert_allclose(eigenvalues(found), [2, 4, 4, 6, 6, 6, 8, 8, 8], rtol=1e-6)
    np.testing.assert_allclose(gram(found), np.eye(9), atol=1e-8)
    ring = modes(domain=(0, 2 * np.pi), edges="periodic", count=5, **LINE)
    np.testing.assert_allclose(eigenvalues(ring), [0, 1, 1, 4, 4], atol=1e-9)
    np.testing.assert_allclose(gram(ring), np.eye(5), atol=1e-10)
    wells = modes(potential="inf*(mod(x, 2) > 1)", domain=(0, 7), edges="wall", count=5, **LINE)
    np.testing.assert_allclose(eigenvalues(wells) / np.pi**2, [1, 1, 1, 1, 4], rtol=1e-6)


def test_all_the_modes_of_a_fibre():
    expected = disc_bound_states(16)
    with pytest.warns(AccuracyWarning, match="only 6 of the 8"):
        found = modes(potential="-16*(x^2 + y^2 < 1)", domain=(-1.3, 1.3), count=8, tolerance=1e-3)
    assert (abs(eigenvalues(found) - expected) <= found.eigenvalue_error).all()
    assert abs(gram(found)[[1, 3], [2, 4]]).max() < 1e-6


def test_a_well_in_three_dimensions():
    found = modes(
        potential="-20*exp(-x^2 - y^2 - z^2)", dimensions=3, domain=(-4, 4), count=4, tolerance=1e-4
    )
    s, p = (radial_eigenvalues(lambda r: -20 * np.exp(-(r**2)), 3, n, 12)[0] for n in (0, 1))
    np.testing.assert_allclose(eigenvalues(found), [s, p, p, p], rtol=1e-4)
    np.testing.assert_allclose(gram(found), np.eye(4), atol=1e-3)


def test_a_tolerance_out_of_reach_is_owned_up_to():
    with pytest.warns(AccuracyWarning, match="1e-09 was not reached.*more than the 40 × 40 points"):
        found = modes(potential="-4*(x^2 + y^2 < 1)", domain=(-1.2, 1.2), tolerance=1e-9, points=40)
    assert max(found.points) <= 40
    assert abs(eigenvalues(found) + 4 * 0.416163392655) <= found.eigenvalue_error < 0.02


@pytest.mark.parametrize(
    ("potential", "finding"),
    [("x^2", "changes an eigenvalue by about"), ("-sech(x)^2 - 9*sech(x - 7)^2", "changes")],
)
def test_levelling_is_warned_of_unless_it_is_meant(potential, finding):
    options = LINE | {"potential": potential, "domain": (-2.5, 2.5)}
    with pytest.warns(AccuracyWarning, match=f"keeps it level. That {finding}"):
        found = modes(**options)
    assert eigenvalues(modes(**options, outside="level")) == eigenvalues(found)


@pytest.mark.parametrize("tolerance", [1e-6, 1e-8, 1e-11])
def test_asking_for_more_never_gives_less(tolerance):
    box = LINE | {"domain": (0, np.pi), "edges": "periodic"}
    found = modes(potential="10*cos(2*x)", count=10, tolerance=tolerance, **box)
    expected = np.sort([*mathieu_a(np.arange(0, 12, 2), 5), *mathieu_b(np.arange(2, 12, 2), 5)])
    np.testing.assert_allclose(eigenvalues(found), expected[:10], rtol=tolerance)
    assert found.points < 1000


@pytest.mark.parametrize("points", [14, 20, 26])
def test_a_warnings_figure_is_near_the_real_error(points):
    with pytest.warns(AccuracyWarning, match="points allowed") as caught:
        found = modes(potential="x^2", domain=(-7, 7), points=points, tolerance=1e-9, **LINE)
    message, error = str(caught[0].message), abs(eigenvalues(found)[0] - 1)
    figure = float(re.search(r"about (\S+),", message)[1])
    assert error <= found.eigenvalue_error < 5 * error
    assert ("no right digit" in message) == (figure > 0.3)


@pytest.mark.parametrize(
    ("potential", "box", "change"),
    [
        ("-1*(abs(x) < 1) + 100*(abs(x - 2.51) < 0.005)", LINE, 0.45375 - 0.43630),
        ("-1*(abs(x) < 1) + 1e4*(abs(x + 7) < 5e-5)", LINE, None),
        (
            "-9*(abs(x) < 1 and abs(y) < 1) - 3e3*(abs(x - 2.3) < 0.01 and abs(y - 0.31) < 0.01)",
            {},
            None,
        ),
    ],
)
def test_thin_detail_outside_the_box_is_seen(potential, box, change):
    with pytest.warns(AccuracyWarning, match="changes an eigenvalue by about") as caught:
        modes(potential=potential, domain=(-2, 2), tolerance=1e-5, **box)
    figure = float(re.search(r"about (\S+)\. ", str(caught[0].message))[1])
    assert figure == pytest.approx(change or figure, rel=0.05)


def test_a_run_is_warned_that_levelling_changes_a_mode_that_it_names():
    options = LINE | {"initial": "exp(-x^2/2)", "potential": "x^2/16", "t_max": 0.01}
    options |= {"overlaps": {"second": "mode(2)"}}
    with pytest.warns(AccuracyWarning, match=r"changes the field of mode\(2\)"):
        solve(**options, domain=(-6, 6))
    assert abs(solve(**options, domain=(-14, 14)).tbc.overlap[0, 0]) == pytest.approx(
        0.6 * 0.4**0.5, abs=1e-6
    )


def two_wells(distance):
    potential = f"-12*sech(x - {distance})^2 - 12*sech(x + {distance})^2"
    return LINE | {"potential": potential, "domain": (-distance - 10, distance + 11)}


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
@pytest.mark.parametrize("distance", [2, 3, 4])
def test_the_ground_state_of_two_wells_lies_in_both(distance, tolerance):
    found = modes(**two_wells(distance), tolerance=tolerance, samples=8 * (2 * distance + 21) + 1)
    right = (abs(found.tbc.u[0]) ** 2 * found.weight_x1) @ (1 + np.sign(found.x1.round(9))) / 2
    assert abs(right - 0.5) <= found.field_error + 1e-5 < 1e-2


def test_wells_too_far_apart_for_that_are_owned_up_to():
    with pytest.warns(AccuracyWarning, match="no right digit.*0 and 1 cannot be told apart"):
        assert modes(**two_wells(6)).field_error == 1
    with pytest.warns(AccuracyWarning) as caught:
        assert solve(**two_wells(6), initial="mode(0)", t_max=0.1).error_estimate > 0.5
    assert "cannot be told apart" in str(caught[0].message)
    assert "a mode(n) in the initial field" in str(caught[1].message)
