import numpy as np
import pytest
from scipy import fft

from schrodinger_tbc import solve
from schrodinger_tbc.space.grid import Axis
from tests.support import field, packet

pytestmark = pytest.mark.filterwarnings("error")


def bump(x1, x2):
    return 6 * np.exp(-((x1 - 2.5) ** 2) - x2**2 / 2)


BUMP = {"initial": packet, "potential": bump, "domain": [(-7, 9), (-8, 7)], "points": (104, 96)}


def test_strang_splitting_has_order_two():
    coarse, middle, fine = (field(solve(**BUMP, t_max=0.5, nt=nt)) for nt in (41, 81, 161))
    ratio = np.linalg.norm(coarse - middle) / np.linalg.norm(middle - fine)
    assert np.log2(ratio) == pytest.approx(2, abs=0.02)


def test_agreement_with_split_step_fourier_on_a_much_larger_box():
    t_max, steps, size, width = 1.5, 150, 512, 96
    run, dt = solve(**BUMP, t_max=t_max, nt=steps + 1), t_max / steps
    assert run.energy[-1] < 0.5

    x, k = fft.fftfreq(size, 1 / width), 2 * np.pi * fft.fftfreq(size, width / size)
    u, kick = packet(x[:, None], x), np.exp(-0.5j * dt * bump(x[:, None], x))
    drift = np.exp(-1j * dt * np.add.outer(k**2, k**2))
    for _ in range(steps):
        u = kick * fft.ifft2(drift * fft.fft2(kick * u))
    left, right = (np.exp(1j * np.outer(points, k)) / size for points in (run.x1, run.x2))
    assert abs(field(run)[0] - left @ fft.fft2(u) @ right.T).max() < 1e-7


@pytest.mark.parametrize(
    "potential",
    [bump, lambda a, b: 3 * np.exp(-(b**2) / 2 - (a - 9) ** 2 / 4)],
    ids=["a hill", "a hill on the edge"],
)
def test_kicks_skip_only_what_they_would_not_change(potential):
    """A constant is felt everywhere, and only turns the phase."""
    options = BUMP | {"t_max": 1.5, "nt": 151}
    skipping = solve(**options | {"potential": potential})
    everywhere = solve(**options | {"potential": lambda a, b: potential(a, b) + 0.5})
    assert abs(field(everywhere) * np.exp(0.75j) - field(skipping)).max() < 1e-13


def test_transmission_through_an_eckart_barrier():
    """For V₀ sech² x, T(k) = sinh² πk / (sinh² πk + cosh² π√(V₀ − 1/4))."""
    height, carrier, width, domain = 16, 4, 2.5, [(-32, 26), (-24, 24)]
    run = solve(
        initial=lambda a, b: np.exp(-(((a + 10) / width) ** 2) - b**2 / 9 + 1j * carrier * a),
        potential=lambda a, b: height / np.cosh(a) ** 2 * np.exp(-((b / 18.5) ** 12)),
        domain=domain,
        points=(288, 96),
        t_max=3,
        nt=601,
    )
    k = np.linspace(1e-3, 2 * carrier, 2000)
    rising = np.sinh(np.pi * k) ** 2
    transmission = rising / (rising + np.cosh(np.pi * np.sqrt(height - 0.25)) ** 2)
    expected = np.average(transmission, weights=np.exp(-((width * (k - carrier)) ** 2) / 2))

    # The reflected part has not reached the far left edge, so all the rest has passed.
    first, second = Axis(domain[0], 288, 1), Axis(domain[1], 96, 1)
    density = first.weights * (abs(field(run)[0]) ** 2 @ second.weights)
    reflected = run.energy[-1].item() * density[first.points < 0].sum() / density.sum()
    assert 1 - reflected == pytest.approx(expected, abs=1e-3)
