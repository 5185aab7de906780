"""`tbc stage`: the aggregate steps that the workflow's rules call. Each imports only its own."""

import json
import sys
from pathlib import Path

from schrodinger_tbc.errors import print_line
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.atomic import write_bytes
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import folder, scan_path, summary_path
from schrodinger_tbc.study.scans.settings import failures_name

MAX_NAMED = 20


def stage(step: str, study: str, figure: str = "", scan: str = "") -> None:
    # A large study does not fit into one argument.
    settings = Study.parse(json.loads(sys.stdin.buffer.read() if study == "-" else study))
    results = Path(folder(settings))
    if step == "summary":
        from schrodinger_tbc.study.comparison.summary import summarise

        netcdf.write(summarise(settings), summary_path(settings))
    elif step == "scan":
        gather_scan(settings, scan)
    elif step == "verdict":
        from schrodinger_tbc.study.verdict import check_outcome

        check_outcome(settings)
    elif step == "figure":
        from schrodinger_tbc.figures.exhibits import draw
        from schrodinger_tbc.figures.style import save, styled

        paths = [results / f"figures/{figure}.{kind}" for kind in ("png", "pdf")]
        with styled():
            save(draw(settings, figure), *paths)
    elif step == "slopes":
        from schrodinger_tbc.study.comparison.slope_table import slopes_csv

        summary = netcdf.read(summary_path(settings), "summary").to_xarray()
        write_bytes(results / "slopes.csv", slopes_csv(summary).encode())
    else:
        from schrodinger_tbc.study.report import report

        write_bytes(results / "report.md", report(settings).encode())


def gather_scan(study: Study, name: str) -> None:
    from schrodinger_tbc.study.scans.gathering import gather

    netcdf.write(record := gather(study, name), Path(scan_path(study, name)))
    if any(record[failures_name(study.scans[name].parameters)].flat):
        from schrodinger_tbc.study.scans.section import failures  # It imports xarray.

        failed = failures(record.to_xarray())
        places = "; ".join(place for place, _ in failed[:MAX_NAMED])
        more = f" and {len(failed) - MAX_NAMED} more" * (len(failed) > MAX_NAMED)
        print_line(f"Scan {name} failed at {places}{more}. The report has the reasons.")
