"""A user's own method, a batch that fails and the scheduler's options, in the real Snakemake."""

import shlex
import subprocess

import xarray as xr

from schrodinger_tbc.study.finished import copy_path, restore_finished
from schrodinger_tbc.study.jobs import Jobs
from schrodinger_tbc.study.reading import read_study
from tests.support import SMALL_SCAN, TBC


def test_a_method_that_fails_loses_nothing_and_its_mending_solves_only_its_runs(project):
    file = project.directory / "config/methods/crank_nicolson.py"
    source = file.read_text()
    file.write_text(source.replace("case.times[1]", "case.time[1]"))
    custom = {"MINE": "config/methods/crank_nicolson.py:solve"}
    project.configure(custom_methods=custom, methods=["MINE", "TBC-NP-TR"])
    log = project.run("--cores", "2", fails=True)
    assert "at line 23 of crank_nicolson.py: AttributeError" in log
    assert "it failed" in (project.results / "report.md").read_text()
    before = project.runs()
    assert len(before) == 1

    file.write_text(source)
    project.run("--cores", "2")
    assert before.items() < project.runs().items()
    assert project.summary().max_error.notnull().all()
    assert project.planned("solve") == 0
    file.write_text(source + "# edited\n")
    assert project.planned("solve") == 1


def test_the_copies_of_a_batchs_runs_spare_its_retry_and_are_put_back(project, monkeypatch):
    monkeypatch.chdir(project.directory)
    jobs = Jobs(read_study([]))
    job, path = jobs.grid[0], project.directory / jobs.grid[0].path
    path.parent.mkdir(parents=True)
    command = [*TBC, "solve", *shlex.split(job.arguments), "--output", job.path]
    seconds = set()
    for _ in range(2):
        subprocess.run([*command, "--copy", copy_path(jobs.study, job)], check=True)
        seconds.add(xr.load_dataset(path).solve_seconds)
        path.unlink()
    restore_finished(jobs)
    assert seconds == {xr.load_dataset(path).solve_seconds}
    assert not (project.results / ".finished").exists()


def test_a_priority_is_obeyed_among_many_ready_jobs(project):
    scan = SMALL_SCAN | {"parameters": {"height": list(range(100)), "k": 3}}
    project.configure(methods=[], scans={"a": scan})
    first = "results/small/scans/a/height_77/k_3.nc"
    with project.start("--cores", "1", "--scheduler", "greedy", "--prioritize", first) as study:
        line = next(line for line in study.stdout if line.startswith("[1/"))
        study.kill()  # Snakemake's handler of SIGTERM deadlocks while it prints that line.
        study.communicate()
    assert line.strip().endswith(first)
