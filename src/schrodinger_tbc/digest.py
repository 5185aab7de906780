"""Fingerprints of the package's source, for caches that cannot see imports."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent
FIRST_SOLVER = "compiled", "space", "problems", "methods", "runs", "files"
"""As the rules of release 1 list it."""
SOLVER = *FIRST_SOLVER, "inputs", "parameters.py"
"""The parts that decide what a run's file holds."""


def source_digest(*parts: str) -> str:
    """A short hash of the named modules and subpackages."""
    if set(parts) == set(FIRST_SOLVER):
        parts = SOLVER
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in sorted(root.rglob("[!.]*.py")) if root.is_dir() else [root]:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def solver_digest() -> str:
    """As a run's file records it. Reading the source anew would add a tenth to a short solve."""
    return source_digest(*SOLVER)
