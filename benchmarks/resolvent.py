"""Nested dissection against SuperLU, on the meshes of the 2D cases that need a resolvent."""

import numpy as np
from scipy import sparse

from benchmarks.edge_cases import EDGE_CASES, EdgeCase
from benchmarks.measure import header, row, timed
from schrodinger_tbc.methods.operator.dissection import Dissection
from schrodinger_tbc.methods.operator.superlu import lu_factors
from schrodinger_tbc.methods.propagators.krylov import Krylov
from schrodinger_tbc.methods.propagators.sparse_system import SparseSystem

ENTRY_BYTES = 20
"""Of SuperLU's factors: a complex number and its index."""


def resolvent() -> None:
    header(
        *("case", "points", "taken", "to factorise", "ratio", "to solve", "ratio"),
        *("memory", "ratio", "difference"),
    )
    for case in EDGE_CASES:
        resolution, propagator = case.controller.first
        if isinstance(propagator, Krylov) and len(resolution.lines) == 2:
            compare(case, SparseSystem(resolution.system), 1j * propagator.shift)


def compare(case: EdgeCase, system: SparseSystem, shift: complex) -> None:
    """Our times include the order of elimination, and SuperLU's leave out the matrix's assembly."""
    operator, right = (
        system.operator,
        np.random.default_rng(0).normal(size=len(system.entries)) + 0j,
    )
    plan, diagonal = (
        (operator.axes, operator.grid_potential, operator.is_unknown),
        operator.potential - shift,
    )
    matrix = (operator.kinetic + sparse.diags_array(diagonal)).tocsc()
    dissection = Dissection(*plan)
    _, plane, layout = dissection.arguments
    kept = dissection.factors(operator.padded(diagonal)), plane.bases, layout.places
    own, solve = timed(lambda: Dissection(*plan).inverse(operator.padded(diagonal)))
    rival, lu = timed(lambda: lu_factors(matrix))
    (own_solve, found), (rival_solve, expected) = (
        timed(lambda f=f: f(right)) for f in (solve, lu.solve)
    )
    memory = sum(each.nbytes for each in kept)
    row(
        *(
            case.name,
            " × ".join(map(str, system.system.points)),
            "yes" if operator.dissection else "no",
        ),
        *(f"{own:.2f} s", f"{rival / own:.1f}×", f"{1e3 * own_solve:.1f} ms"),
        *(f"{rival_solve / own_solve:.1f}×", f"{memory / 1e6:.0f} MB"),
        f"{ENTRY_BYTES * lu.nnz / memory:.1f}×",
        f"{np.linalg.norm(found - expected) / np.linalg.norm(expected):.0e}",
    )
