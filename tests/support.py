"""What several test modules share."""

import shlex
import sys
from pathlib import Path

import numpy as np
import xarray as xr

from schrodinger_tbc.cli.main import main
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.gallery import gallery
from schrodinger_tbc.study.jobs import Jobs

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"
TBC = [sys.executable, "-m", "schrodinger_tbc"]
SMALL_SOLVE = "solve --profile CG-IIA --speed 1 --t-max 1 --points 96 96 --domain -7 7 -7 7"
SMALL_STUDY = {
    "name": "small",
    "methods": ["HF-CQ-TR", "TBC-NP-TR"],
    "profiles": ["CG-IIA"],
    "speeds": [2],
    "domain": [[-7, 7], [-7, 7]],
    "points": [96, 96],
    "t_max": 1,
    "pade_order": 12,
    "convergence": {"nt": [32]},
    "evolution": {"nt": 32, "reflection": False},
    "contours": [],
}
SMALL_SCAN = {
    "dimensions": 1,
    "domain": [-11, 9],
    "t_max": 2,
    "initial": "exp(-(x + 6)^2 + k*i*x)",
    "potential": "height/cosh(x)^2",
    "parameters": {"height": [6, 9], "k": 3},
}


def field(run):
    return run.u_real.values + 1j * run.u_imag.values


def random_rectangle(rng, fewest=4, most=26):
    domain = tuple((-rng.uniform(1, 8), rng.uniform(1, 8)) for _ in range(2))
    return domain, tuple(int(count) for count in rng.integers(fewest, most, 2))


def random_field(rng, shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def packet(x1, x2):
    """Off centre and moving askew, so that a swapped or flipped axis shows."""
    return np.exp(-((x1 - 1) ** 2) / 2 - (x2 + 0.5) ** 2 / 1.5 + 3j * x1 - 1j * x2)


def run_jobs(study):
    """In this process and in the current directory."""
    jobs = Jobs(study)
    for job in sorted(jobs, key=lambda job: job not in jobs.references):
        Path(job.path).parent.mkdir(parents=True, exist_ok=True)
        assert main(["solve", *shlex.split(job.arguments), "--output", job.path]) == 0


def finish(study, only=None):
    """Run its jobs, and then its stages."""
    run_jobs(study)
    Path("results/s/figures").mkdir(exist_ok=True)
    steps = [["summary"], ["slopes"]] * bool(study.methods)
    steps += [["scan", "--scan", name] for name in study.scans]
    steps += [["figure", "--figure", name] for name in gallery(study)]
    for step in (step for step in [*steps, ["report"]] if not only or step[0] in only):
        assert main(["stage", *step, "--study", study.model_dump_json()]) == 0


def gathered(scan):
    finish(Study.parse({"name": "s", "scans": {"a": scan}}))
    return xr.load_dataset("results/s/scans/a.nc")
