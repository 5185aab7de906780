import gc
import os

# Tests run side by side, and the libraries read this when they load.
os.environ.setdefault("OMP_NUM_THREADS", "1")

import pytest

from schrodinger_tbc.cli.main import main


def pytest_collection_finish():
    gc.freeze()  # No collection need walk the libraries' objects again.


@pytest.fixture
def tbc(tmp_path, monkeypatch, capsys):
    """Run the command line in an empty directory. Returns the status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(command, *more):
        try:
            status = main([*command.split(), *map(str, more)])
        except SystemExit as stop:
            status = stop.code
        return status, "".join(capsys.readouterr())

    return run
