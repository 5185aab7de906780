"""Files that the releases wrote open whole. Never regenerate them."""

import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc import open_run
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.study.comparison.slope_table import slopes_csv
from tests.promises.calls import CALLS, FIXED_CALLS, MODE_CALLS, QUESTION_CALLS, TOLERANCE_CALLS
from tests.support import DATA

RUNS = [DATA / "format-1/run.nc", *(DATA / f"release-1/{name}.nc" for name in CALLS)]
RUNS += [DATA / f"release-2/{name}.nc" for name in FIXED_CALLS | TOLERANCE_CALLS]
RUNS += [DATA / f"release-3/{name}.nc" for name in QUESTION_CALLS]


@pytest.mark.parametrize("path", RUNS, ids=lambda path: path.stem)
def test_a_run_opens_whole_and_is_shown(tbc, path):
    run = open_run(path)
    xr.testing.assert_identical(run.drop_vars("u", errors="ignore"), xr.load_dataset(path))
    if "snapshot" in run.dims:
        np.testing.assert_array_equal(run.u, run.u_real + 1j * run.u_imag)
    assert run.method in tbc("show", path)[1]


@pytest.mark.parametrize("name", MODE_CALLS)
def test_modes_open_whole_and_are_shown(tbc, name):
    found = open_run(path := DATA / f"release-3/{name}.nc")
    xr.testing.assert_identical(found.drop_vars("u"), xr.load_dataset(path))
    status, text = tbc("show", path)
    assert status == 0
    assert f"{found.error_estimate[0].item():.1e}" in text


@pytest.mark.parametrize(
    "name",
    [
        *("1/profile", "1/potential", "2/line", "2/edges", "2/space"),
        *("3/spectra", "3/series", "3/leaky-slab"),
    ],
)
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


@pytest.mark.parametrize(("release", "name"), [(2, "eckart"), (3, "levels"), (3, "pushed")])
def test_a_scan_opens_whole(release, name):
    path = DATA / f"release-{release}/study/results/small/scans/{name}.nc"
    xr.testing.assert_identical(netcdf.read(path, "scan").to_xarray(), xr.load_dataset(path))
