"""Each reason for which the controller can miss a tolerance, with the figure that it gives."""

import re
from dataclasses import replace

import numpy as np
import pytest

from schrodinger_tbc import AccuracyWarning
from schrodinger_tbc.methods.adaptive.controller import Controller
from schrodinger_tbc.methods.adaptive.limits import Limits
from schrodinger_tbc.methods.contract import Silent
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.runs.simulate import request_of

X = np.linspace(-10, 10, 64)
LINE = {"dimensions": 1, "initial": "exp(-(x + 3)^2 + 3*i*x)", "t_max": 1.5, "tolerance": 1e-8}
HILL = {"initial": "exp(-(x + 3)^2 - y^2 + 3*i*x)", "potential": "9*exp(-x^2 - y^2)", "t_max": 1}
HILL |= {"tolerance": 1e-8}
CASES = {
    "more than the 48 points allowed": (LINE | {"points": 48}, {}, "space"),
    "initial field does not vanish": (LINE | {"domain": (-6, 9)}, {}, "input"),
    "samples of the initial field": (LINE | {"initial": np.exp(-(X**2) + 3j * X)}, {}, "input"),
    "samples of the potential": (LINE | {"potential": 9 * np.exp(-4 * X**2)}, {}, "input"),
    "strong wave crosses the boundary": (
        LINE | {"initial": "sech(2*x)*exp(4*i*x)", "nonlinearity": -8, "tolerance": 1e-4},
        {},
        "boundary",
    ),
    "because a finer grid would take too long": (
        LINE | {"potential": "90*exp(-9*x^2)"},
        {"seconds": 0.04},
        None,
    ),
    "would take over 0.002 GB of memory": (HILL, {"bytes": 2e6}, None),
    "snapshots would take over 2 GB": (HILL, {"snapshots": 40_000}, None),
    "sharp edges converge slowly, and a finer grid would take too long": (
        HILL | {"potential": "9*(x^2 + y^2 < 1)", "tolerance": 1e-5},
        {"rough_seconds": 0.5},
        "space",
    ),
    "a shorter step would take too long": (
        LINE | {"potential": "30*exp(-(x + 2)^2)*cos(100*t)", "tolerance": 1e-9},
        {"seconds": 0.1},
        "time",
    ),
    "the flux varies too fast": (
        LINE
        | {"initial": "exp(-x^2)", "potential": "-12*exp(-x^2/4)", "domain": (-5, 5), "t_max": 1e6}
        | {"outside": "level"},
        {"rough_seconds": 0.5},
        None,
    ),
    "the field has too many energies": (
        HILL
        | {
            "potential": "9*exp(-x^2 - y^2) + inf*(y > 4)",
            "edges": "wall",
            "t_max": 30,
            "tolerance": 1e-2,
            "domain": (-7, 5),
        },
        {"rough_seconds": 0.1},
        None,
    ),
    "cannot be placed more exactly": (
        {"initial": "x^2 + y^2 < 1", "domain": (-6, 6), "t_max": 1, "tolerance": 1e-6},
        {},
        "input",
    ),
    "too many steps": (HILL | {"t_max": 1e6, "nonlinearity": 1}, {}, None),
    "rounding errors have piled up": (
        LINE | {"initial": "exp(-(x - 0.5)^2)", "edges": "wall", "t_max": 2e4, "tolerance": 1e-10},
        {},
        "space",
    ),
    "the search did not settle": (
        LINE | {"potential": "90*(abs(x) < 0.1)*(t > 0.5)", "tolerance": 1e-3},
        {"attempts": 1},
        "space",
    ),
}


@pytest.mark.parametrize("reason", CASES)
def test_a_warning_gives_its_reason_and_the_estimate(reason):
    options, limits, largest = CASES[reason]
    options = dict(options)
    posed = pose(options, options.pop("initial"), options.pop("potential", None))
    request = request_of(posed)
    with pytest.warns(AccuracyWarning) as caught:
        limits = replace(Limits.of(request), **limits)
        errors = Controller(posed.problem, request, Silent(), limits).solve().errors
    (message,) = (str(warning.message) for warning in caught)
    assert reason in message
    figure = float(re.search(r"about (\S+),", message)[1])
    assert request.tolerance < figure == pytest.approx(sum(errors.values()), rel=0.06)
    assert largest in (None, max(errors, key=errors.get))
