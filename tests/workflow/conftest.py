import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr
import yaml

from schrodinger_tbc.cli.init import init
from schrodinger_tbc.digest import PACKAGE
from tests.support import SMALL_STUDY
from tests.workflow.launching import launch


class Project:
    """A study in an awkwardly named directory, run by the real Snakemake."""

    summary_target = "results/small/summary.nc"

    def __init__(self, directory):
        self.directory, self.results = directory, directory / "results/small"
        self.command = [Path(sys.executable).with_name("snakemake")]
        self.environment = dict(os.environ)
        init(directory)
        self.configure()

    def configure(self, **changes):
        (self.directory / "config/config.yaml").write_text(yaml.safe_dump(SMALL_STUDY | changes))

    def own_source(self):
        """From now on use a copy of the package, which a test may edit. It would compile anew."""
        self.environment["PYTHONPATH"] = str(self.directory / "src")
        return shutil.copytree(PACKAGE, self.directory / "src" / PACKAGE.name)

    def start(self, *arguments):
        return subprocess.Popen(
            [*self.command, *arguments],
            cwd=self.directory,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, fails=False):
        status, output = launch([*self.command, *arguments], self.directory, self.environment)
        assert bool(status) == fails, output
        return output

    def run_afresh(self, *arguments):
        """For a test of what happens as the interpreter starts or ends."""
        process = self.start(*arguments)
        output = process.communicate()[0]
        assert not process.returncode, output
        return output

    def summarise(self, *arguments, fails=False):
        return self.run(self.summary_target, *arguments, "--cores", "2", fails=fails)

    def planned(self, rule, *arguments):
        return self.run("--dry-run", *arguments).count(f"rule {rule}:")

    def summary(self):
        return xr.load_dataset(self.results / "summary.nc")

    def runs(self):
        return {path: path.stat().st_mtime_ns for path in self.results.glob("runs/**/*.nc")}


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "the study's folder")
