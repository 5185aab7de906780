"""Whether a guide's contrast is so high that its modes are not those of a scalar field."""

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.modes.contract import Modes
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.runs.units.scales import BeamScales
from schrodinger_tbc.space.tensor import outer

NOTICEABLE_SHIFT = 1e-3
"""Of an effective index. In a weakly guiding fibre the shift is about a hundredth of this."""


def warn_of_polarisation(hamiltonian: Hamiltonian, found: Modes, scales: BeamScales) -> None:
    """A straight slab earns no warning, as the scalar equation is exact for its TE modes."""
    if hamiltonian.dimensions == 1 and not hamiltonian.radius:
        return
    if (shift := index_shifts(hamiltonian, found, scales).max(initial=0)) > NOTICEABLE_SHIFT:
        warn(
            "the index's contrast is so high that polarisation matters, and may move an effective "
            f"index by about {shift:.0e}. The result and its estimate are for the scalar equation, "
            "and not for Maxwell's"
        )


def index_shifts(hamiltonian: Hamiltonian, found: Modes, scales: BeamScales) -> Real:
    """Return each mode's shift to first order, for the polarisation that has the largest.

    A field that points along x has δ(β²) = ½∫ ∂ₓ|u|² ∂ₓ ln n², and δn = δ(β²)/2k²n.
    """
    (lines, fields), shifts = found.fields, np.zeros(len(found.energies))
    if not hamiltonian.potential or not len(fields):
        return shifts
    heights = hamiltonian.potential(*(line.points for line in lines))
    squares = scales.indices(np.where(heights.real < INFINITE, heights, np.nan)) ** 2
    for axis, line in enumerate(lines):
        low, high = np.delete(squares, -1, axis), np.delete(squares, 0, axis)
        steps = np.nan_to_num(2 * abs(high - low) / (abs(high) + abs(low)))
        weights = [each.weights for each in lines]
        weights[axis] = hamiltonian.measure(axis, line.points[1:]) / np.diff(line.points)
        changes = abs(np.diff(abs(fields) ** 2, axis=axis + 1)) * steps * outer(weights)
        shifts = np.maximum(shifts, changes.reshape(len(fields), -1).sum(axis=1) / 2)
    return shifts / (2 * scales.vacuum**2 * abs(scales.indices(found.energies)))
