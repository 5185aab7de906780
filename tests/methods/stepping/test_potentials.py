"""The compared methods with a potential, and the scheme with an exact boundary."""

import numpy as np
import pytest
from scipy import fft

from schrodinger_tbc import InputError, solve
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.methods.contract import Silent
from schrodinger_tbc.runs.comparison.reflection import with_exact_boundary
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.runs.simulate import request_of
from tests.oracles import LargeBox, misfit, packets

pytestmark = pytest.mark.filterwarnings("ignore::schrodinger_tbc.AccuracyWarning")
START = packets([(1, [(-0.7, 0.9, 1.5), (0.3, 0.9, 0.5)])])
BOX = {"initial": START, "domain": [(-4.5, 4), (-4, 4.5)], "points": 56, "t_max": 0.6}


def driven(x1, x2, t):
    return 6 * np.exp(-2 * (x1 - 0.5 * np.sin(4 * t)) ** 2 - 2 * x2**2)


@pytest.mark.parametrize(
    ("method", "nt"),
    [
        ("TBC-NP-BDF1", 1500),
        ("TBC-NP-TR", 90),
        ("TBC-CQ-TR", 90),
        ("PML-EXP", 60),
        ("TBC-NP-EXP", 60),
    ],
)
def test_each_keeps_its_order_while_the_waves_leave(method, nt):
    options = BOX | {"potential": driven, "method": method, "t_max": 0.9, "snapshots": [0]}
    runs = [solve(**options, nt=n + 1) for n in (nt, 2 * nt)]
    truth = LargeBox([16, 16], [160, 160]).truth(runs[0], START, driven, 0.01, moves=True)
    coarse, fine = (misfit(run, truth) for run in runs)
    assert runs[1].energy[-1] < 0.9
    assert np.log2(coarse / fine) == pytest.approx(METHODS[method].order or 2, abs=0.1)


@pytest.mark.parametrize("family", ["HF-CQ", "HF-CP"])
@pytest.mark.parametrize("scheme", ["BDF1", "BDF2", "TR"])
def test_the_high_frequency_schemes_converge_with_their_orders(family, scheme):
    method, levels = (
        f"{family}-{scheme}",
        (601, 1201, 2401) if scheme == "BDF1" else (101, 201, 401),
    )
    a, b, c = (solve(**BOX, potential=driven, method=method, nt=n).tbc.u for n in levels)
    order = np.log2(np.linalg.norm(a - b) / np.linalg.norm(b - c))
    assert order == pytest.approx(METHODS[method].order, abs=0.1)


def test_the_absorbing_potential_takes_one_too():
    run = solve(**BOX, potential=driven, method="CAP-FFT", nt=200, layer_points=40, snapshots=[0])
    assert (
        misfit(run, LargeBox([16, 16], [160, 160]).truth(run, START, driven, 0.01, moves=True))
        < 1e-3
    )


@pytest.mark.parametrize("method", ["HF-CP-TR", "PML-EXP", "CAP-FFT"])
@pytest.mark.parametrize(
    ("potential", "words"),
    [("x*(t > 0.3)", "must vanish at"), ("inf*(hypot(x - 3, y) < 0.3)", "no hard wall")],
)
def test_what_they_cannot_take_is_refused(method, potential, words):
    with pytest.raises(InputError, match=f"potential: .*{words}"):
        solve(**BOX, potential=potential, method=method, nt=9)


@pytest.mark.parametrize("scheme", ["BDF1", "BDF2", "TR"])
def test_the_exact_boundary_gives_the_scheme_in_all_space(scheme):
    """There each Fourier mode takes the scheme's steps by itself."""
    posed = pose(BOX | {"method": f"HF-CP-{scheme}", "nt": 41, "points": 72})
    (u,) = with_exact_boundary(posed.problem, request_of(posed), None, Silent())
    x, k = np.linspace(-30, 30, 320, endpoint=False), 2 * np.pi * fft.fftfreq(320, 60 / 320)
    z = -0.015j * np.add.outer(k**2, k**2)
    older, last = 1, 1 / (1 - z) if scheme == "BDF1" else (2 + z) / (2 - z)
    first = last
    for _ in range(39):
        older, last = last, (4 * last - older) / (3 - 2 * z) if scheme == "BDF2" else first * last
    modes = last * fft.fft2(START(x[:, None], x)) / 320**2
    left, right = (np.exp(1j * np.outer(posed.problem.line(a, 72).points + 30, k)) for a in (0, 1))
    assert abs(u - left @ modes @ right.T).max() < 2e-7
