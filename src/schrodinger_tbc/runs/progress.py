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


OVERRUN = 1.5
"""A forecast is revised if the solve will take so many times as long as was said."""
TELLING_SECONDS = 1
"""The work that must have been clocked before its pace is trusted."""


class Announcer(Silent):
    """It says how long a long solve will take. The counted cost is corrected by the clock."""

    def __init__(self) -> None:
        self.start = self.stage_start = time.monotonic()
        self.promised, self.done, self.total = 0.0, 0, 0
        """The time from the start that was last announced, and the steps of the present stage."""

    def expect(self, seconds: float) -> None:
        whole = time.monotonic() - self.start + seconds
        is_news = whole > max(LONG_SECONDS, OVERRUN * self.promised) and seconds > LONG_SECONDS / 2
        if is_news and sys.stderr:
            self.make_way()
            words = f"{spelt_time(seconds)} more" if self.promised else spelt_time(whole)
            print_line(f"This solve is expected to take about {words}.")
            self.promised = whole

    def begin(self, stage: str, total: int) -> None:
        self.stage_start, self.done, self.total = time.monotonic(), 0, total

    def advance(self, count: int = 1) -> None:
        self.done += count
        if self.done and (taken := time.monotonic() - self.stage_start) > TELLING_SECONDS:
            self.expect(taken * (self.total / self.done - 1))

    def make_way(self) -> None:
        """For a line of text."""

    def close(self) -> None:
        pass


class OutOfTimeError(Exception):
    """A solve that was made only to be timed has taken long enough."""


class Deadline(Silent):
    def __init__(self, seconds: float) -> None:
        self.end = time.monotonic() + seconds

    def expect(self, seconds: float) -> None:
        self.advance()

    def advance(self, count: int = 1) -> None:
        if time.monotonic() > self.end:
            raise OutOfTimeError


class Bar(Announcer):
    def __init__(self) -> None:
        super().__init__()
        self.due = time.monotonic() + DELAY
        self.bar: Any = None

    def begin(self, stage: str, total: int) -> None:
        from tqdm import tqdm

        super().begin(stage, total)
        self.close()
        delay = max(self.due - time.monotonic(), 0)
        self.bar = tqdm(desc=stage, total=total, unit=" steps", delay=delay, leave=False)

    def advance(self, count: int = 1) -> None:
        self.bar.update(count)
        super().advance(count)

    def make_way(self) -> None:
        if self.bar is not None:
            self.bar.clear()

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
