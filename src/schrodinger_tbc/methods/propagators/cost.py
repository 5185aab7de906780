"""The times of a nominal core, from which each propagator reckons its cost."""

import math

from schrodinger_tbc.methods.discretisation.system import System

FLOP, BYTE, CALL, SAMPLE = 1 / 40e9, 1 / 15e9, 2e-5, 3e-8
"""Seconds for an operation in a matrix product, a byte read, a step's Python and a value of V."""


def blocks(system: System) -> list[tuple[int, float]]:
    """Each axis's number of blocks and their side, without building them."""
    lopsided = system.potential.sampling.has_axis_parts
    counts = [2 if axis.is_mirrored and not lopsided else 1 for axis in system.axes]
    return [(count, size / count) for count, size in zip(counts, system.shape, strict=True)]


def matrix_bytes(system: System) -> float:
    """Of one matrix on each axis."""
    return sum(16 * count * side**2 for count, side in blocks(system))


def product_seconds(system: System) -> float:
    """For one product of matrices on each axis."""
    return sum(8 * FLOP * count * side**3 for count, side in blocks(system))


def factor_entries(system: System) -> float:
    """Of a sparse LU factorisation. In a plane, nested dissection gives n log n."""
    size = math.prod(system.shape)
    return size * (20 if len(system.shape) == 1 else 8 * math.log2(size))


def factorisation_seconds(system: System) -> float:
    """With the assembly of the matrix."""
    size = math.prod(system.shape)
    return 1000 * CALL + size * (200 * SAMPLE + 2000 * FLOP * size**0.5 * (len(system.shape) - 1))


def vector_seconds(system: System, count: float) -> float:
    """For one of so many Krylov vectors, with its share of the small exponentials."""
    reading = 50 * factor_entries(system) + 24 * count * math.prod(system.shape)
    return 15 * CALL + BYTE * reading + 1000 * FLOP * count**2


def stage_seconds(system: System) -> float:
    """Return the time for one stage of an additive step: a solve, and sums of a few vectors."""
    is_plane = len(system.shape) > 1
    return is_plane * CALL + BYTE * (16 * factor_entries(system) + 400 * math.prod(system.shape))
