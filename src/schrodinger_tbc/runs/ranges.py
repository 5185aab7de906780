"""Lists of numbers that are given by their ends."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.values import Model, Number, as_list, one_of

MAX_COUNT, DIGITS = 100_000, 12
SCALES = "linear", "log", "logarithmic"
Value = Annotated[float, Number(-1e100, 1e100)]


class Range(Model):
    """From the first to the last, both included: evenly spaced, or evenly in their logarithm."""

    first: Value
    last: Value
    count: Annotated[int, Number(2, MAX_COUNT, whole=True)]
    scale: Annotated[str, BeforeValidator(one_of("scale", SCALES[:2], {"LOGARITHMIC": "log"}))] = (
        "linear"
    )

    @property
    def values(self) -> list[float]:
        """They are rounded, so that a longer range meets the values of a shorter one."""
        first, last, steps = self.first, self.last, self.count - 1
        if self.scale == "log":
            if not (min(first, last) > 0 or max(first, last) < 0):
                raise SettingError("scale", "log needs two ends of one sign, and neither may be 0")
            return [
                float(f"{first * (last / first) ** (j / steps):.{DIGITS}e}")
                for j in range(self.count)
            ]
        digits = DIGITS - math.floor(math.log10(max(abs(first), abs(last)) or 1))
        return [round((first * (steps - j) + last * j) / steps, digits) for j in range(self.count)]


def as_values(given: object) -> list[Any]:
    return Range.parse(given).values if isinstance(given, Mapping) else as_list(given)
