"""A field or a potential given at scattered points of a plane, such as the nodes of a mesh."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CloughTocher2DInterpolator, LinearNDInterpolator
from scipy.spatial import Delaunay, KDTree, QhullError

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.problems.edges import FREE, INFINITE, PERIODIC, Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Domain


class Scattered(SpatialFunction):
    """Beyond its triangles, a field is zero and a potential has the nearest point's value."""

    def __init__(self, mesh: Delaunay, values: NDArray, way: Any, is_field: bool) -> None:
        self.mesh, self.values, self.is_field = mesh, values, is_field
        self.interpolant, self.tree = way(mesh, values), KDTree(mesh.points)

    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        if not self.is_field:
            points = points.clip(self.mesh.min_bound, self.mesh.max_bound)
        found = self.interpolant(points)
        beyond = np.isnan(found)
        found[beyond] = 0 if self.is_field else self.values[self.tree.query(points[beyond])[1]]
        return found


def distinct(points: Real, values: NDArray) -> tuple[Real, NDArray]:
    """Return each point once, with the mean of its values."""
    points, owners, counts = np.unique(points, axis=0, return_inverse=True, return_counts=True)
    means = np.zeros(len(points), values.dtype)
    np.add.at(means, owners, values / counts[owners])
    if len(torn := np.unique(owners[~np.isclose(values, means[owners], 1e-9, 0)])):
        warn(
            f"{len(torn)} of a table's scattered points have several values, and get their mean. "
            "A jump is then spread over the triangles beside it"
        )
    return points, means


def scattered(
    axes: Sequence[Real], values: NDArray, domain: Domain, edges: Sequence[Ends], is_field: bool
) -> SpatialFunction:
    """A potential is linear on each triangle, so it stays within its values. A field is cubic."""
    if len(axes) != 2 or values.real.max() > INFINITE:
        subject = "in 3D" if len(axes) != 2 else "with a hard wall"
        raise InputError(f"its rows must fill a grid {subject}. Export them on a regular one")
    points, values = distinct(np.column_stack(axes), values)
    try:
        mesh = Delaunay(points)
    except QhullError:
        raise InputError(
            "its points lie on a line. For a 1D problem, set dimensions to 1"
        ) from None
    ways = [LinearNDInterpolator, CloughTocher2DInterpolator][:: -1 if is_field else 1]
    function, other = (Scattered(mesh, values, way, is_field) for way in ways)
    function.other_interpolant = other
    function.extent = tuple(zip(mesh.min_bound.tolist(), mesh.max_bound.tolist(), strict=True))
    if is_field:
        is_cut = np.isin(np.arange(len(points)), mesh.convex_hull)
        is_cut |= ((points < np.array(domain)[:, 0]) | (points > np.array(domain)[:, 1])).any(
            axis=1
        )
        for x, interval, ends in zip(points.T, domain, edges, strict=True):
            for side in (side for side, end in enumerate(ends) if end in (*FREE, PERIODIC)):
                is_cut &= (2 * side - 1) * (x - interval[side]) < 0
        function.cut_peak = float(abs(values[is_cut]).max(initial=0))
        area = np.prod(mesh.max_bound - mesh.min_bound) / len(points)
        function.cut_norm = float(np.linalg.norm(values[is_cut]) * area**0.5)
    return function
