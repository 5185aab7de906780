"""A scan's parameters: their values, and how they enter its options."""

import hashlib
import math
import re
from collections.abc import Callable, Collection, Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, TypeAdapter

from schrodinger_tbc.errors import InputError, SettingError
from schrodinger_tbc.inputs import grammar
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.runs.ranges import SCALES, Range, Value, as_values
from schrodinger_tbc.values import as_float, as_list, not_empty, text_of, unique

MAX_RUNS, MAX_PARAMETERS, MAX_PATH_LETTERS = 10_000, 6, 60
EXAMPLE_UNITS = {"mass": "m_e", "charge": "e", "wavelength": "um"}
Point = dict[str, Any]
"""A number or a file's name for each parameter."""
Numbers = Annotated[list[Value], AfterValidator(not_empty)]


def as_parameter(given: object) -> list[Any]:
    values = as_values(given)
    if values and all(
        isinstance(x, str) and math.isnan(as_float(x)) and names_file(x) for x in values
    ):
        return [text.strip() for text in values]
    return TypeAdapter(Numbers).validate_python(values)


Values = Annotated[
    list[float] | list[str],
    BeforeValidator(as_parameter, json_schema_input_type=list[Value] | Range | list[str]),
]


def as_pairings(value: object) -> list[Any]:
    groups = as_list(value)
    return [groups] if groups and all(isinstance(name, str) for name in groups) else groups


def axes_of_grid(
    parameters: Mapping[str, list[Any]], paired: list[list[str]]
) -> dict[str, list[Point]]:
    """Return the values along each dimension, which is named by the first of any paired parameters.

    Numbers are put in order, and files keep theirs. What is repeated counts once.
    """
    names = [name for group in paired for name in group]
    for name in (name for name in names if name not in parameters or names.count(name) > 1):
        raise SettingError("paired", f"must name parameters, and each only once, but has {name!r}")
    groups, axes = {name: [name] for name in parameters if name not in names}, {}
    groups |= {group[0]: group for group in paired if group}
    for first in filter(groups.get, parameters):
        columns = [parameters[name] for name in groups[first]]
        if len({*map(len, columns)}) > 1:
            counts = " and ".join(str(len(column)) for column in columns)
            raise SettingError(
                "paired",
                f"{' and '.join(groups[first])} must have equally many values, not {counts}",
            )
        rows = unique([*zip(*columns, strict=True)])
        rows = rows if is_files(columns[0]) else sorted(rows)
        axes[first] = [dict(zip(groups[first], row, strict=True)) for row in rows]
    return axes


def is_files(values: list[Any]) -> bool:
    return isinstance(values[0], str)


def in_a_path(value: float | str) -> str:
    """A file's name that is not plain is told from its like by a digest."""
    if not isinstance(value, str):
        return text_of(value)
    plain = re.sub(r"[^a-z0-9_.-]", "_", value)[-MAX_PATH_LETTERS:]
    return plain if plain == value else f"{plain}-{hashlib.sha256(value.encode()).hexdigest()[:8]}"


def check_parameters(parameters: Collection[str], runs: int, taken: Collection[str]) -> None:
    """`taken` has the names in the scan's file."""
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


def amounts(units: Mapping[str, str], parameters: Collection[str]) -> dict[str, tuple[str, str]]:
    """Return the number and the unit of each entry that has both, such as "2*m amu" or "lam*um"."""
    found = {"index": (units["index"], "")} if "index" in units else {}
    for key in (key for key in ("mass", "charge", "wavelength") if key in units):
        if parts := re.fullmatch(r"([^,]*[^,\s*])[\s*]+([^\s*]+)", units[key]):
            found[key] = parts[1], parts[2]
        elif (
            grammar.names_in(units[key]) & {*parameters}
            and units[key] not in EXAMPLE_UNITS.values()
        ):
            example = f"`{key}: {next(iter(parameters))} {EXAMPLE_UNITS[key]}`"
            raise SettingError(
                f"units.{key}", f"must be a number or a formula, and then a unit, as in {example}"
            )
    return found


def amounts_at(units: Mapping[str, str], values: Mapping[str, float]) -> dict[str, str]:
    found = amounts(units, ()).items()
    return {key: f"{number_at(amount, values)} {unit}".strip() for key, (amount, unit) in found}
