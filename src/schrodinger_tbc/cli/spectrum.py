"""`tbc spectrum`."""

from pathlib import Path
from typing import Any

from schrodinger_tbc.cli.output import check_output
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.runs.spectrum import spectrum as compute


def spectrum(boundary: str, output: Path, **options: Any) -> None:
    check_output(output)
    record = compute(boundary, options)
    netcdf.write(record, output)
    for name in ("abscissa", "max_propagator_norm"):
        if name in record.variables:
            print(f"{name}: {record[name]:.12g}")
