"""Whether text is a file or a formula, and how a run records where its input came from."""

import hashlib
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

DATA_ENDING = re.compile(
    r"(?i)\.(nc4?|cdf|netcdf|np[yz]|mat|h5|hdf5?|dat|csv|txt|pkl|png|tiff?)\s*$"
)


def names_file(text: str) -> bool:
    with suppress(OSError, ValueError):  # A formula may be too long for a name.
        path = Path(text)
        if path.exists() and not path.is_dir():
            return True
    return bool(DATA_ENDING.search(text))


def origins(given: Mapping[str, object]) -> dict[str, str]:
    """A formula stands as it is. A file has its name, and a digest of its content."""
    found = {}
    for setting, value in given.items():
        if isinstance(value, str) and not names_file(value):
            found[setting] = printable(value)
        elif isinstance(value, str | os.PathLike):
            path = Path(value)
            found[setting] = printable(path.name)
            with suppress(OSError):  # The reader names the cause.
                if path.is_file():
                    with path.open("rb") as file:
                        digest = hashlib.file_digest(file, "sha256").hexdigest()
                    found[f"{setting}_digest"] = digest[:16]
        else:
            found[setting] = "function" if callable(value) else "array"
    return found


def printable(text: str) -> str:
    return text.encode(errors="replace").decode()
