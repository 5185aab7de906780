"""The check on --output that comes before any work."""

from pathlib import Path

from schrodinger_tbc.errors import InputError, SettingError
from schrodinger_tbc.files.atomic import check_writable


def check_output(output: Path, *inputs: str | Path | None) -> None:
    try:
        check_writable(output)
    except InputError as error:
        raise SettingError("output", str(error)) from None
    if any(path and Path(path).resolve() == output.resolve() for path in inputs):
        raise SettingError("output", f"{output} is also an input, and would be lost")
