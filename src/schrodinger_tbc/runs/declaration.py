"""How a setting is declared, beside its type in one of the settings' models.

Its option on the command line, its key in a scan, its attribute in a file and the refusal of what
does not go with it all follow from that one declaration. No numerics are imported.
"""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple, Self

from pydantic import model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.inputs.origins import origins
from schrodinger_tbc.problems.edges import axis_names
from schrodinger_tbc.values import Model


class Form(Enum):
    """What a setting's value is made of, which decides how it is typed and recorded."""

    WORD = auto()
    WORDS = auto()
    LIST = auto()
    """Of numbers. An option that is repeated adds to it."""
    RANGE = auto()
    """Numbers, or a range that is given by its ends."""
    AXIS_RANGES = auto()
    SOURCE = auto()
    """A formula, a function, an array or a file."""
    AXIS_SOURCES = auto()
    NAMED_SOURCES = auto()
    KEYS = auto()
    JSON = auto()


SOURCE_FORMS = Form.SOURCE, Form.AXIS_SOURCES, Form.NAMED_SOURCES
RANGE_FORMS = Form.RANGE, Form.AXIS_RANGES
Attributes = dict[str, Any]


class Need(NamedTuple):
    """Something that the other settings must satisfy if a setting is used."""

    holds: Callable[[Any], object]
    refusal: str
    """It may name the other settings, as in {0.method}."""


@dataclass(frozen=True)
class Setting:
    metavar: str
    help: str
    form: Form = Form.WORD
    needs: tuple[Need, ...] = ()
    needs_tolerance: bool = False
    """Whether a run that uses it has a tolerance, even if none is given."""
    changes_equation: bool = False
    """Whether a profile that is solved with it has no exact solution."""
    may_vary: bool = False
    """Whether its numbers may be formulas of a scan's parameters."""
    spelling: Callable[[Any], Any] | None = None
    """From its value to its attribute in a file, if those differ."""
    is_recorded: bool = True
    """False if its attribute depends on the other settings too, as `identity.py` has it."""
    acts_as: str | None = None
    """The one value for which its needs hold, if its others change nothing in the solver."""

    def attributes(self, name: str, value: Any) -> Attributes:
        """Return what a file records of a value. A range's numbers are coordinates there."""
        if self.form is Form.SOURCE:
            return origins({name: value})
        if self.form in SOURCE_FORMS:
            return {name: json.dumps(origins(entries_of(value)), ensure_ascii=False)}
        if self.form in RANGE_FORMS:
            axes = [value] if self.form is Form.RANGE else value
            digest = hashlib.sha256(repr(axes).encode()).hexdigest()[:16]
            return {
                name: f"{' × '.join(str(len(x)) for x in axes)} values with the digest {digest}"
            }
        spelt = self.spelling(value) if self.spelling else value
        return {name: spelt} if spelt else {}


def entries_of(value: Any) -> dict[str, Any]:
    """Return the sources of a setting that has several, by their names or their axes."""
    if isinstance(value, Mapping):
        return dict(value)
    return dict(zip(axis_names(len(value)), value, strict=True))


@cache
def declarations(model: type[Model]) -> dict[str, Setting]:
    fields = model.model_fields.items()
    return {name: x for name, field in fields for x in field.metadata if isinstance(x, Setting)}


class Declared(Model):
    """A model whose every field has a `Setting` among its annotations."""

    @model_validator(mode="after")
    def go_together(self) -> Self:
        for name, setting in self.acting.items():
            lead = f'as "{setting.acts_as}", it ' if setting.acts_as else ""
            for need in setting.needs:
                if not need.holds(self):
                    raise SettingError(name, lead + need.refusal.format(self))
        return self

    def uses(self, name: str) -> bool:
        """Whether a setting has another value than it has by default."""
        field = type(self).model_fields.get(name)
        if not field or (value := getattr(self, name)) is None:
            return False
        if declarations(type(self))[name].form is Form.SOURCE:
            return True
        if isinstance(field.default, tuple):  # It is repeated for each axis.
            return set(value) != set(field.default)
        return value not in (field.default, [], {})

    @property
    def used(self) -> dict[str, Setting]:
        return {name: x for name, x in declarations(type(self)).items() if self.uses(name)}

    @property
    def acting(self) -> dict[str, Setting]:
        """The settings in use whose needs hold."""
        used = self.used.items()
        return {name: x for name, x in used if x.acts_as in (None, getattr(self, name))}

    def sources(self, name: str) -> dict[str, Any]:
        """Return one setting's sources, by keys such as "mass", "force.x1" or "overlaps.ground"."""
        if not self.uses(name):
            return {}
        if declarations(type(self))[name].form is Form.SOURCE:
            return {name: getattr(self, name)}
        return {f"{name}.{key}": x for key, x in entries_of(getattr(self, name)).items()}

    @property
    def attributes(self) -> Attributes:
        """The attributes that each setting gives a file by itself."""
        found = Attributes()
        for name, setting in declarations(type(self)).items():
            is_given = self.uses(name) or type(self).model_fields[name].default is not None
            if setting.is_recorded and is_given:
                found |= setting.attributes(name, getattr(self, name))
        return found
