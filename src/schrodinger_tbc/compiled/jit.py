"""How kernels are compiled and cached."""

import os
import tempfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

from schrodinger_tbc.digest import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba's names for contiguous arrays, by their number of dimensions.
R1, R2, R3, R4 = (numba.types.Array(numba.float64, ndim, "C") for ndim in (1, 2, 3, 4))
C1, C2, C3 = (numba.types.Array(numba.complex128, ndim, "C") for ndim in (1, 2, 3))
INTEGER, NUMBER = numba.int64, numba.float64

# Sums may be reordered. "nnan" and "ninf" are left out, so NaN and overflow still propagate.
OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy"}


@cache
def cache_directory() -> str | None:
    """The first writable place for compiled code, if there is one.

    Numba notices edits to a kernel's own file only, and its index is not safe when different
    processors write it at once. So each source and each processor gets a directory.
    """
    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    source = source_digest("compiled", "methods", "problems", "space")
    user = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    for root in filter(None, [numba.config.CACHE_DIR, user, Path(__file__).parent / "__pycache__"]):
        path = Path(root, "schrodinger-tbc", f"{source}-{zlib.crc32(processor.encode()):08x}")
        try:
            path.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=path).close()
        except OSError:
            continue
        return str(path)
    return None


def kernel(*arguments: Any) -> Callable[[Function], Function]:
    """Compile for these argument types on import, so that no timer sees the compiler."""

    def compile_now(function: Function) -> Function:
        directory, usual = cache_directory(), numba.config.CACHE_DIR
        numba.config.CACHE_DIR = directory
        try:
            return numba.njit([arguments], cache=bool(directory), **OPTIONS)(function)
        except OSError:  # A full disk costs the cache, not the run.
            return numba.njit([arguments], **OPTIONS)(function)
        finally:
            numba.config.CACHE_DIR = usual

    return compile_now


def inline(function: Function) -> Function:
    """Compile a helper into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, **OPTIONS)(function))
