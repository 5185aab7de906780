"""A run's settings, and the checks on how they go together."""

from typing import Annotated, Any, Self

from pydantic import model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.catalogue import CAP, EXPONENTIAL, METHODS, PADE, Size
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.profiles import PROFILES, Packet, Packets
from schrodinger_tbc.runs import fields, limits
from schrodinger_tbc.runs.box import USUAL_TOLERANCE
from schrodinger_tbc.runs.questions import QuestionSettings
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.values import Number, spelt

USUAL_POINTS = 200, 200


class RunSettings(QuestionSettings):
    nonlinearity: Annotated[float, Number(-1e60, 1e60)] = 0.0
    method: fields.MethodName = EXPONENTIAL.name
    profile: str | None = None
    packets: Packets | None = None
    speed: fields.Speed | None = None
    nt: fields.Levels = 256
    t_max: fields.Duration = 5.0
    snapshots: fields.Times = []  # noqa: RUF012
    tolerance: fields.Tolerance | None = None
    pade_order: fields.PadeOrder = 30
    pade_scale: fields.PadeScale | None = None
    layer_points: fields.LayerPoints = fields.USUAL_LAYER_POINTS

    @model_validator(mode="before")
    @classmethod
    def spell_profile(cls, data: Any) -> Any:
        if data.get("profile") is None or data.get("packets") is not None:
            return data
        return data | {"profile": spelt("profile", "profile", PROFILES, data["profile"])}

    @model_validator(mode="after")
    def suits_its_method(self) -> Self:
        beyond_the_paper = {
            "dimensions": self.dimensions != 2,
            "tolerance": self.tolerance is not None,
            "edges": any(ends != (OPEN, OPEN) for ends in self.edges),
            "nonlinearity": self.nonlinearity != 0,
        } | dict.fromkeys(self.asked, True)
        for name, is_used in beyond_the_paper.items():
            if is_used and self.method != EXPONENTIAL.name:
                raise SettingError(name, f"needs the method {EXPONENTIAL.name}, not {self.method}")
        if "layer_points" in self.model_fields_set and not METHODS[self.method].is_absorber:
            raise SettingError("layer_points", f"is for PML-EXP and CAP-FFT, not {self.method}")
        if self.samples and METHODS[self.method].family is CAP:
            raise SettingError("samples", f"is not for {self.method}, whose points are even")
        for name in PADE:
            if self.goal and name in self.model_fields_set:
                way_out = "Drop one of them" if self.tolerance else "Give points to do without it"
                way_out = f"`{self.asked[0]}` needs one" if self.asked else way_out
                raise SettingError(
                    name,
                    f"cannot be given beside the tolerance {self.goal:g}, which chooses the "
                    f"approximant. {way_out}",
                )
        return self

    @model_validator(mode="after")
    def within_limits(self) -> Self:
        most, count = MAX_POINTS[self.dimensions], max(len(self.snapshots), 1)
        if max(self.most_points) > most:
            raise SettingError("points", f"must be at most {most} an axis in {self.dimensions}D")
        pairs = zip(self.most_points, self.edges, strict=True)
        size, fixed = self.size, not self.goal
        extended = [points + size.extra * ends.count(OPEN) for points, ends in pairs]
        faults = {
            "nt": METHODS[self.method].refusal(size) or self.too_often_observed(),
            "points": fixed
            and (limits.too_large(extended) or limits.too_many_snapshots(1, size.points)),
            "snapshots": fields.snapshot_fault(
                self.snapshots, self.t_max, size.points if fixed else ()
            ),
            "samples": limits.too_many_snapshots(count, self.samples or ()),
        }
        for name, reason in faults.items():
            if reason:
                raise SettingError(name, reason)
        return self

    def too_often_observed(self) -> str | None:
        most = limits.MAX_OBSERVED_LEVELS
        is_observed = self.observables or self.overlaps or self.force
        reason = f"must be at most {most:,} with observables, overlaps or a force"
        return reason if is_observed and self.nt > most else None

    @property
    def is_free(self) -> bool:
        is_open = all(ends == (OPEN, OPEN) for ends in self.edges)
        return is_open and not (self.nonlinearity or self.force)

    @property
    def goal(self) -> float | None:
        """The tolerance, which 1D and 3D runs have unless their points are given."""
        is_usual = self.asked or (self.dimensions != 2 and not self.points)
        return self.tolerance or (USUAL_TOLERANCE if is_usual else None)

    @property
    def most_points(self) -> tuple[int, ...]:
        """Without a tolerance, the points themselves."""
        return self.points or (
            (MAX_POINTS[self.dimensions],) * self.dimensions if self.goal else USUAL_POINTS
        )

    @property
    def size(self) -> Size:
        extra = self.layer_points if METHODS[self.method].is_absorber else self.pade_order
        return Size(self.most_points, self.nt, extra)

    @property
    def dt(self) -> float:
        return self.t_max / (self.nt - 1)

    @property
    def profile_packets(self) -> list[Packet]:
        return self.packets or PROFILES.get(self.profile or "", [])


def check_combination(settings: RunSettings, has_initial: bool, has_potential: bool) -> None:
    settings.check_potential(has_potential)
    has_potential = has_potential or settings.index is not None
    if has_initial and (settings.profile_packets or settings.speed is not None):
        raise SettingError("initial", "replaces the profile and the speed: give one or the other")
    if not has_initial and settings.dimensions != 2:
        raise SettingError("initial", f"is required in {settings.dimensions}D, as profiles are 2D")
    if not has_initial and not settings.profile_packets:
        raise SettingError("profile", "is required, unless an initial field is given")
    if not has_initial and settings.speed is None:
        raise SettingError("speed", "is required with a profile")
    if has_initial and METHODS[settings.method].is_absorber:
        raise SettingError("initial", f"is not for {settings.method}, which takes profiles only")
    # Without an exact solution, the field at t_max is kept too.
    if has_initial or has_potential or not settings.is_free:
        count = len({*(min(t, settings.t_max) for t in settings.snapshots), settings.t_max})
        grids = {
            "samples": settings.samples,
            "snapshots": not settings.goal and settings.most_points,
        }
        for name, points in grids.items():
            if points and (reason := limits.too_many_snapshots(count, points)):
                raise SettingError(name, f"with the one at t_max, {reason}")
    if has_potential and settings.method != EXPONENTIAL.name:
        raise SettingError(
            "potential", f"needs the method {EXPONENTIAL.name}, not {settings.method}"
        )
