"""A text file of columns or of a matrix, as named arrays. pandas splits it into cells."""

import io
import json
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from schrodinger_tbc.errors import InputError, warn
from schrodinger_tbc.inputs.coordinates import axis_of, direction
from schrodinger_tbc.inputs.headers import COMMENT, labels_in
from schrodinger_tbc.inputs.labels import name_and_unit
from schrodinger_tbc.inputs.named import ROW, Array, Arrays, column_name
from schrodinger_tbc.inputs.numbers import MIN_SAMPLES

SPACES = r"\s+"
SEPARATORS = ";", "\t", ",", "|", SPACES
"""Where two fit equally well, the earlier is taken."""
SAMPLED_ROWS = 50
"""They show the separator, and which columns hold numbers."""
TRAILING_COMMENT = re.compile(r"\s(?:[#%!]|//).*")
INVISIBLE = re.compile("[\u200b-\u200d\u2060\ufeff\x1a]")
CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


class Rows(NamedTuple):
    """The cells of some lines, on (line, column)."""

    lines: NDArray
    """Their places in the file, from 0."""
    cells: NDArray
    values: NDArray
    is_number: NDArray

    def within(self, rows: slice) -> "Rows":
        return Rows(*(each[rows] for each in self))

    def fault(self, row: int, column: int) -> str:
        cell = self.cells[row, column]
        found = f"has {cell!r} in" if cell else "has nothing in"
        return (
            f"line {self.lines[row] + 1} {found} column {column + 1}, where a number should be. "
            "Mend it, or begin the line with # to leave it out"
        )


