"""The labels of a text table's columns, from the lines above its numbers."""

import re
from collections.abc import Collection, Iterator, Sequence

from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.inputs.labels import (
    BRACKETS,
    LONG_UNIT,
    NO_UNIT,
    UNITS,
    name_and_unit,
    names_coordinate,
)

COMMENT = re.compile(r'\s*"?(?!#[A-Z/0]+[!?]|#N/A)(?:[#%!@]+|//)')
"""A spreadsheet's error, such as #DIV/0!, is none."""
LEAD = re.compile(r"(?i)^ *(?:columns?|units?) *: *")
WORD = re.compile(rf'"[^"]*"|(?:{BRACKETS}|\S)+(?: *{BRACKETS}| (?:in )?{LONG_UNIT}(?!\S))*')
"""A label among others that only spaces part. Its unit belongs to it."""
OUTSIDE_BRACKETS = r"(?![^(\[]*[)\]])"
SPLITS = *(sign + OUTSIDE_BRACKETS for sign in (";", "\t", ",", r"\|")), r"\s{2,}", r"(?<=[)\]]) +"
LONE_UNIT = re.compile(rf"(?<![\d.] )(?<![\w.]){LONG_UNIT}(?!\w)")
"""One that follows no number, and so may be that of a column."""
LENGTH_UNIT = re.compile(r'(?i)\s*"?%\s*length unit\W*?[:,;\t]\s*([^\s,;"]+)')
"""COMSOL states the coordinates' unit in a line of its own."""

Label = tuple[str, str]
"""A name and a unit."""


def readings(line: str, widths: Collection[int]) -> Iterator[list[str]]:
    """Yield the ways to split a line into as many labels as there may be columns."""
    text = LEAD.sub("", COMMENT.sub("", line, count=1) if COMMENT.match(line) else line)
    for cells in (*(re.split(sign, text.strip(" ")) for sign in SPLITS), WORD.findall(text)):
        cells = [cell.strip(" \t\"'") for cell in cells]
        while len(cells) not in widths and cells and not cells[-1]:
            cells.pop()
        if len(cells) in widths:
            yield cells


def are_units(cells: Sequence[str]) -> bool:
    is_sure = [bool(re.fullmatch(rf"{BRACKETS}|{LONG_UNIT}|-", cell)) for cell in cells]
    return any(is_sure) or (any(cells) and all(c in (*UNITS, "s", "") for c in cells))


def is_header(labels: Sequence[Label]) -> bool:
    """Two words above two columns may be a title, unless one names a coordinate or has a unit."""
    return any(unit or names_coordinate(name) for name, unit in labels)


def labels_in(lines: Sequence[str], widths: Collection[int]) -> list[Label]:
    """Return the labels of the header nearest to the numbers, or none if there is no header.

    `widths` has the numbers of labels that would fit. A line of units may follow the names.
    """
    labels, units = list[Label](), list[str]()
    for line in lines:
        for cells in sorted(readings(line, widths), key=len, reverse=True):
            own = [name_and_unit(cell) for cell in cells]
            is_parted = not COMMENT.match(line) and bool(re.search(r"[;,|\t]", line))
            if are_units(cells) and not any(names_coordinate(name) for name, _ in own):
                units = [re.sub(r"^[(\[{](.*)[)\]}]$", r"\1", cell) for cell in cells]
            elif is_header(own) or (is_parted and not is_header(labels)):
                labels, units = own, []
            else:
                continue
            break
    units = ["" if unit in NO_UNIT else unit for unit in units]
    labels = labels or [("", "")] * len(units)
    units += [""] * len(labels)
    length = next((found[1] for line in lines if (found := LENGTH_UNIT.match(line))), "")
    labels = [
        (name, unit or below or length * names_coordinate(name))
        for (name, unit), below in zip(labels, units, strict=False)
    ]
    check_nothing_missed(lines, labels, min(widths))
    return labels


def check_nothing_missed(lines: Sequence[str], labels: Sequence[Label], width: int) -> None:
    """Refuse a header that does not fit the numbers, and warn of units that were not read."""
    last = next((line for line in reversed(lines) if line.strip()), "")
    cells = [name_and_unit(cell.strip()) for cell in re.split(r"[;,|\t]", last) if cell.strip()]
    if not labels and len(cells) > 1 and is_header(cells) and not COMMENT.match(last):
        raise InputError(
            f"its header {last.strip()!r} has {len(cells)} names, but its rows have {width} "
            "columns. If the numbers have decimal commas, part them with semicolons"
        )
    if not any(unit or LONE_UNIT.search(name.replace("_", " ")) for name, unit in labels):
        for line in filter(LONE_UNIT.search, lines):
            warn(
                f"the line {line.strip()!r} of a table seems to state units, but is not read. "
                "Give each column a label with its unit, as in x (nm)"
            )
            break
