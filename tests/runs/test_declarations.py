"""What follows from each setting's one declaration."""

import inspect
import shlex

import pytest

from schrodinger_tbc import InputError, modes, open_run, scatter, solve
from schrodinger_tbc.cli.parser import build_parser
from schrodinger_tbc.runs.declaration import declarations
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.scatter_settings import ScatterSettings
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.runs.words import with_parts
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Jobs

BEAM = {"wavelength": "1 um", "index": 1.5}
START = {"initial": "exp(-x1^2 - x2^2)", "t_max": 0.1}
TERMS = {
    "mass": {"mass": 2},
    "geometry": {"geometry": "cylindrical"},
    "vector_potential": {"vector_potential": [1, 0]},
    "outside": {"outside": "continue", "potential": "-1/hypot(x1, 1)"},
}
OTHERS = {
    "wavenumbers": {"wavenumbers": [0, 1]},
    "energies": {"force": [0, 1], "energies": [1, 2]},
    "dimensions": {"dimensions": 3},
    "method": {"method": "TBC-NP-TR"},
}


@pytest.mark.parametrize(
    ("function", "model"), [(solve, RunSettings), (modes, ModeSettings), (scatter, ScatterSettings)]
)
def test_each_argument_is_declared_and_described(function, model):
    names = set(inspect.signature(function).parameters)
    assert names == set(model.model_fields) == set(declarations(model))
    headings = [line for line in inspect.getdoc(function).splitlines() if line[:1].islower()]
    assert names <= {word for line in headings for word in line.replace(",", "").split()}


@pytest.mark.parametrize("other", OTHERS)
@pytest.mark.parametrize("term", TERMS)
def test_what_is_not_built_is_refused_by_both_names(term, other):
    with pytest.raises(InputError) as refusal:
        solve(**START | TERMS[term] | OTHERS[other])
    assert other in str(refusal.value) and any(name in str(refusal.value) for name in TERMS[term])


@pytest.mark.parametrize(
    ("problem", "names"),
    [
        ({"geometry": "spherical"}, "geometry.*dimensions"),
        ({"geometry": "cylindrical", "units": BEAM}, "geometry.*dimensions"),
        ({"geometry": "cylindrical", "edges": "periodic"}, "geometry.*edges"),
        ({"geometry": "cylindrical", "force": [1, 0]}, "force.*geometry"),
        ({"angular_momentum": 1}, "angular_momentum.*geometry"),
        ({"dimensions": 1, "geometry": "spherical", "angular_momentum": -1}, "momentum.*geometry"),
        (
            {"dimensions": 1, "geometry": "cylindrical", "units": BEAM, "bend_radius": 9},
            "geometry.*bend",
        ),
        ({"bend_radius": 9}, "bend_radius.*units"),
        ({"bend_radius": 0, "units": BEAM}, "bend_radius: must not be 0"),
        ({"bend_radius": 9, "units": BEAM, "force": [1, 0]}, "bend_radius.*force"),
        ({"mass": 2, "units": BEAM}, "mass.*units"),
        ({"vector_potential": [1, 0], "dimensions": 1}, "vector_potential.*dimensions"),
        ({"force": [1, 0], "edges": "periodic"}, "force.*edges"),
        ({"force": ["t", 0]}, "force.*modes"),
        ({"force": [1, 0, 0], "dimensions": 3}, "force.*dimensions"),
    ],
)
def test_a_search_for_modes_refuses_by_both_names(problem, names):
    with pytest.raises(InputError, match=names):
        modes(**problem)


SCANS = [
    {
        "potential": "r*x^2",
        "mass": "mass + x^2",
        "dimensions": 1,
        "parameters": {"r": 2, "mass": 3},
    },
    {
        "potential": "-1/r",
        "geometry": "Spherical",
        "dimensions": 1,
        "domain": [0, 8],
        "outside": "continue",
    }
    | {"angular_momentum": "l", "parameters": {"l": [1]}},
    {"vector_potential": ["-B*y", "-1"], "force": ["-1", 0], "parameters": {"B": -2}}
    | {"units": {"mass": "m_e", "charge": "B e"}},
    {"index": "1.5", "units": BEAM, "bend_radius": "-R", "parameters": {"R": 1e4}},
]


@pytest.mark.parametrize("scan", SCANS)
def test_a_scans_command_states_its_job(scan):
    (job,) = Jobs(Study.parse({"name": "a", "scans": {"a": scan | {"modes": {"count": 1}}}}))
    options = build_parser().parse_line(["solve", *shlex.split(job.arguments)])
    assert (
        ModeSettings.parse(with_parts({name: options[name] for name in job.options}))
        == job.settings
    )


def test_the_command_line_takes_the_terms_and_records_them(tbc):
    words = "--potential x^2+y^2 --vector-potential -y x --mass 1 --force -1 0 --edges wall"
    assert tbc(f"modes {words} --domain -5 5 --tolerance 1e-3 --output dot.nc")[0] == 0
    found = open_run("dot.nc")
    assert found.eigenvalue_real.item() == pytest.approx(8**0.5 - 1 / 4, rel=1e-3)
    assert (found.mass, found.vector_potential) == ("1", '{"x1": "-y", "x2": "x"}')
    assert tbc("show dot.nc")[0] == 0
