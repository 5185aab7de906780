"""The processor time of whole studies through Snakemake, beside an earlier release's."""

import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import xarray as xr
import yaml

from benchmarks.measure import header, row

ROOT, RELEASE, TURNS = Path(__file__).parents[1], "06aec13", 2
SCAN = {
    "dimensions": 1,
    "domain": [-18, 8],
    "t_max": 4,
    "initial": "exp(-(x + 9)^2/4 + i*k*x)",
    "potential": "height/cosh(x)^2",
    "parameters": {"height": [6, 9, 12], "k": {"first": 2, "last": 4, "count": 8}},
}
STUDIES = {
    "a scan of 24 points in 1D": {"methods": [], "scans": {"barrier": SCAN}},
    "24 short runs of the paper's": {
        "methods": ["HF-CP-TR", "TBC-NP-TR"],
        "profiles": ["CG-IIA", "HG-IIB"],
        "speeds": [4, 8],
        "points": 200,
        "convergence": {"nt": [256, 512, 1024]},
        "evolution": {"nt": 256},
        "contours": [],
    },
}


def installed(place: Path, revision: str | None) -> Path:
    """A revision's files, or those of the working tree, compiled as an installer leaves them."""
    place.mkdir()
    if revision:
        archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=place, check=True)
    else:
        shutil.copy(ROOT / "Snakefile", place)
        for name in ("src", "workflow", "config"):
            shutil.copytree(ROOT / name, place / name)
    subprocess.run([sys.executable, "-m", "compileall", "-q", place / "src"], check=True)
    return place


def processor_seconds(place: Path, study: dict) -> float:
    """Of Snakemake and of all its jobs, figures and report included."""
    for name in ("results/timed", ".snakemake"):
        shutil.rmtree(place / name, ignore_errors=True)
    (place / "timed.yaml").write_text(yaml.safe_dump(study | {"name": "timed"}))
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--configfile", "timed.yaml"]
    environment = os.environ | {"PYTHONPATH": str(place / "src")}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command, cwd=place, env=environment, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def solve_seconds(place: Path) -> float:
    runs = place.glob("results/timed/*/*/*/**/*.nc")
    return sum(xr.load_dataset(path).cpu_seconds for path in runs)


def pipeline() -> None:
    """The better of two turns counts, as the first may have to compile kernels."""
    header("study", f"{RELEASE}, s", "its solves, s", "now, s", "its solves, s", "share")
    with tempfile.TemporaryDirectory() as directory:
        places = installed(Path(directory, "old"), RELEASE), installed(Path(directory, "new"), None)
        for name, study in STUDIES.items():
            turns = [[processor_seconds(place, study) for place in places] for _ in range(TURNS)]
            old, new = map(min, zip(*turns, strict=True))
            cells = old, solve_seconds(places[0]), new, solve_seconds(places[1])
            row(name, *(f"{seconds:.1f}" for seconds in cells), f"{new / old:.2f}")
