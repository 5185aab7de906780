"""The settings of runs, of modes and of scattering together, for the parts that serve all."""

from collections.abc import Iterator, Mapping
from typing import Any

from schrodinger_tbc.inputs.origins import files_in
from schrodinger_tbc.runs.declaration import SOURCE_FORMS, Form, declarations
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.scatter_settings import ScatterSettings
from schrodinger_tbc.runs.settings import RunSettings

Settings = RunSettings | ModeSettings | ScatterSettings
SETTINGS = declarations(ScatterSettings) | declarations(ModeSettings) | declarations(RunSettings)
SOURCES = [name for name, setting in SETTINGS.items() if setting.form in SOURCE_FORMS]
"""The settings that hold formulas of place and time, or files."""


def form_of(name: str) -> Form:
    """Return a setting's form. An option that is no setting takes plain words."""
    return SETTINGS[name].form if name in SETTINGS else Form.WORDS


def entries(value: Any) -> Iterator[Any]:
    """Yield all that is in lists and mappings of any depth."""
    if isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from entries(each)
    elif value is not None:
        yield value


def files_named(options: Mapping[str, Any]) -> list[str]:
    """Return the files that a run or a search for modes would read, from its options as text."""
    return files_in(entries([options.get(name) for name in SOURCES]))
