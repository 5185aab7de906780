"""A plane wave in open space, against partial waves."""

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, InputError, scatter
from tests.scattering_oracles import round_amplitude

pytestmark = pytest.mark.filterwarnings("error")
ANGLES = np.arange(-180, 180, 15.0)
ROUND = {
    "a step": ({"potential": "-5*(R < 1)"}, 1e-3, [0, 1, 2], lambda r: -5.0 * (r < 1)),
    "a hard disc": ({"potential": "inf*(R < 1)"}, 2e-2, [1, 2], lambda r: 0.0),
    "a hill that absorbs": (
        {"potential": "0.5 + (6 - 3*i)*exp(-9*R^2)"},
        1e-5,
        [0, 2],
        lambda r: 0.5 + (6 - 3j) * np.exp(-9 * r**2),
    ),
    "a mass": (
        {"mass": "0.5 + exp(-9*R^2)"},
        1e-4,
        [0, 2],
        lambda r: 0.0,
        lambda r: 0.5 + np.exp(-9 * r**2),
    ),
}


@pytest.mark.parametrize("name", ROUND)
def test_a_round_scatterer_off_the_origin(name):
    given, tolerance, *radial = ROUND[name]
    given = {key: text.replace("R", "hypot(x - 0.3, y + 0.1)") for key, text in given.items()}
    found = scatter(
        **given,
        domain=[(-1.3, 2), (-1.7, 1.5)],
        energies=[1, 9],
        angles=ANGLES,
        tolerance=tolerance,
    )
    for energy in (1, 9):
        own = found.sel(E=energy)
        f, scattered, absorbed = round_amplitude(energy, ANGLES, *radial)
        k = np.sqrt((energy - radial[1](2).real) * (0.5 if "mass" in given else 1))
        f = f * np.exp(
            1j * k * (0.3 * (1 - np.cos(np.radians(ANGLES))) + 0.1 * np.sin(np.radians(ANGLES)))
        )
        assert abs(own.tbc.amplitude - f).max() <= own.error_estimate * abs(f).max()
        assert own.cross_section == pytest.approx(scattered, rel=2 * tolerance)
        assert own.get("absorption_cross_section", 0) == pytest.approx(absorbed, abs=4 * tolerance)


def test_many_energies_share_a_basis():
    energies, hill = np.linspace(2, 4, 60), lambda r: 6 * np.exp(-9 * r**2)
    found = scatter(
        potential="6*exp(-9*(x^2 + y^2))",
        domain=(-1.3, 1.3),
        energies=energies,
        angles=ANGLES,
        tolerance=1e-3,
    )
    for own in (found.isel(E=j) for j in (7, 22, 51)):
        f = round_amplitude(own.E.item(), ANGLES, [0, 2], hill)[0]
        assert abs(own.tbc.amplitude - f).max() <= own.error_estimate * abs(f).max()


def test_free_space_keeps_the_plane_wave():
    found = scatter(domain=(-1, 1), energies=4, angles=[0, 90], states=4)
    assert not found.cross_section.any()
    assert abs(found.tbc.u - np.exp(2j * found.x1)).max() < 1e-12


def test_a_tail_that_the_box_cuts_is_warned_of():
    with pytest.warns(AccuracyWarning) as caught:
        scatter(
            potential="3*exp(-x^2 - y^2)", domain=(-2.5, 2.5), energies=4, angles=0, tolerance=1e-4
        )
    assert any("goes on changing" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({"potential": "3*(x > 0)"}, "angles: .* one real `potential`"),
        ({"potential": "inf*(x > 0 and y > 0)"}, "angles: .* one real `potential`"),
        ({"vector_potential": ["-y", "x"]}, "angles: .* no `vector_potential`"),
        ({"mass": "2 + x/2"}, "angles: .* one `mass`"),
        ({"potential": "5"}, "energies: must lie above V outside the box, which is 5"),
        ({"dimensions": 1}, "angles: needs `dimensions` = 2"),
    ],
)
def test_refusals(problem, words):
    with pytest.raises(InputError, match=words):
        scatter(**problem, domain=(-1, 1), energies=4, angles=0, tolerance=1e-2)
