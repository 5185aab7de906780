"""Hard walls, sharp edges, fine detail and long times, against closed forms and series."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, InputError, open_run, solve
from tests import oracles
from tests.oracles import LargeBox, closed_form, gaussian, misfit, on_the_grid, packets, weights_of
from tests.support import field

pytestmark = pytest.mark.filterwarnings("error")
INCOMING = packets([(1, [(-4, 1, 3)])])
LINE = {"dimensions": 1, "initial": INCOMING, "t_max": 1.5, "snapshots": [0, 0.5, 1]}
PIXELS = (np.arange(200) + 0.5) / 10 - 10


def assert_meets(run, truth):
    assert misfit(run, truth) <= run.error_estimate <= run.tolerance


def image(x, t=0.0):
    """In a hard wall on x > 0."""
    return (INCOMING(x, t=t) - INCOMING(-x, t=t)) * (x <= 0)


@pytest.mark.parametrize(
    "wall",
    [
        "where(x > 0, inf, 0)",
        "∞*(x > 0)",
        "inf*(0 < x < 1e-9)",
        "1e16*(x > 0)",
        "1e300*(x > 0)",
        lambda x: np.where(x > 0, np.inf, 0),
        lambda x: np.inf if x > 0 else 0.0,
        {"x": PIXELS, "V": np.where(PIXELS > 0, np.inf, 0)},
    ],
    ids=["where", "product", "thin", "1e16", "1e300", "traced", "sampled", "array"],
)
def test_every_spelling_of_a_hard_wall(wall):
    run = solve(**LINE, potential=wall, domain=(-10, 9))
    assert_meets(run, closed_form(run, image))


@pytest.mark.parametrize(
    ("options", "propagator", "phase"),
    [
        ({"potential": "inf*(x > 0) + 3*sin(3*t)"}, "additive", lambda t: 1 - np.cos(3 * t)),
        ({"potential": "inf*(x > 0) + 2*(t > 0.7)"}, None, lambda t: 2 * max(t - 0.7, 0)),
    ],
    ids=["driven", "switched"],
)
def test_a_line_is_cut_at_a_wall_whatever_else_acts(options, propagator, phase):
    run = solve(**LINE, **options, tolerance=1e-5)
    assert propagator in (None, run.propagator)
    assert_meets(run, closed_form(run, lambda x, t: image(x, t) * np.exp(-1j * phase(t))))


def test_a_nonlinear_wave_meets_a_wall_as_it_would_its_image():
    run = solve(**LINE, potential="inf*(x > 0)", nonlinearity=-3, domain=(-22, 1), tolerance=1e-4)
    odd = LargeBox([32], [1024]).truth(
        run, lambda x: INCOMING(x) - INCOMING(-x), np.zeros_like, 2e-3, nonlinearity=-3
    )
    assert run.propagator == "additive"
    assert_meets(run, np.array(odd) * (run.x1.values <= 0))
    assert misfit(run, closed_form(run, image)) > 0.5


def test_a_narrow_hill_that_breathes():
    def hill(x, t):
        return 100 * np.exp(-((x / 0.03) ** 2)) * (1 + np.sin(4 * t) / 2)

    run = solve(**LINE, potential=hill, tolerance=1e-4)
    assert run.points < 400
    assert_meets(run, LargeBox([20], [1536]).truth(run, INCOMING, hill, 4e-4, moves=True))


@pytest.mark.parametrize("height", ["inf", "1e30"])
@pytest.mark.parametrize("edges", ["open", "periodic"])
def test_a_wall_hides_nothing_beside_it(height, edges):
    """The hill is far below the wall's rounding, and the wave never gets to the wall."""
    initial = packets([(1, [(-4, 1, 1), (0, 0.7, 0)])])
    options = {"domain": [(-9, 4), (-6, 6)], "t_max": 0.2, "snapshots": 0, "tolerance": 1e-4}
    hill = "5*exp(-(x + 4)^2 - y^2)"
    potential = f"{height}*(x > 3) + {hill}"
    run = solve(initial=initial, potential=potential, edges=["open", edges], **options)
    truth = LargeBox([12, 6 if edges == "periodic" else 12], [128, 128]).truth(
        run, initial, lambda x, y: 5 * np.exp(-((x + 4) ** 2) - y**2), 0.005
    )
    assert_meets(run, truth)


