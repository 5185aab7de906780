"""How kernels are compiled and cached."""

import os
import tempfile
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numba
from llvmlite import binding

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.digest import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

KERNEL_SOURCES = (
    "compiled",
    "space/grid.py",
    "space/norms.py",
    "problems/packet_factors.py",
    "methods/stepping",
    "methods/boundary/approximant.py",
    "methods/operator/kernels.py",
    "methods/operator/parts.py",
    "methods/propagators/additive/data.py",
    "methods/propagators/additive/kernels.py",
    "methods/propagators/additive/tableau.py",
    "methods/propagators/kernels.py",
    "methods/propagators/sweep.py",
)
"""All that holds kernels, or constants that are compiled into them."""
NUMBERS = {int: numba.int64, float: numba.float64, complex: numba.complex128}

# With "reassoc" the last digits would depend on which kernels came from the cache. With "nnan"
# and "ninf", NaN and overflow would not propagate.
OPTIONS = {"fastmath": {"contract", "nsz"}, "error_model": "numpy"}


@cache
def cache_directory() -> str | None:
    """The first writable place for compiled code, if there is one.

    Numba notices edits to a kernel's own file only, and its index is not safe when different
    processors write it at once. So each source and each processor gets a directory.
    """
    processor = binding.get_host_cpu_name() + binding.get_host_cpu_features().flatten()
    source = source_digest(*KERNEL_SOURCES)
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


def numba_type(hint: Any) -> Any:
    """For a number, an array type from `arrays.py`, or a tuple or named tuple of such things."""
    if hint in NUMBERS:
        return NUMBERS[hint]
    if hasattr(hint, "_fields"):
        return numba.types.BaseTuple.from_types(annotated_types(hint), hint)
    if get_origin(hint) is tuple:
        return numba.types.BaseTuple.from_types(list(map(numba_type, get_args(hint))))
    array, dimensions = get_args(hint)
    number = {Complex: complex, Real: float}.get(array, int)
    return numba.types.Array(NUMBERS[number], dimensions, "C")


def annotated_types(owner: Any) -> tuple[Any, ...]:
    hints = get_type_hints(owner, include_extras=True)
    return tuple(numba_type(hint) for name, hint in hints.items() if name != "return")


def kernel(function: Function) -> Function:
    """Compile for the annotated types on import, so that no timer sees the compiler."""
    signatures = [annotated_types(function)]
    directory, usual = cache_directory(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = directory
    try:
        try:
            return numba.njit(signatures, cache=bool(directory), **OPTIONS)(function)
        except Exception:  # Unpickling a damaged file may raise anything. A true fault recurs.
            for path in Path(directory).rglob(f"*.{function.__name__}-*") if directory else ():
                path.unlink(missing_ok=True)
            return numba.njit(signatures, cache=bool(directory), **OPTIONS)(function)
    except OSError:  # A full disk costs the cache, not the run.
        return numba.njit(signatures, **OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


def inline(function: Function) -> Function:
    """Compile a helper into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, **OPTIONS)(function))


def generic(function: Function) -> Function:
    """Write a helper out in each kernel that calls it, so that it may be given other helpers."""
    return cast(Function, numba.njit(inline="always", **OPTIONS)(function))
