"""The largest grids. This imports no numerics, so that settings can be checked cheaply."""

from contextlib import suppress
from pathlib import Path

MOST_POINTS = {1: 2048, 2: 2048, 3: 512}
"""On an axis, by the number of axes."""
MOST_SNAPSHOT_BYTES = 2e9


def usable_memory() -> float:
    """The machine's memory in bytes, or its container's if that is less."""
    import psutil

    sizes = [psutil.virtual_memory().total]
    for limit in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            sizes.append(int(Path("/sys/fs/cgroup", limit).read_text()))
    return min(sizes)
