"""The settings that every problem has: its box, and what lies outside it."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo

from schrodinger_tbc.problems.edges import OPEN, Ends, as_ends
from schrodinger_tbc.runs import fields, limits
from schrodinger_tbc.values import Model, Number, as_list, one_of

USUAL_TOLERANCE = 1e-6


def for_each_axis(value: object, info: ValidationInfo) -> list[Any]:
    values, dimensions = as_list(value), info.data.get("dimensions", 2)
    if len(values) not in (1, dimensions):
        each = "" if dimensions == 1 else f", or one for each of the {dimensions} axes"
        hint = ". An axis's two ends go together, as in 'wall,open'" * (info.field_name == "edges")
        raise ValueError(f"must be one value{each}, not {value!r}{hint}")
    return values * (dimensions // len(values))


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
