"""A study's configuration: its keys, their checks and the published schema."""

import json
import re
import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.catalogue import ALIASES, BOUNDARIES, METHODS, Method, own_method
from schrodinger_tbc.problems.profiles import PROFILES
from schrodinger_tbc.runs.comparison.task import REFERENCE, REFLECTION
from schrodinger_tbc.runs.fields import (
    USUAL_LAYER_POINTS,
    Duration,
    GridSettings,
    LayerPoints,
    Levels,
    PadeOrder,
    PointCount,
    Speed,
    Times,
    Tolerance,
    as_method,
    snapshot_fault,
)
from schrodinger_tbc.study.custom import CustomMethodEntry, CustomProblem, CustomProfile
from schrodinger_tbc.study.scans.settings import Scan
from schrodinger_tbc.values import (
    Model,
    Number,
    as_list,
    ascending,
    not_empty,
    one_of,
    spelt,
    unique,
)

MAX_RUNS = 1_000_000
NO_COMPARISON: dict[str, Any] = {"methods": [], "profiles": "CG-IIA", "speeds": 0}
NO_COMPARISON |= {"convergence": {"nt": 2}, "evolution": {"nt": 2}}


def plain_name(pattern: str, allowed: str) -> BeforeValidator:
    def check(value: object) -> str:
        text = unicodedata.normalize("NFC", str(value).strip())
        if value is None or isinstance(value, bool):
            raise ValueError(f"must be a name, but YAML read {value}. Put it in quotes")
        if not re.fullmatch(pattern, text) or len(text) > 60:
            raise ValueError(
                f"must start with a letter or digit, and have at most 60 letters, digits "
                f"and {allowed}, not {value!r}"
            )
        return text

    return BeforeValidator(check)


def unreserved(name: str) -> str:
    if name.lower() == "published":
        raise ValueError("'published' is kept for `make publish`")
    return name


def as_mapping(value: object) -> object:
    return {} if not value or str(value).lower() in ("false", "no", "off") else value


MAPPING = BeforeValidator(as_mapping)
LIST, SORTED = BeforeValidator(as_list), AfterValidator(ascending)
FILLED, UNIQUE = AfterValidator(not_empty), AfterValidator(unique)
StudyName = Annotated[
    str, plain_name(r"\w[\w .'’+-]*", "spaces or the signs _ . ' + -"), AfterValidator(unreserved)
]
ProfileName = Annotated[str, plain_name(r"\w[\w.-]*", "the signs _ . -")]
Boundary = Annotated[
    str,
    Field(json_schema_extra={"enum": [*BOUNDARIES]}),
    BeforeValidator(one_of("boundary", BOUNDARIES, {})),
]


def only_entry(value: object) -> object:
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def as_any_method(value: object, info: ValidationInfo) -> str:
    custom = {name.upper(): name for name in info.data.get("custom_methods", ())}
    try:
        return custom.get(str(value).strip().upper()) or as_method(value)
    except ValueError as error:
        raise ValueError(", ".join([str(error), *custom.values()])) from None


class Convergence(Model):
    nt: Annotated[list[Levels], LIST, FILLED, SORTED]


class Evolution(Model):
    nt: Annotated[Levels, BeforeValidator(only_entry)]
    reflection: bool = Field(True, description="Whether to measure each boundary's own error.")


class Contour(Model):
    profile: ProfileName
    speed: Speed
    times: Annotated[Times, FILLED, Field(max_length=16)]
    scale: Annotated[float, Number(1e-3, 1e3)] = 1.0


class Sweeps(Model):
    """Runs, for every profile and speed, that vary one setting."""

    pade_order: Annotated[list[PadeOrder], LIST, SORTED] = Field(default_factory=list)
    points: Annotated[list[PointCount], LIST, SORTED] = Field(default_factory=list)
    extra_unknowns: Annotated[list[LayerPoints], LIST, SORTED] = Field(default_factory=list)


