"""The settings of a search for modes."""

import cmath
from typing import Annotated, ClassVar, Self

from pydantic import BeforeValidator, model_validator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.runs import limits
from schrodinger_tbc.runs.box import USUAL_TOLERANCE, StationarySettings
from schrodinger_tbc.runs.declaration import Setting
from schrodinger_tbc.space.limits import MAX_MODES
from schrodinger_tbc.values import Number


def as_energy(value: object) -> complex:
    """A real or a complex number, with i or j."""
    text = str(value).replace("−", "-").replace(" ", "").replace("*i", "j").replace("i", "j")
    try:
        if not isinstance(value, bool) and cmath.isfinite(number := complex(text)):
            return number
    except ValueError:
        pass
    raise ValueError(f"must be a number, such as 2 or 3.4-0.1i, not {value!r}")


class ModeSettings(StationarySettings):
    command: ClassVar[str] = "modes"
    count: Annotated[
        int, Number(1, MAX_MODES, whole=True), Setting("N", "how many modes to find")
    ] = 1
    near: Annotated[
        Annotated[complex, BeforeValidator(as_energy)] | None,
        Setting(
            "E",
            "find those nearest to E, and not the lowest bound states",
            may_vary=True,
            is_recorded=False,
        ),
    ] = None
    tolerance: Annotated[
        float, Number(1e-13, 1e-1), Setting("E", "for each eigenvalue, relative", may_vary=True)
    ] = USUAL_TOLERANCE

    @model_validator(mode="after")
    def within_limits(self) -> Self:
        if reason := limits.too_many_snapshots(self.count, self.samples or ()):
            raise SettingError("samples", reason.replace("snapshots", "modes"))
        if self.force and self.dimensions == 3:
            raise SettingError("force", "cannot go with `dimensions` = 3 in a search for modes")
        return self
