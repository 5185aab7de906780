"""Modes whose eigenvalues agree within their errors.

If they share one region, a symmetry is taken to make them degenerate, and any mixture of them is a
mode. If they lie in separate wells, tunnelling splits them, and only one set of mixtures is right.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.modes.comparison import Comparison
from schrodinger_tbc.methods.modes.mode import Mode

APART = 2
"""Two fields lie in separate wells if their centres are so many times their summed widths apart."""
SURE_SPLITTING = 1 / 4
"""Of a splitting, the most by which it may be in doubt if the fields are to be told apart."""


class Group(NamedTuple):
    members: NDArray
    is_degenerate: bool
    is_mixed_up: bool
    """Whether they are not degenerate, but their splitting is too small to be measured."""

    def partners(self, comparison: Comparison) -> Iterator[tuple[int, NDArray]]:
        """Each member, with the checking modes of which it may be any mixture."""
        shares = comparison.shares[self.members]
        together = np.argsort(-shares.sum(axis=0))[: len(self.members)]
        for index, own in zip(self.members.tolist(), shares, strict=True):
            yield index, together if self.is_degenerate else own.argmax(keepdims=True)


def groups_of(
    modes: Sequence[Mode], fields: Complex, errors: Real, comparison: Comparison
) -> list[Group]:
    energies = np.array([mode.energy for mode in modes])
    count, labels = connected_components(
        abs(energies[:, None] - energies) <= errors[:, None] + errors
    )
    groups = []
    for members in (np.flatnonzero(labels == label) for label in range(count)):
        is_apart = len(members) > 1 and lie_apart(modes[members[0]], fields[members])
        is_mixed_up = is_apart and not has_sure_splitting(modes, members, comparison)
        groups.append(Group(members, not is_apart, is_mixed_up))
    return groups


def lie_apart(mode: Mode, fields: Complex) -> bool:
    """Whether some mixtures of the fields lie in separate wells, with no hard wall between them."""
    operator, span = mode.operator, np.linalg.qr(fields.T).Q.T
    _, labels = connected_components(operator.kinetic != 0)
    rooms = operator.padded(labels)[operator.nodes].ravel()
    for x in map(np.ravel, np.meshgrid(*(a.line.points for a in operator.axes), indexing="ij")):
        centres, mixing = np.linalg.eigh((span.conj() * x) @ span.T)
        densities = abs(mixing.T @ span) ** 2
        widths = np.sqrt(np.vecdot(densities, (x - centres[:, None]) ** 2))
        own_rooms = rooms[densities.argmax(axis=1)]
        is_far = abs(centres[:, None] - centres) > APART * (widths[:, None] + widths)
        if (is_far & (own_rooms[:, None] == own_rooms)).any():
            return True
    return False


def unordered_pairs(
    modes: Sequence[Mode], groups: Sequence[Group], comparison: Comparison
) -> list[NDArray]:
    """Neighbours in the order whose real parts are too near to say which comes first."""
    labels = {index: label for label, group in enumerate(groups) for index in group.members}
    pairs = (np.array([j, j + 1]) for j in range(len(modes) - 1) if labels[j] != labels[j + 1])
    return [pair for pair in pairs if not has_sure_splitting(modes, pair, comparison, np.real)]


def has_sure_splitting(
    modes: Sequence[Mode],
    members: NDArray,
    comparison: Comparison,
    part: Callable[[NDArray], NDArray] = np.asarray,
) -> bool:
    """Whether the checking mesh has the same gaps between them, and rounding is far below those."""
    if not comparison.others:
        return False
    own = part(np.array([modes[j].energy for j in members]))
    others = part(comparison.other_energies[comparison.shares[members].argmax(axis=1)])
    gaps, other_gaps = (np.subtract.outer(e, e)[np.triu_indices(len(e), 1)] for e in (own, others))
    doubts = abs(gaps - other_gaps) + sum(modes[j].rounding for j in members)
    return bool((doubts < SURE_SPLITTING * abs(gaps)).all())
