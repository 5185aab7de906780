import os

import numpy as np
import xarray as xr
from PIL import Image

from schrodinger_tbc import solve
from tests.support import SMALL_SCAN


def test_a_scan_from_its_runs_to_its_report(project):
    x, path = np.linspace(-10, 10, 300), project.directory / "Ann's $HOME field.npz"
    np.savez(path, x=x, psi=np.exp(-(x**2)))
    coarse = {"dimensions": 1, "initial": path.name, "t_max": 0.1, "points": 30}
    scans = {"eckart": SMALL_SCAN, "coarse": coarse}
    project.configure(methods=[], scans=scans)
    log = project.run("--cores", "2")
    assert "was not reached" in log
    assert "Report: results/small/report.md (it lists warnings)" in log

    scan = xr.load_dataset(project.results / "scans/eckart.nc")
    assert scan.outflow.dims == ("height", "k", "side", "time")
    assert scan.error_estimate.dims == scan.solve_seconds.dims == scan.energy.dims[:2]
    options = {name: SMALL_SCAN[name] for name in ("dimensions", "domain", "t_max")}
    same = solve(initial="exp(-(x + 6)^2 + 3*i*x)", potential="9/cosh(x)^2", **options)
    np.testing.assert_allclose(scan.outflow.sel(height=9, k=3), same.outflow, atol=1e-12)

    report = (project.results / "report.md").read_text()
    assert report.count("All met it") == report.count("**1 missed it.**") == 1
    for name in ("outflow_eckart", "run_eckart", "outflow_coarse"):
        assert np.asarray(Image.open(project.results / f"figures/{name}.png")).std() > 10
    assert "Nothing to be done" in project.run("--cores", "2")

    scans["eckart"] = SMALL_SCAN | {"parameters": {"k": 3, "height": [6, 9, 12]}}
    project.configure(methods=[], scans=scans, t_max=7)
    assert project.planned("solve") == 1
    np.savez(path, x=x, psi=np.exp(-(x**2) / 2))
    os.utime(path, (0, 0))  # As if an older file had been moved there.
    assert project.planned("solve") == 2

    target = "results/small/scans/coarse.nc"
    project.run("--touch", "--cores", "1", "results/small/scans/coarse/run.nc")
    log = project.run(target, "--cores", "1", "--forcerun", "gather", fails=True)
    assert "scans/coarse/run.nc is another run: it has initial_digest" in log


def test_a_scan_survives_its_failures_and_odd_names(project):
    """Ω is the ohm sign, and the formula has the Greek letter. NetCDF takes "ri" for two parts."""
    scan = SMALL_SCAN | {"initial": "exp(-(x + 6)^2 + 3*i*x)", "potential": "ri/\u03a9*exp(-x^2)"}
    scan["parameters"] = {"\u2126": [0, 2], "ri": [4, 5]}
    gain = {"dimensions": 1, "initial": "exp(-x^2)", "potential": "1000*i", "t_max": 1}
    project.configure(methods=[], scans={"a": scan, "gain": gain})
    log = project.run("--cores", "2", fails=True)
    assert "every point of the scan gain failed" in log and "of the scan a" not in log
    assert "Scan a failed at " in log and "\u03a9 = 0" in log

    gathered = xr.load_dataset(project.results / "scans/a.nc").transpose("\u03a9", ...)
    assert np.isnan(gathered.outflow[0]).all() and np.isfinite(gathered.outflow[1]).all()
    assert "the formula is inf" in gathered.failure[0, 0].item()
    assert gathered.failure[1].values.tolist() == ["", ""]
    report = (project.results / "report.md").read_text()
    assert "**2 failed.** The rest met it." in report and "not finite" in report
    for name in ("outflow_a", "run_a", "outflow_gain", "run_gain"):
        assert np.asarray(Image.open(project.results / f"figures/{name}.png")).std() > 5
    project.configure(methods=[], scans={"a": scan})
    assert project.planned("solve") == 0
    assert "(it lists failures)" in project.run("--cores", "2")
    assert "Nothing to be done" in project.run("--cores", "2")
