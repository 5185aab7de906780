"""A word before a long solve, and a progress bar where a terminal can show one."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from schrodinger_tbc.errors import print_line
from schrodinger_tbc.methods.contract import Progress, Silent
from schrodinger_tbc.parameters import LONG_SECONDS
from schrodinger_tbc.values import spelt_time

DELAY = 0.5
"""Seconds before anything is shown."""


class Announcer(Silent):
    def __init__(self) -> None:
        self.announced = 0.0

    def expect(self, seconds: float) -> None:
        """A search speaks again only if it finds that it needs far longer."""
        if seconds > max(LONG_SECONDS, 2 * self.announced) and sys.stderr:
            self.close()
            more = " more" * bool(self.announced)
            print_line(f"This solve is expected to take about {spelt_time(seconds)}{more}.")
            self.announced = seconds

    def close(self) -> None:
        pass


class Bar(Announcer):
    def __init__(self) -> None:
        super().__init__()
        self.due = time.monotonic() + DELAY
        self.bar: Any = None

    def begin(self, stage: str, total: int) -> None:
        from tqdm import tqdm

        self.close()
        delay = max(self.due - time.monotonic(), 0)
        self.bar = tqdm(desc=stage, total=total, unit=" steps", delay=delay, leave=False)

    def advance(self, count: int = 1) -> None:
        self.bar.update(count)

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


@contextmanager
def shown(bar: bool) -> Iterator[Progress]:
    progress = Bar() if bar and sys.stderr and sys.stderr.isatty() else Announcer()
    try:
        yield progress
    finally:
        progress.close()
