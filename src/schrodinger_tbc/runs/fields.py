"""The checked types of settings. The command line, the Python API and a study share them."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from schrodinger_tbc.methods.catalogue import ALIASES, METHODS
from schrodinger_tbc.problems.profiles import PAIR, Coordinate
from schrodinger_tbc.runs import limits
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.values import Model, Number, as_list, ascending, one_of

SHORTEST_SIDE = 1e-15
FINEST_SHARE = 1e-10
"""Of its distance from the origin, the shortest side whose points doubles can tell apart."""
USUAL_LAYER_POINTS = 30
TIME_SLACK = 1e-6
"""A snapshot may pass t_max by this share, as rounding to single precision makes it do."""


def as_intervals(value: object, dimensions: int = 2) -> list[Any]:
    """From pairs, from twice as many numbers, or from one pair that serves every axis."""
    ends = [end for part in as_list(value) for end in as_list(part)]
    sizes = {len(as_list(part)) for part in as_list(value)}
    if len(ends) not in (2, 2 * dimensions) or sizes not in ({1}, {2}):
        count = "each axis" if dimensions == 2 else f"each axis of a {dimensions}D problem"
        raise ValueError(f"must be a lower and an upper end for {count}, not {value!r}")
    intervals = [ends[start : start + 2] for start in range(0, len(ends), 2)]
    return intervals * (dimensions // len(intervals))


def wide_enough(domain: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for low, high in domain:
        least = max(SHORTEST_SIDE, FINEST_SHARE * max(abs(low), abs(high)))
        if high - low < least:
            raise ValueError(
                f"an upper end must exceed its lower end by {least:.1g}, not {low:g} to {high:g}"
            )
    return domain


def as_method(value: object) -> str:
    # The paper also writes the default Padé order into its labels: NP30-TR, CP30-BDF1.
    return one_of("method", METHODS, ALIASES)(re.sub(r"(?i)(?<=[NC]P)30\b", "", str(value)))


def as_scale(value: object) -> object:
    if (word := str(value).strip().lower()) in ("auto", "band"):
        return word
    try:
        return Number(1e-12, 1e36).check(value)
    except ValueError as error:
        raise ValueError(str(error).replace("must be", "must be 'auto', 'band' or")) from None


MethodName = Annotated[
    str, Field(json_schema_extra={"enum": list(METHODS)}), BeforeValidator(as_method)
]
Speed = Annotated[float, Number(0, 1e18)]
Levels = Annotated[int, Number(2, limits.MAX_LEVELS, whole=True)]
Duration = Annotated[float, Number(1e-36, 1e9)]
Times = Annotated[
    list[Annotated[float, Number(0, 1e9)]], BeforeValidator(as_list), AfterValidator(ascending)
]
PointCount = Annotated[int, Number(4, max(MAX_POINTS.values()), whole=True)]
Interval = tuple[Coordinate, Coordinate]
Rectangle = Annotated[
    tuple[Interval, Interval],
    BeforeValidator(lambda value: as_intervals(value)),
    AfterValidator(wide_enough),
]
PadeOrder = Annotated[int, Number(1, limits.MAX_PADE_ORDER, whole=True)]
LayerPoints = Annotated[int, Number(1, limits.MAX_LAYER_POINTS, whole=True)]
PadeScale = Annotated[float | Literal["auto", "band"], BeforeValidator(as_scale)]
Tolerance = Annotated[float, Number(1e-10, 1e-1)]


class GridSettings(Model):
    """A 2D grid and its Padé approximant. The defaults are the paper's."""

    domain: Rectangle = ((-10.0, 10.0), (-10.0, 10.0))
    points: Annotated[tuple[PointCount, PointCount], PAIR] = (200, 200)
    pade_order: PadeOrder = 30
    pade_scale: PadeScale | None = None


def snapshot_fault(times: Sequence[float], t_max: float, points: Sequence[int]) -> str | None:
    if times and max(times) > t_max * (1 + TIME_SLACK):
        return f"must lie from 0 to t_max = {t_max:.9g}, not at {max(times):.9g}"
    return limits.too_many_snapshots(len(times), points)
