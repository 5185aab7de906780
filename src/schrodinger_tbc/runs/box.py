"""The settings that every problem has: its box, and what lies outside it."""

import math
import numbers
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from schrodinger_tbc.methods.catalogue import EXPONENTIAL
from schrodinger_tbc.problems.edges import AXIS, OPEN, PERIODIC, Ends, as_ends
from schrodinger_tbc.runs import fields, limits
from schrodinger_tbc.runs.declaration import Declared, Form, Need, Setting
from schrodinger_tbc.runs.units.settings import Units
from schrodinger_tbc.space.limits import MAX_CHOSEN_POINTS
from schrodinger_tbc.values import Number, as_float, as_list, one_of

USUAL_TOLERANCE = 1e-6
CARTESIAN, CYLINDRICAL, SPHERICAL = GEOMETRIES = "cartesian", "cylindrical", "spherical"
MAX_ANGULAR_MOMENTUM = 1000


def for_each_axis(value: object, info: ValidationInfo) -> list[Any]:
    values, dimensions = as_list(value), info.data.get("dimensions", 2)
    if len(values) not in (1, dimensions):
        each = "" if dimensions == 1 else f", or one for each of the {dimensions} axes"
        hint = ". An axis's two ends go together, as in 'wall,open'" * (info.field_name == "edges")
        raise ValueError(f"must be one value{each}, not {value!r}{hint}")
    return values * (dimensions // len(values))


def as_source(value: Any) -> Any:
    """A number is a formula too."""
    return str(value).strip("()") if isinstance(value, numbers.Number) else value


def as_box(value: object, info: ValidationInfo) -> list[Any]:
    """A radius begins at 0. So it does where a single interval about 0 serves every axis."""
    intervals = fields.as_intervals(value, info.data.get("dimensions", 2))
    if info.data.get("geometry", CARTESIAN) != CARTESIAN:
        low, high = map(as_float, intervals[0])
        if math.isfinite(low + high) and low not in (0, -high):
            raise ValueError(
                f"must begin at 0 along a radius, not at {low:g}. Give a hard core as "
                "where(r < a, inf, …)"
            )
        intervals[0] = [0.0, intervals[0][1]] if low == -high else intervals[0]
    return intervals


def as_force(value: object, info: ValidationInfo) -> list[Any]:
    """A table is one axis's force, and a list of numbers has a constant one for each axis."""
    parts = [value] if is_table(value) else list(map(as_source, as_list(value)))
    dimensions = info.data.get("dimensions", 2)
    if len(parts) != dimensions or any(part is None for part in parts):
        example = ", ".join(["'0.1*sin(t)'", "0", "0"][:dimensions])
        raise ValueError(
            f"must be a formula, a function or a table of t for each axis of a {dimensions}D "
            f"problem, as in [{example}]"
        )
    return parts


def is_table(value: Any) -> bool:
    """Whether it holds rows of times and values, and not a force for each of up to three axes."""
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return True
    rows = as_list(value)
    if hasattr(value, "coords") or hasattr(value, "to_xarray"):
        return len(rows) > 3
    cells = [as_list(row) for row in rows if not hasattr(row, "coords")]
    is_row = [len(row) > 1 and isinstance(row[0], numbers.Number) for row in cells]
    return len(is_row) == len(rows) > 1 and all(is_row)


def as_components(value: object) -> list[Any]:
    parts = list(value) if isinstance(value, list | tuple) else []
    if len(parts) != 2 or any(part is None for part in parts):
        raise ValueError("must be two functions of space, one for each axis, as in ['-y/2', 'x/2']")
    return list(map(as_source, parts))


EACH_AXIS = BeforeValidator(for_each_axis)
Box = Annotated[
    tuple[fields.Interval, ...], BeforeValidator(as_box), AfterValidator(fields.wide_enough)
]
Edges = Annotated[tuple[Annotated[Ends, BeforeValidator(as_ends)], ...], EACH_AXIS]
SampleCount = Annotated[int, Number(2, limits.MAX_SAMPLES, whole=True)]
Samples = Annotated[tuple[SampleCount, ...], EACH_AXIS]
Points = Annotated[tuple[fields.PointCount, ...], EACH_AXIS]


Source = Annotated[Any, BeforeValidator(as_source)]
Outside = Annotated[str, BeforeValidator(one_of("value", ["level", "continue"], {}))]

DEFAULT_METHOD = Need(
    lambda given: given.has_default_method, f"needs the method {EXPONENTIAL.name}, not {{0.method}}"
)
PARTICLE = Need(
    lambda given: not given.is_beam, "is for a particle. Give a beam's `index` in its place"
)
REFERENCE_INDEX = Need(
    lambda given: given.units and given.units.index,
    "needs the units of a beam, with its wavelength and a reference index",
)
NO_BEAM = Need(lambda given: not given.is_beam, "is for a particle, but `units` are a beam's")
LINE_OR_PLANE = Need(lambda given: given.dimensions < 3, "cannot go with `dimensions` = 3")
PLANE = Need(lambda given: given.dimensions == 2, "needs `dimensions` = 2, not {0.dimensions}")
ROUND = Need(lambda given: given.is_round, "needs a `geometry` that is cylindrical or spherical")
ROUND_AXES = Need(
    lambda given: given.dimensions == 1 or (given.geometry == CYLINDRICAL and not given.is_beam),
    "needs `dimensions` = 1 for a sphere or a beam, as those have only the radius",
)
POSITIVE_L = Need(
    lambda given: given.angular_momentum > 0 or given.geometry == CYLINDRICAL,
    "must not be negative in the spherical `geometry`",
)
RADIUS_NOT_PERIODIC = Need(
    lambda given: PERIODIC not in given.edges[0], "has a radius, whose `edges` cannot be periodic"
)
NO_BEND = Need(
    lambda given: given.bend_radius is None,
    "cannot go with `bend_radius`, as a bent guide is not round",
)
A_RADIUS = Need(lambda given: given.bend_radius, "must not be 0. Leave it out for a straight guide")
NO_FORCE = Need(lambda given: not given.force, "is a force, so it cannot go with `force`")
NO_FAR_FIELD = Need(lambda given: not given.uses("wavenumbers"), "cannot go with `wavenumbers`")
NO_DRIFT_SPECTRUM = Need(
    lambda given: not (given.uses("energies") and (given.force or given.bend_radius)),
    "cannot go with `energies` and a `force`",
)
NO_PROFILE = Need(
    lambda given: not (given.uses("profile") or given.uses("packets")),
    "cannot go with a `profile`, whose packets are those of a plain plane. Give `initial`",
)


def term(
    metavar: str, help: str, form: Form = Form.WORD, needs: tuple[Need, ...] = (), **more: Any
) -> Setting:
    """Declare a setting that adds a term to the Hamiltonian."""
    needs, more = (*needs, LINE_OR_PLANE, DEFAULT_METHOD), {"changes_equation": True} | more
    return Setting(metavar, help, form, needs, needs_tolerance=True, **more)


def spelt_edges(edges: tuple[Ends, ...]) -> str:
    is_usual = all(ends == (OPEN, OPEN) for ends in edges)
    return "" if is_usual else " ".join(",".join(dict.fromkeys(ends)) for ends in edges)


class BoxSettings(Declared):
    command: ClassVar[str] = "solve"
    """The one that takes these settings."""
    dimensions: Annotated[
        int,
        Number(1, 3, whole=True),
        Setting("1|2|3", "the number of axes", needs=(DEFAULT_METHOD,), is_recorded=False),
    ] = 2
    geometry: Annotated[
        str,
        BeforeValidator(one_of("geometry", GEOMETRIES, {})),
        term(
            "NAME",
            "cartesian, cylindrical or spherical. Then x1 is the radius r",
            needs=(
                RADIUS_NOT_PERIODIC,
                ROUND_AXES,
                NO_BEND,
                NO_PROFILE,
                NO_FAR_FIELD,
                NO_DRIFT_SPECTRUM,
            ),
            spelling=lambda name: name != CARTESIAN and name,
        ),
    ] = CARTESIAN
    angular_momentum: Annotated[
        int,
        Number(-MAX_ANGULAR_MOMENTUM, MAX_ANGULAR_MOMENTUM, whole=True),
        Setting("M", "m or l, in a round geometry", needs=(ROUND, POSITIVE_L), may_vary=True),
    ] = 0
    domain: Annotated[
        Box, Setting("END", "each axis's two ends (default: -10 10)", Form.WORDS, may_vary=True)
    ] = Field(((-10.0, 10.0),), validate_default=True)
    edges: Annotated[
        Edges,
        Setting(
            "KIND",
            "open, wall, neumann, periodic or as in wall,open",
            Form.WORDS,
            (DEFAULT_METHOD,),
            changes_equation=True,
            spelling=spelt_edges,
        ),
    ] = Field(((OPEN, OPEN),), validate_default=True)
    potential: Annotated[
        Source,
        Setting(
            "FORMULA|FILE",
            "V. A file is a text table, NetCDF, .npy, .npz or .mat",
            Form.SOURCE,
            (PARTICLE,),
            changes_equation=True,
        ),
    ] = None
    index: Annotated[
        Source,
        Setting(
            "FORMULA|FILE",
            "a beam's refractive index, in place of V",
            Form.SOURCE,
            (REFERENCE_INDEX, DEFAULT_METHOD),
            changes_equation=True,
        ),
    ] = None
    mass: Annotated[
        Source,
        term(
            "FORMULA|FILE",
            "a factor on the mass",
            Form.SOURCE,
            (NO_BEAM, NO_PROFILE, NO_FAR_FIELD, NO_DRIFT_SPECTRUM),
        ),
    ] = None
    vector_potential: Annotated[
        Annotated[list[Any], BeforeValidator(as_components)] | None,
        term(
            "A",
            "A1 and A2, for the term (−i∇ − A)²",
            Form.AXIS_SOURCES,
            (NO_BEAM, PLANE, NO_FAR_FIELD, NO_DRIFT_SPECTRUM),
        ),
    ] = None
    force: Annotated[
        Annotated[list[Any], BeforeValidator(as_force)] | None,
        Setting(
            "F",
            "for each axis, a formula or a table of t, or for modes a number. It adds −F·x",
            Form.AXIS_SOURCES,
            (DEFAULT_METHOD,),
            needs_tolerance=True,
            changes_equation=True,
        ),
    ] = None
    bend_radius: Annotated[
        Annotated[float, Number(-1e30, 1e30)] | None,
        term(
            "R",
            "of a beam's guide. It bends away from positive x1",
            needs=(REFERENCE_INDEX, A_RADIUS, NO_FORCE),
            may_vary=True,
        ),
    ] = None
    outside: Annotated[
        Outside | None,
        term(
            "level|continue",
            "V is meant to level off outside the box, or goes on there",
            needs=(NO_FAR_FIELD,),
            acts_as="continue",
            changes_equation=False,
        ),
    ] = None
    units: Annotated[
        Units | None,
        Setting(
            "KEY=VALUE",
            "atomic, or a particle's mass, length, time and energy, or a beam's wavelength, index "
            "and length, as in 'mass=0.067 m_e' length=nm time=fs energy=meV",
            Form.KEYS,
            may_vary=True,
            spelling=lambda units: units.spelt,
        ),
    ] = None
    samples: Annotated[
        Samples | None, Setting("N", "keep the field on an even grid of this size", Form.WORDS)
    ] = None
    points: Annotated[
        Points | None,
        Setting(
            "N",
            "on each axis. With a tolerance, the most to use. Without one, a 2D run has 200",
            Form.WORDS,
            is_recorded=False,
        ),
    ] = None

    @property
    def is_beam(self) -> bool:
        return bool(self.units and self.units.wavelength)

    @property
    def is_round(self) -> bool:
        return self.geometry != CARTESIAN

    @property
    def is_continued(self) -> bool:
        return self.outside == "continue"

    @property
    def ends(self) -> tuple[Ends, ...]:
        """The edges, with the axis of a round geometry."""
        first, *rest = self.edges
        return (AXIS, first[1]) if self.is_round else first, *rest

    @property
    def has_default_method(self) -> bool:
        return True


class StationarySettings(BoxSettings):
    """Those of a problem without time, which always has a tolerance."""

    @property
    def most_points(self) -> tuple[int, ...]:
        return self.points or (MAX_CHOSEN_POINTS[self.dimensions],) * self.dimensions
