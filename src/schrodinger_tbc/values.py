"""Checked values, as people type them, with short messages when they cannot be used."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from schrodinger_tbc.errors import SettingError


def text_of(number: float) -> str:
    """The one spelling of a number, in paths and commands: 4, never 4.0."""
    return repr(float(number) + 0.0).removesuffix(".0")


def as_float(value: object) -> float:
    """The number that a value spells, or NaN. YAML leaves `1e3` a string and makes `no` a bool."""
    try:
        return math.nan if isinstance(value, bool) else float(str(value).replace("−", "-")) + 0.0
    except ValueError:
        return math.nan


def number(low: float, high: float, whole: bool = False) -> BeforeValidator:
    def check(value: object) -> float:
        result = as_float(value)
        if not low <= result <= high or (whole and not result.is_integer()):
            span = (
                f"whole number from {low:,} to {high:,}"
                if whole
                else f"number from {low:g} to {high:g}"
            )
            raise ValueError(f"must be a {span}, not {value!r}")
        return int(result) if whole else result

    return BeforeValidator(check)


def as_list(value: Any) -> list[Any]:
    """A single value stands for a list of one, and nothing for an empty list."""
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
    spellings = {name.upper(): name for name in names} | dict(aliases)

    def check(value: object) -> str:
        key = re.sub("[-–—−]+", "-", str(value).strip().upper())
        if key not in spellings:
            raise ValueError(f"unknown {kind} {value!r}. {suggestion(str(value), names)}")
        return spellings[key]

    return check


class Model(BaseModel):
    """Settings that refuse unknown keys."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, use_attribute_docstrings=False
    )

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
