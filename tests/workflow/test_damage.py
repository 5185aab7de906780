import os
import shutil
import signal
import subprocess
import sys
import time
from functools import cache

import psutil
import pytest

from schrodinger_tbc import solve
from schrodinger_tbc.files.atomic import write_bytes

LONG = 20_000


@cache
def undisturbed_error():
    options = {"points": 96, "domain": (-7, 7), "pade_order": 12, "t_max": 1, "nt": LONG}
    return solve(method="TBC-NP-TR", profile="CG-IIA", speed=2, **options).max_error


def wait_for_long_solver(snakemake):
    while snakemake.poll() is None:
        for child in psutil.Process(snakemake.pid).children(recursive=True):
            try:
                if str(LONG) in child.cmdline():
                    return child
            except psutil.Error:
                continue
        time.sleep(0.05)
    pytest.fail(snakemake.communicate()[0])


@pytest.mark.parametrize("victim", ["solver", "snakemake"])
def test_a_killed_study_is_finished_with_the_same_numbers(project, victim):
    project.configure(methods="TBC-NP-TR")
    project.summarise()
    finished = project.runs()
    project.configure(methods="TBC-NP-TR", convergence={"nt": [32, LONG]})
    snakemake = project.start(project.summary_target, "--cores", "1")
    solver = wait_for_long_solver(snakemake)
    if victim == "solver":
        solver.kill()
    else:
        os.killpg(snakemake.pid, signal.SIGKILL)
    snakemake.communicate()
    assert snakemake.returncode != 0
    assert project.runs() == finished

    project.run("--unlock")
    project.summarise("--rerun-incomplete")
    assert finished.items() < project.runs().items()
    assert project.summary().max_error.sel(nt=LONG).item() == undisturbed_error()


def test_a_damaged_or_foreign_run_is_named_and_removing_it_mends_the_study(project):
    project.summarise()
    errors = project.summary().max_error
    bad, other = sorted(project.runs())
    name = bad.relative_to(project.directory)
    bad.write_bytes(bad.read_bytes()[:5000])
    assert f"{name} is truncated" in project.summarise("--forcerun", "summarise", fails=True)
    shutil.copy(other, bad)
    assert f"{name} is another run" in project.summarise(fails=True)
    bad.unlink()
    project.summarise()
    assert project.summary().max_error.equals(errors)


def test_the_next_write_removes_what_a_killed_one_left(tmp_path):
    code = (
        "import os, sys, pathlib; from schrodinger_tbc.files.atomic import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])) as p: p.touch(); os.kill(os.getpid(), 9)"
    )
    for name in ("run.nc", "other.nc"):
        subprocess.run([sys.executable, "-c", code, tmp_path / name], check=False)
    assert len(list(tmp_path.glob(".*.partial"))) == 2
    write_bytes(tmp_path / "run.nc", b"whole")
    assert len(list(tmp_path.glob(".*.partial"))) == 1


def test_an_unwritable_path_stops_the_study_before_it_solves(project):
    project.results.mkdir(parents=True)
    (project.results / "runs").write_text("in the way")
    output = project.summarise(fails=True)
    assert "results/small/runs" in output
    assert (project.results / "runs").read_text() == "in the way"
