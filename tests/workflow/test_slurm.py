"""Run by `make test-slurm`, beside the real one-node Slurm that tests/with-slurm starts."""

import shutil
import subprocess

import pytest
import xarray as xr

from tests.support import SMALL_SCAN

NO_ACCOUNTING = "--slurm-status-command squeue --slurm-no-account"
IMPATIENT = "--slurm-init-seconds-before-status-checks 2 --seconds-between-status-checks 2"


@pytest.mark.slurm
def test_the_cluster_gives_the_local_numbers(project):
    failing = SMALL_SCAN | {
        "potential": "9/height/cosh(x)^2",
        "parameters": {"height": [0, 1], "k": 3},
    }
    project.configure(convergence={"nt": [32, 64]}, spectra="HF-CP", scans={"a": failing})
    project.summarise("results/small/scans/a.nc")
    scan = xr.load_dataset(project.results / "scans/a.nc")
    local = project.summary()
    shutil.rmtree(project.results)

    project.run("--profile", "workflow/profiles/slurm", *f"{NO_ACCOUNTING} {IMPATIENT}".split())
    clocks = ["solve_seconds", "cpu_seconds"]
    assert project.summary().drop_vars(clocks).equals(local.drop_vars(clocks))
    assert xr.load_dataset(project.results / "scans/a.nc").outflow.equals(scan.outflow)
    assert scan.error_estimate.isnull().sum() == 1
    assert (project.results / "figures/spectra.png").exists()

    # One batch of six solves, with the sum of their minutes, and the spectrum. The rest is local.
    queue = ["squeue", "--noheader", "--states=all", "--format=%T %l"]
    submitted = subprocess.check_output(queue, text=True).splitlines()
    assert sorted(submitted) == ["COMPLETED 16:00", "COMPLETED 8:00"]
