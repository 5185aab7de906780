"""`python -m schrodinger_tbc` is `tbc`, which a study's server may run for it."""

import sys

from schrodinger_tbc.forking.client import forked

if len(sys.argv) > 1 and (status := forked(sys.argv[1:])) is not None:
    sys.exit(status)

from schrodinger_tbc.cli.main import run

run()
