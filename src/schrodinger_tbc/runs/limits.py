"""The largest runs that are accepted. Each method's own limits are in its table."""

import math
from collections.abc import Mapping, Sequence

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.space.limits import MAX_SNAPSHOT_BYTES, usable_memory

MAX_LEVELS = 2**24
MAX_PADE_ORDER = 1000
MAX_LAYER_POINTS = 1000
MAX_SAMPLES = 2**20
MAX_ENERGIES, MAX_WAVE_VECTORS, MAX_NAMED = 100_000, 2**24, 100
MAX_STATES = 200
MAX_OBSERVED_LEVELS = 100_000
"""With observables, overlaps or a force, as the field is then needed at each of them."""
MAX_DENSE_UNKNOWNS = 4000
"""In one parity block of HF-CP's generator, whose eigenvalues cost the cube of this."""
FIELD_COPIES = 8
"""Of the field with its pseudo-points, that a run on given points may hold at once."""


def check_counts(counts: Mapping[str, tuple[int, int]]) -> None:
    """Refuse a setting that has more values than it may. Each has its count and its limit."""
    for name, (count, most) in counts.items():
        if count > most:
            raise SettingError(name, f"may have {most:,} values in all, not {count:,}")


def too_many_snapshots(count: int, points: Sequence[int]) -> str | None:
    size = 16 * count * math.prod(points)
    if size <= MAX_SNAPSHOT_BYTES:
        return None
    limit = MAX_SNAPSHOT_BYTES / 1e9
    return f"{count} snapshots take {size / 1e9:.1f} GB, and the limit is {limit:g} GB"


def too_large(extended: Sequence[int]) -> str | None:
    """`extended` counts each axis's points with its pseudo-points."""
    size = 16 * FIELD_COPIES * math.prod(extended)
    if size < 1e9 or size <= (memory := usable_memory()):
        return None
    return (
        f"with the boundary's unknowns the grid is {' × '.join(map(str, extended))}, which needs "
        f"{size / 1e9:,.0f} GB of memory, and this machine has {memory / 1e9:.0f} GB"
    )
