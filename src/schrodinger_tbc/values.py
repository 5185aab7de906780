"""Checked values, as people type them, with short messages when they cannot be used."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import core_schema

from schrodinger_tbc.errors import SettingError


def text_of(number: float | str) -> str:
    """The one spelling of a number, in paths and commands: 4, never 4.0. Text stays as it is."""
    return number if isinstance(number, str) else repr(float(number) + 0.0).removesuffix(".0")


def spelt_time(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 6000 else f"{seconds / 3600:,.1f} hours"


def as_float(value: object) -> float:
    """The number that a value spells, or NaN. YAML leaves `1e3` a string and makes `no` a bool."""
    try:
        return math.nan if isinstance(value, bool) else float(str(value).replace("−", "-")) + 0.0
    except ValueError:
        return math.nan


@dataclass(frozen=True)
class Number:
    """An annotation: a number within bounds, however it is spelt."""

    low: float
    high: float
    whole: bool = False

    def check(self, value: object) -> float:
        result = as_float(value)
        if self.low <= result <= self.high and (result.is_integer() or not self.whole):
            return int(result) if self.whole else result
        kind, style = ("whole number", ",") if self.whole else ("number", "g")
        span = f"from {self.low:{style}} to {self.high:{style}}"
        raise ValueError(f"must be a {kind} {span}, not {value!r}")

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        bounded = {**handler(source), "ge": self.low, "le": self.high}  # For the JSON schema.
        return core_schema.no_info_before_validator_function(self.check, bounded)


def as_list(value: Any) -> list[Any]:
    """A single value stands for a list of one, and nothing for an empty list."""
    value = value.values if hasattr(value, "coords") else value  # An xarray object.
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping | BaseModel):
        return list(value)
    return [] if value is None else [value]


def as_pair(value: object) -> list[Any]:
    """One value for each axis. A single value serves both."""
    values = as_list(value)
    if len(values) not in (1, 2):
        raise ValueError(f"must be two values, one for each axis, not {value!r}")
    return [values[0], values[-1]]


def not_empty(values: list[Any]) -> list[Any]:
    if not values:
        raise ValueError("must have at least one entry")
    return values


def unique(values: list[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def ascending(values: list[Any]) -> list[Any]:
    return sorted(set(values))


def suggestion(word: str, allowed: Iterable[str]) -> str:
    names = {name.lower(): name for name in allowed}
    close = get_close_matches(word.lower(), names, n=1)
    hint = f"Did you mean {names[close[0]]!r}? " if close else ""
    return f"{hint}Allowed: {', '.join(names.values())}"


def one_of(kind: str, names: Iterable[str], aliases: Mapping[str, str]) -> Callable[[object], str]:
    """A check that finds a name whatever its case, and with the dashes that a PDF gives."""

    def folded(name: object) -> str:
        return re.sub("[-–—−]+", "-", str(name).strip().upper())

    spellings = {folded(name): name for name in names} | dict(aliases)

    def check(value: object) -> str:
        key = folded(value)
        if key not in spellings:
            raise ValueError(f"unknown {kind} {value!r}. {suggestion(str(value), names)}")
        return spellings[key]

    return check


def spelt(key: str, kind: str, names: Iterable[str], value: object) -> str:
    """The name that a setting's value stands for."""
    try:
        return one_of(kind, names, {})(value)
    except ValueError as error:
        raise SettingError(key, str(error)) from None


class Model(BaseModel):
    """Settings that refuse unknown keys."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def known_keys(cls, data: object) -> object:
        if not isinstance(data, Mapping | cls):
            raise ValueError(f"must be a mapping with the keys {', '.join(cls.model_fields)}")
        for key in data if isinstance(data, Mapping) else ():
            if key not in cls.model_fields:
                raise SettingError(
                    str(key), f"unknown key. {suggestion(str(key), cls.model_fields)}"
                )
        return data

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate, and raise the first fault as a SettingError with the path to its key."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            fault = error.errors()[0]
        path, cause = list(fault["loc"]), fault.get("ctx", {}).get("error", fault["msg"])
        if isinstance(cause, SettingError):
            path, cause = [*path, cause.setting], cause.reason
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path)
        reason = "is required" if fault["type"] == "missing" else str(cause)
        raise SettingError(key.lstrip(".").removesuffix(".[key]"), reason)
