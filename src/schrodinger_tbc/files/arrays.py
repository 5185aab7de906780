"""Users' 2D arrays, from NetCDF, .npy or MATLAB files. Nothing here unpickles."""

import io
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat
from scipy.sparse import issparse

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files.netcdf import content_of, open_bytes

AXIS_NAMES = ("x1", "x2"), ("x", "y")


class Array(NamedTuple):
    """Values with axis x1 first, and each axis's coordinates if the file has them."""

    values: NDArray
    coordinates: tuple[NDArray, NDArray] | None = None


def read_array(path: Path) -> Array:
    content = content_of(path)
    if content.startswith(b"MATLAB 7.3"):
        raise InputError(f"{path} is a MATLAB v7.3 file, which is not supported. Save it with -v7")
    if content.startswith(b"\x93NUMPY"):
        reader = read_npy
    elif content.startswith((b"CDF", b"\x89HDF")):
        reader = read_netcdf
    elif content.startswith(b"MATLAB") or path.suffix.lower() == ".mat":
        reader = read_matlab
    else:
        raise InputError(f"{path} is not a NetCDF, .npy or MATLAB .mat file")
    try:
        return reader(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # Each library has its own exceptions for a damaged file.
        hint = " Save it in MATLAB's format with -v7." if reader is read_matlab else ""
        raise InputError(f"{path} is truncated or damaged ({error}).{hint}") from None


def read_npy(content: bytes) -> Array:
    try:
        return Array(np.load(io.BytesIO(content), allow_pickle=False))
    except ValueError as error:
        if "pickle" not in str(error):
            raise
        raise InputError("it holds pickled objects, which are never loaded. Save numbers") from None


def read_matlab(content: bytes) -> Array:
    arrays = {
        name: value.toarray() if issparse(value) else value
        for name, value in loadmat(io.BytesIO(content)).items()
        if not name.startswith("__")
    }
    names = candidates({name: a.shape for name, a in arrays.items() if a.dtype.kind in "biufc"})
    values = combine([arrays[name] for name in names])
    for pair in AXIS_NAMES:
        if all(name in arrays and np.squeeze(arrays[name]).ndim == 1 for name in pair):
            x1, x2 = (arrays[name].ravel() for name in pair)
            return Array(values if len(values) == len(x1) else values.T, (x1, x2))
    return Array(values)


def read_netcdf(content: bytes) -> Array:
    with open_bytes(content) as file:
        variables = file.variables
        shapes = {name: v.shape for name, v in variables.items() if v.dtype is not str}
        parts = [variables[name] for name in candidates(shapes)]
        dims = [[d for d, n in zip(v.dimensions, v.shape, strict=True) if n > 1] for v in parts]
        if set(dims[0]) != set(dims[-1]):
            raise InputError("u_real and u_imag are on different dimensions")
        values = [missing_as_nan(part[...]).squeeze() for part in parts]
        if dims[-1] != dims[0]:
            values[-1] = values[-1].T
        coordinates = {
            name: (str(v.dimensions[0]), missing_as_nan(v[...]))
            for name, v in variables.items()
            if v.ndim == 1 and v.dimensions[0] in dims[0] and v.dtype is not str
        }
        return orient(combine(values), dims[0], coordinates)


def orient(
    values: NDArray, dims: list[str], coordinates: Mapping[str, tuple[str, NDArray]]
) -> Array:
    """Put axis x1 first, given each coordinate's dimension and values."""
    known = {name.lower(): found for name, found in coordinates.items()}
    for pair in AXIS_NAMES:
        if all(name in known for name in pair):
            (dim, x1), (_, x2) = (known[name] for name in pair)
            return Array(values if dim == dims[0] else values.T, (x1, x2))
    if coordinates:
        found = ", ".join(coordinates)
        raise InputError(f"its coordinates are {found}. They must be x1 and x2, or x and y")
    swapped = tuple(dim.lower() for dim in reversed(dims)) in AXIS_NAMES
    return Array(values.T if swapped else values)


def candidates(shapes: Mapping[str, tuple[int, ...]]) -> list[str]:
    """The one 2D variable's name, or the names of its real and imaginary parts."""
    planes = [name for name, shape in shapes.items() if sum(n > 1 for n in shape) == 2]
    if {"u_real", "u_imag"} <= set(planes):
        return ["u_real", "u_imag"]
    if len(planes) > 1:
        raise InputError(f"it has several candidate variables: {', '.join(planes)}. Keep one")
    if not planes:
        found = ", ".join(f"{name} has shape {shape}" for name, shape in shapes.items())
        raise InputError(f"it has no 2D variable ({found or 'it holds no numbers'})")
    if planes == ["u_imag"]:
        raise InputError("it has u_imag but no u_real")
    return planes


def combine(parts: list[NDArray]) -> NDArray:
    if parts[0].shape != parts[-1].shape:
        raise InputError("u_real and u_imag differ in shape")
    return np.squeeze(parts[0] + 1j * parts[1] if len(parts) == 2 else parts[0])


def missing_as_nan(values: NDArray) -> NDArray:
    return np.ma.filled(values * 1.0, np.nan)
