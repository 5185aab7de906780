"""Nested dissection against SuperLU, on seeded meshes with every kind of part."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

from schrodinger_tbc import modes
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.operator import dissection, matrix
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.exterior import OUTGOING, PseudoPoints
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.superlu import factorised
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.terms.term import Coefficients
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Lobatto
from tests.mode_oracles import eigenvalues
from tests.support import random_field


@pytest.fixture(autouse=True)
def always(monkeypatch):
    monkeypatch.setattr(matrix, "LEAST_UNKNOWNS", 0)
    monkeypatch.setattr(dissection, "MOST_ENTRIES", np.inf)


def random_axis(rng, angle):
    edges = np.cumsum(10 ** rng.uniform(-2, 0, rng.integers(2, 8)))
    pieces = [Lobatto(ends, int(rng.integers(3, 12))) for ends in pairwise(edges)]
    approximant = Approximant.through(np.geomspace(0.5, 20, 2 * rng.integers(0, 6) + 1))
    return SparseAxis(
        Elements(pieces),
        tuple(rng.choice(["open", "wall"], 2)),
        [PseudoPoints(approximant, angle)] * 2,
    )


@pytest.mark.parametrize("seed", range(40))
def test_it_agrees_with_superlu(seed):
    rng = np.random.default_rng(seed)
    decays = seed % 4 == 0
    axes = [random_axis(rng, 0.0 if decays else OUTGOING) for _ in range(2)]
    first, second = (rng.normal(size=axis.size) for axis in axes)
    potential = first[:, None] + second - 0.3j
    for change in (rng.normal(size=(4, 4)), HARD_WALL):
        rows, columns = (rng.integers(axis.size) for axis in axes)
        block = potential[rows : rows + 4 + 9 * np.isscalar(change), columns : columns + 4]
        block += change if np.isscalar(change) else change[: len(block), : block.shape[1]]
    operator, shift = Operator(axes, Coefficients(potential)), -5 if decays else 3 + 2j
    shifts = np.where(operator.is_node, shift, shift - 1)
    right = random_field(rng, len(shifts))
    expected = factorised(operator.kinetic + sparse.diags_array(operator.potential - shifts))(right)
    found = operator.resolvent(shifts)(right)
    assert operator.dissection
    np.testing.assert_allclose(found, expected, atol=1e-10 * abs(expected).max(), rtol=0)


def test_it_keeps_the_digits_of_a_mesh_that_is_graded_to_a_corner():
    box = {"domain": (-1, 1), "edges": "wall", "tolerance": 1e-7}
    found = modes(potential="inf*(x > 0 and y > 0) - 0.5*i", **box)
    assert abs(eigenvalues(found) - (9.6397238440219 - 0.5j)) <= found.eigenvalue_error <= 1e-6
