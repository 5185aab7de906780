"""All that a workflow's rules import. `tbc init` copies the rules, so these names are stable,
and so are the attributes of their results that the rules use.

Like the modules behind it, it imports no numerics.
"""

import hashlib

from schrodinger_tbc.digest import solver_digest, source_digest
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.forking.client import start_server
from schrodinger_tbc.methods.catalogue import BOUNDARIES
from schrodinger_tbc.study.comparison.fitting import check_packets
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.console import closing_words, quieten
from schrodinger_tbc.study.finished import copy_path, restore_finished
from schrodinger_tbc.study.forecast import forecasts
from schrodinger_tbc.study.gallery import gallery
from schrodinger_tbc.study.jobs import Jobs, folder, scan_path, spectrum_arguments, spectrum_path
from schrodinger_tbc.study.reading import read_study
from schrodinger_tbc.study.resources import (
    batch,
    local_megabytes,
    memory_request,
    spectrum_request,
    time_request,
)

__all__ = [
    "BOUNDARIES",
    "InputError",
    "Jobs",
    "Study",
    "batch",
    "check_packets",
    "closing_words",
    "code_digest",
    "copy_path",
    "folder",
    "forecasts",
    "gallery",
    "local_megabytes",
    "memory_request",
    "quieten",
    "read_study",
    "restore_finished",
    "scan_path",
    "spectrum_arguments",
    "spectrum_path",
    "spectrum_request",
    "stamp_path",
    "start_server",
    "time_request",
]


def stamp_path(study: Study) -> str:
    """A file whose name changes with the configuration and with the solver."""
    text = study.model_dump_json() + code_digest("solver")
    return f"{folder(study)}/logs/{hashlib.sha256(text.encode()).hexdigest()[:16]}.stamp"


def code_digest(stage: str) -> str:
    """A fingerprint of the "solver", "study" or "figures" code, which Snakemake cannot see."""
    return solver_digest() if stage == "solver" else source_digest(stage)
