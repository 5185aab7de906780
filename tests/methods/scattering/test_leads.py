"""Wires, junctions and guides, against mode matching and against their symmetries."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, InputError, modes, scatter
from tests.scattering_oracles import barrier_in_a_wire, check_matrix, layers, stub

pytestmark = pytest.mark.filterwarnings("error")
WIRE = {"domain": [(-1, 1), (0, 1)], "edges": ["open", "wall"]}
STUB = WIRE | {"potential": "where(y > 1 and abs(x) > 0.5, inf, 0)", "domain": [(-1, 1), (0, 2)]}
UNIT = np.pi**2


def test_the_stub_at_many_energies():
    energies = np.linspace(10, 88, 200)
    found = scatter(**STUB, energies=energies, tolerance=1e-3).isel(E=slice(None, None, 9))
    check_matrix(found, np.array([stub(e, 2) for e in found.E.values]), 1e-8)
    assert found.channel_threshold.values == pytest.approx(UNIT * np.array([1, 4, 1, 4]))
    assert found.transmission.dims == ("E", "to_side", "from_side")


def test_the_stub_beside_its_thresholds():
    energies = UNIT * np.array([0.5, 1 + 1e-6, 2.1, 4 - 1e-6, 4 + 1e-6])
    found = scatter(**STUB, energies=energies, tolerance=1e-5)
    check_matrix(found, np.array([stub(e, 2) for e in energies]), 1e-8)
    assert found.transmission.sel(to_side="x1+", from_side="x1-")[2] == pytest.approx(
        0.98967, abs=1e-5
    )


def test_an_energy_on_a_threshold_is_named():
    with pytest.warns(AccuracyWarning, match="at E = 39.4784 is"):
        found = scatter(**WIRE, energies=UNIT * np.array([2, 4, 5]))
    assert found.transmission[::2, 1, 0].values == pytest.approx([1, 2])


@pytest.mark.parametrize("mass", [None, lambda y: 1 + y**2])
def test_a_barrier_that_mixes_the_channels(mass):
    energies, given = np.linspace(12, 60, 7), {"mass": "1 + y^2"} if mass else {}
    found = scatter(**WIRE, **given, potential="40*cos(2*y)*(abs(x) < 0.5)", energies=energies)
    right = [
        barrier_in_a_wire(e, 2, lambda y: 40 * np.cos(2 * y), mass or np.ones_like)
        for e in energies
    ]
    check_matrix(found, np.array(right), 2e-7)


def test_a_smooth_contact():
    contact = {"potential": "600*exp(-4*x^2)*(y - 0.5)^2", "domain": [(-2.5, 2.5), (0, 1)]}
    found = scatter(**WIRE | contact, energies=UNIT * np.array([2, 3, 8, 12]))
    right = [0.103554, 0.909328, 1.709918, 2.017590]
    assert found.transmission[:, 1, 0].values == pytest.approx(right, abs=1e-6)


@pytest.mark.parametrize(
    ("across", "thresholds"),
    [
        ({"potential": "-24*sech(2*y)^2", "domain": [(-1, 1), (-6, 6)]}, [-16, -4]),
        ({"potential": "16*y^2", "domain": [(-1, 1), (-3.5, 3.5)]}, [4, 12]),
        (
            {"potential": "0", "domain": [(-1, 1), (0, 2)], "edges": ["open", "neumann"]},
            [0, UNIT / 4],
        ),
        (
            {"potential": "0", "domain": [(-1, 1), (0, 2)], "edges": ["open", "periodic"]},
            [0, UNIT, UNIT],
        ),
        (
            {
                "potential": "inf*(abs(y) < 1)",
                "domain": [(-1, 1), (-2, 2)],
                "edges": ["open", "wall"],
            },
            [UNIT, UNIT],
        ),
        (
            {
                "potential": "0",
                "geometry": "cylindrical",
                "domain": [(0, 1), (-1, 1)],
                "edges": ["wall", "open"],
            },
            [2.404825557695773**2],
        ),
    ],
)
def test_each_channel_of_a_separable_problem_is_a_line(across, thresholds):
    energies, along = thresholds[-1] + np.array([-1, 1e-4, 3]), "xz"["geometry" in across]
    potential = f"{across['potential']} + 5*(abs({along}) < 0.5)"
    found = scatter(**across | {"potential": potential}, energies=energies, tolerance=1e-5)
    right = np.zeros((3, 2, len(thresholds), 2, len(thresholds)), complex)
    for n, threshold in enumerate(thresholds):
        right[:, :, n, :, n] = [
            layers(e - threshold, [-1, -0.5, 0.5, 1], [0, 5, 0]) for e in energies
        ]
    right = right.reshape(3, *[2 * len(thresholds)] * 2)
    is_closed = np.isnan(right.diagonal(axis1=1, axis2=2))
    right[is_closed[:, None] | is_closed[..., None]] = np.nan
    check_matrix(found, right, 1e-8)


def test_two_leads_on_one_side_keep_their_own_channels():
    twin = {
        "potential": "inf*(abs(y) < 1 or (y > 0 and abs(x) < 0.2))",
        "domain": [(-1, 1), (-2, 2)],
    }
    s = scatter(**WIRE | twin, energies=20).tbc.s.values[0]
    assert abs(s) == pytest.approx(np.eye(4)[[2, 1, 0, 3]], abs=1e-6)


def test_leads_may_leave_by_any_sides():
    tee = {"potential": "inf*(y < -0.5 or (y > 0.5 and abs(x) > 0.5))", "domain": (-1, 1)}
    found = scatter(**tee, energies=[15, 30], tolerance=1e-4)
    assert found.channel_side.values.tolist() == ["x1-", "x1+", "x2+"]
    assert not found.transmission.sel(to_side="x2-").any()
    # Closing the third lead with a wall, half a width beyond the box, makes the stub.
    s, turns = found.tbc.s.values, -np.exp(2j * (found.E.values - UNIT) ** 0.5 * 2)
    closed = s[:, 1, 0] + s[:, 1, 2] * turns / (1 - s[:, 2, 2] * turns) * s[:, 2, 0]
    longer = STUB | {"domain": [(-1, 1), (0, 3.5)]}
    right = scatter(**longer, energies=[15, 30], tolerance=1e-4).tbc.s.values[:, 1, 0]
    assert closed == pytest.approx(right, abs=1e-3)


def test_what_a_guide_radiates_does_not_depend_on_the_box():
    guide = {"potential": "-6*(abs(y) < 0.5) + 9*exp(-8*(x^2 + (y - 0.3)^2))", "energies": [-1, 4]}
    small, large = (
        scatter(**guide, domain=[(-1.5, 1.5), ends], tolerance=1e-5)
        for ends in [(-1.3, 2), (-3, 4)]
    )
    check_matrix(small, large.tbc.s.values, 1e-5)
    assert abs(small.loss[0]).max() < 1e-5 and small.loss[1, 0] > 0.05


def test_a_flux_through_a_ring_has_the_period_of_one_quantum():
    def conductance(flux):
        return scatter(
            potential="inf*where(abs(x) < 1.5, max(abs(x), abs(y)) < 0.5, abs(y) > 0.5)",
            vector_potential=[f"{2 * np.pi * flux}*(abs(x) < 0.5)*min(max(y + 0.5, 0), 1)", "0"],
            domain=[(-2, 2), (-1.5, 1.5)],
            edges=["open", "wall"],
            energies=[14, 20],
            tolerance=1e-3,
        ).transmission.values[:, 1, 0]

    assert conductance(0.5) == pytest.approx([0, 0], abs=1e-5)
    assert conductance(1.2) == pytest.approx(conductance(0.2), abs=2e-3)
    assert conductance(0.2).min() > 0.01


def test_a_state_that_the_leads_hardly_reach_is_found_at_its_resonance():
    """The well's odd state couples to the even channel only by the small tilt."""
    wire = WIRE | {"potential": "-(30 + 0.1*y)*(abs(x) < 0.5)"}
    pole = modes(**wire, near=15, tolerance=1e-11).tbc.eigenvalue.item()
    assert 0 < -pole.imag < 1e-4
    energies = np.r_[np.linspace(10, 39, 300), pole.real + np.array([0, pole.imag])]
    found = scatter(**wire, energies=energies, tolerance=1e-2).isel(E=[-2, -1])
    right = [barrier_in_a_wire(e, 1, lambda y: -30 - 0.1 * y, count=40) for e in found.E.values]
    check_matrix(found, np.array(right), 1e-4)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({"edges": "open"}, "no wave can come in.*`angles`"),
        ({"edges": "wall"}, "edges: must leave a side open"),
        ({"energies": [1, 2]}, "energies: all lie below"),
        ({"potential": "-i*y"}, "potential: must have one imaginary part along the side x1-"),
        ({"potential": "t*exp(-x^2)"}, "potential: must not depend on t"),
        ({"potential": "-exp(-y^2)", "mass": "1 + y", "edges": "open"}, "mass: may vary along"),
        ({"force": [1, 0]}, "force: cannot go with `scatter`"),
        ({"outside": "continue"}, "outside: .* cannot go with `scatter`"),
        ({"units": {"wavelength": "1 um", "index": 1.5}}, "units: are a beam's"),
        (
            {"geometry": "cylindrical", "edges": "open", "domain": (0, 1)},
            "edges: must close the radius",
        ),
        ({"angles": 0}, "angles: needs every side"),
        ({"dimensions": 3, "domain": (0, 1), "edges": "open"}, "dimensions: must be 1 or 2"),
    ],
)
def test_refusals(problem, words):
    with pytest.raises(InputError, match=words):
        scatter(**WIRE | {"energies": 20} | problem)
