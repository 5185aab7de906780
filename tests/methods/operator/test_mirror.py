"""Solves on half of an even problem, against those on all of it."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import sparse

from schrodinger_tbc import solve
from schrodinger_tbc.methods.adaptive import planning
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.operator import mirror
from schrodinger_tbc.methods.operator.axis import SparseAxis
from schrodinger_tbc.methods.operator.exterior import OUTGOING, PseudoPoints
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.mirror import Fold, Mirrors
from schrodinger_tbc.methods.operator.superlu import factorised
from schrodinger_tbc.methods.propagators.additive.propagator import Additive
from schrodinger_tbc.methods.propagators.krylov import Krylov
from schrodinger_tbc.problems.edges import HARD_WALL
from schrodinger_tbc.problems.terms.term import Coefficients
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Lobatto
from tests.support import random_field


def mirrored_axis(rng, shift=0.0):
    """Its middle is an element's end, a node within one, or no node at all."""
    half = np.cumsum(10 ** rng.uniform(-2, 0, rng.integers(2, 5)))
    edges = np.r_[-half[::-1], [0.0] * rng.integers(2), half[0] + shift, half[1:]]
    counts = rng.integers(3, 10, len(edges) - 1)
    pairs = zip(pairwise(edges), np.maximum(counts, counts[::-1]).tolist(), strict=True)
    approximant = Approximant.through(np.geomspace(0.5, 20, 2 * rng.integers(0, 4) + 1))
    ends = (rng.choice(["open", "wall", "neumann"]),) * 2
    line = Elements([Lobatto(*pair) for pair in pairs])
    return SparseAxis(line, ends, [PseudoPoints(approximant, OUTGOING)] * 2)


def evened(values, axes):
    for axis in axes:
        values = values + np.flip(values, axis)
    return values


@pytest.mark.parametrize("seed", range(24))
def test_the_half_gives_the_solution_of_the_whole(seed):
    rng = np.random.default_rng(seed)
    axes, even = [mirrored_axis(rng) for _ in range(2)], [[0], [1], [0, 1]][seed % 3]
    shape = [axis.size for axis in axes]
    potential = rng.normal(size=(shape[0], 1)) + rng.normal(size=shape[1 - seed % 2 :][:2])
    potential[tuple(slice(start, start + 3) for start in rng.integers(shape))] = HARD_WALL
    operator = Operator(axes, Coefficients(evened(potential, [0, 1]) - 0.3j))
    right = evened(random_field(rng, shape), even)[operator.is_unknown]
    expected = factorised(operator.kinetic + sparse.diags_array(operator.potential - 3 - 2j))(right)

    mirrors = Mirrors(operator)
    assert mirrors.keeping_field(right) == even
    fold = Fold(mirrors, even)
    found = fold.unfolded(fold.operator.resolvent(3 + 2j, is_reused=True)(fold.folded(right)))
    assert fold.operator.dissection
    np.testing.assert_allclose(found, expected, atol=1e-10 * abs(expected).max(), rtol=0)


def test_the_least_unevenness_is_seen_even_beside_a_high_wall():
    def even_axes(shift=0.0, bump=0.0, seed=0.0):
        axis = mirrored_axis(np.random.default_rng(1), shift)
        potential, field = np.zeros(axis.size), np.ones(axis.size, complex)
        potential[[2, -3]], potential[4], field[4] = 1e9, bump, 1 + seed
        operator = Operator([axis], Coefficients(potential))
        return Mirrors(operator).keeping_field(field[operator.is_unknown])

    assert even_axes() == [0]
    assert even_axes(shift=1e-8) == even_axes(bump=1e-8) == even_axes(seed=1e-8) == []


LINE = {"dimensions": 1, "domain": (-8, 8), "initial": "exp(-x^2)", "tolerance": 1e-4}
PLANE = {"domain": (-5, 5), "initial": "exp(-x^2 - y^2)", "tolerance": 1e-2}
RUNS = {
    "a packet meets a bar": (
        PLANE
        | {"initial": "exp(-(x + 1.5)^2 - y^2 + 2*i*x)", "energies": [1, 4, 9]}
        | {"potential": "(9 - 2*i)*(abs(x - 2) < 0.3 and abs(y) < 1)"},
        Krylov,
        {(1,)},
    ),
    "one of two barriers drops": (
        LINE
        | {
            "potential": "(abs(abs(x) - 5) < 0.5)*where(t > 0.2 and x > 0, 4, 5)",
            "tolerance": 1e-3,
        },
        Krylov,
        {(0,), ()},
    ),
    "a nonlinear wave in a well that breathes": (
        LINE | {"potential": "-3*cos(5*t)*exp(-x^2)", "nonlinearity": -2, "energies": [1, 4]},
        Additive,
        {(0,)},
    ),
    "a well that begins to lean": (
        LINE | {"potential": "-3*(1 + x*max(t - 0.2, 0)^3)*exp(-x^2)"},
        Additive,
        {(0,), ()},
    ),
    "an atom in a force": (
        PLANE
        | {"potential": "-1/sqrt(1 + x^2 + y^2)", "outside": "continue"}
        | {"force": ["2*sin(6*t)", 0]},
        Additive,
        {(1,)},
    ),
}


@pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
@pytest.mark.parametrize("name", RUNS)
def test_a_run_is_the_same_whether_it_is_folded_or_not(name, monkeypatch):
    (options, kind, expected), folds = RUNS[name], []
    monkeypatch.setattr(planning, "PROPAGATORS", [kind])
    monkeypatch.setattr(
        Fold,
        "folded",
        lambda self, y, own=Fold.folded: folds.append(tuple(self.axes)) or own(self, y),
    )
    half = solve(**options, t_max=0.4, snapshots=[0.1])
    assert set(folds) == expected
    folds.clear()
    monkeypatch.setattr(mirror, "ODD_ROUNDING", -1)
    whole = solve(**options, t_max=0.4, snapshots=[0.1])
    assert set(folds) == {()}
    for variable in {"u_real", "u_imag", "energy", "outflow", "outflow_spectrum"} & set(whole):
        np.testing.assert_allclose(half[variable], whole[variable], rtol=0, atol=1e-8)
