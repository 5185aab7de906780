"""Fingerprints of the package's source, for caches that cannot see imports."""

import hashlib
from pathlib import Path

PACKAGE = Path(__file__).parent


def source_digest(*parts: str) -> str:
    """A short hash of the named modules and subpackages."""
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in sorted(root.rglob("[!.]*.py")) if root.is_dir() else [root]:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
