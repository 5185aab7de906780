"""Units as people type them, read by Pint. Only this module imports it, which takes long."""

import math
import re
from functools import cache
from typing import Any

import pint

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.runs.units.settings import ATOMIC
from schrodinger_tbc.values import as_float

EXAMPLES = {"mass": "0.067 m_e or 2 amu", "length": "nm or um", "time": "fs", "energy": "meV"}
SYNONYMS = {"ha": "hartree", "me": "m_e", "m0": "m_e", "m_0": "m_e", "ang": "angstrom"}
SYMBOLS = {"Å": "angstrom", "µ": "um", "a_0": "bohr", "E_h": "hartree", "a_u_time": ATOMIC["time"]}
"""In files, for those of Pint's own symbols that are obscure, or that other readers lack."""
LEADING_NUMBER = re.compile(r"([-+−]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?)?\s*\*?\s*(.*)")
POWER = r"(?:\^|\*\*)?\(?[-+]?\d+(?:[./]\d+)?\)?"
PRODUCT = re.compile(rf"(?:1?[\s*/·.]*(?:[^\W\d]+0?|°\w)(?:{POWER}|[⁻⁰¹²³⁴-⁹]+)?)++")
"""Of names with powers. Pint would evaluate far more, and would read 0,067 as 67."""


@cache
def registry() -> Any:
    return pint.UnitRegistry()


def quantity(text: str, kind: str = "") -> Any:
    """A number, a unit, or both. "au" is the atomic unit of its kind, and not the astronomer's."""
    number, name = LEADING_NUMBER.findall(text.strip())[0]
    if name.lower().replace(".", "") in ("au", "atomic") and kind in ATOMIC:
        name = ATOMIC[kind]
    name = SYNONYMS.get(name.lower(), name)
    name = f"1{name}" if name.startswith("/") else name
    # CF writes a power without a sign for it, as in nm-1.
    name = re.sub(r"(?<=[^\W\d_])(-\d|[1-9])", r"^\1", name)
    is_word = name.isalpha() and len(name) > 4  # Unlike a symbol, it may have a capital.
    if not name or PRODUCT.fullmatch(name):
        try:
            unit = registry().parse_units(name.lower() if is_word else name)
            found = registry().Quantity(as_float(number or 1), unit)
            found.to_base_units()
        except Exception:  # Pint raises all kinds, even AssertionError and KeyError.
            pass
        else:
            return found
    raise InputError(f"{text!r} is not a number with a unit that is known")


def measure(text: str, kind: str) -> Any:
    """A positive quantity of one kind."""
    found, wanted = quantity(text, kind), quantity(ATOMIC[kind])
    if found.dimensionality != wanted.dimensionality:
        is_what = (
            f"has the dimension {found.dimensionality}" if found.dimensionality else "has no unit"
        )
        raise InputError(
            f"must be {'an' if kind == 'energy' else 'a'} {kind}, such as {EXAMPLES[kind]}, but "
            f"{text!r} {is_what}"
        )
    if not 1e-60 < found.magnitude < 1e60:
        raise InputError(f"must be positive and of a usual size, not {text!r}")
    return found


def charge(text: str) -> Any:
    """Return a charge such as -e, 2 e or 1.6e-19 C. A bare number counts elementary charges."""
    found = quantity(re.sub(r"^([-+−])\s*(?=[^\W\d])", r"\g<1>1 ", text.strip()))
    found = found if found.dimensionality else found * quantity("e")
    if found.dimensionality != quantity("e").dimensionality or not math.isfinite(found.magnitude):
        raise InputError(f"must be a charge, such as -e or 2 e, not {text!r}")
    return found


def size_in(found: Any, unit: str) -> float:
    return float(found.m_as(unit))


def symbol(found: Any) -> str:
    text = f"{found.units:~C}"
    return SYMBOLS.get(text, text).replace("µ", "u").replace("**", "^")


def factor_to(stated: str, wanted: list[str], length: str) -> float | None:
    """Return the factor to one of the wanted units, or else to a power of any given length."""
    found = quantity(stated)
    powers = dict(found.dimensionality)
    targets = [*wanted, f"({length})^{powers.get('[length]', 0)}"] if length else wanted
    for target in map(registry().parse_units, targets):
        if target.dimensionality == found.dimensionality and math.isfinite(found.magnitude):
            return size_in(found, target)
    return None
