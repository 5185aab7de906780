"""A run's settings. The command line, the Python API and a study's config share these checks."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.catalogue import ALIASES, EXPONENTIAL, METHODS
from schrodinger_tbc.problems.profiles import PAIR, PROFILES, Coordinate, Packet, Packets
from schrodinger_tbc.runs import limits
from schrodinger_tbc.values import Model, Number, as_list, ascending, one_of


def as_domain(value: object) -> list[Any]:
    """Two intervals, from two pairs, four numbers, or one pair that serves both axes."""
    ends = [end for part in as_list(value) for end in as_list(part)]
    if len(ends) not in (2, 4) or len({len(as_list(part)) for part in as_list(value)}) > 1:
        raise ValueError(f"must be a lower and an upper end for each axis, not {value!r}")
    return [ends[:2], ends[-2:]]


def wide_enough(domain: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    for low, high in domain:
        if high - low < 1e-3:
            raise ValueError(
                f"an upper end must exceed its lower end by 0.001, not {low:g} to {high:g}"
            )
    return domain


def as_method(value: object) -> str:
    # The paper also writes the default Padé order into its labels: NP30-TR, CP30-BDF1.
    return one_of("method", METHODS, ALIASES)(re.sub(r"(?i)(?<=[NC]P)30\b", "", str(value)))


def as_scale(value: object) -> object:
    if str(value).strip().lower() == "auto":
        return "auto"
    try:
        return Number(1e-12, 1e12).check(value)
    except ValueError as error:
        raise ValueError(str(error).replace("must be", "must be 'auto' or")) from None


MethodName = Annotated[
    str, Field(json_schema_extra={"enum": list(METHODS)}), BeforeValidator(as_method)
]
Speed = Annotated[float, Number(0, 1e4)]
Levels = Annotated[int, Number(2, limits.MOST_LEVELS, whole=True)]
Duration = Annotated[float, Number(1e-9, 1e9)]
Times = Annotated[
    list[Annotated[float, Number(0, 1e9)]], BeforeValidator(as_list), AfterValidator(ascending)
]
PointCount = Annotated[int, Number(4, limits.MOST_POINTS, whole=True)]
Interval = tuple[Coordinate, Coordinate]
Domain = Annotated[
    tuple[Interval, Interval], BeforeValidator(as_domain), AfterValidator(wide_enough)
]
PadeOrder = Annotated[int, Number(1, limits.MOST_PADE_ORDER, whole=True)]
PadeScale = Annotated[float | Literal["auto"], BeforeValidator(as_scale)]


class GridSettings(Model):
    """The grid and the Padé approximant. The defaults are the paper's."""

    domain: Domain = ((-10.0, 10.0), (-10.0, 10.0))
    points: Annotated[tuple[PointCount, PointCount], PAIR] = (200, 200)
    pade_order: PadeOrder = 30
    pade_scale: PadeScale | None = None


class RunSettings(GridSettings):
    method: MethodName = EXPONENTIAL.name
    profile: str | None = None
    packets: Packets | None = None
    speed: Speed | None = None
    nt: Levels = 256
    t_max: Duration = 5.0
    snapshots: Times = []  # noqa: RUF012

    @model_validator(mode="before")
    @classmethod
    def spell_profile(cls, data: Any) -> Any:
        if data.get("profile") is None or data.get("packets") is not None:
            return data
        try:
            return data | {"profile": one_of("profile", PROFILES, {})(data["profile"])}
        except ValueError as error:
            raise SettingError("profile", str(error)) from None

    @model_validator(mode="after")
    def within_limits(self) -> Self:
        if reason := limits.too_long(self.method, self.points, self.nt):
            raise SettingError("nt", reason)
        if reason := snapshot_fault(self.snapshots, self.t_max, self.points):
            raise SettingError("snapshots", reason)
        return self

    @property
    def dt(self) -> float:
        return self.t_max / (self.nt - 1)

    @property
    def profile_packets(self) -> list[Packet]:
        return self.packets or PROFILES.get(self.profile or "", [])


def snapshot_fault(times: Sequence[float], t_max: float, points: tuple[int, int]) -> str | None:
    if times and max(times) > t_max:
        return f"must lie from 0 to t_max = {t_max:g}, not at {max(times):g}"
    return limits.too_many_snapshots(len(times), points)
