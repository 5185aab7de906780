"""The settings that every problem has: its box, and what lies outside it."""

import numbers
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.edges import OPEN, Ends, as_ends
from schrodinger_tbc.runs import fields, limits
from schrodinger_tbc.runs.units.settings import Units
from schrodinger_tbc.values import Model, Number, as_list, one_of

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


class BoxSettings(Model):
    dimensions: Annotated[int, Number(1, 3, whole=True)] = 2
    domain: Box = Field(((-10.0, 10.0),), validate_default=True)
    edges: Edges = Field(((OPEN, OPEN),), validate_default=True)
    outside: Annotated[str, BeforeValidator(one_of("value", ["level"], {}))] | None = None
    samples: Samples | None = None
    points: Points | None = None
    units: Units | None = None
    index: Annotated[Any, BeforeValidator(as_source)] = None
    """A beam's refractive index, in any form that a potential may have."""

    @model_validator(mode="after")
    def index_is_a_beams(self) -> Self:
        if self.index is not None and not (self.units and self.units.index):
            reason = "needs the units of a beam, with its wavelength and a reference index"
            raise SettingError("index", reason)
        return self

    @property
    def is_beam(self) -> bool:
        return bool(self.units and self.units.wavelength)

    def check_potential(self, is_given: bool) -> None:
        if is_given and self.is_beam:
            raise SettingError("potential", "is for a particle. Give a beam's `index` in its place")
