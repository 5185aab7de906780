"""What a running study shows. Snakemake's own account of every job stays in its log file."""

import csv
import logging
import os
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from schrodinger_tbc.errors import print_line
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import folder
from schrodinger_tbc.study.markdown import span

CHATTER = {"job_started", "group_info", "resources_info", "workflow_started"}
"""Of Snakemake's log events."""


class Console(logging.Filter):
    """A line for each finished job, or on a terminal a bar. Warnings and errors pass."""

    def __init__(self) -> None:
        super().__init__()
        self.outputs: dict[int, str] = {}
        self.finished = ""
        self.bar: Any = None

    def filter(self, record: logging.LogRecord) -> bool:
        event, details = str(getattr(record, "event", "")), vars(record)
        if event == "job_info":
            self.outputs[details["jobid"]] = next(iter(details["output"]), "")
        elif event == "job_finished":
            self.finished = self.outputs.pop(details["job_id"], "")
        elif event == "progress":
            self.advance(details["done"], details["total"])
        elif event == "job_error":
            if self.bar is not None:
                self.bar.clear()
            logs = ", ".join(details["log"])
            print_line(f"Error in rule {details['rule_name']}: see {logs}")
        elif event not in CHATTER and record.msg != "Select jobs to execute...":
            if self.bar is not None:
                self.bar.clear()
            return True
        return False

    def advance(self, done: int, total: int) -> None:
        if not sys.stderr.isatty():
            print_line(f"[{done}/{total}] {self.finished}".rstrip())
            return
        from tqdm import tqdm

        if self.bar is None:
            self.bar = tqdm(total=total, unit=" jobs", smoothing=0, leave=False)
        self.bar.update(done - self.bar.n)
        if done == total:
            self.bar.close()


def quieten(logger: logging.Logger) -> None:
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(Console())


def closing_words(study: Study, logs: list[str]) -> str:
    """The slopes in brief, and where to read on."""
    results, lines = Path(folder(study)), [""]
    if study.methods and (table := results / "slopes.csv").exists():
        slopes = defaultdict[str, list[float]](list)
        for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
            slopes[row["method"]].append(float(row["slope"]))
        lines.append("Slopes of the error against the time step:")
        lines += [f"  {method:<13}{span(found, '.2f')}" for method, found in slopes.items()]
    if (report := results / "report.md").exists():
        text = report.read_text(encoding="utf-8")
        marks = {"failures": "| failed |", "warnings": "## Warnings"}
        listed = " and ".join(name for name, mark in marks.items() if mark in text)
        lines.append(f"Report: {report}" + f" (it lists {listed})" * bool(listed))
    lines += [f"Full log: {os.path.relpath(log)}. Add --verbose to see it all" for log in logs[:1]]
    return "\n".join(lines)