class Study(GridSettings):
    """A comparison of transparent boundary conditions. See docs/configuration.md."""

    name: StudyName
    custom_methods: Annotated[dict[ProfileName, CustomMethodEntry], MAPPING] = Field(
        default_factory=dict
    )
    methods: Annotated[list[Annotated[str, BeforeValidator(as_any_method)]], LIST, UNIQUE]
    custom_profiles: Annotated[dict[ProfileName, CustomProfile], MAPPING] = Field(
        default_factory=dict
    )
    reference_tolerance: Tolerance = 1e-8
    profiles: Annotated[list[ProfileName], LIST, FILLED, UNIQUE]
    speeds: Annotated[list[Speed], LIST, FILLED, SORTED]
    t_max: Duration = 5.0
    layer_points: LayerPoints = USUAL_LAYER_POINTS
    convergence: Convergence
    evolution: Evolution
    contours: Annotated[list[Contour], LIST] = Field(default_factory=list)
    sweeps: Annotated[Sweeps, MAPPING] = Sweeps()
    spectra: Annotated[list[Boundary], LIST, UNIQUE] = Field(default_factory=list)
    scans: Annotated[dict[ProfileName, Scan], MAPPING] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def scans_alone(cls, data: Any) -> Any:
        """With no methods there is no comparison, so its keys are neither needed nor used."""
        if isinstance(data, Mapping) and data.get("scans") and not data.get("methods"):
            return {**NO_COMPARISON, **data, "contours": [], "sweeps": {}}
        return data

    @model_validator(mode="after")
    def consistent(self) -> Self:
        if not (self.methods or self.scans):
            raise SettingError("methods", "must have at least one entry, unless there are scans")
        # On some file systems, names that differ only in case are one folder.
        if len({name.upper().removesuffix(".NC") for name in self.scans}) < len(self.scans):
            raise SettingError("scans", "two of them have nearly the same name")
        taken = [*METHODS, *ALIASES, REFERENCE, REFLECTION]
        for name in self.custom_methods:
            if name.upper() in map(str.upper, taken):
                raise SettingError(f"custom_methods.{name}", "this name has another meaning")
            taken.append(name)
        names = [*PROFILES, *self.custom_profiles]
        for index, name in enumerate(names):
            if name.upper() in map(str.upper, names[:index]):
                raise SettingError(f"custom_profiles.{name}", "another profile has this name")

        self.profiles[:] = unique(
            [spelt("profiles", "profile", names, name) for name in self.profiles]
        )
        cases: dict[tuple[str, float], Contour] = {}
        for index, given in enumerate(self.contours):
            key = f"contours[{index}]"
            profile = spelt(f"{key}.profile", "profile", names, given.profile)
            contour = given.model_copy(update={"profile": profile})
            if reason := snapshot_fault(contour.times, self.t_max, self.points):
                raise SettingError(f"{key}.times", f"{reason}. `contours: []` draws none")
            if cases.setdefault((contour.profile, contour.speed), contour) != contour:
                raise SettingError(key, "repeats a profile and speed. Join the times in one entry")
        self.contours[:] = cases.values()
        runs = len(self.methods) * len(self.profiles) * len(self.speeds) * len(self.convergence.nt)
        if runs > MAX_RUNS:
            raise SettingError("speeds", f"the grid has {runs:,} runs, of at most {MAX_RUNS:,}")
        return self

    def method(self, name: str) -> Method:
        custom = self.custom_methods.get(name)
        return own_method(name, custom.order) if custom else METHODS[name]

    def problem(self, profile: str) -> CustomProblem | None:
        """Return a profile that is no sum of packets, and so has no exact solution."""
        found = self.custom_profiles.get(profile)
        return found if isinstance(found, CustomProblem) else None


def schema() -> dict[str, Any]:
    """The JSON Schema of the canonical spellings. The workflow accepts looser ones too."""
    body = Study.model_json_schema()
    body["anyOf"] = [{"required": body.pop("required")}, {"required": ["name", "scans"]}]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | body


if __name__ == "__main__":
    print(json.dumps(schema(), indent=2, ensure_ascii=False))
