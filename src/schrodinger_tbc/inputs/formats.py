"""Users' files, as named arrays. A file is known by its content, and nothing here unpickles."""

import io
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from schrodinger_tbc.errors import InputError, MachineError
from schrodinger_tbc.files.netcdf import content_of, open_bytes
from schrodinger_tbc.inputs.named import Array, Arrays, array_of, from_mapping, warn_if_aliased

WORKBOOK_MARKS = b"xl/workbook.", b"opendocument.spreadsheet"
"""A workbook is a zip archive, as an .npz file is."""


def read_arrays(path: Path) -> Arrays:
    content = content_of(path)
    reader: Callable[[bytes], Arrays]
    if content.startswith(b"PK\x03\x04") and any(mark in content for mark in WORKBOOK_MARKS):
        raise InputError(f"{path} is a workbook. Save its sheet as CSV")
    if content.startswith((b"\x93NUMPY", b"PK\x03\x04")):
        reader = read_numpy
    elif content.startswith(b"MATLAB 7.3"):
        reader = read_matlab_hdf5
    elif content.startswith(b"CDF"):
        reader = read_classic_netcdf
    elif content.startswith(b"\x89HDF"):
        reader = read_netcdf
    elif content.startswith(b"MATLAB") or path.suffix.lower() == ".mat":
        reader = read_matlab
    else:
        reader = read_table
    try:
        return reader(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (MachineError, MemoryError):
        raise
    except Exception as error:  # Each library has its own exceptions for a damaged file.
        hint = " Save it in MATLAB's format with -v7." if reader is read_matlab else ""
        raise InputError(f"{path} is truncated or damaged ({error}).{hint}") from None


def read_table(content: bytes) -> Arrays:
    from schrodinger_tbc.inputs.text import read_text, text_of  # It loads pandas.

    if (text := text_of(content)) is None:
        raise InputError("it is not a NetCDF, .npy, .npz or MATLAB .mat file, nor a text table")
    return read_text(text)


def read_numpy(content: bytes) -> Arrays:
    try:
        loaded = np.load(io.BytesIO(content), allow_pickle=False)
        return from_mapping({"": loaded} if isinstance(loaded, np.ndarray) else loaded)
    except ValueError as error:
        if "pickle" not in str(error):
            raise
        raise InputError("it holds pickled objects, which are never loaded. Save numbers") from None


def read_matlab(content: bytes) -> Arrays:
    from scipy.io import loadmat

    return from_mapping(loadmat(io.BytesIO(content), simplify_cells=True))


def read_matlab_hdf5(content: bytes) -> Arrays:
    from pymatreader import read_mat

    with ExitStack() as stack:
        try:  # The library reads from a path only.
            directory = stack.enter_context(tempfile.TemporaryDirectory())
            (path := Path(directory, "copy.mat")).write_bytes(content)
        except OSError as error:
            reason = f"cannot copy a .mat file to the temporary directory: {error.strerror}"
            raise MachineError(reason) from None
        return from_mapping(read_mat(path))


def read_netcdf(content: bytes) -> Arrays:
    def leaves(prefix: str, group: Any) -> Iterator[tuple[str, Array]]:
        def marked(attribute: str) -> list[str]:
            owners = [group, *group.variables.values()]
            return [name for v in owners for name in str(getattr(v, attribute, "")).split()]

        bounds, coordinates = marked("bounds"), [*group.dimensions, *marked("coordinates")]
        for name, variable in group.variables.items():
            if variable.dtype is not str and name not in bounds:
                values = variable[...]
                dims = variable.dimensions[: values.ndim]
                # Plain HDF5 names no dimensions, so the library makes one up for each length.
                is_named = not any(dim.startswith("phony_dim_") for dim in dims)
                yield (
                    prefix + name,
                    array_of(
                        values, dims if is_named else None, name in coordinates, variable.__dict__
                    ),
                )
        for name, child in group.groups.items():
            yield from leaves(f"{prefix}{name}.", child)

    with open_bytes(content, joins_complex=True) as file:
        warn_if_aliased(file.__dict__)
        return dict(leaves("", file))


def read_classic_netcdf(content: bytes) -> Arrays:
    """The library reads a long header in blocks, and in memory it refuses one that passes the end.

    So the file is padded, in two ways. They give the same values unless it is truncated.
    """
    first, second = (read_netcdf(content + fill * (len(content) + 8192)) for fill in (b"\0", b"\1"))
    if any(first[name].values.tobytes() != second[name].values.tobytes() for name in first):
        raise EOFError("its data end early")
    return first
