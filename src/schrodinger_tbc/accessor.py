"""`dataset.tbc`, for any of the package's results. Importing this module registers it."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import xarray

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.runs.run_file import CONTENTS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@xarray.register_dataset_accessor("tbc")
class Accessor:
    """NetCDF has no complex numbers, so a dataset holds their parts, and this joins them."""

    def __init__(self, dataset: xarray.Dataset) -> None:
        self.dataset = dataset

    def joined(self, name: str, remedy: str) -> xarray.DataArray:
        if f"{name}_real" not in self.dataset:
            raise InputError(f"this dataset has no {name}_real. {remedy}")
        real, imag = self.dataset[f"{name}_real"], self.dataset[f"{name}_imag"]
        meaning = real.attrs.get("long_name", name).removeprefix("real part of ")
        return (real + 1j * imag).rename(name).assign_attrs(real.attrs, long_name=meaning)

    @property
    def u(self) -> xarray.DataArray:
        """The complex field."""
        return self.joined("u", "Solve with `snapshots`, or scatter with `states`")

    @property
    def fourier(self) -> xarray.DataArray:
        """The last field's complex Fourier transform."""
        return self.joined("fourier", "Solve with `wavenumbers`")

    @property
    def overlap(self) -> xarray.DataArray:
        """The complex overlaps."""
        return self.joined("overlap", "Solve with `overlaps`")

    @property
    def eigenvalue(self) -> xarray.DataArray:
        """The modes' complex eigenvalues."""
        return self.joined("eigenvalue", "They come from `modes`")

    @property
    def s(self) -> xarray.DataArray:
        """The complex scattering matrix."""
        return self.joined("s", "It comes from `scatter`, without `angles`")

    @property
    def amplitude(self) -> xarray.DataArray:
        """The complex scattering amplitude."""
        return self.joined("amplitude", "It comes from `scatter`, with `angles`")

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw what `tbc plot` does, and return Matplotlib's figure, which a notebook shows.

        Parameters
        ----------
        path
            A .png or .pdf file to save it in, or a .gif file for a film of the snapshots.
        """
        from schrodinger_tbc.figures.saving import plotted  # Matplotlib takes long to load.

        if self.dataset.attrs.get("kind") not in CONTENTS:
            raise InputError("only the dataset of a run, of modes or of scattering can be drawn")
        return plotted(self.dataset, None if path is None else Path(path))