def test_the_states_of_an_infinite_well():
    def solution(x, t=0.0):
        ks = np.pi / 2 * np.array([[1], [2], [5]])
        return (np.sin(ks * (x + 1)) * np.exp(-1j * ks**2 * t)).sum(axis=0) * (abs(x) < 1)

    initial = "(cos(pi*x/2) - sin(pi*x) + cos(5*pi*x/2))*(abs(x) < 1)"
    options = {"domain": (-2, 3), "t_max": 10, "snapshots": 0, "tolerance": 1e-7}
    run = solve(dimensions=1, initial=initial, potential="where(abs(x) < 1, 0, inf)", **options)
    assert_meets(run, closed_form(run, solution))


def test_a_hard_guide_in_three_dimensions_is_separable():
    def solution(x, y, z, t=0.0):
        across = np.cos(np.pi * y / 2) * np.cos(np.pi * z / 4) * (abs(y) < 1) * (abs(z) < 2)
        return gaussian(x, t, 0, 1, 2) * across * np.exp(-1j * t * np.pi**2 * 5 / 16)

    options = {"domain": [(-5, 5), (-1.5, 1.5), (-3, 3)], "t_max": 1, "snapshots": 0}
    guide = "where(abs(y) > 1 or abs(z) > 2, inf, 0)"
    run = solve(dimensions=3, initial=solution, potential=guide, tolerance=1e-2, **options)
    assert run.propagator == "separable"
    assert_meets(run, closed_form(run, solution))


ASKEW = packets([(1, [(-3, 0.8, 2), (0.5, 0.8, 0)])])
WEDGE = {"initial": ASKEW, "domain": [(-6.5, 3), (-3, 4)], "t_max": 0.8, "snapshots": [0, 0.4]}


@pytest.fixture(scope="module")
def wedge():
    return solve(**WEDGE, potential="inf*(x > 0 and y < 0)", tolerance=1e-4)


def test_a_hard_wedge(wedge):
    assert wedge.propagator == "krylov"
    assert_meets(wedge, on_the_grid(oracles.past_a_wedge(ASKEW, 30, 10.5, 6.2))(wedge))
    assert wedge.energy[-1] + wedge.outflow[:, -1].sum() == pytest.approx(1, abs=2e-4)


@pytest.mark.parametrize("form", ["function", "mask", "high mask", "1e12"])
def test_the_same_wedge_in_other_forms(wedge, form):
    x, y = np.meshgrid(PIXELS, PIXELS, indexing="ij")
    potential = {
        "function": lambda x, y: np.select([(x > 0) & (y < 0)], [np.inf]),
        "mask": {"x": x, "y": y, "V": np.where((x > 0) & (y < 0), np.inf, 0)},
        "high mask": {"x": x, "y": y, "V": 1e12 * ((x > 0) & (y < 0))},
        "1e12": "1e12*(max(-x, y) < 0)",
    }[form]
    run = solve(**WEDGE, potential=potential, tolerance=1e-3)
    assert np.prod(run.points) < np.prod(wedge.points)
    np.testing.assert_allclose(run.outflow, wedge.outflow, atol=2 * run.error_estimate.item())


def test_a_runs_file_keeps_its_walls(wedge, tmp_path, tbc):
    wedge.to_netcdf(tmp_path / "wedge.nc")
    run = open_run(tmp_path / "wedge.nc")
    is_inside = (run.x1 > 0) & (run.x2 < 0)
    assert np.isposinf(run.potential).equals(is_inside)
    assert not abs(run.u).where(is_inside, 0).any()
    assert tbc(f"plot {tmp_path}/wedge.nc --output {tmp_path}/wedge.png") == (0, "")


