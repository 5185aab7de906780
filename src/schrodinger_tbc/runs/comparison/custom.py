"""A run of a user's own method, which is a function in a file or in an installed module."""

import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.loading import untimed
from schrodinger_tbc.digest import PACKAGE
from schrodinger_tbc.errors import MachineError, RunError, is_the_machines
from schrodinger_tbc.files.netcdf import Variable
from schrodinger_tbc.methods.contract import Request, Series
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.runs.comparison.case import Case
from schrodinger_tbc.runs.comparison.task import OwnFunction
from schrodinger_tbc.runs.comparison.truth import Misfit
from schrodinger_tbc.space.line import Interval
from schrodinger_tbc.space.tensor import norm, outer

END_SLACK = 1e-9
"""Of an axis. A point that rounding has put so far outside the box lies on its end."""
WIDEST_GAP = 1 / 4
"""Of an axis, the most that a grid may leave without a point, as no error is measured there."""
LOADERS = "contextlib.py", "pkgutil.py", "__init__.py", "<frozen importlib._bootstrap>"
"""Python's own files that lie between this one and the user's."""


class Frame(NamedTuple):
    """The part of a method's field that lies in the box, on ascending axes."""

    axes: list[Real]
    weights: list[Real]
    values: Complex


def loaded_function(own: OwnFunction) -> Callable[[Case], Any]:
    """A file is run from its source, and may import the modules that lie beside it."""
    place, _, name = own.function.rpartition(":")
    with blamed_on(own):
        if not place.endswith(".py"):
            sys.path.append("")
            return resolve_name(own.function)
        path = Path(place).resolve()
        sys.path.append(str(path.parent))
        module = sys.modules["own_method"] = ModuleType("own_method")
        module.__file__ = str(path)
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
        return getattr(module, name)


@contextmanager
def blamed_on(own: OwnFunction) -> Iterator[None]:
    """Turn whatever the user's code raises into one line that names its place."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        outside = [x for x in frames if PACKAGE not in Path(x.filename).parents]
        first = next((x.filename for x in outside if Path(x.filename).name not in LOADERS), "")
        lines = [x.lineno for x in outside if x.filename == first]
        where = f" at line {lines[-1]} of {Path(first).name}" if lines else ""
        kind = MachineError if is_the_machines(error) else RunError
        raise kind(f"{own.function} failed{where}: {type(error).__name__}: {error}") from None


def frames_of(own: OwnFunction, function: Callable[[Case], Any], case: Case) -> Iterator[Frame]:
    count, missing = len(case.times), object()
    with blamed_on(own):
        results = iter(function(case))
    for level in range(count + 1):
        with blamed_on(own):
            result = next(results, missing)
        if (result is missing) != (level == count):
            given = level if result is missing else "more"
            raise RunError(
                f"{own.function} must yield a field for each of the {count} times, not {given}"
            )
        if level < count:
            try:
                with untimed():
                    frame = in_the_box(result, case.domain)
            except (TypeError, ValueError) as fault:
                raise RunError(f"{own.function}, at time level {level}: {fault}") from None
            yield frame


def in_the_box(result: Any, domain: tuple[Interval, ...]) -> Frame:
    if not isinstance(result, tuple | list) or len(result) != 3:
        raise TypeError(f"it must yield (x1, x2, u), not {type(result).__name__}")
    x1, x2, values = map(np.asarray, result)
    if x1.ndim == x2.ndim == 2:
        if np.ptp(x1, axis=1).any() or np.ptp(x2, axis=0).any():
            raise ValueError('x1 and x2 must be axes, or come from meshgrid with indexing="ij"')
        x1, x2 = x1[:, 0], x2[0]
    if x1.ndim != 1 or x2.ndim != 1 or values.shape != (len(x1), len(x2)):
        raise ValueError(
            f"u has the shape {values.shape}, but x1 and x2 have {x1.shape} and {x2.shape}. "
            "It must have a row for each x1, and a column for each x2"
        )
    places, axes, weights = zip(*map(points_within, (x1, x2), domain, "12"), strict=True)
    if not np.isfinite(values := values[np.ix_(*places)].astype(complex)).all():
        raise ValueError("u is not finite in the box")
    return Frame([*axes], [*weights], values)


def points_within(x: NDArray, interval: Interval, name: str) -> tuple[NDArray, Real, Real]:
    """Return their indices, their places, and the lengths that are nearest to each."""
    low, high = interval
    is_within = (x.imag == 0) & (
        abs(x.real - (low + high) / 2) <= (high - low) * (1 / 2 + END_SLACK)
    )
    points, first = np.unique(x.real[is_within].clip(low, high).astype(float), return_index=True)
    if np.diff(np.r_[low, points, high]).max() > WIDEST_GAP * (high - low):
        raise ValueError(f"x{name} must cover the box, from {low:g} to {high:g}")
    borders = np.r_[low, (points[1:] + points[:-1]) / 2, high]
    return np.flatnonzero(is_within)[first], points, np.diff(borders)


def custom_run(
    own: OwnFunction,
    function: Callable[[Case], Any],
    problem: Problem,
    request: Request,
    misfit: Misfit,
) -> tuple[Series, list[Frame]]:
    """Return its series, and its snapshots."""
    case = Case(
        problem.domain,
        request.points,
        request.times.copy(),
        own.options,
        problem.initial,
        problem.potential,
    )
    norms, snapshots, kept = [], [], set(request.snapshot_levels)
    for level, frame in enumerate(frames_of(own, function, case)):
        with untimed():
            roots = np.sqrt(outer(frame.weights))
            norms.append(norm(scaled := roots * frame.values))
            misfit.compare(frame.axes, roots, scaled, is_relative=False)
            snapshots += [frame] * (level in kept)
    energy = (np.array(norms) / misfit.norms[0][1]) ** 2
    return Series(energy, **misfit.findings()[0]), snapshots


def snapshot_variables(snapshots: list[Frame], times: Real, unit: float) -> dict[str, Variable]:
    """They are on the last one's grid. Any on another grid is interpolated linearly."""
    from scipy.interpolate import make_interp_spline  # Its import would slow a short run.

    last, fields, dims = snapshots[-1], [], ("snapshot", "x1", "x2")
    for axes, _, values in snapshots:
        for axis, (own, wanted) in enumerate(zip(axes, last.axes, strict=True)):
            values = make_interp_spline(own, values, 1, axis=axis)(wanted)
        fields.append(unit * values)
    variables = {
        "snapshot": Variable(dims[:1], times, "time of the snapshot"),
        "u_real": Variable(dims, np.real(fields), "real part of the field"),
        "u_imag": Variable(dims, np.imag(fields), "imaginary part of the field"),
    }
    for name, x, weights in zip(dims[1:], last.axes, last.weights, strict=True):
        variables[name] = Variable((name,), x, "coordinate, at the method's own points")
        variables[f"weight_{name}"] = Variable((name,), weights, f"quadrature weight along {name}")
    return variables
