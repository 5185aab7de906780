"""The largest runs that are accepted."""

from schrodinger_tbc.methods.catalogue import HF_CQ, METHODS, TBC_CQ

MOST_POINTS = 2048
MOST_LEVELS = 2**24
MOST_PADE_ORDER = 1000
MOST_SNAPSHOT_BYTES = 2e9
MOST_TBC_CQ_LEVELS = 8192
MOST_HF_CQ_BYTES = 16e9
MOST_DENSE_UNKNOWNS = 4000
"""In one parity block of HF-CP's generator, whose eigenvalues cost the cube of this."""


def history_bytes(method: str, points: tuple[int, int], nt: int) -> float:
    """The memory of a convolution's past: four complex blocks of traces, and of corner values."""
    family, traces = METHODS[method].family, (sum(points) + 32) / 2
    return 4 * 16 * nt * {HF_CQ: traces, TBC_CQ: traces + nt}.get(family, 0)


def too_long(method: str, points: tuple[int, int], nt: int) -> str | None:
    """Why a method refuses this many levels, if it does."""
    family = METHODS[method].family
    if family == TBC_CQ:
        most, way_out = MOST_TBC_CQ_LEVELS, "TBC-NP"
    elif family == HF_CQ:
        most, way_out = int(MOST_HF_CQ_BYTES / history_bytes(method, points, 1)), "HF-CP"
    else:
        return None
    if nt <= most:
        return None
    return (
        f"{method} accepts nt up to {most}, and {nt} would need "
        f"{history_bytes(method, points, nt) / 1e9:,.1f} GB of memory. "
        f"Use {method.replace(family.name, way_out)}, whose memory does not grow with nt"
    )


def too_many_snapshots(count: int, points: tuple[int, int]) -> str | None:
    size = 16 * count * points[0] * points[1]
    if size <= MOST_SNAPSHOT_BYTES:
        return None
    limit = MOST_SNAPSHOT_BYTES / 1e9
    return f"{count} snapshots take {size / 1e9:.1f} GB, and the limit is {limit:g} GB"
