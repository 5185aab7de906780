"""A comparison with a user's own methods and problems, with its jobs run in this process."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc import Case, InputError
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.runs.comparison.reference import stored_truth
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.custom import code_digest
from schrodinger_tbc.study.jobs import Jobs
from tests.oracles import LargeBox
from tests.support import ROOT, finish, run_jobs

pytestmark = pytest.mark.usefixtures("tbc")
HILL = {
    "initial": "exp(-(x + 0.5)^2 - y^2 + i*c/2*x)",
    "potential": "5*cos(3*t)*exp(-2*x^2 - 2*y^2)",
}
STUDY = {
    "name": "s",
    "custom_profiles": {"hill": HILL, "free": [{"widths": 1}]},
    "profiles": ["hill", "free"],
    "speeds": [3],
    "domain": [-4.5, 4.5],
    "points": 56,
    "t_max": 0.6,
    "convergence": {"nt": [21, 41, 81, 161]},
    "evolution": {"nt": 81},
    "reference_tolerance": 1e-7,
}
ONE_RUN = STUDY | {"profiles": "free", "convergence": {"nt": 3}, "evolution": {"nt": 3}}
ONE_RUN |= {"custom_methods": {"MINE": "mine.py:solve"}, "methods": "mine"}
EXACT = """
import numpy as np

def solve(case):
    for level, t in enumerate(case.times):
        x1, x2 = np.linspace(9, -6, 40 + level), np.linspace(-4.5, 4.5, 31)
        spread, x, y = 1 + 4j * t, x1[:, None], x2
        u = np.exp(-((x - 3 * t) ** 2 + y**2) / spread + 1.5j * x - 2.25j * t) / spread
        yield x1, x2, np.where(x > 4.5, np.nan, u * case.options.get("factor", 1))
