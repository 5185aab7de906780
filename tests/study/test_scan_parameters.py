"""Scans of the tolerance, of files and of paired parameters, and the scans that are refused."""

import tempfile
from pathlib import Path

import hdf5storage
import numpy as np
import pytest

from schrodinger_tbc import InputError, modes
from schrodinger_tbc.study import resources
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.forecast import forecasts
from schrodinger_tbc.study.jobs import Jobs
from schrodinger_tbc.study.reading import read_config
from schrodinger_tbc.study.scans.gathering import gather
from tests.support import SMALL_SCAN, gathered, run_jobs

pytestmark = pytest.mark.usefixtures("tbc")
WELL = {"dimensions": 1, "domain": [-8, 8], "edges": "wall", "modes": {"count": 1}}
X = np.linspace(-8, 8, 200)


def study_of(scan):
    return Study.parse({"name": "s", "scans": {"a": scan}})


@pytest.mark.parametrize(
    "changes",
    [
        {"parameters": {"tolerance": [1e-2, 1e-7]}},
        {"tolerance": "10^-digits", "parameters": {"digits": [2, 7]}},
    ],
)
def test_the_tolerance_may_vary(changes):
    given = {"initial": "exp(-(x + 5)^2 + 3*i*x)", "potential": "9*exp(-x^2)", "energies": [8, 9]}
    scan = gathered(SMALL_SCAN | given | {"t_max": 9} | changes).sortby("error_estimate")
    assert scan.tolerance.values == pytest.approx([1e-7, 1e-2])
    assert scan.error_estimate[0] < 1e-7 < scan.error_estimate[1] < 1e-2
    assert "1e-07 to 0.01. All met it" in Path("results/s/report.md").read_text()


def test_files_may_be_a_parameter_and_be_paired_with_numbers():
    names = ["wide well.npz", "sub/Narrow.npz", "sub/narrow.npz"]
    Path("sub").mkdir()
    for name, frequency in zip(names, (1, 3, 2), strict=True):
        np.savez(name, x=X, potential=(frequency * X) ** 2)
    parameters = {"well": names, "m": [4, 9, 4]}
    scan = gathered(
        WELL | {"potential": "well", "mass": "m", "parameters": parameters, "paired": ["well", "m"]}
    )
    assert (scan.well.values.tolist(), scan.m.dims) == (names, ("well",))
    assert scan.eigenvalue_real.max("mode").values == pytest.approx([0.5, 1, 1], rel=1e-5)


def test_paired_parameters_cross_with_the_others():
    parameters = {"a": [4, 1], "shift": [0, 7], "b": [10, 30]}
    scan = WELL | {"potential": "a*x^2 + b + shift", "parameters": parameters, "paired": ["a", "b"]}
    assert gathered(scan).eigenvalue_real[..., 0].values == pytest.approx(
        np.array([[31, 38], [12, 19]])
    )


@pytest.mark.parametrize("wavelength", ["lam*um", "lam * um", "1000*lam nm"])
def test_a_parameter_times_a_unit(wavelength):
    units = {"wavelength": wavelength, "index": 1.4, "length": "um"}
    slab = {"dimensions": 1, "index": "1.4 + 0.01*(abs(x) < 2)", "modes": {"count": 1}}
    scan = gathered(slab | {"units": units, "parameters": {"lam": 1.5}})
    same = modes(dimensions=1, index=slab["index"], units=units | {"wavelength": "1.5 um"})
    assert scan.effective_index_real.item() == pytest.approx(same.effective_index_real.item())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"paired": ["height", "k"]}, "height and k must have equally many values, not 2 and 1"),
        ({"paired": ["height", "q"]}, "paired: must name parameters"),
        (
            {"parameters": {"height": ["a.npz"], "k": 3}},
            "potential: has the files of height in a formula",
        ),
        ({"nt": 1_000_000, "parameters": {"height": list(range(1000)), "k": 3}}, "nt: 1000 runs'"),
        ({"units": {"mass": "k"}}, "units.mass: must be a number or a formula, and then a unit"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        study_of(SMALL_SCAN | changes)


@pytest.mark.parametrize(
    "text", ["lam: [1,31, 1,55]", "speeds: [2, -4,5]", "k: {first: 1,31, last: 2}"]
)
def test_decimal_commas_are_named(text):
    Path("c.yaml").write_text(text)
    with pytest.raises(InputError, match=r"line 1: .* looks like a decimal comma"):
        read_config(Path("c.yaml"))


@pytest.mark.parametrize(
    "text", ["k: [1,2,3, 4]", "k: [4,8]", "domain: [-1,1, -2,2]", "k: [1,2, 2.5]"]
)
def test_other_commas_part_numbers(text):
    Path("c.yaml").write_text(text)
    assert len(*read_config(Path("c.yaml")).values()) == text.count(",") + 1


def test_a_full_temporary_directory_fails_the_job_and_is_not_recorded(tbc, monkeypatch):
    hdf5storage.savemat("well.mat", {"x": X, "potential": X**2})
    (job,) = Jobs(study_of(WELL | {"potential": "well.mat"}))
    monkeypatch.setattr(tempfile, "tempdir", "/dev/full")
    status, said = tbc(f"solve {job.arguments} --output point.nc")
    assert (status, "temporary directory" in said, Path("point.nc").exists()) == (1, True, False)


def test_a_failure_is_checked_as_a_run_is_and_a_warning_names_its_point(capsys):
    run_jobs(study_of(SMALL_SCAN | {"domain": [-7, 9]}))
    with pytest.raises(InputError, match=r"k_3\.nc is the failure of another run"):
        gather(study_of(SMALL_SCAN), "a")
    run_jobs(study_of(SMALL_SCAN | {"points": 20}))
    assert "warning: results/s/scans/a/height_9/k_3.nc: the tolerance" in capsys.readouterr().err


def test_a_cluster_is_asked_for_the_time_of_the_problem():
    driven = {"potential": "height*exp(-x^2)*cos(20*t)", "t_max": "k", "tolerance": 1e-8}
    jobs = Jobs(study_of(SMALL_SCAN | driven | {"parameters": {"height": 9, "k": [1, 200]}}))
    (short, long), seconds = jobs, forecasts(jobs)
    assert (resources.batch(short, seconds), resources.batch(long, seconds)) == ("short", None)
    assert 60 * resources.time_request(long, 1, seconds) > 3 * seconds[long.path] > 360
