"""`tbc solve`."""

import json
from pathlib import Path
from typing import Any

from schrodinger_tbc.cli.output import check_output
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.settings import RunSettings


def solve(
    output: Path, initial: str | None = None, potential: str | None = None, **options: Any
) -> None:
    if "packets" in options:
        try:
            options["packets"] = json.loads(options["packets"])
        except ValueError as error:
            raise SettingError("packets", f"must be JSON ({error})") from None
    settings = RunSettings.parse(options)
    if "nt" not in options and METHODS[settings.method].scheme:
        raise SettingError("nt", f"is required for {settings.method}: a whole number from 2")
    check_output(output, *(text for text in (initial, potential) if text and names_file(text)))

    # These may have to compile, so bad settings are refused first.
    from schrodinger_tbc.files import netcdf
    from schrodinger_tbc.runs.posing import pose
    from schrodinger_tbc.runs.simulate import simulate

    netcdf.write(simulate(pose(options, initial, potential), show_progress=True), output)
