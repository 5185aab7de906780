"""data/release-N/study is what that release's `tbc init` wrote. Its rules import this package."""

import shutil

import numpy as np
import pytest
import xarray as xr
import yaml

from schrodinger_tbc import digest
from tests.support import DATA

RELEASED = DATA / "release-1/study"
EVERY_RULE = {
    "methods": ["TBC-NP-TR", "TBC-NP-EXP"],
    "contours": [{"profile": "CG-IIA", "speed": 2, "times": [0.5]}],
    "sweeps": {"pade_order": [8]},
    "spectra": ["HF-CP"],
    "evolution": {"nt": 32},
}
SOLVES = 8


@pytest.fixture
def released(project):
    shutil.rmtree(project.directory)
    shutil.copytree(RELEASED, project.directory)
    return project


def test_it_runs_and_solves_again_when_the_solver_changes(released):
    released.configure(**EVERY_RULE)
    released.run("--cores", "2")
    source = released.own_source()
    assert released.summary().max_error.sel(method_name="TBC-NP-EXP").max() < 1e-5
    for name in (
        "slopes.csv",
        "report.md",
        "figures/spectra.png",
        "runs/TBC-NP-TR/CG-IIA/c2/nt32.nc",
    ):
        assert (released.results / name).stat().st_size
    assert released.planned("solve") == 0

    edited = source / "inputs/grammar.py"  # Its rules' own list of the solver's parts lacks this.
    edited.write_text(edited.read_text() + "# edited\n")
    assert released.planned("solve") == SOLVES


def test_the_digest_that_its_rules_ask_for_covers_every_part_of_the_solver(tmp_path, monkeypatch):
    source = shutil.copytree(digest.PACKAGE, tmp_path / "source")
    monkeypatch.setattr(digest, "PACKAGE", source)
    others = {"cli", "figures", "forking", "study", "template", "__pycache__"}
    for package in source.rglob("*/__init__.py"):
        if others.isdisjoint(package.relative_to(source).parts):
            before, module = (
                digest.source_digest(*digest.FIRST_SOLVER),
                max(package.parent.glob("*.py")),
            )
            module.write_text(module.read_text() + "# edited\n")
            assert digest.source_digest(*digest.FIRST_SOLVER) != before, module


@pytest.mark.parametrize("name", ["config", "exact", "shallow"])
def test_its_configurations_still_plan(released, name):
    path = released.directory / f"config/{name}.yaml"
    plan = released.run("--dry-run", "--configfile", path)
    assert f"results/{yaml.safe_load(path.read_text())['name']}/report.md" in plan


def test_a_scans_folder_keeps_its_runs_and_is_extended(project):
    shutil.rmtree(project.directory)
    shutil.copytree(DATA / "release-2/study", project.directory)
    gathered, config = project.results / "scans/eckart.nc", project.directory / "config/config.yaml"
    before = xr.load_dataset(gathered)
    config.write_text(config.read_text().replace("[6, 9]", "[6, 9, 12]"))
    assert project.run("--cores", "2").count("/eckart/height_") == 1

    after = xr.load_dataset(gathered)
    assert after.height.values.tolist() == [6, 9, 12]
    for name, variable in before.data_vars.items():
        assert after[name].dims == variable.dims
    np.testing.assert_array_equal(after.outflow[:2], before.outflow)
    assert (after.outflow.sel(side="x1+")[..., -1].diff("height") < 0).all()
    for name in ("report.md", "figures/outflow_eckart.png", "figures/run_eckart.pdf"):
        assert (project.results / name).stat().st_size


def test_scans_of_modes_and_of_questions_keep_their_runs_and_are_extended(project):
    shutil.rmtree(project.directory)
    shutil.copytree(DATA / "release-3/study", project.directory)
    paths = [project.results / f"scans/{name}.nc" for name in ("levels", "pushed")]
    before, config = list(map(xr.load_dataset, paths)), project.directory / "config/config.yaml"
    config.write_text(config.read_text().replace("[4, 5]", "[4, 5, 6]").replace("[1]", "[1, 2]"))
    output = project.run("--cores", "2")
    assert (output.count("/levels/half_"), output.count("/pushed/push_")) == (1, 1)
    levels, pushed = map(xr.load_dataset, paths)
    for old, new in zip(before, (levels.isel(half=[0, 1]), pushed.isel(push=[0])), strict=True):
        old = old.drop_vars("warnings")  # They now say which solver made each run.
        xr.testing.assert_equal(new[list(old.data_vars)], old)
    assert (levels.eigenvalue_real.diff("half") < 0).all()
    assert (abs(pushed.expectation[..., -1]).diff("push") > 0).all()
    for name in ("report.md", "figures/modes_levels.png", "figures/overlaps_pushed.png"):
        assert (project.results / name).stat().st_size
