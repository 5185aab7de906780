"""A scan's parameters: their values, and how they enter its options."""

import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from schrodinger_tbc.errors import InputError, SettingError
from schrodinger_tbc.inputs import grammar
from schrodinger_tbc.runs.ranges import SCALES, Range, Value, as_values
from schrodinger_tbc.values import as_float, ascending, not_empty

MAX_RUNS, MAX_PARAMETERS = 10_000, 6
Values = Annotated[
    list[Value],
    BeforeValidator(as_values, json_schema_input_type=list[Value] | Range),
    AfterValidator(not_empty),
    AfterValidator(ascending),
]


def check_parameters(parameters: Mapping[str, list[float]], taken: Collection[str]) -> None:
    """`taken` has the names in the scan's file."""
    runs = math.prod(map(len, parameters.values()))
    if runs > MAX_RUNS or len(parameters) > MAX_PARAMETERS:
        raise SettingError(
            "parameters",
            f"a scan may have {MAX_RUNS:,} runs of {MAX_PARAMETERS} parameters, not "
            f"{runs:,} of {len(parameters)}",
        )
    for name in parameters:
        key, plain = f"parameters.{name}", grammar.one_name(name)
        if [*map(grammar.one_name, parameters)].count(plain) > 1:
            raise SettingError(key, "looks like another one, and so is the same")
        if plain in grammar.RESERVED or not re.fullmatch(r"[^\W\d_]\w{0,29}", name):
            reason = "must be a word of up to 30 letters and digits that has no other meaning"
            raise SettingError(key, reason)
        if plain in taken:
            raise SettingError(
                key, "is the name of a dimension or a result of this scan. Rename it"
            )


def mapped(function: Callable[[Any], Any], value: Any) -> Any:
    """The function of each entry, in lists and mappings of any depth."""
    if isinstance(value, Mapping):
        return {key: mapped(function, each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [mapped(function, each) for each in value]
    return function(value)


def is_formula(entry: Any) -> bool:
    """Where a number should be. The only words that may stand there name a range's scale."""
    return isinstance(entry, str) and math.isnan(as_float(entry)) and entry.lower() not in SCALES


def number_at(text: Any, values: Mapping[str, float], is_real: bool = True) -> Any:
    """A formula's value. Anything else is left for its setting to judge."""
    if not is_formula(text):
        return text
    if not math.isnan(number := as_float(text := grammar.substituted(text, values))):
        return number
    from schrodinger_tbc.inputs.formulas import constant  # It imports NumPy.

    if (value := constant(text)).imag and is_real:
        raise InputError(f"must be a finite real number, but {text} is {value}")
    return value if value.imag else value.real


def amounts(units: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    """Those of the units' entries that have a number, such as "2*m amu", with what follows it."""
    found = {
        key: units[key].rpartition(" ")[::2]
        for key in ("mass", "charge", "wavelength")
        if key in units
    }
    found = {key: parts for key, parts in found.items() if parts[0] and "," not in parts[0]}
    return found | ({"index": (units["index"], "")} if "index" in units else {})


def amounts_at(units: Mapping[str, str], values: Mapping[str, float]) -> dict[str, str]:
    found = amounts(units).items()
    return {key: f"{number_at(amount, values)} {unit}".strip() for key, (amount, unit) in found}
