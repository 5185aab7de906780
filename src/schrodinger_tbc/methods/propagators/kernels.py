"""The compiled parts of a split step, beside its sweeps."""

from typing import Annotated

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import (
    WIDTH,
    ComplexMatrix,
    ComplexVector,
    RealMatrix,
    RealVector,
)
from schrodinger_tbc.compiled.jit import kernel
from schrodinger_tbc.compiled.lanes import load, real_and_imag, squares, total, zero
from schrodinger_tbc.methods.boundary.approximant import OMEGA


@kernel
def end_flux(
    field: Annotated[Complex, 3],
    before: RealVector,
    after: RealVector,
    first: int,
    probe: RealMatrix,
) -> float:
    """Σ 2 Re(ω F T̄) over a side, where the axis is the field's middle one.

    The probe's rows give T and F from the entries from `first` on. `before` and `after` are 1 at
    the nodes of the other axes, and 0 at their pseudo-points.
    """
    flux, whole = 0j, len(after) - len(after) % WIDTH
    for a in range(len(before)):
        if before[a]:
            face = field[a, first:]
            for b in range(0, whole, WIDTH):
                traces = forces = zero()
                for k in range(probe.shape[1]):
                    values = load(face, (k, b))
                    traces, forces = traces + probe[0, k] * values, forces + probe[1, k] * values
                real, imaginary = real_and_imag(traces)
                flux += total(load(after, b) * (real * forces - 1j * (imaginary * forces)))
            for b in range(whole, len(after)):
                trace = force = 0j
                for k in range(probe.shape[1]):
                    value = face[k, b]
                    trace += complex(probe[0, k] * value.real, probe[0, k] * value.imag)
                    force += complex(probe[1, k] * value.real, probe[1, k] * value.imag)
                flux += after[b] * force * trace.conjugate()
    return 2 * (OMEGA * flux).real


@kernel
def box_energy(field: ComplexMatrix, rows: RealVector, start: int, stop: int) -> float:
    """Σ |y|² over the columns from `start` to `stop`, in the rows that are marked."""
    vectors, rest, whole = zero(), 0.0, stop - (stop - start) % WIDTH
    for i in range(len(field)):
        if rows[i]:
            for j in range(start, whole, WIDTH):
                vectors += squares(load(field, (i, j)))
            for j in range(whole, stop):
                rest += field[i, j].real ** 2 + field[i, j].imag ** 2
    return total(vectors).real + total(vectors).imag + rest


@kernel
def phase_factors(values: RealVector, angle: float) -> ComplexVector:
    """e^{−i · angle · values}."""
    factors = np.empty(len(values), np.complex128)
    for j in range(len(values)):
        factors[j] = complex(np.cos(angle * values[j]), -np.sin(angle * values[j]))
    return factors


@kernel
def multiply_spans(field: ComplexVector, spans: RealMatrix, factors: ComplexVector) -> None:
    """Multiply each span (start, stop) of the field by the next so many factors."""
    used = 0
    for span in spans:
        part = field[int(span[0]) : int(span[1])]
        own = factors[used:]
        for j in range(len(part)):
            part[j] *= own[j]
        used += len(part)


@kernel
def self_phase(field: ComplexVector, density: RealVector, angle: float) -> None:
    """Multiply by e^{−i · angle · density}."""
    field *= phase_factors(density, angle)
