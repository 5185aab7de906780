"""The settings that every problem has: its box, and what lies outside it."""

import numbers
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from schrodinger_tbc.methods.catalogue import EXPONENTIAL
from schrodinger_tbc.problems.edges import OPEN, Ends, as_ends
from schrodinger_tbc.runs import fields, limits
from schrodinger_tbc.runs.declaration import Declared, Form, Need, Setting
from schrodinger_tbc.runs.units.settings import Units
from schrodinger_tbc.values import Number, as_list, one_of

USUAL_TOLERANCE = 1e-6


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
    return fields.as_intervals(value, info.data.get("dimensions", 2))


EACH_AXIS = BeforeValidator(for_each_axis)
Box = Annotated[
    tuple[fields.Interval, ...], BeforeValidator(as_box), AfterValidator(fields.wide_enough)
]
Edges = Annotated[tuple[Annotated[Ends, BeforeValidator(as_ends)], ...], EACH_AXIS]
SampleCount = Annotated[int, Number(2, limits.MAX_SAMPLES, whole=True)]
Samples = Annotated[tuple[SampleCount, ...], EACH_AXIS]
Points = Annotated[tuple[fields.PointCount, ...], EACH_AXIS]


Source = Annotated[Any, BeforeValidator(as_source)]
Outside = Annotated[str, BeforeValidator(one_of("value", ["level"], {}))]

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


def spelt_edges(edges: tuple[Ends, ...]) -> str:
    is_usual = all(ends == (OPEN, OPEN) for ends in edges)
    return "" if is_usual else " ".join(",".join(dict.fromkeys(ends)) for ends in edges)


class BoxSettings(Declared):
    dimensions: Annotated[
        int,
        Number(1, 3, whole=True),
        Setting("1|2|3", "the number of axes", needs=(DEFAULT_METHOD,), is_recorded=False),
    ] = 2
    domain: Annotated[
        Box, Setting("END", "each axis's two ends (default: -10 10)", Form.WORDS, may_vary=True)
    ] = Field(((-10.0, 10.0),), validate_default=True)
    edges: Annotated[
        Edges,
        Setting(
            "KIND",
            "open, wall, periodic or as in wall,open",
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
            "V. Files are NetCDF, .npy, .npz or .mat",
            Form.SOURCE,
            (PARTICLE, DEFAULT_METHOD),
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
    outside: Annotated[
        Outside | None, Setting("level", "V is meant to level off outside the box")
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
    def has_default_method(self) -> bool:
        return True
