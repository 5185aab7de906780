import re
import warnings

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning, InputError, solve
from schrodinger_tbc.inputs.samples import sampled
from tests.support import packet

QUICK = {"t_max": 0.01, "nt": 2, "points": 128}
X = np.linspace(-10, 10, 256)
SAMPLED = packet(X[:, None], X)


def test_smooth_samples_are_resampled_to_a_millionth():
    def fast(x1, x2):
        return packet(x1[:, None], x2) * np.exp(6j * x1[:, None] - 8j * x2)

    x = np.random.default_rng(0).uniform(-10, 10, 300)
    assert (
        abs(
            sampled((X, X), fast(X, X), [(-10, 10)] * 2, [("open", "open")] * 2, True)(x, x)
            - fast(x, x)
        ).max()
        < 1e-6
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initial": lambda a, b: packet(a, b) + 0.25}, r"vanish at the boundary.*0\.25.*Enlarge"),
        ({"initial": np.roll(SAMPLED, 110, axis=0)}, "must vanish at the boundary"),
        ({"profile": "CG-IIA", "speed": 1, "domain": (-2, 2)}, "domain: .*must vanish"),
        ({"packets": [{"widths": 1, "centre": 30}], "speed": 1}, "must contain the packet"),
        ({"initial": packet, "potential": abs(SAMPLED) + 1, "method": "TBC-NP-TR"}, "must vanish"),
        ({"initial": 0 * SAMPLED}, "zero at every point"),
        ({"initial": np.where(abs(SAMPLED) > 0.9, np.nan, SAMPLED)}, "NaN"),
        ({"initial": np.ma.masked_greater(abs(SAMPLED), 0.9)}, "missing"),
        ({"initial": SAMPLED[0]}, r"shape \(256,\)"),
        ({"initial": np.full((9, 9), "a")}, "must hold numbers"),
        ({"initial": lambda a, b: a[0]}, "shape"),
        ({"initial": packet, "speed": 4}, "replaces the profile"),
    ],
)
def test_input_that_would_give_a_wrong_answer_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(**QUICK | options)


@pytest.mark.parametrize("speed", [16, 60])
def test_too_few_points_earn_a_warning_whose_advice_works(speed):
    options = {"profile": "HG-IIA", "speed": speed, "t_max": 0.1, "nt": 5}
    with pytest.warns(AccuracyWarning, match="--points") as caught:
        solve(**options, points=100)
    advice = re.search(r"--points (\d+) (\d+)", str(caught[0].message)).groups()
    with warnings.catch_warnings(action="error"):
        assert solve(**options, points=advice).max_error < 1e-5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"initial": lambda a, b: packet(a, b) + 1e-4}, "0.0001 of its peak"),
        ({"potential": lambda a, b: 200 * abs(packet(a, b))}, "--nt"),
        ({"potential": lambda a, b: -400 * abs(packet(a, b)), "nt": 11}, "too short"),
        ({"potential": lambda a, b: 1.0 * (a**2 + b**2 < 4)}, "resolve the potential"),
    ],
)
def test_doubtful_input_earns_a_warning(options, message):
    with pytest.warns(AccuracyWarning, match=message):
        solve(**QUICK | {"initial": packet} | options)
