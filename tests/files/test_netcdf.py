import fcntl
import shutil
import subprocess

import netCDF4
import pytest

from schrodinger_tbc import InputError, open_run
from tests.support import DATA, SMALL_SOLVE, TBC

RUN, SUMMARY = DATA / "format-1/run.nc", DATA / "format-1/summary.nc"


def test_a_newer_format_is_refused_by_name(tmp_path):
    with netCDF4.Dataset(shutil.copy(RUN, tmp_path / "new.nc"), "a") as file:
        file.format_version = 2
    with pytest.raises(InputError, match=r"new\.nc has format_version 2"):
        open_run(tmp_path / "new.nc")


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:-1],
        lambda data: data[:-3000] + bytes(3000),
        lambda data: b"time,error\n0,0\n",
        lambda data: SUMMARY.read_bytes(),
    ],
)
def test_a_damaged_or_foreign_run_is_named(damage, tmp_path):
    (tmp_path / "bad.nc").write_bytes(damage(RUN.read_bytes()))
    with pytest.raises(InputError, match=r"bad\.nc"):
        open_run(tmp_path / "bad.nc")


def test_another_programs_lock_stops_neither_reading_nor_replacing(tmp_path):
    with shutil.copy(RUN, tmp_path / "run.nc").open("rb+") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert open_run(held.name).method == "TBC-NP-TR"
        subprocess.run([*TBC, *SMALL_SOLVE.split(), "--output", held.name], check=True)
        assert open_run(held.name).method == "TBC-NP-EXP"


def test_a_write_that_runs_out_of_room_keeps_the_old_file(tmp_path):
    (tmp_path / "run.nc").write_text("old")
    command = [*TBC, *SMALL_SOLVE.split(), "--snapshots", "0", "1", "--output", "run.nc"]
    limited = ["bash", "-c", 'ulimit -f 64; exec "$@"', "bash", *command]
    result = subprocess.run(limited, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("tbc solve: error: cannot write run.nc: is the disk full")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("run.nc", "old")]
