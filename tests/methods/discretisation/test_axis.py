"""The approximant, and the matrix of one axis."""

import numpy as np
import pytest

from schrodinger_tbc.methods.boundary.approximant import OMEGA, Approximant
from schrodinger_tbc.methods.boundary.band import Band
from schrodinger_tbc.methods.discretisation.axis import TransparentAxis
from schrodinger_tbc.methods.discretisation.generator import apply
from schrodinger_tbc.space.line import Lobatto
from tests.support import random_field


def value(approximant, z):
    return approximant.constant - (approximant.residues / np.add.outer(z, approximant.poles)).sum(
        -1
    )


def random_nodes(rng):
    return 10 ** rng.uniform(-1.5, 1.5, 2 * rng.integers(1, 12) + 1)


def random_axis(rng):
    line = Lobatto((-rng.uniform(1, 9), 2), int(rng.integers(4, 40)), rng.choice([None, 5, 20]))
    ends = [("open", "open"), ("wall", "open")][rng.integers(2)]
    return TransparentAxis(line, ends, Approximant.through(random_nodes(rng)))


def test_equal_nodes_give_pades_approximant():
    found, pade = Approximant.through(np.full(25, 3.0)), Approximant.pade(12, 9.0)
    np.testing.assert_allclose([found.poles, found.residues], [pade.poles, pade.residues], 1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_the_reflection_is_a_product_over_the_nodes(seed):
    nodes = random_nodes(np.random.default_rng(seed))
    approximant, k = Approximant.through(nodes), np.geomspace(0.01, 100, 30)
    s, r = k / OMEGA, value(approximant, -1j * k**2)
    np.testing.assert_allclose(value(approximant, nodes**2), nodes, rtol=1e-9)
    factors = Band(k, k, np.inf).squared_factors(nodes)
    np.testing.assert_allclose(abs((r - s) / (r + s)), factors.prod(axis=0) ** 0.5, atol=1e-9)


@pytest.mark.parametrize("seed", range(30))
def test_no_mode_grows_and_each_step_of_the_proof_holds(seed):
    rng = np.random.default_rng(seed)
    axis = random_axis(rng)
    approximant, generator = axis.approximant, axis.free_generator()
    generator[axis.walls] = generator[:, axis.walls] = 0
    at_zero = approximant.constant - (approximant.residues / approximant.poles).sum()
    assert at_zero == pytest.approx(1 / (1 / approximant.nodes).sum(), rel=1e-6)
    s = 10 ** rng.uniform(-3, 3, 50) * np.exp(1j * rng.uniform(-1.57, 1.57, 50))
    assert (abs(np.angle(value(approximant, s)) / np.angle(s) - 0.5) < 0.5).all()

    rates, modes = np.linalg.eig(generator)
    assert rates.real.max() < 1e-13 * abs(rates).max()
    u, traces = modes[axis.nodes], axis.probes[:, 0] @ modes
    terms = [
        rates / OMEGA * (abs(u) ** 2).sum(axis=0),
        OMEGA * np.vecdot(u.T, (axis.line.stiffness @ u).T),
        value(approximant, rates) * (abs(traces) ** 2).sum(axis=0),
    ]
    inner = (abs(u) ** 2).sum(axis=0) > 1e-3
    inner &= rates != 0  # A wall's node is cut loose.
    assert (abs(sum(terms)) < 1e-5 * sum(map(abs, terms)))[inner].all()


@pytest.mark.parametrize("seed", range(6))
def test_dyadic_exponentials_reach_any_time(seed):
    rng = np.random.default_rng(seed)
    axis = random_axis(rng)
    columns, units, generator = (
        random_field(rng, (axis.size, 3)),
        rng.uniform(0, 40),
        axis.generator(),
    )
    found = generator.dyadic(0.01).advance(columns, units)
    np.testing.assert_allclose(
        found, apply(generator.exponential(0.01 * units), columns), atol=1e-9
    )