@pytest.mark.parametrize(("height", "tolerance"), [(20, 3e-4), (np.inf, 1e-2)])
def test_a_disc(height, tolerance):
    initial = packets([(1, [(-3.8, 0.9, 2), (0.5, 0.9, 0)])])
    options = {"domain": [(-7, 3), (-3, 4)], "t_max": 0.8, "snapshots": [0, 0.5]}
    potential = f"{height}*(x^2 + y^2 < 1)"
    run = solve(initial=initial, potential=potential, tolerance=tolerance, **options)
    assert_meets(run, on_the_grid(oracles.past_a_disc(initial, height, 11, 9.5, 7))(run))


def test_a_beam_that_is_not_the_fibres_mode():
    """It lies on the core's edge, which sends out waves of every length."""
    beam, mode = packets([(1, [(0, 1, 0)] * 2)]), oracles.fibre_mode(6)
    options = {"domain": (-3.5, 3.5), "t_max": 1, "snapshots": 0, "tolerance": 1e-3}
    run = solve(initial=beam, potential="-6*(x^2 + y^2 < 1)", **options)
    r, dr = oracles.panel_rule(12, 48)
    share = (mode(r, 0) * beam(r, 0) * r) @ dr / ((mode(r, 0) ** 2 * r) @ dr)
    radiated = on_the_grid(oracles.past_a_disc(beam, -6, 0, 40, 5))(run)
    truth = [closed_form(run, beam)[0], radiated[1] + share * closed_form(run, mode)[1]]
    assert_meets(run, truth)


def test_the_two_slits():
    run = solve(
        initial="exp(-(x^2 + (y + 8)^2)/4 + 6.9103*i*y)",
        potential="where(abs(y) < 0.25 and not 1 < abs(x) < 1.5, inf, 0)",
        domain=(-15, 15),
        t_max=0.8104,
        tolerance=3e-3,
    )
    # The node on the wall's face has half of its weight beyond it.
    beyond = np.heaviside(np.round(run.x2.values - 0.25, 9), 0.5)
    share = (weights_of(run) * abs(field(run)[0]) ** 2 * beyond).sum() / (2 * np.pi)
    assert share == pytest.approx(0.1662, abs=3e-4)


def test_a_field_that_starts_on_layers():
    potential, states = oracles.layered([-0.5, 0.25, 1], [6, 2])
    initial = packets([(1, [(0, 1, 1)])])
    run = solve(**LINE | {"initial": initial}, potential=potential, tolerance=1e-4)
    truth = oracles.expansion(states, initial, run.x1.values, run.snapshot.values, 24)
    assert_meets(run, [initial(run.x1.values), *truth[1:]])


def test_a_narrow_hill_on_a_long_line():
    """The hill is a staircase of thin layers for the transfer matrices, at two finenesses."""

    def transmission(count):
        edges, k = np.linspace(-0.12, 0.12, count + 1), np.linspace(2.5, 3.5, 101)[:, None]
        heights = 200 * np.exp(-(((edges[1:] + edges[:-1]) / 0.04) ** 2))
        through = abs(oracles.layered(edges, heights)[1](k, np.ones(1))) ** 2
        return np.average(through, weights=np.exp(-112.5 * (k - 3) ** 2))

    options = {"dimensions": 1, "initial": "exp(-((x + 100)/15)^2 + 3*i*x)", "tolerance": 1e-7}
    options |= {"potential": "200*exp(-(x/0.02)^2)"}
    run = solve(domain=(-300, 300), t_max=120, **options)
    right = (4 * transmission(400) - transmission(200)) / 3
    assert run.outflow[1, -1] == pytest.approx(right, abs=2e-7)


