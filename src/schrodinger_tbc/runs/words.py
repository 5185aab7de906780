"""The settings as words of a command line, in both directions."""

import json
from collections.abc import Mapping
from typing import Any

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.runs.declaration import Form
from schrodinger_tbc.runs.declared import entries, form_of
from schrodinger_tbc.runs.ranges import Range
from schrodinger_tbc.values import as_list, text_of


def with_parts(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options of a command line as the settings take them."""
    return {name: from_words(name, words) for name, words in options.items()}


def from_words(setting: str, words: Any) -> Any:
    match form_of(setting):
        case Form.JSON:
            try:
                return json.loads(words)
            except ValueError as error:
                raise SettingError(setting, f"must be JSON ({error})") from None
        case Form.AXIS_SOURCES:
            return [word.strip() for word in words]
        case Form.KEYS if "=" not in "".join(words):
            return " ".join(words).strip()
        case Form.KEYS:
            return pairs_from(setting, words, "'mass=0.067 m_e' length=nm")
        case Form.NAMED_SOURCES:
            return pairs_from(setting, words, "'name=formula'")
        case Form.AXIS_RANGES:
            return [values_from(setting, word.strip()) for word in words]
        case Form.RANGE:
            return range_from(setting, words)
    return words


def pairs_from(setting: str, words: list[str], example: str) -> dict[str, str]:
    pairs = [word.partition("=") for word in words]
    named = {name.strip(): text.strip() for name, _, text in pairs}
    if len(named) < len(words) or not all(named.values()):
        raise SettingError(setting, f"must be words such as {example}, each with its own name")
    return named


def range_from(setting: str, words: list[str]) -> Any:
    values = [values_from(setting, word.strip()) for word in words]
    if len(values) > 1 and any(isinstance(each, dict) for each in values):
        raise SettingError(setting, "must be numbers, or else one range")
    return values[0] if len(values) == 1 else [x for each in values for x in as_list(each)]


def values_from(setting: str, word: str) -> Any:
    """A range such as 1:100:50:log, a list such as 1,2,3, or one number."""
    if ":" not in word:
        return word.removesuffix(",").split(",") if "," in word else word
    if len(parts := word.split(":")) not in (3, 4):
        raise SettingError(
            setting, f"a range is FIRST:LAST:COUNT, with :log or not, and not {word!r}"
        )
    return dict(zip(Range.model_fields, parts, strict=False))


def as_words(setting: str, value: Any) -> list[str]:
    """Return an option with its value. Text is joined to it, lest it pass for another option."""
    flag = flag_of(setting)
    match form_of(setting):
        case Form.JSON:
            return [flag, json.dumps([dict(packet) for packet in value])]
        case Form.KEYS | Form.NAMED_SOURCES if isinstance(value, Mapping):
            words = [f"{name}={text}" for name, text in value.items()] or ["atomic"]
        case Form.SOURCE | Form.AXIS_SOURCES:
            words = as_list(value)
        case Form.RANGE | Form.AXIS_RANGES:
            parts = as_list(value)
            is_nested = any(isinstance(part, Mapping | list) for part in parts)
            words = list(map(word_for, parts if is_nested else [parts]))
        case _:
            plain = map(",".join, value) if setting == "edges" else entries(value)
            return [flag, *map(spelt, plain)]
    return [f"{flag}={word}" for word in words]


def flag_of(setting: str) -> str:
    return f"--{setting.replace('_', '-')}"


def spelt(value: object) -> str:
    return text_of(value) if isinstance(value, float) else str(value)


def word_for(values: Any) -> str:
    if isinstance(values, Mapping):
        return ":".join(spelt(values[key]) for key in Range.model_fields if key in values)
    return "".join(f"{spelt(value)}," for value in as_list(values))
