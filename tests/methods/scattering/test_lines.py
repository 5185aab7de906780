"""Scattering on a line and on a radius, against transfer matrices and partial waves."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, modes, scatter
from tests.mode_oracles import layer_resonance
from tests.scattering_oracles import check_matrix, layers, partial_wave

pytestmark = pytest.mark.filterwarnings("error")
LINE, EDGES = {"dimensions": 1, "domain": (-3, 3)}, [-3, -2, -1, 1, 2, 3]


def double_barrier(height):
    heights = [0, height, 0, height, 0]
    return {"potential": f"{height}*(1 < abs(x) < 2)"}, heights


@pytest.mark.parametrize("outer", [0, 4, -3, 4 - 2j])
def test_layers_with_masses_and_unequal_ends(outer):
    energies = np.r_[np.linspace(-4, 60, 129), 4 + 1e-9, 1e-10]
    found = scatter(
        **LINE,
        potential=f"(8 - i)*(-2 < x < -1) - 5*(abs(x) < 1) + {outer}*(x > 1)".replace("j", "*i"),
        mass="where(x > 1, 3, where(x > -1, 0.5, 1))",
        energies=energies,
    )
    heights, masses = [0, 8 - 1j, -5, outer, outer], [1, 1, 0.5, 3, 3]
    right = np.array([layers(e, EDGES, heights, masses) for e in energies])
    check_matrix(found, right)
    shares = np.nan_to_num(abs(right) ** 2)
    assert found.transmission.values == pytest.approx(shares, abs=1e-6)
    counts = energies[:, None] > [0, np.real(outer)]
    assert found.loss.values == pytest.approx(counts - shares.sum(axis=1), abs=1e-6)
    assert found.channel_threshold.values == pytest.approx([0, np.real(outer)])
    assert found.channel_side.values.tolist() == ["x1-", "x1+"]


@pytest.mark.parametrize(("height", "tolerance"), [(30, 1e-6), (60, 1e-3), (80, 1e-1)])
def test_a_narrow_resonance_among_many_other_energies(height, tolerance):
    problem, heights = double_barrier(height)
    pole = layer_resonance(EDGES[1:-1], heights, 1.9)
    energies = np.r_[np.linspace(0.1, 25, 500), pole.real + pole.imag * np.array([-1, 0, 1])]
    found = scatter(**LINE, **problem, energies=energies, tolerance=tolerance)
    check_matrix(found, np.array([layers(e, EDGES, heights) for e in energies]), 1e-6)
    assert found.transmission[-3:, 1, 0].values == pytest.approx(
        [0.5, 1, 0.5], abs=tolerance + 1e-3
    )


def test_a_resonance_that_is_lost_in_rounding_is_named():
    problem, heights = double_barrier(200)
    pole = layer_resonance(EDGES[1:-1], heights, 2.15)
    with pytest.warns(AccuracyWarning, match=f"the error at E = {pole.real:.6g} is .* resonance"):
        found = scatter(**LINE, **problem, energies=[1, pole.real, 3])
    assert (found.error_estimate > 1e-6).values.tolist() == [False, True, False]


def test_s_has_its_pole_where_modes_finds_a_resonance():
    problem = {"dimensions": 1, "domain": (-7, 7), "potential": "9*x^2*exp(-x^2)"}
    pole = modes(**problem, near=2, tolerance=1e-10).tbc.eigenvalue.item()
    energies = pole.real + pole.imag * np.linspace(-1, 1, 24)
    s = scatter(**problem, energies=energies, tolerance=1e-10).tbc.s.values[:, 1, 0]
    # Without the free phase, (z − pole)·S is nearly a polynomial.
    z, s = (energies - pole.real) / pole.imag, s * np.exp(-14j * energies**0.5)
    fitted = np.linalg.lstsq(np.c_[s, np.vander(z, 8)], z * s)[0][0]
    assert fitted == pytest.approx(1j, abs=1e-6)


@pytest.mark.parametrize("wall", ["edge", "potential"])
def test_a_wall_reflects_all(wall):
    k, edge = np.array([0.5, 3]), {"domain": (0, 3), "edges": "wall,open"}
    problem = LINE | (edge if wall == "edge" else {"potential": "inf*(x < 0)"})
    found = scatter(**problem, energies=k**2, states=[9], samples=31)
    check_matrix(found, -np.exp(6j * k)[:, None, None])
    x = found.x1.values
    assert found.tbc.u.values[0, 0] == pytest.approx(
        -2j * np.exp(9j) * np.sin(3 * x) * (x > 0), abs=1e-5
    )


def test_the_states_have_the_amplitude_1_in_any_mass():
    found = scatter(
        **LINE, mass="where(x > 0, 4, 1)", potential="2*(x > 0)", energies=3, states=[1, 3]
    )
    u, x = found.tbc.u.values, found.x1.values
    assert np.isnan(u[0, 1]).all()
    passed = 2 * 0.5 / (0.5 + 3**0.5) * np.exp(6j - 1j * 3**0.5 * x)
    assert u[1, 1, x < 0] == pytest.approx(passed[x < 0], abs=1e-5)
    assert 0 < found.field_error.max() < 1e-4


@pytest.mark.parametrize(
    ("geometry", "order"),
    [("spherical", 0), ("spherical", 3), ("cylindrical", 0), ("cylindrical", -2)],
)
def test_phase_shifts(geometry, order):
    energies = np.array([1e-6, 0.3, 4, 30])
    found = scatter(
        dimensions=1,
        geometry=geometry,
        angular_momentum=order,
        domain=(0, 2),
        potential="-(9 + i)*(r < 1)",
        mass="where(r < 1, 0.7, 1.5)",
        energies=energies,
    )
    well, mass = lambda r: -(9 + 1j) * (r < 1), lambda r: 0.7 if r < 1 else 1.5
    dimensions = 2 + (geometry == "spherical")
    right = [partial_wave(e, [0, 1, 2], well, abs(order), dimensions, mass) for e in energies]
    own = abs(found.tbc.s.values.ravel()) * np.exp(2j * found.phase_shift.values)
    assert (abs(own - right) <= found.error_estimate + 1e-10).all()


@pytest.mark.parametrize(("order", "shift"), [(0, -0.7), (900, 0)])
def test_a_hard_sphere(order, shift):
    sphere = {"geometry": "spherical", "potential": "inf*(r < 0.7)", "angular_momentum": order}
    found = scatter(dimensions=1, domain=(0, 1), **sphere, energies=1)
    assert found.phase_shift.item() == pytest.approx(shift, abs=1e-7)


def test_many_wavelengths():
    energies = np.linspace(100, 400, 100)
    found = scatter(dimensions=1, domain=(-21, 21), potential="90*(abs(x) < 20)", energies=energies)
    check_matrix(
        found, np.array([layers(e, [-21, -20, 20, 21], [0, 90, 0]) for e in energies]), 1e-9
    )


def test_coarse_samples_are_counted():
    x = np.linspace(-5, 5, 21)
    with pytest.warns(AccuracyWarning, match="samples of the potential"):
        found = scatter(
            dimensions=1, domain=(-5, 5), potential=5 * np.exp(-(x**2)), energies=[2, 5]
        )
    right = scatter(dimensions=1, domain=(-5, 5), potential="5*exp(-x^2)", energies=[2, 5])
    assert (abs(found.tbc.s - right.tbc.s) < found.error_estimate).all()


@pytest.mark.parametrize(
    "problem",
    [
        {"potential": "3*exp(-x^2)"},
        {"potential": "9*(1 < x < 3.5)"},
        {"potential": "9*(abs(x - 40) < 0.01)"},
        {"mass": "1 + exp(-x^2/4)"},
        {"potential": "-exp(-r)/r", "geometry": "spherical"},
    ],
)
def test_levelling_is_warned_of_unless_it_is_meant(problem):
    with pytest.warns(AccuracyWarning, match=r"goes on changing beyond.*x1\+.* at E = 2 to 3"):
        scatter(**LINE, **problem, energies=[2, 3])
    scatter(**LINE, **problem, energies=[2, 3], outside="level")
