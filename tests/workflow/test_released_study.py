"""data/release-1/study is what release 1's `tbc init` wrote. Its rules import today's package."""

import shutil

import pytest
import yaml

from tests.support import DATA

RELEASED = DATA / "release-1/study"
EVERY_RULE = {
    "methods": ["TBC-NP-TR", "TBC-NP-EXP"],
    "contours": [{"profile": "CG-IIA", "speed": 2, "times": [0.5]}],
    "sweeps": {"pade_order": [8]},
    "spectra": ["HF-CP"],
}
SOLVES = 6


@pytest.fixture
def released(project):
    shutil.rmtree(project.directory)
    shutil.copytree(RELEASED, project.directory)
    return project


def test_it_runs_and_solves_again_when_any_part_of_the_solver_changes(released):
    released.configure(**EVERY_RULE)
    source = released.own_source()
    released.run("--cores", "2")
    assert released.summary().max_error.sel(method_name="TBC-NP-EXP").max() < 1e-5
    for name in (
        "slopes.csv",
        "report.md",
        "figures/spectra.png",
        "runs/TBC-NP-TR/CG-IIA/c2/nt32.nc",
    ):
        assert (released.results / name).stat().st_size
    assert released.planned("solve") == 0

    others = {"cli", "figures", "study", "template", "__pycache__"}
    for package in source.rglob("*/__init__.py"):
        if others.isdisjoint(package.relative_to(source).parts):
            module = max(package.parent.glob("*.py"))
            text = module.read_text()
            module.write_text(text + "# edited\n")
            assert released.planned("solve") == SOLVES, module
            module.write_text(text)


@pytest.mark.parametrize("name", ["config", "exact", "shallow"])
def test_its_configurations_still_plan(released, name):
    path = released.directory / f"config/{name}.yaml"
    plan = released.run("--dry-run", "--configfile", path)
    assert f"results/{yaml.safe_load(path.read_text())['name']}/report.md" in plan
