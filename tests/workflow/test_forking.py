"""A job that is forked from the server behaves as a process of its own would."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import xarray as xr

from schrodinger_tbc.forking.client import ADDRESS, KILLED
from tests.support import TBC

SOLVE = [*TBC, "solve", "--dimensions", "1", "--initial", "exp(-x^2)", "--output", "run.nc"]
ENDLESS = [*SOLVE, "--points", "64", "--potential", "sin(t)*x", "--nt", "10000000"]
OWNER = (
    "import os, sys; from schrodinger_tbc.rules import start_server; start_server();"
    f"print(os.environ['{ADDRESS}'], flush=True); sys.stdin.read()"
)


@pytest.fixture
def server(tmp_path, monkeypatch):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", OWNER], text=True, **pipes) as owner:
        monkeypatch.setenv(ADDRESS, owner.stdout.readline().strip())
        monkeypatch.setenv("OMP_NUM_THREADS", "1")
        monkeypatch.chdir(tmp_path)
        (process,) = psutil.Process(owner.pid).children()
        yield process
    assert not process.is_running()
    assert not Path(os.environ[ADDRESS]).exists()


def run(*words, **variables):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"} | variables
    return subprocess.run([*SOLVE, *words], env=environment, capture_output=True, text=True)


def test_it_has_its_own_directory_messages_status_and_numbers(server):
    alone = run(OMP_NUM_THREADS="2")
    assert "scipy" in alone.stderr and "numba" not in alone.stderr
    expected = xr.load_dataset("run.nc")
    for _ in range(2):
        Path("run.nc").unlink()
        assert "scipy" not in run().stderr
        xr.testing.assert_allclose(xr.load_dataset("run.nc"), expected, atol=1e-12)
    for words, message in [("--t-max=-1", "--t-max: must be"), ("--no", "unrecognized")]:
        refused = run(words)
        assert (refused.returncode, message in refused.stderr) == (2, True)


@pytest.mark.parametrize("victim", ["client", "job"])
def test_it_ends_with_its_client_and_its_client_with_it(server, victim):
    with subprocess.Popen(ENDLESS, stderr=subprocess.PIPE, text=True) as client:
        assert any("expected to take" in line for line in client.stderr)
        (job,) = server.children()
        (client if victim == "client" else job).kill()
        said = client.stderr.read()  # It ends once both have closed the pipe.
    assert victim == "client" or (client.returncode == KILLED and "was killed" in said)
    assert not any(Path().iterdir())


def test_without_its_server_a_job_runs_by_itself(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run(**{ADDRESS: str(tmp_path / "gone"), "OMP_NUM_THREADS": "1"}).returncode == 0


def test_it_has_its_own_umask_and_limits(server):
    def limited(command):
        line = f"{command}; {shlex.join(map(str, SOLVE))}"
        return subprocess.run(["bash", "-c", line], capture_output=True).returncode

    assert (limited("umask 077"), Path("run.nc").stat().st_mode & 0o77) == (0, 0)
    assert limited("ulimit -f 1")


def test_after_an_edit_of_the_source_a_job_runs_by_itself(project, monkeypatch):
    source, digests = project.own_source(), []
    monkeypatch.chdir(project.directory)
    monkeypatch.setenv("PYTHONPATH", str(source.parent))
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", OWNER], text=True, **pipes) as owner:
        monkeypatch.setenv(ADDRESS, owner.stdout.readline().strip())
        for edit in ("", "", "ENERGY = 'edited'\n"):
            with (source / "runs/run_file.py").open("a") as file:
                file.write(edit)
            assert run().returncode == 0
            digests.append(xr.load_dataset("run.nc").solver_digest)
    assert digests[0] == digests[1] != digests[2]
    assert xr.load_dataset("run.nc").energy.long_name == "edited"
