"""`tbc stage`: the aggregate steps that the workflow's rules call."""

import json
from pathlib import Path

from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.atomic import write_bytes
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import folder, summary_path
from schrodinger_tbc.study.report import report
from schrodinger_tbc.study.slope_table import slopes_csv
from schrodinger_tbc.study.summary import summarise


def stage(step: str, study: str, figure: str = "") -> None:
    settings = Study.parse(json.loads(study))
    results = Path(folder(settings))
    if step == "summary":
        netcdf.write(summarise(settings), summary_path(settings))
    elif step == "figure":
        from schrodinger_tbc.figures.exhibits import draw
        from schrodinger_tbc.figures.style import save, styled

        paths = [results / f"figures/{figure}.{kind}" for kind in ("png", "pdf")]
        with styled():
            save(draw(settings, figure), *paths)
    else:
        summary = netcdf.read(summary_path(settings), "summary").to_xarray()
        if step == "slopes":
            write_bytes(results / "slopes.csv", slopes_csv(summary).encode())
        else:
            write_bytes(results / "report.md", report(settings, summary).encode())
