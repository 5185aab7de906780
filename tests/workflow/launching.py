"""Snakemake's own `main`, in a process that is forked from one which has imported it.

The import takes most of a short launch. Nothing of the package is loaded here, so that a test
may put an edited copy in its place.
"""

import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(["snakemake.cli", "snakemake.workflow"])


def launch(command, directory, environment):
    """Its exit status, and all that it printed."""
    with tempfile.NamedTemporaryFile() as log:
        process = CONTEXT.Process(target=become, args=(command, directory, environment, log.name))
        process.start()
        process.join()
        return process.exitcode, Path(log.name).read_text()


def become(command, directory, environment, log):
    from snakemake.cli import main

    with Path(log).open("a") as output:
        os.dup2(output.fileno(), 1)
        os.dup2(output.fileno(), 2)
    os.chdir(directory)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.argv = list(map(str, command))
    main()
