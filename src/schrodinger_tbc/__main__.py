"""`python -m schrodinger_tbc` is `tbc`."""

from schrodinger_tbc.cli.main import run

raise SystemExit(run())
