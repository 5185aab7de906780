import os
import subprocess
import sys
import sysconfig
import venv

import pytest
import xarray as xr
import yaml

from tests.support import ROOT, SMALL_STUDY


def run(*command, **options):
    return subprocess.run(command, check=True, **options)


@pytest.mark.parametrize(
    "source",
    [
        "wheel",
        pytest.param(
            "git", marks=pytest.mark.skipif(not (ROOT / ".git").exists(), reason="no git")
        ),
    ],
)
def test_an_installed_package_writes_a_study_that_runs(source, tmp_path):
    # The new environment borrows the libraries, but not the editable link to the checkout.
    venv.create(tmp_path / "env", symlinks=True)
    python, study = tmp_path / "env/bin/python", tmp_path / "my study"
    packages = next(tmp_path.glob("env/lib/*/site-packages"))
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT)
        requirement = next(tmp_path.glob("*.whl"))
    install = "install", "--no-deps", "--no-build-isolation", "--ignore-installed"
    run(python, "-m", "pip", *install, requirement)
    where = run(python, "-c", "import schrodinger_tbc as s; print(s.__file__)", capture_output=True)
    assert os.fsdecode(where.stdout).startswith(str(packages))

    run(python.with_name("tbc"), "init", study)
    if source == "wheel":
        for path in [
            ROOT / "Snakefile",
            *ROOT.glob("workflow/**/*.*"),
            *ROOT.glob("config/**/*.*"),
        ]:
            assert (study / path.relative_to(ROOT)).read_bytes() == path.read_bytes()
    # An installed copy compiles its kernels anew, and this method has the fewest.
    settings = SMALL_STUDY | {"methods": "TBC-NP-EXP"}
    (study / "config/config.yaml").write_text(yaml.safe_dump(settings))
    target = "all" if source == "wheel" else "results/small/summary.nc"
    run(python, "-m", "snakemake", target, "--cores", "2", cwd=study)
    assert xr.load_dataset(study / "results/small/summary.nc").max_error.max() < 1e-5


def test_init_overwrites_nothing(tbc, tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/paper.yaml").write_text("mine")
    status, message = tbc("init .")
    assert (status, "config/paper.yaml exists" in message) == (2, True)
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]
