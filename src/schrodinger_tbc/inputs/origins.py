"""Whether text is a file or a formula, and how a run records where its input came from."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

DATA_ENDING = re.compile(
    r"(?i)\.(nc4?|cdf|netcdf|np[yz]|mat|h5|hdf5?|dat|[ct]sv|txt|xlsx?|ods|pkl|png|tiff?)\s*$"
)


def is_file(text: str) -> bool:
    with suppress(OSError, ValueError):  # A formula may be too long for a name.
        return Path(text).exists() and not Path(text).is_dir()
    return False


def file_and_mode(given: str | os.PathLike[str]) -> tuple[str, int | None]:
    """One of a file's modes is named as in fibre.nc:mode(1)."""
    text = os.fspath(given)
    match = None if is_file(text) else re.fullmatch(r"(?s)(.+):\s*mode\(([0-9]+)\)\s*", text)
    return (match[1], int(match[2])) if match else (text, None)


def names_file(text: str) -> bool:
    name, _ = file_and_mode(text)
    return is_file(name) or bool(DATA_ENDING.search(name))


def files_in(texts: Iterable[str | None]) -> list[str]:
    return [file_and_mode(text)[0] for text in texts if text and names_file(text)]


def origins(given: Mapping[str, object]) -> dict[str, str]:
    """A formula stands as it is. A file has its name, and a digest of its content."""
    found = {}
    for setting, value in given.items():
        if isinstance(value, str) and not names_file(value):
            found[setting] = printable(value)
        elif isinstance(value, str | os.PathLike):
            path = Path(file_and_mode(value)[0])
            found[setting] = printable(Path(value).name)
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
