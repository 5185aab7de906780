"""What an axis's ends do, and the names of the axes and of the box's sides."""

from schrodinger_tbc.values import one_of

OPEN, WALL, PERIODIC, NEUMANN = KINDS = "open", "wall", "periodic", "neumann"
AXIS = "axis"
"""The lower end of a radius. No user names it."""
FREE = NEUMANN, AXIS
"""The closed ends at which a field need not vanish."""
HARD_WALL = 1e100
"""The height that stands for inf in a potential. Unlike inf, it can be multiplied by zero."""
INFINITE = 1e80
"""A value beyond this comes from a HARD_WALL, whatever factors it has met."""
Ends = tuple[str, str]
"""The lower end's kind, and the upper end's."""


def as_ends(value: object) -> Ends:
    """Read "wall", "wall,open" or a pair of names."""
    names = value if isinstance(value, list | tuple) else str(value).split(",")
    kinds = [one_of("edge", KINDS, {})(name) for name in names]
    if len(kinds) not in (1, 2):
        raise ValueError(f"an axis has two ends, as in 'wall,open', not {value!r}")
    if kinds.count(PERIODIC) not in (0, len(kinds)):
        raise ValueError(f"an axis is periodic at both ends or at neither, not {value!r}")
    return kinds[0], kinds[-1]


def axis_names(dimensions: int) -> tuple[str, ...]:
    return ("x1", "x2", "x3")[:dimensions]


def wavenumber_names(dimensions: int) -> tuple[str, ...]:
    return ("k1", "k2", "k3")[:dimensions]


def side_names(dimensions: int) -> list[str]:
    return [name + sign for name in axis_names(dimensions) for sign in "-+"]
