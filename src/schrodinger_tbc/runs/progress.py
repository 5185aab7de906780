"""A progress bar, where a terminal can show one."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from schrodinger_tbc.methods.contract import Progress, Silent

DELAY = 0.5
"""Seconds before anything is shown."""


class Bar:
    def __init__(self) -> None:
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
def shown(wanted: bool) -> Iterator[Progress]:
    if not (wanted and sys.stderr and sys.stderr.isatty()):
        yield Silent()
        return
    bar = Bar()
    try:
        yield bar
    finally:
        bar.close()
