"""Files that appear whole or not at all."""

import hashlib
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schrodinger_tbc.errors import InputError, RunError


def check_writable(path: Path) -> None:
    """Find now what would make `replacing` fail after the work is done."""
    try:
        target = Path(os.path.realpath(path))
        with suppress(FileNotFoundError):
            target.stat()  # Raises for a name that is too long, or a loop of links.
            if not target.is_file():
                raise InputError(f"cannot write {path}: it is not a regular file")
            if not os.access(target, os.W_OK):
                raise InputError(f"cannot write {path}: it is read-only")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no directory {path.parent}")
        with tempfile.TemporaryFile(dir=target.parent, buffering=0) as probe:
            probe.write(b"\0")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path, which takes the place of `path` once it is safely on disk."""
    target = Path(os.path.realpath(path))
    stem = f".{hashlib.sha256(os.fsencode(target.name)).hexdigest()[:16]}"
    scratch = target.with_name(f"{stem}.{uuid.uuid4().hex[:16]}.partial")
    try:
        # A writer of this file that was killed could not remove its own.
        for stale in target.parent.glob(f"{stem}.*.partial"):
            with suppress(OSError):
                stale.unlink()
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        raise RunError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)
