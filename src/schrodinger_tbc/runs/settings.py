"""A run's settings, and the checks on how they go together."""

import json
from typing import Annotated, Any, Self

from pydantic import model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.catalogue import CAP, EXPONENTIAL, METHODS, PADE, Size
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.profiles import PROFILES, Packet, Packets
from schrodinger_tbc.runs import fields, limits
from schrodinger_tbc.runs.box import DEFAULT_METHOD, USUAL_TOLERANCE, Source
from schrodinger_tbc.runs.declaration import Form, Need, Setting
from schrodinger_tbc.runs.questions import QuestionSettings
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.values import Number, spelt

USUAL_POINTS = 200, 200


ONLY_START = Need(
    lambda given: not given.profile_packets and given.speed is None,
    "replaces the profile and the speed: give one or the other",
)


def spelt_packets(packets: list[Packet]) -> str:
    return json.dumps([packet.model_dump() for packet in packets])


class RunSettings(QuestionSettings):
    method: Annotated[fields.MethodName, Setting("NAME", "see `tbc methods`")] = EXPONENTIAL.name
    profile: Annotated[
        str | None,
        Setting(
            "NAME", "CG-IIA, CG-IIB, HG-IIA or HG-IIB, or a name for --packets", is_recorded=False
        ),
    ] = None
    packets: Annotated[
        Packets | None,
        Setting(
            "JSON", "a profile of your own, as a list of packets", Form.JSON, spelling=spelt_packets
        ),
    ] = None
    speed: Annotated[
        fields.Speed | None, Setting("C", "the speed of the profile's packets", is_recorded=False)
    ] = None
    initial: Annotated[
        Source,
        Setting(
            "FORMULA|FILE",
            "a field of your own, in place of a profile",
            Form.SOURCE,
            (ONLY_START,),
            changes_equation=True,
        ),
    ] = None
    nonlinearity: Annotated[
        float,
        Number(-1e60, 1e60),
        Setting(
            "G",
            "g in i u_t + Δu = (V + g|u|²)u",
            needs=(DEFAULT_METHOD,),
            changes_equation=True,
            may_vary=True,
        ),
    ] = 0.0
    nt: Annotated[
        fields.Levels,
        Setting("N", "time levels, so Δt = t_max/(nt − 1). The paper's methods need it given"),
    ] = 256
    t_max: Annotated[fields.Duration, Setting("T", "the final time", may_vary=True)] = 5.0
    snapshots: Annotated[fields.Times, Setting("T", "times to keep the field at", Form.LIST)] = []  # noqa: RUF012
    tolerance: Annotated[
        fields.Tolerance | None,
        Setting(
            "E",
            "the L² error to reach, from 1e-10 to 1e-1",
            needs=(DEFAULT_METHOD,),
            may_vary=True,
            is_recorded=False,
        ),
    ] = None
    pade_order: Annotated[
        fields.PadeOrder, Setting("K", "a side's extra unknowns", is_recorded=False)
    ] = 30
    pade_scale: Annotated[
        fields.PadeScale | None,
        Setting("S|auto|band", "(default: auto for TBC-NP-EXP, otherwise 1)", is_recorded=False),
    ] = None
    layer_points: Annotated[
        fields.LayerPoints,
        Setting("K", "a side's extra unknowns in an absorber", is_recorded=False),
    ] = fields.USUAL_LAYER_POINTS

    @model_validator(mode="before")
    @classmethod
    def spell_profile(cls, data: Any) -> Any:
        if data.get("profile") is None or data.get("packets") is not None:
            return data
        return data | {"profile": spelt("profile", "profile", PROFILES, data["profile"])}

    @model_validator(mode="after")
    def suits_its_method(self) -> Self:
        if "layer_points" in self.model_fields_set and not METHODS[self.method].is_absorber:
            raise SettingError("layer_points", f"is for PML-EXP and CAP-FFT, not {self.method}")
        if self.samples and METHODS[self.method].family is CAP:
            raise SettingError("samples", f"is not for {self.method}, whose points are even")
        for name in PADE:
            if self.goal and name in self.model_fields_set:
                way_out = "Drop one of them" if self.tolerance else "Give points to do without it"
                way_out = (
                    f"`{self.needing_tolerance[0]}` needs one"
                    if self.needing_tolerance
                    else way_out
                )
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
        is_observed = self.observables or self.overlaps or self.force or self.bend_radius
        reason = f"must be at most {most:,} with observables, overlaps or a force"
        return reason if is_observed and self.nt > most else None

    @property
    def has_default_method(self) -> bool:
        return self.method == EXPONENTIAL.name

    @property
    def has_exact_solution(self) -> bool:
        return not any(setting.changes_equation for setting in self.used.values())

    @property
    def needing_tolerance(self) -> list[str]:
        """The settings in use that need a tolerance."""
        return [name for name, setting in self.acting.items() if setting.needs_tolerance]

    @property
    def goal(self) -> float | None:
        """The tolerance, which 1D and 3D runs have unless their points are given."""
        is_usual = self.needing_tolerance or (self.dimensions != 2 and not self.points)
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


def check_start(settings: RunSettings) -> None:
    """Refuse a run that has nothing to start from, or no room for its last field."""
    if settings.initial is None:
        if settings.dimensions != 2:
            reason = f"is required in {settings.dimensions}D, as profiles are 2D"
            raise SettingError("initial", reason)
        if not settings.profile_packets:
            raise SettingError("profile", "is required, unless an initial field is given")
        if settings.speed is None:
            raise SettingError("speed", "is required with a profile")
    if not settings.has_exact_solution:  # Then the field at t_max is kept too.
        count = len({*(min(t, settings.t_max) for t in settings.snapshots), settings.t_max})
        grids = {
            "samples": settings.samples,
            "snapshots": not settings.goal and settings.most_points,
        }
        for name, points in grids.items():
            if points and (fault := limits.too_many_snapshots(count, points)):
                raise SettingError(name, f"with the one at t_max, {fault}")
