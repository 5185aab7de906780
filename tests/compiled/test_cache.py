import os
import shutil
import subprocess

import xarray as xr

from schrodinger_tbc.digest import PACKAGE
from tests.support import SMALL_SOLVE, TBC


def test_jobs_share_a_cold_cache_and_later_ones_compile_only_if_it_is_damaged(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    command = [*TBC, *SMALL_SOLVE.split(), "--output"]
    jobs = [subprocess.Popen([*command, tmp_path / f"{n}.nc"], env=environment) for n in range(3)]
    assert [job.wait() for job in jobs] == [0, 0, 0]
    assert len({xr.load_dataset(tmp_path / f"{n}.nc").max_error.item() for n in range(3)}) == 1

    other_grid = [*command, tmp_path / "next.nc", "--points", "101", "99"]
    log = subprocess.check_output(
        other_grid, env=environment | {"NUMBA_DEBUG_CACHE": "1"}, text=True
    )
    assert "data loaded" in log
    assert "data saved" not in log

    for index in (tmp_path / "cache").rglob("*.nbi"):
        index.write_bytes(b"")
    subprocess.run(other_grid, env=environment, check=True)


def test_a_solve_needs_no_writable_cache(tmp_path):
    # Permissions do not stop root, but a file in a directory's place does.
    package = shutil.copytree(PACKAGE, tmp_path / PACKAGE.name, ignore=lambda *_: ["__pycache__"])
    for directory in [package, *filter(os.path.isdir, package.iterdir())]:
        (directory / "__pycache__").touch()
    nowhere = dict.fromkeys(["NUMBA_CACHE_DIR", "XDG_CACHE_HOME"], str(package / "__pycache__/x"))
    command = [*TBC, *SMALL_SOLVE.split(), "--output", "run.nc"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | nowhere, check=True)
    assert xr.load_dataset(tmp_path / "run.nc").max_error < 1e-6
