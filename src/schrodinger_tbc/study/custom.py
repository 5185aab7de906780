"""A study's own methods and own problems, as its configuration states them."""

import hashlib
import importlib.util
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from schrodinger_tbc.errors import InputError, blaming
from schrodinger_tbc.inputs import grammar
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.problems.profiles import Packets
from schrodinger_tbc.study.scans.parameters import mapped
from schrodinger_tbc.study.scans.settings import Text
from schrodinger_tbc.values import Model, Number

SPEED = "c"
"""The name of the study's speed in a formula."""
TRUTH_VALUES = {"true": True, "false": False}


def as_function(value: object) -> str:
    place, _, name = str(value).strip().rpartition(":")
    if not (re.fullmatch(r".+\.py|\w+(\.\w+)*", place.strip()) and name.strip().isidentifier()):
        raise ValueError(f"must be as in mine.py:solve or package.module:solve, not {value!r}")
    return f"{place.strip()}:{name.strip()}"


def as_option(value: object) -> object:
    """The configuration is read as text. What spells a number or a truth value becomes one."""
    for kind in (int, float) if isinstance(value, str) else ():
        with suppress(ValueError):
            if abs(number := kind(str(value))) < float("inf"):
                return number
    return TRUTH_VALUES.get(value.lower(), value) if isinstance(value, str) else value


class CustomMethod(Model):
    function: Annotated[str, BeforeValidator(as_function)]
    order: Annotated[float, Number(0.1, 100)] | None = Field(None, description="In time.")
    options: Annotated[dict[str, Any], BeforeValidator(lambda x: mapped(as_option, x or {}))] = (
        Field(default_factory=dict)
    )


def as_method(value: object) -> object:
    return {"function": value} if isinstance(value, str) else value


CustomMethodEntry = Annotated[CustomMethod, BeforeValidator(as_method, CustomMethod | str)]


@cache
def code_digest(function: str) -> str:
    """Return that of the file in which a function lies."""
    place = origin = function.rpartition(":")[0]
    if not place.endswith(".py"):
        with suppress(Exception):  # A package's own import may raise anything.
            spec = importlib.util.find_spec(place)
            origin = spec.origin if spec and spec.origin else place
        origin = f"{place.replace('.', '/')}.py" if origin == place else origin
    try:
        return hashlib.sha256(Path(origin).read_bytes()).hexdigest()[:16]
    except OSError as error:
        reason = error.strerror if place.endswith(".py") else "no such module is installed"
        raise InputError(f"custom_methods: cannot read {place}: {reason}") from None


class CustomProblem(Model):
    """Formulas or files. In a formula, c is the study's speed."""

    initial: Text
    potential: Text | None = None

    @model_validator(mode="after")
    def has_formulas(self) -> Self:
        for name, text in self.model_dump(exclude_none=True).items():
            known = [x for x in grammar.variables_of(name, 2) if x != grammar.MODE]
            if not names_file(text):
                with blaming(name):
                    grammar.parse(text, [*known, SPEED])
        return self

    def at(self, speed: float) -> dict[str, str]:
        """Return the options of a solve."""
        return {
            name: text if names_file(text) else grammar.substituted(text, {SPEED: speed})
            for name, text in self.model_dump(exclude_none=True).items()
        }


def as_profile(value: object) -> object:
    """It is checked as the kind that it is meant to be, so that a fault has one message."""
    if isinstance(value, Mapping) and not value.keys().isdisjoint(CustomProblem.model_fields):
        return CustomProblem.model_validate(value)
    return (
        value if isinstance(value, CustomProblem) else TypeAdapter(Packets).validate_python(value)
    )


CustomProfile = Annotated[CustomProblem | Packets, BeforeValidator(as_profile)]