"""


@pytest.fixture(autouse=True)
def forget_digests():
    code_digest.cache_clear()


def test_a_study_of_own_methods_and_problems():
    shutil.copy(ROOT / "config/methods/crank_nicolson.py", "cn.py")
    custom = {"CN": {"function": "cn.py:solve", "order": 2, "options": {"wavenumber": "1.5"}}}
    methods = ["CN", "HF-CP-BDF2", "TBC-NP-TR", "TBC-NP-EXP", "PML-EXP", "CAP-FFT"]
    contours = [{"profile": "hill", "speed": 3, "times": [0.3]}]
    study = Study.parse(
        STUDY | {"custom_methods": custom, "methods": methods, "contours": contours}
    )
    finish(study)
    summary = xr.load_dataset("results/s/summary.nc").sel(speed=3)
    hill = summary.sel(profile="hill")
    assert hill.slope[2:5].values == pytest.approx(2, abs=0.06)
    assert summary.slope.sel(profile="free")[3:5].isnull().all()
    assert hill.expected_order.values.tolist() == [2] * 6
    assert 0.01 < hill.max_error[0, -1] < 0.2 and hill.reference_error < 3e-7
    assert "PML-EXP,hill,3,2," in Path("results/s/slopes.csv").read_text()

    # The step's error cancels in a boundary's own, and a user's method has no known scheme.
    own = summary.reflection.max("reflection_time")
    assert own[0].isnull().all() and (own[1] > 1e-4).all()
    assert (own[2:5, 0] < summary.evolution_error.max("time")[2:5, 0] / 20).all()
    for name in ("reflection", "reflection_hill_c3", "contours_hill_c3"):
        assert f"figures/{name}.png" in Path("results/s/report.md").read_text()

    truth = stored_truth(netcdf.read(Path("results/s/runs/reference/hill/c3.nc"), "reference"))
    run = xr.load_dataset("results/s/runs/TBC-NP-TR/hill/c3/nt81.nc").assign_coords(snapshot=[0.41])
    right = LargeBox([16, 16], [160, 160]).truth(
        run,
        lambda x, y: np.exp(-((x + 0.5) ** 2) - y**2 + 1.5j * x),
        lambda x, y, t: 5 * np.cos(3 * t) * np.exp(-2 * x**2 - 2 * y**2),
        0.005,
        moves=True,
    )
    (stored,) = truth([run.x1.values, run.x2.values], np.array([0.41]))
    assert abs(stored - right[0]).max() < 3e-7


def test_errors_within_the_references_own_are_marked_and_not_fitted():
    study = STUDY | {"methods": "TBC-NP-TR", "profiles": "hill", "reference_tolerance": 1e-2}
    study["convergence"] = {"nt": [6, 11, 21, 41, 81, 161]}
    finish(Study.parse(study | {"evolution": {"nt": 6, "reflection": "false"}}))
    curve = xr.load_dataset("results/s/summary.nc").squeeze()
    is_marked = curve.within_reference_error > 0
    assert is_marked.equals(curve.max_error <= curve.reference_error)
    assert is_marked[-1] and not is_marked[0] and "reflection" not in curve
    assert not curve.nt_last >= curve.nt[is_marked][0] and "left out" in curve.note.item()


@pytest.mark.parametrize("factor", [1, 1.25])
@pytest.mark.parametrize("place", ["mine.py", "a folder/it's mine.py", "installed_method"])
def test_the_error_is_measured_at_its_own_points_in_the_box(factor, place, monkeypatch):
    (path := Path(place.removesuffix(".py") + ".py")).parent.mkdir(exist_ok=True)
    path.write_text(EXACT)
    monkeypatch.syspath_prepend(Path.cwd())
    custom = {"MINE": {"function": f"{place}:solve", "options": {"factor": str(factor)}}}
    contours = {"profile": "free", "speed": 3, "times": [0, 0.6]}
    finish(Study.parse(ONE_RUN | {"custom_methods": custom, "contours": [contours]}), ["summary"])
    run = xr.load_dataset("results/s/runs/MINE/free/c3/nt3.nc")
    assert (run.method, run.max_error) == ("MINE", pytest.approx(factor - 1, abs=1e-12))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("spread, x, y =", "1 / 0; spread, x, y =", "at line 7 of mine.py: ZeroDivisionError"),
        ("import numpy as np", "import absent", "at line 2 of mine.py: ModuleNotFoundError"),
        ("def solve(case):", "def solve(case)", "SyntaxError"),
        ("def solve", "def other", "no attribute 'solve'"),
        ("yield x1, x2,", "yield x2, x1,", r"time level 0: u has the shape \(40, 31\)"),
        ("yield x1, x2,", "yield", r"must yield \(x1, x2, u\)"),
        ("yield x1, x2,", "raise SystemExit(0); yield", "SystemExit"),
        ("(case.times)", "(case.times[1:])", "each of the 3 times, not 2"),
        ("(case.times)", "([*case.times, 1])", "each of the 3 times, not more"),
        ("x > 4.5", "x > 4", "not finite in the box"),
        ("(9, -6,", "(9, 0,", "x1 must cover the box"),
    ],
)
def test_a_fault_names_its_file_and_its_cause(old, new, words, tbc):
    Path("mine.py").write_text(EXACT.replace(old, new))
    run_jobs(study := Study.parse(ONE_RUN))
    status, said = tbc("stage", "verdict", "--study", study.model_dump_json())
    assert status == 1
    assert re.search(f"the method MINE: mine.py:solve.*{words}", said)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"custom_methods": {"MINE": "mine.py"}}, "custom_methods.MINE.function: must be as in"),
        ({"custom_methods": {"MINE": "absent.py:solve"}}, "cannot read absent.py"),
        ({"custom_methods": {"MINE": "absent.module:solve"}}, "no such module"),
        ({"custom_methods": {"np-tr": "mine.py:solve"}, "methods": "np-tr"}, "another meaning"),
        ({"methods": "MINF"}, "unknown method 'MINF'.*MINE"),
        ({"custom_profiles": {"free": {"potential": "x"}}}, "free.initial: is required"),
        ({"custom_profiles": {"free": {"initial": "exp(-k*x)"}}}, "free.initial: .*k"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises(InputError, match=words):
        Jobs(Study.parse(ONE_RUN | changes))


def test_a_case_takes_axes_or_their_mesh_and_is_zero_outside_the_box():
    problem = pose({"initial": "exp(-x^2 - 2*y^2)", "potential": "t*x", "domain": (-4, 4)}).problem
    case = Case(problem.domain, (9, 9), np.arange(2.0), {}, problem.initial, problem.potential)
    x1, x2 = np.array([5, 1, -2.0]), np.array([0.5, 0])
    right = np.outer([0, 2, -4], [1, 1])
    for given in [(x1, x2), np.ix_(x1, x2), np.meshgrid(x1, x2, indexing="ij")]:
        assert case.potential(*given, 2).tolist() == right.tolist()
    assert case.potential(*np.meshgrid(x1, x2), t=2).tolist() == right.T.tolist()
    assert case.initial(1, 1) == pytest.approx(np.exp(-3)) and case.is_driven
