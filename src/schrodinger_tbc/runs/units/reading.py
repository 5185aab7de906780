"""Units as people type them, read by Pint. Only this module imports it, which takes long."""

import math
import re
from functools import cache
from typing import Any

import pint

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.runs.units.settings import ATOMIC
from schrodinger_tbc.values import as_float

EXAMPLES = {
    "mass": "0.067 m_e or 2 amu",
    "length": "nm or um",
    "time": "fs",
    "energy": "meV, 1/cm, THz or K",
}
SYNONYMS = {
    **dict.fromkeys(("ha", "eh", "e_h"), "hartree"),
    **dict.fromkeys(("mha", "meh"), "millihartree"),
    **dict.fromkeys(("me", "m0", "m_0"), "m_e"),
    **dict.fromkeys(("bohr", "a0"), "bohr"),
    **{"ang": "angstrom", "ryd": "Ry", "mum": "um"},
    **{name.lower(): name for name in ("nm", "um", "eV", "fs")},
}
"""By their lower case. Pint lacks these, or takes them for prefixes and other units."""
SYNONYMS_BY_KIND = {
    "mass": {"mu": "m_u", "mp": "m_p", "mn": "m_n"},
    "length": {"mu": "um", "A": "angstrom"},
}
ATOMIC_NAMES = "au", "atomic", "atomic units"
ATOMIC_BY_KIND = ATOMIC | {"force": "hartree/bohr", "vector_potential": "hbar/e/bohr", "number": ""}
ENERGY_FACTORS = {
    "1/[length]": "planck_constant*c",
    "[temperature]": "k_B",
    "[energy]/[substance]": "1/N_A",
    "[energy]": "1",
}
"""From the other measures of an energy to the energy of one particle."""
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
    """Return a number, a unit, or both. "au" is the atomic unit of its kind."""
    number, name = LEADING_NUMBER.findall(text.strip())[0]
    if name.lower().replace(".", "") in ATOMIC_NAMES and kind in ATOMIC_BY_KIND:
        name = ATOMIC_BY_KIND[kind]
    name = SYNONYMS_BY_KIND.get(kind, {}).get(name, name)
    name = re.sub(r"[^\W\d]+0?", lambda word: SYNONYMS.get(word[0].lower(), word[0]), name)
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
            if "astronomical" not in str(unit):
                return found
    raise InputError(f"{text!r} is not a number with a unit that is known")


def as_energy(found: Any) -> Any:
    """Return a quantity as an energy, if it is a usual measure of one, and else as it is.

    A frequency must say whether it counts turns or radians, and a temperature must be absolute.
    """
    unit, factor = str(found.units), None
    if found.check("[frequency]"):
        factor = (
            "planck_constant" if unit.endswith("hertz") else "hbar" if "radian" in unit else None
        )
    elif "degree" not in unit:
        factor = next((x for kind, x in ENERGY_FACTORS.items() if found.check(kind)), None)
    return found * registry()(factor) if factor else found


def measure(text: str, kind: str) -> Any:
    """Return a positive quantity of one kind."""
    found, wanted = quantity(text, kind), quantity(ATOMIC[kind])
    if (as_energy(found) if kind == "energy" else found).dimensionality != wanted.dimensionality:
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
    text = re.sub(r"^1/(\w+)$", r"\1^-1", f"{found.units:~C}")
    return SYMBOLS.get(text, text).replace("µ", "u").replace("**", "^")


def factor_to(stated: str, wanted: str, kind: str) -> float | None:
    """Return the factor from a stated unit to a wanted one of a kind, if it has one."""
    found, target = quantity(stated, kind), registry()(wanted) * quantity("1")
    if kind == "energy":
        found, target = as_energy(found), as_energy(target)
    if target.dimensionality == found.dimensionality and math.isfinite(found.magnitude):
        return size_in(found / target, "")
    return None


def force_factor(stated: str, energy: str, length: str, charge: float) -> float | None:
    """Return the factor to an energy per length. An electric field acts on so many charges e."""
    found = quantity(stated, "force") * registry()(length)
    if found.check("[electric_potential]"):
        found = found * charge * quantity("e")
    found, target = as_energy(found), as_energy(registry()(energy))
    return size_in(found / target, "") if found.check("[energy]") else None


def length_power(stated: str, length: str) -> str:
    """Return the power of a length that a stated unit has."""
    return f"({length})^{dict(quantity(stated).dimensionality).get('[length]', 0)}"
