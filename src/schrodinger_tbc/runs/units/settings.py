"""The `units` setting, as it was typed. Neither Pint nor any numerics are imported."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.values import Model, Number

ATOMIC_SYMBOLS = {"length": "bohr", "time": "atomic_unit_of_time", "energy": "hartree"}
ATOMIC = {"mass": "m_e"} | ATOMIC_SYMBOLS
"""The units of the keys that are left out."""
LONGEST = 60
EXAMPLES = (
    "{mass: 0.067 m_e, length: nm, time: fs, energy: meV} or {wavelength: 1.55 um, index: 1.444}"
)


def as_unit_text(value: object) -> str:
    """A Pint quantity is spelt as one would type it."""
    text = " ".join(str(value).split())
    if isinstance(value, bool | Mapping | list) or not 0 < len(text) <= LONGEST:
        raise ValueError(f"must be text such as 'nm' or '0.067 m_e', not {value!r}")
    return text


def as_units(value: object) -> object:
    if isinstance(value, str) and value.strip().lower() == "atomic":
        return {}
    if not isinstance(value, Mapping | Model):
        raise ValueError(f"must be 'atomic', or a mapping such as {EXAMPLES}, not {value!r}")
    return value


Text = Annotated[str, BeforeValidator(as_unit_text)]


class UnitSettings(Model):
    """With a wavelength they are a beam's. A particle has atomic units for all that is left out."""

    mass: Text | None = None
    length: Text | None = None
    time: Text | None = None
    energy: Text | None = None
    charge: Text | None = None
    wavelength: Text | None = None
    index: Annotated[float, Number(1e-6, 1e6)] | None = None

    @model_validator(mode="after")
    def is_of_one_kind(self) -> Self:
        if self.index and not self.wavelength:
            raise SettingError("wavelength", "is required beside a reference index")
        for name in (name for name in ("mass", "time", "energy", "charge") if self.wavelength):
            if getattr(self, name):
                raise SettingError(name, "is for a particle, but a wavelength makes this a beam")
        return self

    @property
    def given(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)

    @property
    def spelt(self) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.given.items()) or "atomic"


Units = Annotated[UnitSettings, BeforeValidator(as_units)]
