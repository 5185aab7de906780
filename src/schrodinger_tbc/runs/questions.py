"""The settings that ask for more than the field, and that of a force. No numerics are imported."""

import hashlib
import json
import math
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ValidationInfo, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.inputs.origins import files_in, origins
from schrodinger_tbc.problems.edges import OPEN, axis_names
from schrodinger_tbc.runs import limits
from schrodinger_tbc.runs.box import BoxSettings, as_source
from schrodinger_tbc.runs.ranges import as_values
from schrodinger_tbc.values import Number, as_list, not_empty

NAMED = "observables", "overlaps"
ANSWERS = {
    "energies": ["outflow_spectrum"],
    "wavenumbers": ["fourier_real", "fourier_imag"],
    "observables": ["expectation"],
    "overlaps": ["overlap_real", "overlap_imag"],
}
"""The variables that each question adds. Each needs a solve to a tolerance, as a force does."""


def files_named(options: Mapping[str, Any]) -> list[str]:
    """Those that a run or a search for modes would read, from its options as text."""
    named = [text for name in NAMED for text in options.get(name, {}).values()]
    return files_in([*map(options.get, ("initial", "potential", "index")), *named])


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


def as_force(value: object, info: ValidationInfo) -> list[Any]:
    parts, dimensions = list(map(as_source, as_list(value))), info.data.get("dimensions", 2)
    if len(parts) != dimensions or not all(callable(f) or isinstance(f, str) for f in parts):
        example = ", ".join(["'0.1*sin(t)'", "0", "0"][:dimensions])
        raise ValueError(
            f"must be a formula or a function of t for each axis of a {dimensions}D problem, "
            f"as in [{example}]"
        )
    return parts


Values = Annotated[
    list[Annotated[float, Number(-1e60, 1e60)]],
    BeforeValidator(as_values),
    AfterValidator(not_empty),
]
Named = Annotated[dict[str, Any], BeforeValidator(as_named)]


class QuestionSettings(BoxSettings):
    energies: Values | None = None
    wavenumbers: Annotated[list[Values], BeforeValidator(as_wavenumbers)] | None = None
    observables: Named | None = None
    overlaps: Named | None = None
    force: Annotated[list[Any], BeforeValidator(as_force)] | None = None

    @model_validator(mode="after")
    def can_be_answered(self) -> Self:
        if self.wavenumbers and any(ends != (OPEN, OPEN) for ends in self.edges):
            raise SettingError("wavenumbers", "needs every side of the box to be open")
        if self.energies and not any(OPEN in ends for ends in self.edges):
            raise SettingError("energies", "needs an open side, as nothing leaves a closed box")
        counts = {
            "energies": (len(self.energies or ()), limits.MAX_ENERGIES),
            "wavenumbers": (math.prod(map(len, self.wavenumbers or ())), limits.MAX_WAVE_VECTORS),
        }
        for name, (count, most) in counts.items():
            if count > most:
                raise SettingError(name, f"may have {most:,} values in all, not {count:,}")
        return self

    @property
    def asked(self) -> list[str]:
        return [name for name in (*ANSWERS, "force") if getattr(self, name)]

    def named(self, setting: str) -> dict[str, Any]:
        """The entries of one setting, by keys such as "overlaps.ground" and "force.x1"."""
        entries = getattr(self, setting) or {}
        if isinstance(entries, list):
            entries = dict(zip(axis_names(self.dimensions), entries, strict=True))
        return {f"{setting}.{name}": entry for name, entry in entries.items()}

    @property
    def question_attributes(self) -> dict[str, str]:
        """The numbers themselves are coordinates in the run's file."""
        attrs = {}
        for setting in self.asked:
            if setting in (*NAMED, "force"):
                found = origins(self.named(setting))
                entries = {key.partition(".")[2]: text for key, text in found.items()}
                attrs[setting] = json.dumps(entries, ensure_ascii=False)
            else:
                axes = [self.energies] if setting == "energies" else self.wavenumbers
                digest = hashlib.sha256(repr(axes).encode()).hexdigest()[:16]
                counts = " × ".join(str(len(x or ())) for x in axes or ())
                attrs[setting] = f"{counts} values with the digest {digest}"
        return attrs
