import os
import shutil
import subprocess
import termios
from unittest import mock

import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc import open_run, solve
from schrodinger_tbc.methods.catalogue import METHODS
from tests.support import SMALL_SOLVE, packet


def test_the_file_is_what_the_api_returns(tbc):
    assert tbc(f"{SMALL_SOLVE} --method np-tr --nt 1.1e1 --snapshots 0.52 1 --output run.nc") == (
        0,
        "",
    )
    run = xr.load_dataset("run.nc")
    options = {"t_max": 1, "points": 96, "domain": (-7, 7), "nt": 11, "snapshots": [0.52, 1]}
    same = solve(profile="CG-IIA", speed=1, method="TBC-NP-TR", **options)
    clocks = {name: run.attrs[name] for name in ("solve_seconds", "cpu_seconds")}
    xr.testing.assert_identical(run, same.assign_attrs(clocks))
    assert run.u_real.dims == ("snapshot", "x1", "x2")
    assert (run.format_version, run.snapshot[0], run.sizes["time"]) == (1, 0.5, 11)
    for variable in run.variables.values():
        assert variable.dtype == float
        assert {"long_name", "units"} <= set(variable.attrs)
    assert f"{run.max_error.item():.4e}" in tbc("show run.nc")[1]


@pytest.mark.skipif(not shutil.which("ncdump"), reason="needs NetCDF's command-line tools")
def test_ncdump_reads_a_run(tbc):
    tbc(f"{SMALL_SOLVE} --output run.nc")
    assert "max_error = " in subprocess.check_output(["ncdump", "run.nc"], text=True)


def test_own_files_need_few_options(tbc):
    x = np.linspace(-10, 10, 200)
    np.save("u.npy", packet(x[:, None], x))
    np.save("v.npy", abs(packet(x[:, None], x)))
    command = "solve --initial u.npy --potential v.npy --t-max 0.1 --nt 9 --points 128 128"
    assert tbc(command, "--output", "run.nc") == (0, "")
    run = open_run("run.nc")
    assert (run.method, run.snapshot.item(), run.u.dtype) == ("TBC-NP-EXP", 0.1, complex)
    assert "no exact solution" in tbc("show run.nc")[1]
    assert "would be lost" in tbc(command, "--output", "u.npy")[1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--method TBC-NP-T", ["--method", "Did you mean 'TBC-NP-TR'", "HF-CQ-BDF1"]),
        ("--profile CG", ["--profile", "HG-IIB"]),
        ("--method TBC-NP-TR", ["--nt", "required"]),
        ("--nt 1", ["--nt", "from 2"]),
        ("--nt 2.5", ["--nt", "whole number"]),
        ("--nt 1e12", ["--nt", "16,777,216"]),
        ("--speed nan", ["--speed", "from 0"]),
        ("--t-max -1e0", ["--t-max", "from 1e-36"]),
        ("--points 96 100000", ["--points", "2,048"]),
        ("--points 96 96 96", ["--points", "each of the 2 axes"]),
        ("--domain 7 -7 -7 7", ["--domain", "lower end"]),
        ("--domain -inf 7 -7 7", ["--domain", "-inf"]),
        ("--pade-order 0", ["--pade-order", "from 1"]),
        ("--pade-scale 0", ["--pade-scale", "'auto'"]),
        ("--snapshots 2", ["--snapshots", "t_max = 1"]),
        ("--points 2048 2048 --snapshots " + " ".join(f"0.{n}1" for n in range(40)), ["2 GB"]),
        ("--method TBC-CQ-TR --nt 65536", ["--nt", "8192", "GB", "TBC-NP-TR"]),
        ("--method HF-CQ-TR --nt 1e7", ["--nt", "GB", "HF-CP-TR"]),
        ('--packets [{"width":1}]', ["--packets[0].width", "'widths'"]),
        ("--packets {", ["--packets", "JSON"]),
        ("--output missing/run.nc", ["--output", "no directory"]),
        ("--output .", ["--output", "not a regular file"]),
        (f"--output {'x' * 300}", ["--output", "too long"]),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_bad_input_is_refused_in_a_few_words(tbc, tmp_path, options, words):
    status, message = tbc(f"{SMALL_SOLVE} --output run.nc {options}")
    assert status == 2
    assert all(word in message for word in words), message
    assert len(message.splitlines()) <= 2
    assert not list(tmp_path.iterdir())


def test_a_terminal_gets_a_progress_bar_and_a_log_does_not(tbc, monkeypatch):
    monkeypatch.setattr("schrodinger_tbc.runs.progress.DELAY", 0)
    command = f"{SMALL_SOLVE} --nt 300 --output run.nc"
    assert tbc(command) == (0, "")
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    os.set_blocking(screen, False)
    with os.fdopen(terminal, "w") as stderr, mock.patch("sys.stderr", stderr):
        assert tbc(command)[0] == 0
    assert b"/300" in os.read(screen, 4096)


def test_a_warning_is_one_write_so_that_jobs_can_share_a_terminal(tbc):
    with mock.patch("sys.stderr") as stderr:
        stderr.isatty.return_value = False
        tbc(f"{SMALL_SOLVE} --points 48 --output run.nc")
    (written,) = filter(None, (call.args[0] for call in stderr.write.call_args_list))
    assert written.startswith("tbc solve: warning: 48 × 48 points")
    assert written.endswith("\n")


def test_methods_lists_them_all(tbc):
    assert [line.split()[0] for line in tbc("methods")[1].splitlines()[1:]] == list(METHODS)


@pytest.mark.parametrize("name", ["back\\slash", os.fsdecode(b"caf\xe9"), "a#mode=b?c"], ids=ascii)
def test_any_directory_can_hold_a_run(tbc, tmp_path, name):
    (tmp_path / name).mkdir()
    assert tbc(SMALL_SOLVE, "--output", path := tmp_path / name / "run.nc") == (0, "")
    assert open_run(path).max_error < 1e-6