def text_of(content: bytes) -> str | None:
    """Return the content as plain text, or None if it is not text."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    if CONTROL.search(text):
        return None
    return INVISIBLE.sub("", unicodedata.normalize("NFKC", text)).replace("−", "-")


def number_in(cell: str) -> complex | None:
    """Return a cell's number. It may have a decimal comma, Fortran's D, or an imaginary part."""
    try:
        return float(cell)
    except ValueError:
        text = re.sub(r"(?<=\d),(?=\d)", ".", cell.lower())
        text = re.sub(r"i(?=\)?$)", "j", re.sub(r"(?<=[\d.])d(?=[-+\d])", "e", text))
    try:  # Brackets go around a complex number, but around a real one they mean a minus.
        return complex(text) if re.search(r"\d.*j|^[^(]*\d", text) else None
    except ValueError:
        return None


def split(lines: dict[int, str], separator: str) -> Rows:
    widest = max(len(x.split(None if separator == SPACES else separator)) for x in lines.values())
    frame = pd.read_csv(
        io.StringIO("\n".join(lines.values())),
        sep=separator,
        names=range(widest),
        dtype=object,
        na_filter=False,
        skipinitialspace=True,
    )
    if len(frame) != len(lines):
        raise pd.errors.ParserError("a cell in quotes goes on beyond its line")
    cells = np.frompyfunc(str.strip, 1, 1)(frame.to_numpy())
    numbers = np.asarray(np.frompyfunc(number_in, 1, 1)(cells))
    is_number = ~np.equal(numbers, np.array(None))
    values = np.where(is_number, numbers, np.nan).astype(complex)
    return Rows(np.array([*lines]), cells, values if values.imag.any() else values.real, is_number)


def separator_of(lines: dict[int, str]) -> str:
    """Return the one that parts the last lines into the most numbers, and the fewest cells."""
    sample = {n: lines[n] for n in [*lines][-SAMPLED_ROWS:]}

    def fit(separator: str) -> tuple[int, int]:
        try:
            rows = split(sample, separator)
        except pd.errors.ParserError:
            return -1, 0
        counts = rows.is_number.sum(axis=1)
        # Empty cells count only between others, where tabs may merely align the columns.
        spans = [np.ptp(np.flatnonzero(row)) for row in rows.cells[counts > 0] != ""]
        return int(counts.sum()), -int(sum(spans))

    return max(SEPARATORS, key=fit)


def usual_row(rows: Rows) -> tuple[NDArray, int]:
    """Return which columns hold numbers in most rows, and how many cells those rows have."""
    sample = np.flatnonzero(rows.is_number.any(axis=1))[-SAMPLED_ROWS:]
    patterns = Counter(tuple(rows.is_number[row]) for row in sample)
    columns = np.flatnonzero(max(patterns, key=lambda each: (patterns[each], sum(each))))
    widths = (np.flatnonzero(rows.cells[row] != "")[-1] + 1 for row in sample)
    return columns, max(Counter(widths).most_common(1)[0][0], columns[-1] + 1)


def body_of(rows: Rows, columns: NDArray, width: int) -> Rows:
    """Return the rows of data, with any damaged ones. What stands above or below is left out."""
    has_numbers = rows.is_number[:, columns]
    start = int(has_numbers.all(axis=1).argmax())
    end = int(np.flatnonzero(has_numbers.any(axis=1))[-1]) + 1
    while start and has_numbers[start - 1].any():
        cells = [cell for cell in rows.cells[start - 1] if cell]
        is_title = len(cells) != width and rows.is_number[start - 1].sum() < len(columns)
        is_title &= cells[0][0].isalpha()
        if is_title or cells == [str(end - start)]:  # Fortran's tables begin with their length.
            break
        start -= 1
    return rows.within(slice(start, end))


def check_commas(body: Rows, separator: str) -> None:
    """A comma in a number is a decimal one, unless other numbers show that it parts thousands."""
    numbers = body.cells[body.is_number]
    if not (commas := [cell for cell in numbers if "," in cell]):
        return
    if point := next((cell for cell in numbers if "." in cell), None):
        raise InputError(
            f"it has numbers with a comma, such as {commas[0]}, and with a point, such as {point}. "
            "Use one decimal mark, and none between thousands"
        )
    if separator != ";" and all(map(THOUSANDS.fullmatch, commas)):
        warn(f"the comma in a table's {commas[0]} is taken for a decimal one")


def bordered(body: Rows, columns: NDArray) -> Arrays | None:
    """Return a matrix whose first row and column label the others, if this is one."""
    first, rest = body.values[0, body.is_number[0]], body.values[1:, columns]
    if len(first) not in (len(columns) - 1, len(columns)) or np.isnan(rest).any() or not rest.size:
        return None
    has_corner = len(first) == len(columns)
    top, left, values = first[has_corner:].real, rest[:, 0].real, rest[:, 1:]
    if not has_corner and all(np.array_equal(x, np.arange(len(x))) for x in (top, left)):
        return unlabelled(values)  # As pandas writes a bare matrix.
    if min(values.shape) < MIN_SAMPLES or None in (direction(top), direction(left)):
        return None
    # In the corner, gnuplot has the number of columns, and others have 0.
    goes_on = None not in (direction(first.real), direction(body.values[:, columns[0]]))
    if has_corner and (goes_on or first[0] not in (0, len(top))):
        return None
    corner = map(name_and_unit, (*re.split(r"\s*\\\s*", body.cells[0, 0]), "")[:2])
    labels = [(name, unit * (axis_of(name) is not None)) for name, unit in corner]
    if (down := axis_of(labels[0][0])) is None:
        warn(
            "a matrix has coordinates in its first row and column, and those down the column are "
            "taken for x1. Write x\\y or y\\x in its corner to settle it"
        )
    dims = ("x2", "x1") if down else ("x1", "x2")
    units = labels[0][1] or labels[1][1], labels[1][1] or labels[0][1]
    axes = zip(dims, (left, top), units, strict=True)
    return {dim: Array(x, (dim,), True, unit) for dim, x, unit in axes} | {"": Array(values, dims)}


def unlabelled(values: NDArray) -> Arrays:
    return {column_name(n): Array(column, ROW) for n, column in enumerate(values.T)}


def counts_columns(body: Rows, width: int) -> bool:
    """Whether the first row is 0, 1, …, as pandas labels columns that have no names."""
    if width < 2 or body.cells[0, :width].tolist() != [*map(str, range(width))]:
        return False
    x = body.values[:, 0].real
    return width > 2 or (direction(x) is None and direction(x[1:], strictly=True) is not None)


def check_shape(body: Rows, columns: NDArray, width: int, separator: str) -> None:
    """Refuse rows whose numbers may have slipped into other columns."""
    if len(surplus := np.flatnonzero(body.is_number[:, width:].any(axis=1))):
        raise InputError(f"line {body.lines[surplus[0]] + 1} has more than {width} columns")
    if separator == SPACES and len(gaps := np.argwhere(~body.is_number[:, columns])):
        raise InputError(body.fault(gaps[0, 0], columns[gaps[0, 1]]))


def columns_of(body: Rows, labels: Sequence[tuple[str, str]], width: int) -> Arrays:
    arrays = Arrays()
    for n, (name, unit) in enumerate([*labels, *[("", "")] * (width - len(labels))]):
        if n >= body.cells.shape[1]:
            raise InputError(f"its column {name} has no values")
        values, gaps = body.values[:, n], np.flatnonzero(np.isnan(body.values[:, n]))
        is_count = n == 0 and labels and np.array_equal(values, np.arange(len(values)))
        if name or not (is_count or (body.cells[:, n] == "").all()):
            name = name if name and name not in arrays else column_name(n)
            fault = body.fault(gaps[0], n) if len(gaps) else ""
            values = values if values.imag.any() else values.real
            arrays[name] = Array(values, ROW, units=unit, fault=fault)
    return arrays


def read_text(text: str) -> Arrays:
    lines = text.splitlines()
    if {"% Grid", "% Data"} <= {line.strip() for line in lines if line.startswith("%")}:
        raise InputError("it has COMSOL's format Grid. Export it in the format Spreadsheet")
    filled = {
        n: TRAILING_COMMENT.sub("", line)
        for n, line in enumerate(lines)
        if line.strip(' \t,;|"') and not COMMENT.match(line)
    }
    separator = separator_of(filled) if filled else SPACES
    if not filled or not (rows := split(filled, separator)).is_number.any():
        raise InputError("it has no rows of numbers")
    columns, width = usual_row(rows)
    body = body_of(rows, columns, width)
    check_commas(body, separator)
    if matrix := bordered(body, columns):
        return matrix
    # Spaces may lie within a remark at a row's end, and a header may name columns that are empty.
    most = width if separator == SPACES else max(width, rows.cells.shape[1])
    labels = labels_in(lines[: body.lines[0]], range(columns[-1] + 1, most + 1))
    if not labels and counts_columns(body, width):
        body = body.within(slice(1, None))
    width = len(labels) or width
    check_shape(body, columns, width, separator)
    return columns_of(body, labels, width)
