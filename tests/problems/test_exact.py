import numpy as np
import pytest

from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.problems.profiles import PROFILES, Packet
from tests.literal.profiles import exact

OWN = [
    Packet(amplitude=-1.5, centre=(1, -2), widths=(1, 2), chirp=(0.3, -0.6), direction=15),
    Packet(centre=(-1, 0.5), widths=1.3, orders=(7, 0), direction=-100),
]


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(("speed", "t"), [(0, 0), (4, 0.7), (16, 0.3), (2.5, 40)])
def test_the_built_in_profiles_are_the_papers(profile, speed, t):
    x1, x2 = np.linspace(-10, 10, 41), np.linspace(-9, 30, 38)
    found = ExactSolution(PROFILES[profile], speed)(x1, x2, t=t)
    np.testing.assert_allclose(found, exact(profile, speed, x1, x2, t), rtol=0, atol=1e-12)


@pytest.mark.parametrize("packets", [*PROFILES.values(), OWN])
def test_exact_solutions_satisfy_the_equation(packets):
    u, x, t, h = ExactSolution(packets, 3), np.linspace(-4, 4, 13), 0.4, 2e-3
    shifts = h * np.arange(-2, 3)
    rate = np.tensordot([1, -8, 0, 8, -1], [u(x, x, t=t + s) for s in shifts], 1) / (12 * h)
    cross = [u(x + s, x, t=t) + u(x, x + s, t=t) for s in shifts]
    laplacian = np.tensordot([-1, 16, -30, 16, -1], cross, 1) / (12 * h**2)
    assert abs(1j * rate + laplacian).max() < 1e-5 * abs(laplacian).max()


def test_a_packet_starts_as_its_keys_say():
    x1, x2 = np.meshgrid(x := np.linspace(-4, 4, 9), x, indexing="ij")
    y1, y2, angle = x1 - 1, x2 + 2, np.radians(15)
    phase = -0.3 * y1**2 + 0.6 * y2**2 + 3 * (np.cos(angle) * y1 + np.sin(angle) * y2)
    expected = -1.5 * np.exp(-(y1**2) - y2**2 / 4 + 1j * phase)
    np.testing.assert_allclose(ExactSolution(OWN[:1], 6)(x, x), expected, atol=1e-13)


def test_the_highest_hermite_order_has_unit_norm():
    x = np.linspace(-12, 12, 481)
    u = ExactSolution([Packet(widths=1, orders=(40, 3))], 0)(x, x)
    assert np.linalg.norm(u) * 0.05 == pytest.approx(1, rel=1e-10)
