"""A scan: one problem of the user's own, solved for every combination of its parameters."""

import math
import re
from collections.abc import Collection, Hashable, Iterator, Mapping
from functools import cached_property
from itertools import count, product
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, create_model, model_validator

from schrodinger_tbc.errors import SettingError, blaming
from schrodinger_tbc.inputs import grammar
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.runs.settings import USUAL_TOLERANCE, RunSettings, check_combination
from schrodinger_tbc.values import Model, Number, as_float, as_list, ascending, not_empty

MAX_RUNS, MAX_PARAMETERS = 10_000, 6
SOURCES = "initial", "potential"
TAKEN = {"time", "side", "energy", "outflow", "error_estimate", "solve_seconds", "warnings"}
"""Names in a scan's file."""
Value = Annotated[float, Number(-1e100, 1e100)]


def failures_name(parameters: Collection[Hashable]) -> str:
    """Of the variable with the reasons for failures. It gives way to a parameter."""
    return next(name for n in count() if (name := "failure" + "_" * n) not in parameters)


class Range(Model):
    """Evenly spaced values, ends included."""

    first: Value
    last: Value
    count: Annotated[int, Number(2, MAX_RUNS, whole=True)]


def as_values(given: object) -> list[Any]:
    if not isinstance(given, Mapping):
        return as_list(given)
    span = Range.parse(given)
    steps = span.count - 1
    values = ((span.first * (steps - j) + span.last * j) / steps for j in range(span.count))
    # Rounded, so that a longer range meets the values of a shorter one.
    digits = 12 - math.floor(math.log10(max(abs(span.first), abs(span.last)) or 1))
    return [round(value, digits) for value in values]


def as_text(value: object) -> str:
    if not isinstance(value, str | int | float):
        raise ValueError(f"must be a formula or a file's name, not {value!r}. Put it in quotes")
    return str(value).strip()


Text = Annotated[str, BeforeValidator(as_text)]
Values = Annotated[
    list[Value],
    BeforeValidator(as_values, json_schema_input_type=list[Value] | Range),
    AfterValidator(not_empty),
    AfterValidator(ascending),
]
SOLVE_OPTIONS: dict[str, Any] = dict.fromkeys(RunSettings.model_fields, (Any, None))
SolveOptions: Any = create_model("SolveOptions", __base__=Model, **SOLVE_OPTIONS)
"""They are checked together, for each run, by the model that `solve` uses."""


class Scan(SolveOptions):
    """The options of `solve`, and parameters that may stand in formulas and the nonlinearity."""

    initial: Text | None = None
    potential: Text | None = None
    nonlinearity: Text | None = None
    parameters: Annotated[dict[str, Values], BeforeValidator(lambda value: value or {})] = Field(
        default_factory=dict
    )

    @model_validator(mode="after")
    def is_solvable(self) -> Self:
        runs = math.prod(map(len, self.parameters.values()))
        if runs > MAX_RUNS or len(self.parameters) > MAX_PARAMETERS:
            raise SettingError(
                "parameters",
                f"a scan may have {MAX_RUNS:,} runs of {MAX_PARAMETERS} parameters, not "
                f"{runs:,} of {len(self.parameters)}",
            )
        for name in self.parameters:
            if [*map(grammar.one_name, self.parameters)].count(plain := grammar.one_name(name)) > 1:
                raise SettingError(
                    f"parameters.{name}", "looks like another one, and so is the same"
                )
            if plain in grammar.RESERVED | TAKEN or not re.fullmatch(r"[^\W\d_]\w{0,29}", name):
                reason = "must be a word of up to 30 letters and digits that has no other meaning"
                raise SettingError(f"parameters.{name}", reason)
        for name in SOURCES:
            if (text := getattr(self, name)) in self.files and re.search(r"[{}]|<.*>", text):
                reason = "Snakemake takes { } and < > in a file's name for its own. Rename the file"
                raise SettingError(name, reason)
        settings = RunSettings.parse(self.shared_options)
        check_combination(settings, self.initial is not None, self.potential is not None)
        for setting, text in self.formulas.items():
            known = grammar.variables_of(setting, settings.dimensions) * (setting in SOURCES)
            with blaming(setting):
                grammar.parse(text, [*known, *self.parameters])
        used = {
            name
            for text in self.formulas.values()
            for name in grammar.names_in(text, self.parameters)
        }
        for name in (name for name in self.parameters if grammar.one_name(name) not in used):
            raise SettingError(f"parameters.{name}", "stands in no formula, so it changes nothing")
        # One that some values make unusable fails at those points alone.
        faults = []
        for values in self.combinations():
            try:
                RunSettings.parse(self.shared_options | {"nonlinearity": self.strength(values)})
                return self
            except SettingError as fault:
                faults.append(fault)
        raise faults[0]

    @cached_property
    def files(self) -> list[str]:
        texts = (getattr(self, name) for name in SOURCES)
        return [text for text in texts if text is not None and names_file(text)]

    @cached_property
    def formulas(self) -> dict[str, str]:
        texts = {name: getattr(self, name) for name in (*SOURCES, "nonlinearity")}
        return {
            name: text
            for name, text in texts.items()
            if text is not None and text not in self.files
        }

    @property
    def shared_options(self) -> dict[str, Any]:
        given = self.model_dump(exclude={*SOURCES, "nonlinearity", "parameters"}, exclude_none=True)
        return {"tolerance": USUAL_TOLERANCE} | given

    def combinations(self) -> Iterator[dict[str, float]]:
        for values in product(*self.parameters.values()):
            yield dict(zip(self.parameters, values, strict=True))

    def strength(self, values: Mapping[str, float]) -> float:
        text = grammar.substituted(self.nonlinearity or "0", values)
        if not math.isnan(number := as_float(text)):
            return number
        from schrodinger_tbc.inputs.formulas import constant  # It imports NumPy.

        with blaming("nonlinearity"):
            return constant(text)

    @cached_property
    def checked_options(self) -> dict[str, Any]:
        shared = self.shared_options
        return RunSettings.parse(shared).model_dump(include=set(shared))

    def options(self, values: Mapping[str, float]) -> dict[str, Any]:
        """Of one run."""
        try:
            options = self.checked_options | {"nonlinearity": self.strength(values)}
        except SettingError:  # The run refuses it, and records why.
            options = self.checked_options | {"nonlinearity": math.nan}
        for name in SOURCES:
            text = getattr(self, name)
            options[name] = grammar.substituted(text, values) if name in self.formulas else text
        return {name: value for name, value in options.items() if value not in (None, [])}
