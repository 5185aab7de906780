import csv
import re

import numpy as np
import pytest
from PIL import Image

from schrodinger_tbc import open_run, solve

FIGURES = (
    "convergence error_evolution energy_content work_precision cost pade_order point_count spectra "
    "contours_mine_c2 reflection reflection_mine_c2"
)


def test_a_whole_study(project):
    project.configure(
        name="Ann's study",
        evolution={"nt": 32},
        methods=["TBC-CQ-TR", "TBC-NP-EXP"],
        custom_profiles={"mine": [{"widths": [1.5, 1.2], "direction": 20}]},
        profiles="mine",
        convergence={"nt": [32, 64, 128, 8193]},
        contours={"profile": "mine", "speed": 2, "times": [0.5, 1], "scale": 4},
        sweeps={"pade_order": 4, "points": 64},
        spectra="HF-CP",
    )
    project.results = project.results.with_name("Ann's study")
    log = project.run("--cores", "2")
    assert log.count("left out") == 1
    assert "tbc stage: warning" not in log

    summary = project.summary()
    assert summary.max_error.dims == ("method_name", "profile", "speed", "nt")
    assert summary.evolution_error.dims == ("method_name", "profile", "speed", "time")
    np.testing.assert_allclose(summary.coords["dt"], 1 / (summary.nt - 1))
    convolution, exponential = summary.sel(profile="mine", speed=2).max_error
    assert convolution.isnull().values.tolist() == [False, False, False, True]
    assert convolution[1] == open_run(project.results / "runs/TBC-CQ-TR/mine/c2/nt64.nc").max_error
    assert exponential.max() < 1e-6

    first, second = csv.DictReader((project.results / "slopes.csv").read_text().splitlines())
    assert ",".join(first) == "method,profile,speed,order,slope,nt_first,nt_last,floor,note"
    assert float(first["slope"]) == pytest.approx(2, abs=0.02)
    assert (first["nt_first"], first["nt_last"], second["slope"]) == ("32", "128", "NaN")
    assert "exact in time" in second["note"]

    report = (project.results / "report.md").read_text()
    assert set(re.findall(r"\(figures/(.*)\.png\)", report)) == set(FIGURES.split())
    assert "not tested" not in report
    assert report.index("## Findings") < report.index("convergence.png") < report.index("## Slo")
    for name in FIGURES.split():
        assert np.asarray(Image.open(project.results / f"figures/{name}.png")).std() > 10
        assert (project.results / f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")

    assert "Nothing to be done" in project.run("--cores", "2")
    project.run("--report", "report.html")
    page = (project.directory / "report.html").read_text()
    assert "Accuracy" in page
    assert "A pale band marks" in page


def test_the_papers_study_is_its_grid_in_about_a_hundred_submissions(project):
    options = "--configfile", "config/paper.yaml", "--profile", "workflow/profiles/slurm"
    plan = project.run("--dry-run", *options)
    assert len(set(re.findall(r"output: (results/paper/runs/\S+)", plan))) == 1280
    assert len(set(re.findall(r"figures/(contours\S+)\.png", plan))) == 2
    assert 0 < plan.count("Group job") <= 100


def test_a_file_as_people_save_it(project):
    text = "speeds: [2.0, '2']\r\nmethods: NP-TR\r\nt_max: 5e-1\r\n"
    (project.directory / "mine.yaml").write_bytes(text.encode("utf-8-sig"))
    project.summarise("--configfile", "mine.yaml")
    assert list(project.runs()) == [project.results / "runs/TBC-NP-TR/CG-IIA/c2/nt32.nc"]
    options = {"points": 96, "domain": (-7, 7), "pade_order": 12, "t_max": 0.5, "nt": 32}
    same = solve(method="TBC-NP-TR", profile="CG-IIA", speed=2, **options)
    assert project.summary().max_error.item() == same.max_error


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"evolution": {"nt": 32, "tn": 3}}, "evolution.tn: unknown key"),
        ({"name": "../out"}, "name: must start"),
        ({"points": [96, 1e5]}, "points[1]: must be a whole number"),
    ],
)
def test_a_bad_configuration_stops_before_any_job(project, change, message):
    project.configure(**change)
    output = project.run("--cores", "1", fails=True)
    assert message in output
    assert "Traceback" not in output
    assert not (project.directory / "results").exists()
