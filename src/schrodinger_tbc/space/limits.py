"""The largest grids. This imports no numerics, so that settings can be checked cheaply."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

MAX_POINTS = {1: 2048, 2: 2048, 3: 512}
"""On an axis, by the number of axes."""
MAX_CHOSEN_POINTS = MAX_POINTS | {1: 2**17}
"""That a solve to a tolerance may choose. A line of elements needs no dense matrix."""
MAX_MODES = 500
MAX_SNAPSHOT_BYTES = 2e9


def usable_memory() -> float:
    """In bytes: the least of the machine's memory and of the limits that this process is under."""
    machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
    own = [] if address_space == resource.RLIM_INFINITY else [address_space]
    return min([machine, *own, *cgroup_limits()])


def cgroup_limits(root: Path = Path("/")) -> Iterator[int]:
    """Of this process's control groups and of all above them, in both of Linux's layouts."""
    entries = ["0::/", "0:memory:/"]  # A container may see its own group as the root.
    with suppress(OSError):
        entries += (root / "proc/self/cgroup").read_text().splitlines()
    for _, controllers, path in (entry.split(":", 2) for entry in entries):
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        group = Path(path.lstrip("/"))
        for folder in (group, *group.parents):
            with suppress(OSError, ValueError):  # "max" is no limit.
                yield int((root / "sys/fs/cgroup" / mount / folder / name).read_text())
