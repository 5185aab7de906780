"""The settings that have parts, as words of a command line, in both directions."""

from collections.abc import Mapping
from typing import Any

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.runs.questions import NAMED
from schrodinger_tbc.runs.ranges import Range
from schrodinger_tbc.values import as_list, text_of

WORDED = "energies", "wavenumbers", "force", "units", *NAMED


def with_parts(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options of a command line, as the settings take them."""
    return {name: from_words(name, x) if name in WORDED else x for name, x in options.items()}


def from_words(setting: str, words: list[str]) -> Any:
    words = [word.strip() for word in words]
    if setting == "force":
        return words
    if setting == "units" and "=" not in "".join(words):
        return " ".join(words)
    if setting in (*NAMED, "units"):
        pairs = [word.partition("=") for word in words]
        named = {name.strip(): text.strip() for name, _, text in pairs}
        if len(named) < len(words) or not all(named.values()):
            example = "'mass=0.067 m_e' length=nm" if setting == "units" else "'name=formula'"
            raise SettingError(setting, f"must be words such as {example}, each with its own name")
        return named
    values = [values_from(setting, word) for word in words]
    if setting == "wavenumbers":
        return values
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
    if isinstance(value, Mapping) and setting in (*NAMED, "units"):
        return [f"{name}={text}" for name, text in value.items()] or ["atomic"]
    if setting == "force":
        return as_list(value)
    parts = as_list(value)
    is_nested = any(isinstance(part, Mapping | list) for part in parts)
    return list(map(word_for, parts if is_nested else [parts]))


def word_for(values: Any) -> str:
    def spelt(value: object) -> str:
        return text_of(value) if isinstance(value, float) else str(value)

    if isinstance(values, Mapping):
        return ":".join(spelt(values[key]) for key in Range.model_fields if key in values)
    return "".join(f"{spelt(value)}," for value in as_list(values))
