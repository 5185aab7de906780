"""Files that the releases wrote open whole. Never regenerate them."""

import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc import open_run
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.study.comparison.slope_table import slopes_csv
from tests.promises.calls import CALLS, FIXED_CALLS, TOLERANCE_CALLS
from tests.support import DATA

RUNS = [DATA / "format-1/run.nc", *(DATA / f"release-1/{name}.nc" for name in CALLS)]
RUNS += [DATA / f"release-2/{name}.nc" for name in FIXED_CALLS | TOLERANCE_CALLS]


@pytest.mark.parametrize("path", RUNS, ids=lambda path: path.stem)
def test_a_run_opens_whole_and_is_shown(tbc, path):
    run = open_run(path)
    xr.testing.assert_identical(run.drop_vars("u", errors="ignore"), xr.load_dataset(path))
    if "snapshot" in run.dims:
        np.testing.assert_array_equal(run.u, run.u_real + 1j * run.u_imag)
    assert run.method in tbc("show", path)[1]


@pytest.mark.parametrize("name", ["1/profile", "1/potential", "2/line", "2/edges", "2/space"])
def test_a_run_is_drawn(tbc, name):
    assert tbc("plot --output run.png", DATA / f"release-{name}.nc") == (0, "")


def test_a_summary_opens_whole():
    path = DATA / "format-1/summary.nc"
    summary = netcdf.read(path, "summary").to_xarray()
    xr.testing.assert_identical(summary, xr.load_dataset(path))
    assert slopes_csv(summary).splitlines()[1].startswith("HF-CQ-TR,CG-IIA,2,2,")


def test_a_spectrum_opens_whole():
    path = DATA / "release-1/spectrum.nc"
    xr.testing.assert_identical(netcdf.read(path, "spectrum").to_xarray(), xr.load_dataset(path))


def test_a_scan_opens_whole():
    path = DATA / "release-2/study/results/small/scans/eckart.nc"
    xr.testing.assert_identical(netcdf.read(path, "scan").to_xarray(), xr.load_dataset(path))
