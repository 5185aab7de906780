"""A field or a potential given by samples on a grid, as a function."""

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from schrodinger_tbc.compiled.arrays import Complex, Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.problems.checks import finite_numbers
from schrodinger_tbc.space.grid import Domain

DEGREE = 9
"""Of the spline. Waves with six samples to a wavelength come out to 1e-6."""
SLACK = 1e-6
"""Coordinates saved in single precision miss the domain's ends by less than this, relatively."""


class Samples:
    """The spline through the samples, and zero beyond them."""

    def __init__(self, values: NDArray, coordinates: tuple[NDArray, NDArray] | None) -> None:
        values = np.asarray(values)
        if np.squeeze(values).ndim != 2 or min(np.squeeze(values).shape) < 4:
            raise InputError(
                f"must be 2D with 4 or more samples an axis, not of shape {values.shape}"
            )
        self.values = finite_numbers(np.squeeze(values))
        self.axes: list[Real] = []
        for axis, given in enumerate(coordinates or ()):
            x = np.asarray(given, float)
            if x.shape != (self.values.shape[axis],):
                raise InputError(
                    f"its shape {values.shape} does not match {x.size} x{axis + 1} values"
                )
            if x[0] > x[-1]:
                x, self.values = x[::-1], np.flip(self.values, axis)
            if not (np.isfinite(x).all() and (np.diff(x) > 0).all()):
                raise InputError(f"its x{axis + 1} values must be finite, and ascend or descend")
            self.axes.append(x)

    @property
    def extent(self) -> list[tuple[float, float]] | None:
        return [(float(x[0]), float(x[-1])) for x in self.axes] or None

    def place(self, domain: Domain) -> None:
        """Spread a bare array evenly over the domain, ends included."""
        shape = self.values.shape
        self.axes = self.axes or [
            np.linspace(*ends, n) for ends, n in zip(domain, shape, strict=True)
        ]

    def largest_cut_off(self, domain: Domain) -> float:
        """The largest sample that lies outside the domain or on the samples' own rim."""
        inside = [(low < x) & (x < high) for x, (low, high) in zip(self.axes, domain, strict=True)]
        for mask in inside:
            mask[[0, -1]] = False
        return float(np.abs(self.values[~np.outer(*inside)]).max())

    def __call__(self, x1: Real, x2: Real) -> Complex:
        values = self.values
        for given, wanted in zip(self.axes, (x1, x2), strict=True):
            spline = make_interp_spline(given, values, k=min(DEGREE, len(given) // 2 * 2 - 1))
            nearest = wanted.clip(given[0], given[-1])
            values = spline(nearest).T * (abs(wanted - nearest) <= SLACK * np.ptp(given))
        return values
