"""Whether V can be continued beyond an open end, and how far into the complex plane.

A tail that turns gives the right answer only if V is analytic between it and the real axis.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.outside import outwards
from schrodinger_tbc.problems.edges import INFINITE, side_names
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import TAIL_ANGLE, Side
from schrodinger_tbc.space.line import midpoints
from schrodinger_tbc.space.quadrature import gauss_rule

NUDGE = 1e-10
"""Of an axis. A switch keeps the branch that it has so far beyond the end."""
FARTHEST = 1e3
"""In lengths of the box, up to which V is searched for switches, wells and singularities."""
LIMITS = np.array([1e9, 1e12, 1e15])
"""In lengths of the box. V's values there show its limit."""
OVERFLOWING = 1e30
"""A V that overflows is still beyond this where it has retreated to."""
LINES = 9
"""Across the other axis."""
RETREAT, MAX_RETREATS = 8, 20
"""Where V overflows, it takes its value at so many times less the distance."""
NOISE = 1e-9
"""Of V's size, the most by which two ways to compute it may differ."""
SHALLOWEST_WELL = 1e-2
"""Of the box's own lowest energy (π/ℓ)², the depth of a well outside that could hold a mode."""
WILD = 10
"""V grows wildly if it changes so many times more along a tail than along the real axis."""
HALVINGS = 3
"""So many angles are tried, each half of the one before."""
RADII = np.geomspace(2.0**-10, FARTHEST, 21)
"""In lengths of the box. They cut the sector between a tail and the real axis into cells."""
ORDER, MOMENTS, SINGULAR = 40, 4, 1e-7
"""Gauss's points on a cell's side, the powers of z, and the share of V's size that an integral
around a cell may have."""


def change_of(hamiltonian: Hamiltonian, axes: Sequence[NDArray]) -> NDArray:
    """Return V less the levelled V, at points that may be complex outside the box."""
    potential = hamiltonian.potential
    assert potential
    ends = [x.real.clip(*box) for x, box in zip(axes, hamiltonian.domain, strict=True)]
    offsets = [x - end for x, end in zip(axes, ends, strict=True)]
    triples = zip(ends, offsets, hamiltonian.lengths, strict=True)
    anchors = [end + NUDGE * length * np.sign(offset.real) for end, offset, length in triples]
    level = potential(*ends)
    is_inside = sum(np.ix_(*map(abs, offsets))) == 0
    values = np.where(is_inside | (level.real > INFINITE), level, np.nan)
    for retreat in RETREAT ** np.arange(MAX_RETREATS, dtype=float):
        if np.isfinite(values).all():
            break
        points = [end + offset / retreat for end, offset in zip(ends, offsets, strict=True)]
        found = np.asarray(potential.analytic(points, anchors))
        values = np.where(np.isfinite(values), values, found)
    return values - level


def along_normal(hamiltonian: Hamiltonian, side: Side, offsets: NDArray) -> list[NDArray]:
    """Return the points of a few lines that lead out of a side, to some offsets from it."""
    axes: list[NDArray] = [midpoints(LINES, ends) for ends in hamiltonian.domain]
    axes[side[0]] = hamiltonian.domain[side[0]][side[1]] + (2 * side[1] - 1) * offsets
    return axes


def by_offset(values: NDArray, side: Side) -> NDArray:
    """Return values on those lines as an array on (offset, line)."""
    return np.moveaxis(values, side[0], 0).reshape(values.shape[side[0]], -1)


def refuse(hamiltonian: Hamiltonian, side: Side, reason: str, distance: float = 0.0) -> NoReturn:
    axis, end = side
    place = hamiltonian.domain[axis][end] + (2 * end - 1) * distance
    name = side_names(hamiltonian.dimensions)[2 * axis + end]
    reason = reason.format(place=f"x{axis + 1} = {place:.3g}")
    raise SettingError("outside", f"cannot continue V beyond {name}, because it {reason}")


def tail_angle(hamiltonian: Hamiltonian, side: Side) -> float | None:
    """Return the most by which a tail may turn, or None if V is level there.

    A V that only rises needs no turn, so it may get 0. What cannot be continued is refused.
    """
    assert hamiltonian.potential
    length = hamiltonian.lengths[side[0]]
    if hamiltonian.potential.analytic(*[along_normal(hamiltonian, side, np.zeros(1))] * 2) is None:
        reason = "is given by samples, or by a function that cannot be traced. Give a formula"
        refuse(hamiltonian, side, reason)
    distances, changes, size = real_changes(hamiltonian, side)
    if abs(changes).max() <= np.finfo(float).eps * size:
        return None
    faults = []
    for angle in TAIL_ANGLE / 2.0 ** np.arange(HALVINGS):
        if not (fault := first_fault(hamiltonian, side, angle, size)):
            return float(angle)
        faults.append(fault)
    if is_unbounded(hamiltonian, side).min() > 0 and not last_well(distances, changes.real, length):
        return 0.0
    refuse(hamiltonian, side, *faults[-1])


