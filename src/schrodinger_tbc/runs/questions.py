"""The settings that ask for more than the field. No numerics are imported."""

import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ValidationInfo, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.runs import limits
from schrodinger_tbc.runs.box import DEFAULT_METHOD, BoxSettings, as_source
from schrodinger_tbc.runs.declaration import Form, Need, Setting
from schrodinger_tbc.runs.ranges import as_values
from schrodinger_tbc.values import Number, as_list, not_empty

ANSWERS = {
    "energies": ["outflow_spectrum"],
    "wavenumbers": ["fourier_real", "fourier_imag"],
    "observables": ["expectation"],
    "overlaps": ["overlap_real", "overlap_imag"],
}
"""The variables that each question adds."""


def as_wavenumbers(value: object, info: ValidationInfo) -> list[Any]:
    """One list or range serves every axis."""
    parts, dimensions = as_list(value), info.data.get("dimensions", 2)
    if not any(isinstance(part, Iterable) and not isinstance(part, str) for part in parts):
        parts = [parts]
    if len(parts) not in (1, dimensions):
        raise ValueError(f"must be one array, or one for each of the {dimensions} axes")
    return parts * (dimensions // len(parts))


def as_named(value: object) -> dict[str, Any]:
    if not isinstance(value, Mapping) or hasattr(value, "coords"):
        raise ValueError('must give each a name, as in {"name": "formula"}')
    if len(value) > limits.MAX_NAMED:
        raise ValueError(f"may have {limits.MAX_NAMED} entries, not {len(value)}")
    for name, entry in value.items():
        if not (str(name).strip() and str(name).isprintable()) or "=" in str(name):
            raise ValueError(f"a name must be one line of text without =, not {name!r}")
        if entry is None:
            raise SettingError(str(name), "must be a formula, a function, an array or a file")
    return {str(name): as_source(entry) for name, entry in value.items()}


Values = Annotated[
    list[Annotated[float, Number(-1e60, 1e60)]],
    BeforeValidator(as_values),
    AfterValidator(not_empty),
]
Named = Annotated[dict[str, Any], BeforeValidator(as_named)]


ALL_SIDES_OPEN = Need(
    lambda given: not given.uses("edges"), "needs every side of the box to be open"
)
AN_OPEN_SIDE = Need(
    lambda given: any(OPEN in ends for ends in given.edges),
    "needs an open side, as nothing leaves a closed box",
)


def question(metavar: str, help: str, form: Form, *needs: Need) -> Setting:
    may_vary = form is not Form.NAMED_SOURCES
    needs = *needs, DEFAULT_METHOD
    return Setting(metavar, help, form, needs, needs_tolerance=True, may_vary=may_vary)


class QuestionSettings(BoxSettings):
    energies: Annotated[
        Values | None,
        question(
            "E", "for the outflow's spectrum, or FIRST:LAST:COUNT[:log]", Form.RANGE, AN_OPEN_SIDE
        ),
    ] = None
    wavenumbers: Annotated[
        Annotated[list[Values], BeforeValidator(as_wavenumbers)] | None,
        question(
            "K",
            "for the far field: a range or K,K,… for each axis",
            Form.AXIS_RANGES,
            ALL_SIDES_OPEN,
        ),
    ] = None
    observables: Annotated[
        Named | None,
        question("NAME=F", "record the integral of F|u|², as in place=x", Form.NAMED_SOURCES),
    ] = None
    overlaps: Annotated[
        Named | None,
        question("NAME=STATE", "record the overlap, as in 'ground=mode(0)'", Form.NAMED_SOURCES),
    ] = None

    @model_validator(mode="after")
    def can_be_answered(self) -> Self:
        counts = {
            "energies": (len(self.energies or ()), limits.MAX_ENERGIES),
            "wavenumbers": (math.prod(map(len, self.wavenumbers or ())), limits.MAX_WAVE_VECTORS),
        }
        limits.check_counts(counts)
        return self
