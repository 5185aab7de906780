"""The little Markdown that a report needs."""

import math
import re
from collections.abc import Iterable, Sequence


def cell(value: float, style: str) -> str:
    return "–" if math.isnan(value) else format(value, style)


def span(values: Iterable[float], style: str) -> str:
    """From the least to the greatest of those that are known."""
    known = sorted(x for x in values if not math.isnan(x))
    return " to ".join(dict.fromkeys(format(x, style) for x in known[:1] + known[-1:])) or "–"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def escape(text: str) -> str:
    return re.sub(r"([_*`<>\[\]|])", r"\\\1", text)
