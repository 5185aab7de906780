import os
import subprocess
from pathlib import Path

import pytest
import yaml

from tests.support import ROOT, SMALL_SCAN, SMALL_STUDY, TBC


def check(tbc, **changes):
    Path("study.yaml").write_text(yaml.safe_dump(SMALL_STUDY | changes))
    return tbc("check study.yaml")


def test_it_counts_the_solves_and_says_what_they_take(tbc):
    status, text = check(tbc, scans={"a": SMALL_SCAN})
    assert status == 0
    assert text.startswith("small: 4 solves. Expect about ")
    assert "GB of memory" in text


def test_too_few_points_only_warn(tbc):
    status, text = check(tbc, points=40)
    assert status == 0
    assert "warning: CG-IIA at speed 2: 40 × 40 points resolve" in text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"domain": [-2, 2]}, "error: domain: for CG-IIA, the initial field must vanish"),
        ({"t_max": 0}, "error: t_max: must be"),
        ({"scans": {"a": SMALL_SCAN | {"domain": [-6, 6]}}}, "scans.a.initial: .* must vanish"),
        ({"scans": {"a": SMALL_SCAN | {"initial": "k.npy", "potential": "k*height"}}}, "No such"),
    ],
)
def test_what_would_fail_is_refused(tbc, changes, message):
    status, text = check(tbc, **changes)
    assert status == 2
    assert all(part in text for part in message.split(".*")), text


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.name)
def test_the_shipped_studies_pass_without_a_warning(tbc, path, monkeypatch):
    monkeypatch.setattr("schrodinger_tbc.cli.check.LOOKING_SECONDS", float("inf"))
    monkeypatch.chdir(ROOT)
    status, text = tbc("check", path)
    assert (status, len(text.splitlines())) == (0, 1), text


def test_a_name_that_the_locale_cannot_spell(tmp_path):
    (tmp_path / "mine.yaml").write_text("name: Zoë", encoding="utf-8")
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    command = [*TBC, "check", tmp_path / "mine.yaml"]
    assert subprocess.check_output(command, cwd=ROOT, env=ascii_only).startswith(rb"Zo\xeb: ")


def test_a_point_that_will_fail_is_named_wherever_it_lies(tbc):
    scan = SMALL_SCAN | {
        "potential": "4/d*exp(-x^2)",
        "parameters": {"d": [-1, 0, 1, 2, 3], "k": 3},
    }
    status, text = check(tbc, scans={"a": scan})
    assert (status, text.count("will fail")) == (0, 1)
    assert "scans.a will fail at d = 0, k = 3: potential: the formula is inf" in text


@pytest.mark.parametrize("name", ["V{a}.npz", "V<b>.npz"])
def test_a_file_name_that_snakemake_would_misread(tbc, name):
    status, text = check(tbc, scans={"a": {"initial": "exp(-x^2 - y^2)", "potential": name}})
    assert (status, "Rename the file" in text) == (2, True)