def last_well(distances: Real, changes: Real, length: float) -> float:
    """Return the distance of the last bottom of a well that could hold a mode, or else 0."""
    before, after = np.maximum.accumulate(changes), np.maximum.accumulate(changes[::-1])[::-1]
    is_deep = np.minimum(before, after) - changes > SHALLOWEST_WELL * (np.pi / length) ** 2
    is_falling = np.diff(changes, axis=0, prepend=changes[:1]) < 0
    return float(distances[(is_deep & is_falling).any(axis=1)].max(initial=0))


def real_changes(hamiltonian: Hamiltonian, side: Side) -> tuple[Real, NDArray, float]:
    """Return distances that meet all V's detail, its changes there, and its size near the box.

    It refuses a V that takes another branch out there, or that has no value.
    """
    length, plain = hamiltonian.lengths[side[0]], replace(hamiltonian, is_continued=False)
    found = outwards(plain, *side, FARTHEST * length, 0.0)
    assert found
    distances, axes = found.distances[1:], found.axes
    axes[side[0]] = along_normal(hamiltonian, side, distances)[side[0]]
    is_open = found.values[0].real < INFINITE
    level, given = found.values[0, is_open], found.values[1:, is_open]
    changes = by_offset(change_of(hamiltonian, axes), side)[:, is_open]
    size = float(abs(level).max(initial=0)) + length**-2
    with np.errstate(invalid="ignore"):
        is_huge = np.logical_or.accumulate(abs(changes) > OVERFLOWING)
        is_same = abs(given - level - changes) <= NOISE * (size + abs(changes))
        # An overflow leaves no value where V has long since settled.
        has_settled = abs(changes - changes[-1]) <= NOISE * size
        is_right = is_same | is_huge | (np.isnan(given) & np.roll(has_settled, 2, axis=0))
    if not is_right.all():
        first = int(is_right.all(axis=1).argmin())
        verb = "has no value" if np.isnan(given[first]).any() else "jumps or bends"
        refuse(
            hamiltonian, side, f"{verb} near {{place}}. The box must hold that", distances[first]
        )
    changes = np.where(is_huge, OVERFLOWING * np.sign(changes.real), changes)
    return distances, np.c_[changes, np.zeros(len(changes))], size


def first_fault(
    hamiltonian: Hamiltonian, side: Side, angle: float, size: float
) -> tuple[str, float] | None:
    """Return words for the nearest thing that forbids a tail at an angle, with its distance.

    By Cauchy's theorem, ∮ V zⁿ dz vanishes around a cell in which V is analytic.
    """
    radii = hamiltonian.lengths[side[0]] * np.r_[0, RADII]
    turn = np.exp(1j * angle)
    corners = np.array([radii[:-1], radii[1:], turn * radii[1:], turn * radii[:-1]]).T
    shares, weights = gauss_rule(np.zeros(1), np.ones(1), ORDER)
    edges = (np.roll(corners, -1, axis=1) - corners)[..., None]
    points = corners[..., None] + edges * shares
    axes = along_normal(hamiltonian, side, points.ravel())
    values = by_offset(change_of(hamiltonian, axes), side).reshape(*points.shape, -1)
    values = np.where(abs(values) < INFINITE, values, INFINITE)
    on_axis = np.maximum.accumulate(abs(values[:, 0]).max(axis=(1, 2))) + size
    is_wild = abs(values).max(axis=(1, 2, 3)) > WILD * on_axis
    scaled = (points / radii[1:, None, None])[..., None] ** np.arange(MOMENTS)
    integrals = np.einsum("csp,cspn,cspl->cnl", edges * weights, scaled, values)
    is_singular = abs(integrals).max(axis=(1, 2)) > SINGULAR * on_axis * radii[1:]
    if not (is_wild | is_singular).any():
        return None
    cell = int((is_wild | is_singular).argmax())
    if is_wild[cell]:
        reason = "grows wildly off the real axis near {place}, as a lattice or a hill does there"
    else:
        reason = "is not analytic near {place}, or has a pole beside the real axis there"
    return f"{reason}. Enlarge the domain until it holds that", float(radii[cell : cell + 2].mean())


def is_unbounded(hamiltonian: Hamiltonian, side: Side) -> Real:
    """Return for each line 1 if V rises for ever, −1 if it falls for ever, and otherwise 0."""
    offsets = hamiltonian.lengths[side[0]] * LIMITS
    values = by_offset(change_of(hamiltonian, along_normal(hamiltonian, side, offsets)), side)
    return trend(values, hamiltonian.lengths[side[0]])


def trend(values: NDArray, length: float) -> Real:
    """Return the same from its changes at the LIMITS. A V with a limit changes ever less."""
    near, middle, far = values.real
    noise = NOISE * (length**-2 + abs(far))
    goes_on = abs(far - middle) > np.maximum(abs(middle - near) / 2, noise)
    return np.where(abs(far) > OVERFLOWING, np.sign(far), np.sign(far - middle) * goes_on)
