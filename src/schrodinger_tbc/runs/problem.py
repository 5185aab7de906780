"""What is solved: the initial field and the potential, from whatever form they were given in."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from schrodinger_tbc.compiled.arrays import Complex, Real
from schrodinger_tbc.errors import InputError, SettingError
from schrodinger_tbc.methods.catalogue import EXPONENTIAL
from schrodinger_tbc.problems.checks import Source, check_resolved, check_vanishes, finite_numbers
from schrodinger_tbc.problems.exact import ExactSolution
from schrodinger_tbc.runs.limits import MOST_POINTS
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.space.grid import Grid

if TYPE_CHECKING:
    from schrodinger_tbc.problems.samples import Samples

Given = Callable[[Real, Real], ArrayLike] | ArrayLike | str | os.PathLike[str]
"""A function of (x1, x2), a 2D array, a DataArray with coordinates, or a file."""

# Boundary values, over the peak, that are refused. A profile's error is measured, so it gets more.
REFUSED_OWN, REFUSED_PROFILE = 1e-3, 1e-2
# Interpolation errors that earn a warning. A potential's fine detail scatters little.
FIELD_RESOLUTION, POTENTIAL_RESOLUTION = 1e-6, 1e-3


@dataclass
class Problem:
    settings: RunSettings
    initial: Source
    potential: Source | None = None
    cut_off: dict[str, float] = field(default_factory=dict)
    """For sampled input, the largest sample that the domain leaves out."""
    origins: dict[str, str] = field(default_factory=dict)

    @property
    def exact(self) -> ExactSolution | None:
        free = self.potential is None
        return self.initial if free and isinstance(self.initial, ExactSolution) else None

    def initial_values(self, grid: Grid) -> Complex:
        is_profile = isinstance(self.initial, ExactSolution)
        with blaming("domain" if is_profile else "initial"):
            values = self.initial(*grid.points)
            refused = REFUSED_PROFILE if is_profile else REFUSED_OWN
            check_vanishes("initial field", values, self.cut_off.get("initial", 0), refused)
            if not values.any():
                raise InputError("the initial field is zero at every point")
            self.check_resolved("initial field", self.initial, FIELD_RESOLUTION)
        return values

    def potential_values(self, grid: Grid) -> Real | None:
        if self.potential is None:
            return None
        with blaming("potential"):
            values = self.potential(*grid.points)
            if values.imag.any():
                raise InputError("must be real, but has an imaginary part")
            check_vanishes("potential", values, self.cut_off.get("potential", 0), REFUSED_OWN)
            self.check_resolved("potential", self.potential, POTENTIAL_RESOLUTION)
        return values.real

    def check_resolved(self, name: str, source: Source, tolerance: float) -> None:
        settings = self.settings
        check_resolved(name, source, settings.domain, settings.points, tolerance, MOST_POINTS)


@contextmanager
def blaming(setting: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise SettingError(setting, str(error)) from None


def pose(options: dict[str, Any], initial: Given | None, potential: Given | None) -> Problem:
    """Check the settings, and load the input that they name."""
    settings = RunSettings.parse(options)
    check_combination(settings, initial is not None, potential is not None)
    given = {k: v for k, v in {"initial": initial, "potential": potential}.items() if v is not None}
    sources: dict[str, Source] = {}
    sampled: dict[str, Samples] = {}
    for name, value in given.items():
        with blaming(name):
            if callable(value):
                sources[name] = on_grids(value)
            else:
                sources[name] = sampled[name] = load_samples(value)
    extents = [samples.extent for samples in sampled.values() if samples.extent]
    if extents and "domain" not in options:
        settings = RunSettings.parse(options | {"domain": extents[0]})
    for samples in sampled.values():
        samples.place(settings.domain)
    return Problem(
        settings,
        sources.get("initial") or profile_solution(settings),
        sources.get("potential"),
        {name: samples.largest_cut_off(settings.domain) for name, samples in sampled.items()},
        {name: origin(value) for name, value in given.items()},
    )


def check_combination(settings: RunSettings, has_initial: bool, has_potential: bool) -> None:
    if has_initial and (settings.profile_packets or settings.speed is not None):
        raise SettingError("initial", "replaces the profile and the speed: give one or the other")
    if not has_initial and not settings.profile_packets:
        raise SettingError("profile", "is required, unless an initial field is given")
    if not has_initial and settings.speed is None:
        raise SettingError("speed", "is required with a profile")
    if has_potential and settings.method != EXPONENTIAL.name:
        raise SettingError(
            "potential", f"needs the method {EXPONENTIAL.name}, not {settings.method}"
        )


def profile_solution(settings: RunSettings) -> ExactSolution:
    for packet in settings.profile_packets:
        if not all(a < x < b for x, (a, b) in zip(packet.centre, settings.domain, strict=True)):
            reason = (
                f"must contain the packet at {packet.centre}, which has to vanish at the boundary"
            )
            raise SettingError("domain", reason)
    return ExactSolution(settings.profile_packets, settings.speed or 0.0)


def on_grids(function: Callable[[Real, Real], ArrayLike]) -> Source:
    def source(x1: Real, x2: Real) -> Complex:
        shape = len(x1), len(x2)
        values = np.asarray(function(*np.meshgrid(x1, x2, indexing="ij")))
        if values.shape not in (shape, ()):
            raise InputError(f"must return its arguments' shape {shape}, not {values.shape}")
        return finite_numbers(np.broadcast_to(values, shape))

    return source


def load_samples(given: Any) -> "Samples":
    # SciPy's splines and MATLAB reader take longer to import than a profile takes to solve.
    from schrodinger_tbc.files.arrays import missing_as_nan, orient, read_array
    from schrodinger_tbc.problems.samples import Samples

    if isinstance(given, str | os.PathLike):
        return Samples(*read_array(Path(given)))
    if hasattr(given, "coords"):
        axes = {name: (c.dims[0], c.values) for name, c in given.coords.items() if c.ndim == 1}
        return Samples(*orient(given.values, list(given.dims), axes))
    return Samples(missing_as_nan(given) if np.ma.isMaskedArray(given) else given, None)


def origin(given: Given) -> str:
    if isinstance(given, str | os.PathLike):
        return Path(given).name.encode(errors="replace").decode()
    return "function" if callable(given) else "array"
