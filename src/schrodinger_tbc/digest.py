"""Fingerprints of the package's source, for caches that cannot see imports."""

import hashlib
from pathlib import Path

PACKAGE = Path(__file__).parent
SOLVER = "compiled", "space", "problems", "methods", "runs", "files", "inputs"
"""The subpackages that decide what a run's file holds."""


def source_digest(*parts: str) -> str:
    """A short hash of the named modules and subpackages."""
    if set(parts) == set(SOLVER) - {"inputs"}:
        parts = SOLVER  # Release 1's rules list the solver as it was then.
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in sorted(root.rglob("[!.]*.py")) if root.is_dir() else [root]:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
