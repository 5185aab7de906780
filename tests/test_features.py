"""The manual's table of which features go together says what the code accepts and refuses."""

import re
from functools import cache
from itertools import combinations

import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc import InputError
from schrodinger_tbc.inputs.formulas import Formula
from schrodinger_tbc.runs import modes, posing, scattering, simulate
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::schrodinger_tbc.AccuracyWarning")
TASKS = {
    "solve": lambda options: simulate.forecast(posing.pose(options)),
    "modes": lambda options: modes.forecast(modes.pose_modes(options)),
    "scatter": lambda options: scattering.forecast(scattering.pose_scattering(options)),
}
GLASS = {"wavelength": "1 um", "index": 1.5}
TERMS = {
    "a complex V": "- 0.1*i*exp(-2*S)",
    "a hard wall": "+ where(L > 4.5 and L < 5, inf, 0)",
    "a V that changes in time": "+ sin(t)*exp(-2*S)",
    "a hard wall that moves": "+ where(abs(L - 4.5 - t) < 0.3, inf, 0)",
    "a tail": "- 0.1/(1 + S)",
}
"""What each adds to V. S stands for the squared distance from the origin, and L for a last axis."""
OPTIONS = {
    "a tail": {"outside": "continue"},
    "a round geometry": {"geometry": "cylindrical"},
    "a mass": {"mass": "1 + exp(-2*S)"},
    "a vector potential": {"vector_potential": ["0", "x1*exp(-2*S)"]},
    "a beam": {"units": GLASS},
    "a bend": {"units": GLASS, "bend_radius": 1e4},
    "a nonlinearity": {"nonlinearity": 1},
    "a starting mode": {"initial": "mode(0)"},
    "energies": {"energies": [1, 2]},
    "wavenumbers": {"wavenumbers": [0, 1]},
    "observables and overlaps": {"observables": {"a": "x1"}, "overlaps": {"b": "exp(-S)"}},
}
FEATURES = {*TERMS, *OPTIONS, "a force", "a periodic axis", "a table"}


def options_of(task, dimensions, features):
    def spelt(value):
        if isinstance(value, dict | list):
            pairs = value.items() if isinstance(value, dict) else enumerate(value)
            found = {key: spelt(each) for key, each in pairs}
            return found if isinstance(value, dict) else [*found.values()]
        squares = f"({' + '.join(f'x{n + 1}^2' for n in range(dimensions))})"
        text = isinstance(value, str)
        return value.replace("S", squares).replace("L", f"x{dimensions}") if text else value

    well = " ".join(["-30*exp(-2*S)", *(TERMS.get(name, "") for name in features)])
    options = {"dimensions": dimensions, "domain": (-6, 6), "tolerance": 0.1, "potential": well}
    edges = ["open"] * dimensions
    if task == "solve":
        options |= {"initial": "exp(-S)", "t_max": 0.2, "nt": 2}
    elif task == "scatter":
        options["energies"], edges[0] = [3], "wall" if dimensions > 1 else "open"
    for name in features:
        options |= OPTIONS.get(name, {})
    if "a force" in features:
        pulse = "0.1*sin(10*pi*t)" if task == "solve" else "0.1"
        options["force"] = ["0"] * (dimensions - 1) + [pulse]
    if "a periodic axis" in features:
        edges[-("a round geometry" in features or "a bend" in features)] = "periodic"
    if "units" in options:
        options["index"] = f"1.5 + ({options.pop('potential')})/100".replace("-30", "30")
    options = spelt(options | {"edges": edges})
    return tabulated(options) if "a table" in features else options


def tabulated(options):
    """The same with V or the index as samples at t = 0."""
    name, x = "index" if "index" in options else "potential", np.linspace(-6, 6, 49)
    formula = Formula(options[name], name, [(-6, 6)] * options["dimensions"])
    axes = dict.fromkeys(["x", "y", "z"][: options["dimensions"]], x)
    return options | {name: xr.DataArray(formula(*axes.values()), axes)}


@cache
def is_accepted(task, dimensions, *features):
    try:
        TASKS[task](options_of(task, dimensions, features))
    except InputError:
        return False
    return True


def table():
    """For each feature, its dimensions by the task, and the features that it does not go with."""
    text = (ROOT / "docs/features.md").read_text(encoding="utf-8").replace("`", "")
    lines = re.findall(r"(?m)^\| (.*)\|$", re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text))
    return {
        name.strip(): (
            {task: [*map(int, re.findall(r"\d", x))] for task, x in zip(TASKS, cells, strict=True)},
            {*filter(None, re.split(r"\s*[;,]\s*", refused.strip()))},
        )
        for name, *cells, refused in (line.split("|") for line in lines[1:])
    }


TABLE = table()


def test_the_table_has_every_feature_and_each_refusal_twice():
    assert TABLE.keys() == FEATURES
    for name, (_, refused) in TABLE.items():
        assert all(name in TABLE[other][1] for other in refused)


@pytest.mark.parametrize("name", TABLE)
def test_a_feature_works_in_just_its_dimensions(name):
    found = {task: [n for n in (1, 2, 3) if is_accepted(task, n, name)] for task in TASKS}
    assert found == TABLE[name][0]


@pytest.mark.parametrize(("first", "second"), [*combinations(TABLE, 2)])
def test_two_features_go_together_unless_the_table_says_otherwise(first, second):
    (own, refused), (other, _) = TABLE[first], TABLE[second]
    shared = [(task, n) for n in (1, 2) for task in TASKS if n in own[task] and n in other[task]]
    assert any(is_accepted(*each, first, second) for each in shared) == (second not in refused)


@pytest.mark.parametrize(
    ("task", "dimensions", "features"),
    [
        ("solve", 1, ["a force", "a round geometry"]),
        ("modes", 1, ["a force", "a periodic axis"]),
        ("solve", 1, ["a force", "a periodic axis", "a mass"]),
        ("solve", 1, ["a periodic axis", "a round geometry"]),
        ("modes", 2, ["a beam", "a round geometry"]),
        ("solve", 2, ["energies", "a force", "a round geometry"]),
        ("solve", 1, ["energies", "a force", "a mass"]),
        ("solve", 2, ["energies", "a force", "a vector potential"]),
        ("solve", 2, ["energies", "a force", "a tail"]),
    ],
)
def test_the_conditions_under_the_table(task, dimensions, features):
    assert not is_accepted(task, dimensions, *features)
    assert is_accepted("solve", 1, "energies", "a force", "a tail")