def test_the_points_of_a_line_grow_as_its_length():
    def points(half):
        initial = f"exp(-(5*x/{half})^2 + 3*i*x)"
        options = {"potential": "1e-3*sech(x)", "t_max": 5}
        run = solve(dimensions=1, initial=initial, domain=(-half, half), tolerance=1e-5, **options)
        assert run.propagator == "krylov"
        return run.points

    assert 3 < points(2000) / points(500) < 4.5


def test_a_trap_that_leaks_for_long():
    """A round trap's wave obeys a radial equation, which for √r u has the potential V + 3/4r²."""
    trap = "5*(R/2.5)^2*exp(-R/2.5)"
    options = {"t_max": 3000, "nt": 3001, "tolerance": 1e-5, "outside": "level"}
    run = solve(
        initial="x*exp(-(x^2 + y^2)/2)",
        potential=trap.replace("R", "(x^2 + y^2)"),
        domain=(-8, 8),
        **options,
    )
    assert run.propagator == "krylov"
    potential = trap.replace("R", "x^2")
    radial = {"dimensions": 1, "initial": "x^1.5*exp(-x^2/2)", "edges": "wall,open"}
    wide = solve(
        **radial,
        potential=f"{potential} + 0.75/x^2",
        domain=(0, 60),
        snapshots=[0, 8],
        **options | {"t_max": 8, "tolerance": 1e-4},
    )
    r, weights = wide.x1.values, wide.weight_x1.values
    in_square = 1 - 4 / np.pi * np.arccos(8 / r.clip(8, 8 * 2**0.5))
    first, last = abs(field(wide)) ** 2 * weights
    assert run.energy[8] == pytest.approx(last @ in_square / first.sum(), abs=1e-3)
    assert run.energy[-1] + run.outflow[:, -1].sum() == pytest.approx(1, abs=2e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"potential": "-inf*(x > 0)"}, "not −inf"),
        ({"potential": "i*inf*(x > 0)"}, "not −inf or i·inf"),
        ({"potential": "inf*(x > -3)"}, "must vanish where V is inf"),
        ({"potential": "inf*(x > -3)", "points": 64}, "must vanish where V is inf"),
        ({"potential": lambda x: np.inf * (x > 0)}, "write a hard wall with numpy.where"),
        ({"potential": "4/0*exp(-x^2)"}, "the formula is inf"),
        ({"potential": lambda x: np.inf + x}, "is inf everywhere"),
        ({"initial": "inf*exp(-x^2)"}, "unknown name 'inf'"),
    ],
)
def test_what_is_no_hard_wall_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(**LINE | options)


@pytest.mark.parametrize("height", ["inf", "1e8"])
def test_a_tail_in_a_wall_is_owned_up_to(height):
    with pytest.warns(AccuracyWarning, match="does not vanish in a high wall"):
        assert solve(**LINE, potential=f"{height}*(x > -1)").error_estimate > 2e-5


def test_a_guide_whose_walls_end_outside_the_box():
    initial = "exp(-x^2 + 4*i*x)*cos(pi*y/2)^3*(abs(y) < 1)"
    options = {"domain": [(-4, 4), (-2, 2)], "t_max": 2, "tolerance": 1e-2}
    with pytest.warns(AccuracyWarning, match="goes on changing beyond x1\\+"):
        solve(initial=initial, potential="inf*(abs(y) > 1 and x < 4.2)", **options)


def test_a_lattice_before_a_wall_is_not_averaged_away():
    """Its image in the wall makes an even potential, for an odd field on the whole line."""

    def lattice(x, t):
        return 150 * np.cos(100 * abs(x)) * np.exp(-((abs(x) - 2) ** 2) * 2) * (1 + t)

    wall = "inf*(x > 0) + 150*cos(100*x)*exp(-2*(x + 2)^2)*(1 + t)"
    run = solve(**LINE | {"t_max": 0.5, "snapshots": 0}, potential=wall, tolerance=1e-2)
    truth = LargeBox([16], [2048]).truth(
        run, lambda x: image(x) - image(-x), lattice, 1e-4, moves=True
    )
    assert_meets(run, np.multiply(truth, run.x1.values <= 0))
