"""The compiled parts of a split step, beside its sweeps."""

from typing import Annotated

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.compiled.arrays import ComplexVector, RealMatrix, RealVector
from schrodinger_tbc.compiled.jit import kernel
from schrodinger_tbc.methods.approximant import OMEGA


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
    total = 0j
    for a in range(len(before)):
        if before[a]:
            for b in range(len(after)):
                if after[b]:
                    trace = force = 0j
                    for k in range(probe.shape[1]):
                        trace += probe[0, k] * field[a, first + k, b]
                        force += probe[1, k] * field[a, first + k, b]
                    total += force * trace.conjugate()
    return 2 * (OMEGA * total).real


@kernel
def self_phase(field: ComplexVector, density: RealVector, angle: float) -> None:
    """Multiply by e^{−i · angle · density}."""
    for j in range(len(field)):
        phase = -angle * density[j]
        field[j] *= complex(np.cos(phase), np.sin(phase))
