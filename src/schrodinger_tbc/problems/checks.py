"""Whether a field or a potential is one that the theory and the grid can handle."""

import math
import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.compiled.arrays import Complex, Real
from schrodinger_tbc.errors import AccuracyWarning, InputError
from schrodinger_tbc.space import legendre
from schrodinger_tbc.space.grid import Domain, spread

Source = Callable[[Real, Real], Complex]
"""A function's values on the grid x1 × x2."""

NOTICEABLE = 1e-6
OFF_NODE = (5**0.5 - 1) / 2
"""Where between two points to probe. It is irrational, so that no aliased wave fits there too."""


def warn(message: str) -> None:
    warnings.warn(message, AccuracyWarning, stacklevel=2)


def finite_numbers(values: NDArray) -> Complex:
    if values.dtype.kind not in "biufc":
        raise InputError(f"must hold numbers, not values of type {values.dtype}")
    if bad := np.count_nonzero(~np.isfinite(values)):
        raise InputError(f"has NaN, infinite or missing values: {bad} of {values.size}")
    return values.astype(complex)


def check_vanishes(name: str, values: Complex, cut_off: float, refuse_above: float) -> None:
    """`cut_off` is the largest value on or beyond the boundary that `values` does not show."""
    size = np.abs(values)
    rim = max(size[[0, -1]].max(), size[:, [0, -1]].max(), cut_off)
    ratio = rim / max(size.max(), rim) if rim else 0.0
    finding = f"reaches {rim:.2g} on or beyond the boundary, {ratio:.2g} of its peak"
    remedy = "Enlarge the domain, or taper it to zero before the edges"
    if ratio > refuse_above:
        raise InputError(f"the {name} must vanish at the boundary, but {finding}. {remedy}")
    if ratio > NOTICEABLE:
        warn(f"the {name} {finding}, so expect an error of that size. {remedy}")


def interpolation_error(source: Source, domain: Domain, points: list[int], axis: int) -> float:
    """The relative L² error, along one axis, of the interpolant at the LGL points."""
    nodes = [legendre.lgl_points(count) for count in points]
    probes = nodes.copy()
    probes[axis] = nodes[axis][:-1] + OFF_NODE * np.diff(nodes[axis])
    known, wanted = (
        np.moveaxis(source(*map(spread, where, domain)), axis, 0) for where in (nodes, probes)
    )
    _, _, analysis = legendre.interpolation(nodes[axis])
    guessed = legendre.polynomials(probes[axis], points[axis]) @ analysis @ known
    weights = np.sqrt(np.outer(np.diff(nodes[axis]), np.gradient(nodes[1 - axis])))
    size = max(np.linalg.norm(weights * wanted), np.linalg.norm(weights * guessed))
    return float(np.linalg.norm(weights * (guessed - wanted)) / size) if size else 0.0


def check_resolved(
    name: str, source: Source, domain: Domain, points: tuple[int, int], tolerance: float, most: int
) -> None:
    """Warn if the points miss the source, and suggest counts of at most `most` that would not."""
    counts = list(points)
    errors = [interpolation_error(source, domain, counts, axis) for axis in (0, 1)]
    if max(errors) <= tolerance:
        return
    finding = f"{points[0]} × {points[1]} points resolve the {name} only to {max(errors):.1e}"
    for axis, error in enumerate(errors):
        trial = list(points)
        while error > tolerance:
            if trial[axis] == most:
                return warn(f"{finding}, and even {most} points are too few. Make it smoother")
            trial[axis] = counts[axis] = min(8 * math.ceil(trial[axis] * 1.2 / 8), most)
            error = interpolation_error(source, domain, trial, axis)
    warn(f"{finding}. Use --points {counts[0]} {counts[1]}")


def check_potential_scales(
    potential: Real, kinetic: float, domain: Domain, points: tuple[int, int], t_max: float, nt: int
) -> None:
    """Warn if a step turns the phase too far, or a well makes waves too short for the points.

    `kinetic` is the initial field's mean squared wavenumber.
    """
    rate = np.abs(potential).max() + kinetic
    if potential.any() and (turn := rate * t_max / (nt - 1)) > 0.5:
        enough = math.ceil(10 * rate * t_max) + 1
        warn(f"one step turns the phase by {turn:.2g} radians. Use --nt {enough} or more")
    # Mid-axis, n LGL points carry wavenumbers up to 2n/length. Half as many again leave a margin.
    wavenumber = math.sqrt(kinetic + max(-potential.min(), 0))
    needed = [math.ceil(0.75 * wavenumber * (high - low)) for low, high in domain]
    if potential.min() < -kinetic and any(np.greater(needed, points)):
        counts = " ".join(map(str, np.maximum(needed, points)))
        warn(f"the potential's well makes waves too short to resolve. Use --points {counts}")
