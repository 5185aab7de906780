"""The package's own NetCDF files. They bypass xarray, whose import outlasts a short solve."""

import errno
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import netCDF4
import numpy as np

from schrodinger_tbc.errors import InputError, MachineError, is_the_machines
from schrodinger_tbc.files.atomic import replacing
from schrodinger_tbc.version import __version__

if TYPE_CHECKING:
    import xarray

FORMAT_VERSION = 1


class Variable(NamedTuple):
    dims: tuple[str, ...]
    data: Any
    long_name: str
    units: str = "1"

    @property
    def attrs(self) -> dict[str, str]:
        return {"long_name": self.long_name} | ({"units": self.units} if self.units else {})


@dataclass
class Record:
    """The contents of a file."""

    variables: dict[str, Variable]
    attrs: dict[str, Any]
    extra_coordinates: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self.attrs = {
            name: np.ravel(value) if isinstance(value, list | tuple) else value
            for name, value in self.attrs.items()
        }

    def __getitem__(self, name: str) -> Any:
        return self.variables[name].data

    def to_xarray(self) -> "xarray.Dataset":
        import pandas
        import xarray
        from xarray.indexes import PandasIndex

        # To make an index by itself, xarray would import Pint, which takes long.
        indexes = {
            name: PandasIndex(pandas.Index(v.data), name, coord_dtype=np.asarray(v.data).dtype)
            for name, v in self.variables.items()
            if v.dims == (name,)
        }
        variables = {
            name: xarray.Variable(v.dims, v.data, v.attrs) for name, v in self.variables.items()
        }
        coordinates = {
            name: index.create_variables({name: variables.pop(name)})[name]
            for name, index in indexes.items()
        }
        whole = xarray.Dataset(variables, xarray.Coordinates(coordinates, indexes), self.attrs)
        return whole.set_coords(self.extra_coordinates)


def stamp(kind: str) -> dict[str, Any]:
    """The attributes by which `read` knows a file."""
    return {"kind": kind, "format_version": FORMAT_VERSION, "package_version": __version__}


def write(record: Record, path: Path) -> None:
    with replacing(path) as scratch:
        if str(scratch).isprintable() and "\\" not in str(scratch):
            create(record, scratch)
            return
        # The library takes a backslash for a slash, and fails on a name that is not UTF-8.
        with tempfile.TemporaryDirectory() as directory:
            create(record, plain := Path(directory, "copy.nc"))
            shutil.copyfile(plain, scratch)


def create(record: Record, path: Path) -> None:
    try:
        with netCDF4.Dataset(path, "w") as file:
            fill(file, record)
    except (RuntimeError, PermissionError) as error:  # HDF5 does not pass the cause on.
        raise OSError(errno.EIO, f"is the disk full, or over quota? ({error})") from None


def fill(file: netCDF4.Dataset, record: Record) -> None:
    file.setncatts(record.attrs)
    if record.extra_coordinates:
        file.coordinates = " ".join(record.extra_coordinates)
    for name, own in record.variables.items():
        dims, data = own.dims, np.asarray(own.data)
        for dim, size in zip(dims, data.shape, strict=True):
            if dim not in file.dimensions:
                file.createDimension(dim, size)
        variable: Any
        if data.dtype.kind in "UO":
            variable, data = file.createVariable(name, str, dims), data.astype(object)
        else:
            # Compressed data that is damaged fails to read, where plain data would pass.
            variable = file.createVariable(name, data.dtype, dims, zlib=True, complevel=1)
        variable.setncatts(own.attrs)
        variable[...] = data


def content_of(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        kind = MachineError if is_the_machines(error) else InputError
        raise kind(f"cannot read {path}: {error.strerror}") from None


def open_bytes(content: bytes, joins_complex: bool = False) -> netCDF4.Dataset:
    """A file in memory needs no lock, and no name that the library could take for an address.

    With `joins_complex`, a dimension with a name such as "ri" holds the two parts of a number.
    """
    return netCDF4.Dataset("memory", memory=content, auto_complex=joins_complex)


def read(path: Path, *kinds: str) -> Record:
    """A file that `write` made, refused by name if it is damaged, foreign or too new."""
    content = content_of(path)
    try:
        with open_bytes(content) as file:
            file.set_auto_mask(False)
            attrs = dict(file.__dict__)
            check_stamp(attrs, path, kinds)
            variables = {
                name: Variable(
                    v.dimensions, v[...], *(getattr(v, a, "") for a in Variable._fields[2:])
                )
                for name, v in file.variables.items()
            }
    except InputError:
        raise
    except (OSError, RuntimeError, AttributeError, ValueError):
        raise InputError(f"{path} is truncated, damaged or not a NetCDF file") from None
    return Record(variables, attrs, tuple(attrs.pop("coordinates", "").split()))


def check_stamp(attrs: dict[str, Any], path: Path, kinds: tuple[str, ...]) -> None:
    version = attrs.get("format_version")
    if isinstance(version, np.number) and version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format_version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade schrodinger-tbc to open it"
        )
    if not np.array_equal(version, FORMAT_VERSION) or str(attrs.get("kind")) not in kinds:  # type: ignore[arg-type]
        raise InputError(f"{path} is not a {kinds[0]} file of schrodinger-tbc")
