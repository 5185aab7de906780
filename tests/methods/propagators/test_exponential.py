import numpy as np
import pytest

from schrodinger_tbc import solve
from schrodinger_tbc.problems.profiles import PROFILES
from tests.literal.profiles import exact
from tests.support import field, packet

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("speed", [4, 8, 12, 16])
@pytest.mark.parametrize("profile", PROFILES)
def test_the_papers_cases_with_default_settings(profile, speed):
    assert solve(profile=profile, speed=speed).max_error < 2e-9


def test_nt_only_says_how_often_to_look():
    once, often = (field(solve(profile="CG-IIB", speed=4, nt=nt, snapshots=5)) for nt in (2, 256))
    assert np.linalg.norm(once - often) < 1e-8 * np.linalg.norm(once)


def test_the_automatic_scale_comes_from_the_field_and_beats_the_papers():
    named = solve(profile="CG-IIA", speed=16, nt=33)
    unnamed = solve(initial=lambda a, b: 7 * exact("CG-IIA", 16, a[:, 0], b[0], 0), nt=2)
    assert unnamed.pade_scale == pytest.approx(named.pade_scale, rel=1e-10)
    assert solve(profile="CG-IIA", speed=16, nt=33, pade_scale=1).max_error > 1e3 * named.max_error


def test_the_papers_schemes_keep_scale_one_unless_told():
    options = {"initial": packet, "method": "TBC-NP-TR", "t_max": 1e-3, "nt": 2, "points": 128}
    assert solve(**options).pade_scale == 1
    # The mean of k₁² and k₂², where k² = carrier² + 1/width².
    assert solve(**options, pade_scale="auto").pade_scale == pytest.approx((9.5 + 1 + 2 / 3) / 2)


def test_a_field_of_high_rank_agrees_with_split_steps():
    def ring(x1, x2):
        return np.exp(-((x1**2 + x1 * x2 + x2**2 - 3) ** 2) / 8)

    options = {"initial": ring, "domain": (-7, 7), "points": (140, 131), "t_max": 1, "nt": 20}
    # The kicks integrate this potential exactly, to the phase t².
    free, split = solve(**options), solve(**options, potential="2*t")
    assert (free.propagator, split.propagator) == ("separable", "splitting")
    np.testing.assert_allclose(field(free) * np.exp(-1j), field(split), atol=1e-9)
