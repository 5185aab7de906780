"""Configuration files, as they were typed.

YAML's own rules would read 045 as 37, 2026.10 as 2026.1 and `no` as false, and keep only the last
of two equal keys. Here every value stays text until its key's check gives it a meaning.
"""

import json
import re
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.study.config import Study

DEFAULT = Path("config/config.yaml")
KEPT_TAGS = "tag:yaml.org,2002:null", "tag:yaml.org,2002:merge"
WHOLE_OR_PAIRED = "domain", "nt", "points", "pade_order", "extra_unknowns", "samples"
"""Keys under which a comma without a space is no decimal one."""
PASTED = {r"[\xa0\u2000-\u200a\u202f\u205f\u3000]": " ", r"[\u200b-\u200d\u2060\ufeff\x1a]": ""}
PASTED |= {"[“”]": '"', r"(?<!\w)[‘’](.*?)’(?!\w)": r"'\1'"}


def is_decimal(first: yaml.Node, second: yaml.Node) -> bool:
    """Whether two entries are the digits on the two sides of a comma, with no space."""
    is_tight = second.start_mark.index == first.end_mark.index + 1
    return is_tight and bool(
        re.fullmatch(r"[-−]?\d+,\d+([eE][-+]?\d+)?", f"{first.value},{second.value}")
    )


def decimal_comma(first: yaml.Node, second: yaml.Node) -> InputError:
    return InputError(
        f"line {first.start_mark.line + 1}: {first.value},{second.value} looks like a decimal "
        f"comma. Write {first.value}.{second.value}, or put a space after the comma"
    )


def check_decimal_commas(entries: list[yaml.Node]) -> None:
    """In [1,31, 1,55], spaces part the numbers. In [1,2,3] or [4,8] only the commas can."""
    marks = [is_decimal(*pair) for pair in pairwise(entries)]
    is_spaced = any(b.start_mark.index > a.end_mark.index + 1 for a, b in pairwise(entries))
    has_points = any("." in str(entry.value) for entry in entries)
    if is_spaced and any(marks) and not has_points and not any(map(all, pairwise(marks))):
        raise decimal_comma(*entries[marks.index(True) :][:2])


class AsTyped(yaml.SafeLoader):
    yaml_implicit_resolvers = {  # noqa: RUF012
        start: [(tag, pattern) for tag, pattern in resolvers if tag in KEPT_TAGS]
        for start, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, lines = super().compose_mapping_node(anchor), dict[str, int]()
        for key, value in node.value:
            name, line = str(key.value).strip(), key.start_mark.line + 1
            if name in lines:
                raise InputError(f"{name} is given twice, on lines {lines[name]} and {line}")
            lines[name] = line
            if name not in WHOLE_OR_PAIRED and isinstance(value, yaml.SequenceNode):
                check_decimal_commas(value.value)
        for (_, before), (key, value) in pairwise(node.value):
            if value.value == "" and is_decimal(before, key):
                raise decimal_comma(before, key)
        return node


def text_in(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(error.strerror) from None
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
        # Which code page it was cannot be known, and only a comment can do without.
        for number, line in enumerate(text.splitlines(), 1):
            if not re.split(r"(^|\s)#", line)[0].replace("\xa0", " ").isascii():
                raise InputError(
                    f"line {number} is in an unknown encoding. Save it as UTF-8"
                ) from None
        text = re.sub(r"[^\x00-\x7f]", " ", text)
    for pattern, plain in PASTED.items():
        text = re.sub(pattern, plain, text)
    return text.expandtabs(2)


def read_config(path: Path) -> dict[str, Any]:
    try:
        config = yaml.load(text_in(path), AsTyped)
    except yaml.MarkedYAMLError as error:
        marks = dict.fromkeys(m.line + 1 for m in (error.context_mark, error.problem_mark) if m)
        where = " to ".join(map(str, marks))
        hint = ". It has tabs, so indent with spaces alone" * (b"\t" in path.read_bytes())
        raise InputError(f"{path} is not YAML at line {where}: {error.problem}{hint}") from None
    except (yaml.YAMLError, InputError, ValueError, RecursionError) as error:
        raise InputError(f"{path}: {str(error).splitlines()[0]}") from None
    if not isinstance(config, dict | None):
        raise InputError(f"{path} must hold keys with their values, as in `speeds: [4, 8]`")
    return config or {}


def merged(base: Any, over: Any) -> Any:
    """As Snakemake does it: mappings merge, and anything else replaces."""
    if not (isinstance(base, Mapping) and isinstance(over, Mapping)):
        return over
    return {**base, **{key: merged(base.get(key), value) for key, value in over.items()}}


def read_study(files: Iterable[str | Path], overrides: Mapping[str, Any] | None = None) -> Study:
    """The default file if there is one, with the others merged over it."""
    paths = [Path(file) for file in files if file]
    config: dict[str, Any] = {}
    for path in [DEFAULT, *paths] if DEFAULT.exists() or not paths else paths:
        config = merged(config, read_config(path))
    return Study.parse(merged(config, overrides or {}))
