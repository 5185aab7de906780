"""A scan: one problem of the user's own, solved for every combination of its parameters."""

import math
import re
from collections.abc import Collection, Hashable, Iterator, Mapping
from functools import cached_property, partial
from itertools import count, product
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, create_model, model_validator

from schrodinger_tbc.errors import InputError, SettingError, blaming
from schrodinger_tbc.inputs import grammar
from schrodinger_tbc.inputs.origins import files_in, names_file
from schrodinger_tbc.problems.edges import wavenumber_names
from schrodinger_tbc.runs import limits
from schrodinger_tbc.runs.box import CARTESIAN, USUAL_TOLERANCE, BoxSettings
from schrodinger_tbc.runs.declaration import RANGE_FORMS, Form, declarations
from schrodinger_tbc.runs.declared import SETTINGS, SOURCES, Settings, entries
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.questions import ANSWERS, as_named
from schrodinger_tbc.runs.scatter_settings import SCATTERING_RESULTS, ScatterSettings
from schrodinger_tbc.runs.settings import RunSettings, check_start
from schrodinger_tbc.runs.units.settings import as_units
from schrodinger_tbc.study.scans.parameters import (
    Point,
    Values,
    amounts,
    amounts_at,
    as_pairings,
    axes_of_grid,
    check_parameters,
    is_files,
    is_formula,
    mapped,
    number_at,
)
from schrodinger_tbc.values import Model, as_list

NUMBERS = [name for name, setting in SETTINGS.items() if setting.may_vary]
"""The options whose numbers may be formulas of the parameters."""
TAKEN = {"error_estimate", "solve_seconds", "warnings"}
"""Names in every scan's file."""
MAX_LISTED = 4000
"""Numbers that a job's command may hold, as the system limits its length."""


def failures_name(parameters: Collection[Hashable]) -> str:
    """Of the variable with the reasons for failures. It gives way to a parameter."""
    return next(name for n in count() if (name := "failure" + "_" * n) not in parameters)


def check_file_names(setting: str, texts: list[str]) -> None:
    if any(re.search(r"[{}]|<.*>", name) for name in files_in(texts)):
        reason = "Snakemake takes { } and < > in a file's name for its own. Rename the file"
        raise SettingError(setting, reason)


def as_text(value: object) -> str:
    if not isinstance(value, str | int | float):
        raise ValueError(f"must be a formula or a file's name, not {value!r}. Put it in quotes")
    return str(value).strip()


Text = Annotated[str, BeforeValidator(as_text, str | float)]
TYPED_AS: dict[Form, Any] = {
    Form.SOURCE: Text | None,
    Form.AXIS_SOURCES: Annotated[list[Text], BeforeValidator(as_list, list[Text] | Text)] | None,
    Form.NAMED_SOURCES: Annotated[dict[str, Text], BeforeValidator(as_named)] | None,
    Form.KEYS: (
        Annotated[dict[str, Text], BeforeValidator(as_units, dict[str, Text] | Literal["atomic"])]
        | None
    ),
}
SOLVE_OPTIONS: dict[str, Any] = {
    name: (TYPED_AS.get(setting.form, Any), None)
    for name, setting in declarations(RunSettings).items()
}
SolveOptions: Any = create_model("SolveOptions", __base__=Model, **SOLVE_OPTIONS)
"""They are checked together, for each run, by the model that `solve` uses."""


class WantedModes(Model):
    """As for `modes`."""

    count: Any = None
    near: Any = None
    tolerance: Any = None


class WantedScattering(Model):
    """As for `scatter`."""

    energies: Any
    angles: Any = None
    states: Any = None
    tolerance: Any = None


