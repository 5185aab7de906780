"""What the label of a column or of an array says: a name, and perhaps a unit."""

import re

UNITS = (
    *("pm", "nm", "um", "µm", "μm", "mm", "cm", "m", "angstrom", "Å", "bohr", "Bohr", "au", "a.u."),
    *("eV", "meV", "J", "hartree", "Ha", "Ry", "cm-1", "cm^-1", "1/cm", "THz", "GHz"),
    *("kcal/mol", "kJ/mol", "fs", "ps", "ns"),
)
"""Those that are known for units without brackets, as in x_nm or "V eV"."""
LONG_UNIT = "(?:" + "|".join(re.escape(unit) for unit in UNITS if unit not in ("m", "J")) + ")"
"""A pattern for those that cannot be the name of a column."""
NO_UNIT = "", "-", "--", "—", "n/a"
BRACKETS = r"(?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\]|\{[^}]*\})"
ARGUMENTS = re.compile(r"(?i)\(\s*(?:x[123]?|[yzrt])(?:\s*,\s*(?:x[123]?|[yzrt]))*\s*\)")
PART = re.compile(r"(?i)\b(re|im|real|imag)\s*[(\[{]\s*([\w.]+)\s*[)\]}]")
SPACE = re.compile(
    r"(?i)(?<![^_])(?:x[123]?|[yzr]|rho|radius|pos|position|depth|distance|coordinate)(?![^_])"
)
TIME = re.compile(r"(?i)(?<![^_])(?:t|time|z)(?![^_])")
THICKNESS = re.compile(r"(?i)(?<![^_])(?:thickness|width)(?![^_])")
"""Each finds a word of its kind in a name whose words are joined by underscores."""


def name_and_unit(label: str) -> tuple[str, str]:
    """Split a label such as "x (nm)", "V(r) [eV]", "E/cm-1" or "Re(psi)".

    The name's words are joined by underscores. A plain name stays as it is.
    """
    if re.fullmatch(r"[\w.]*", label):
        return label, ""
    # COMSOL adds the parameters of a solution after an @. (T) is the tesla, and (t) the time.
    text = PART.sub(r"\1_\2", label.partition("@")[0].strip(" \"'"))
    text = ARGUMENTS.sub(lambda found: "[T]" * (found[0] == "(T)"), text).strip()
    if found := re.fullmatch(rf"(.*?)\s*({BRACKETS})", text):
        name, unit = found[1], found[2][1:-1]
    elif found := re.fullmatch(rf"(.+?)(?:\s+in\s+|[\s,_]+(?={LONG_UNIT}$)|\s*/\s*)(.+)", text):
        name, unit = found.groups()
    else:
        name, unit = text, ""
    return "_".join(name.split()), "" if unit.strip() in NO_UNIT else unit.strip()


def unit_at_end(name: str) -> str:
    """Return the unit in a name such as x_nm, if there is one."""
    stem, _, ending = name.rpartition("_")
    return ending if stem and ending in UNITS else ""


def names_coordinate(name: str) -> bool:
    return any(kind.search(name) for kind in (SPACE, TIME, THICKNESS))
