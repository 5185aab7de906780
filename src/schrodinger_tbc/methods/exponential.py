"""TBC-NP-EXP: W(t + Δt) = e^{ΔtL₁} W(t) e^{ΔtL₂ᵀ}, where W holds a block with its Padé data."""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import expm

from schrodinger_tbc.compiled.arrays import Complex, Real, Split, split
from schrodinger_tbc.methods.generators import axis_generator
from schrodinger_tbc.methods.pade import Pade
from schrodinger_tbc.space.grid import Grid

Propagators = tuple[Complex, Complex]
STRIDE = 8
"""Levels advanced together, since a matrix product with few columns is slow."""


def propagators(grid: Grid, pade: Pade, dt: float) -> list[Propagators]:
    """(e^{ΔtL₁}, e^{ΔtL₂}) for each block."""
    distinct = {modes for block in grid.blocks for modes in block}
    step = {modes: expm(dt * axis_generator(modes, pade)) for modes in distinct}
    return [(step[first], step[second]) for first, second in grid.blocks]


def free_levels(steps: Propagators, initial: Complex, norm: float) -> Iterator[Split]:
    """Yield a block at levels 0, 1, … `norm` is the whole field's, and says what is rounding.

    The step keeps W's rank, so W = XYᵀ is advanced by its factors, which are few for packets.
    """
    left, sizes, right = np.linalg.svd(initial, full_matrices=False)
    kept = sizes > norm * len(sizes) * np.finfo(float).eps
    field = split(initial)
    yield field
    xs, ys = powers(steps[0], left[:, kept] * sizes[kept]), powers(steps[1], right[kept].T)
    for x, y in zip(xs, ys, strict=True):
        # One real product gives XYᵀ in the split layout.
        parts = np.concatenate([y.real.T, y.imag.T, -y.imag.T, y.real.T], axis=1)
        np.matmul(x.view(float), parts.reshape(-1, 2 * len(y)), out=field.reshape(len(x), -1))
        yield field


def powers(step: Complex, start: Complex) -> Iterator[Complex]:
    """Yield the field's rows of stepʲ · start, for j = 1, 2, …, with the Padé rows from zero."""
    rows, rank = start.shape
    levels = [step[:, :rows] @ start]
    for _ in range(STRIDE - 1):
        levels.append(step @ levels[-1])
    batch, leap = np.hstack(levels), np.linalg.matrix_power(step, STRIDE)
    while True:
        for j in range(STRIDE):
            yield batch[:rows, j * rank : (j + 1) * rank].copy()
        batch = leap @ batch


def split_levels(
    grid: Grid, steps: list[Propagators], initial: Complex, potential: Real, dt: float
) -> Iterator[Complex]:
    """Yield the values at the LGL points at levels 0, 1, … of i u_t + Δu = Vu, by Strang splitting.

    V vanishes on and outside the boundary, so it acts on the field and not on the Padé data.
    """
    half_kick = np.exp(-0.5j * dt * potential)
    states = [np.zeros((len(first), len(second)), complex) for first, second in steps]
    values = initial
    while True:
        yield values
        blocks = []
        kicked = grid.to_modes(half_kick * values)
        for state, (first, second), field in zip(states, steps, kicked, strict=True):
            interior = state[: field.shape[0], : field.shape[1]]
            interior[:] = field
            np.matmul(first @ state, second.T, out=state)
            blocks.append(interior)
        values = half_kick * grid.to_points(blocks)
