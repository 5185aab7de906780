"""All that a workflow's rules import. `tbc init` copies the rules, so these names are stable.

Like the modules behind it, it imports no numerics.
"""

from schrodinger_tbc.digest import SOLVER, source_digest
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.methods.catalogue import BOUNDARIES
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.gallery import gallery
from schrodinger_tbc.study.jobs import (
    all_jobs,
    folder,
    left_out,
    solve_arguments,
    spectrum_arguments,
    spectrum_path,
    summarised_jobs,
)
from schrodinger_tbc.study.resources import batch, memory_request, spectrum_request, time_request

__all__ = [
    "BOUNDARIES",
    "InputError",
    "Study",
    "all_jobs",
    "batch",
    "code_digest",
    "folder",
    "gallery",
    "left_out",
    "memory_request",
    "solve_arguments",
    "spectrum_arguments",
    "spectrum_path",
    "spectrum_request",
    "summarised_jobs",
    "time_request",
]


def code_digest(stage: str) -> str:
    """A fingerprint of the "solver", "study" or "figures" code, which Snakemake cannot see."""
    return source_digest(*SOLVER) if stage == "solver" else source_digest(stage)