class Scan(SolveOptions):
    """The options of `solve`, `modes` or `scatter`, and parameters that may stand in them."""

    modes: WantedModes | None = None
    scatter: WantedScattering | None = None
    parameters: Annotated[dict[str, Values], BeforeValidator(lambda value: value or {})] = Field(
        default_factory=dict
    )
    paired: Annotated[
        list[list[str]], BeforeValidator(as_pairings, list[list[str]] | list[str])
    ] = Field(default_factory=list, description="Parameters whose values go together, one by one.")

    @model_validator(mode="after")
    def is_solvable(self) -> Self:
        check_parameters(self.parameters, self.runs, TAKEN | self.result_names)
        if self.scatter and (self.modes or self.model_dump()["energies"] is not None):
            raise SettingError(
                "modes" if self.modes else "energies", "cannot stand beside `scatter`"
            )
        for name in (name for name in self.given if name not in self.model.model_fields):
            raise SettingError(name, f"has no meaning beside `{self.model.command}`")
        if "tolerance" in self.parameters and self.given["tolerance"] != "tolerance":
            raise SettingError("parameters.tolerance", "is not the scan's `tolerance`. Rename it")
        if self.is_round and "r" in self.parameters:
            raise SettingError("parameters.r", "is the radius of a round `geometry`. Rename it")
        used = {text for setting, text in self.texts() if setting in SOURCES} & {*self.files}
        for name, files in self.files.items():
            check_file_names(f"parameters.{name}", files)
        for setting, text in self.texts():
            if setting in SOURCES and (text in self.files or names_file(text)):
                check_file_names(setting, [text])
                continue
            for name in grammar.names_in(text, self.parameters) & {*self.files}:
                raise SettingError(
                    setting, f"has the files of {name} in a formula. They must stand alone"
                )
            known = grammar.variables_of(setting, self.axes) if setting in SOURCES else []
            known += ["z"] * ("t" in known and self.is_beam)
            with blaming(setting):
                if "x1" in known and self.is_round:
                    text = grammar.with_radius(text, has_z=self.axes == 2)
                grammar.parse(text, [*known, *self.parameters])
            used |= grammar.names_in(text, self.parameters)
        if isinstance(settings := self.typical, RunSettings):
            check_start(settings)
        self.check_size(settings)
        for name in (name for name in self.parameters if grammar.one_name(name) not in used):
            raise SettingError(f"parameters.{name}", "stands in no formula, so it changes nothing")
        return self

    def check_size(self, settings: Settings) -> None:
        runs, counts = self.runs, {}
        if isinstance(settings, RunSettings):
            counts["energies"] = self.axes * len(settings.energies or ())
            counts["wavenumbers"] = math.prod(map(len, settings.wavenumbers or [[]]))
            series = (
                1 + self.axes + len(settings.observables or ()) / 2 + len(settings.overlaps or ())
            )
            counts["nt"] = math.ceil(series * settings.nt) * ("t_max" not in self.varying)
        if isinstance(settings, ScatterSettings):
            count = len(settings.energies)
            counts = {
                "energies": 4 * self.axes**2 * count,
                "angles": count * len(settings.angles or ()),
            }
        for name, size in counts.items():
            if sum(1 for _ in entries(self.given.get(name))) > MAX_LISTED:
                raise SettingError(name, f"may list {MAX_LISTED} numbers in a scan. Give a range")
            if reason := limits.too_many_snapshots(runs, [size]):
                raise SettingError(name, reason.replace("snapshots", "runs' results"))

    @property
    def model(self) -> type[Settings]:
        return ScatterSettings if self.scatter else ModeSettings if self.modes else RunSettings

    @property
    def result_names(self) -> set[str]:
        if self.scatter:
            return {"E", "E_values", "to_side", "from_side", "angle", *SCATTERING_RESULTS}
        if self.modes:
            names = {"mode", "threshold", "eigenvalue_real", "eigenvalue_imag", "eigenvalue_error"}
            of_beams = {"effective_index_real", "effective_index_imag", "loss", "threshold_index"}
            return names | of_beams if self.is_beam else names
        dims = {
            "energies": ["E", "E_values"],
            "wavenumbers": [
                k + end for k in wavenumber_names(self.axes) for end in ("", "_values")
            ],
            "observables": ["observable"],
            "overlaps": ["state"],
        }
        asked = (
            name for key in ANSWERS if self.given.get(key) for name in ANSWERS[key] + dims[key]
        )
        return {"time", "side", "energy", "outflow", *asked}

    @cached_property
    def given(self) -> dict[str, Any]:
        """The options as they were typed, with those of `modes` or `scatter` among them."""
        given = self.model_dump(exclude={"parameters", "paired"}, exclude_none=True)
        wanted = given.pop("modes", {}) | given.pop("scatter", {})
        usual = "tolerance" if "tolerance" in self.parameters else USUAL_TOLERANCE
        return {"tolerance": usual} | given | wanted

    @property
    def is_round(self) -> bool:
        return str(self.given.get("geometry", CARTESIAN)).strip().lower() != CARTESIAN

    @property
    def is_beam(self) -> bool:
        return "wavelength" in self.given.get("units", ())

    @property
    def axes(self) -> int:
        return BoxSettings.parse({"dimensions": self.given.get("dimensions", 2)}).dimensions

    def texts(self) -> Iterator[tuple[str, str]]:
        """Each formula or file, with its option."""
        for name, value in self.given.items():
            if name == "units":
                value = [amount for amount, _ in amounts(value, self.parameters).values()]
            for entry in entries(value) if name in (*SOURCES, *NUMBERS) else ():
                if name in SOURCES or is_formula(entry):
                    yield name, entry

    @cached_property
    def varying(self) -> set[str]:
        """The options whose numbers are formulas."""
        return {name for name, _ in self.texts() if name in NUMBERS}

    @cached_property
    def axes_of_grid(self) -> dict[str, list[Point]]:
        return axes_of_grid(self.parameters, self.paired)

    @property
    def runs(self) -> int:
        return math.prod(map(len, self.axes_of_grid.values()))

    @property
    def files(self) -> dict[str, list[Any]]:
        """The parameters whose values are files."""
        return {name: values for name, values in self.parameters.items() if is_files(values)}

    def combinations(self) -> Iterator[Point]:
        for parts in product(*self.axes_of_grid.values()):
            yield {name: value for part in parts for name, value in part.items()}

    def numbers(self, name: str, values: Mapping[str, float]) -> Any:
        with blaming(name):
            if name == "units":
                return self.given[name] | amounts_at(self.given[name], values)
            return mapped(
                partial(number_at, values=values, is_real=name != "near"), self.given[name]
            )

    @cached_property
    def typical(self) -> Settings:
        """Of the first point that has valid ones. Any other point that has none fails alone."""
        faults = []
        for values in self.combinations():
            try:
                options = self.given | {name: self.numbers(name, values) for name in self.varying}
                return self.model.parse(options)
            except SettingError as fault:
                faults.append(fault)
                if not self.varying:
                    break
        raise faults[0]

    @cached_property
    def checked_options(self) -> dict[str, Any]:
        """A range stays one, to keep the jobs' commands short."""
        ranges = {
            name: value
            for name, value in self.given.items()
            if SETTINGS[name].form in (*RANGE_FORMS, Form.KEYS)
        }
        return self.typical.model_dump(include=set(self.given) - set(ranges)) | ranges

    def source_at(self, values: Point, text: str) -> str:
        if text in self.files:
            return values[text]
        return text if names_file(text) else grammar.substituted(text, values)

    def options(self, values: Point) -> dict[str, Any]:
        """Of one run."""
        options = dict(self.checked_options)
        for name in sorted(self.varying):
            try:
                options[name] = self.numbers(name, values)
            except InputError:  # The run refuses it, and records why.
                options[name] = math.nan
        for name in (name for name in SOURCES if name in self.given):
            options[name] = mapped(partial(self.source_at, values), self.given[name])
        return {k: v for k, v in options.items() if v not in (None, [], {}) or k == "units"}
