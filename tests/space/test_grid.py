import numpy as np
import pytest
from scipy.linalg import eigh

from schrodinger_tbc.compiled.arrays import split
from schrodinger_tbc.space.grid import Axis, Grid
from schrodinger_tbc.space.norms import squared_norms
from tests.literal import lobatto
from tests.support import random_field, random_rectangle


@pytest.mark.parametrize("count", [4, 5, 16, 33])
def test_points_weights_and_eigenvalues_are_those_of_the_lobatto_basis(count):
    axis, literal = Axis((-2, 5), count, 1), lobatto.Axis((-2, 5), count)
    np.testing.assert_allclose(axis.points, literal.points, atol=1e-13)
    np.testing.assert_allclose(axis.weights, literal.weights, rtol=1e-11)
    expected = eigh(literal.stiffness.toarray(), literal.mass.toarray(), eigvals_only=True)
    found = np.sort(np.concatenate([modes.stiffness for modes in axis.modes]))
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-10)


def test_the_literal_mass_matrix_is_the_quadrature_of_its_basis():
    y, weights = np.polynomial.legendre.leggauss(20)
    values = lobatto.basis(12, y)
    np.testing.assert_allclose(values.T * weights @ values, lobatto.mass(12), atol=1e-14)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("multiple", [1, 8])
def test_the_transform_is_invertible_and_keeps_the_exact_norm(seed, multiple):
    rng = np.random.default_rng(seed)
    domain, points = random_rectangle(rng)
    grid, values = Grid(domain, points, multiple), random_field(rng, points)
    blocks = grid.to_modes(values)
    np.testing.assert_allclose(grid.to_points(blocks), values, atol=1e-12)
    a, b = map(lobatto.Axis, domain, points)
    u = np.linalg.solve(a.values, np.linalg.solve(b.values, values.T).T)
    assert sum(np.vdot(x, x) for x in blocks) == pytest.approx(np.vdot(u, a.mass @ u @ b.mass))


@pytest.mark.parametrize("terms", [0, 4, 12])
def test_norms_against_separable_terms(terms):
    rng = np.random.default_rng(terms)
    u, left, right = (random_field(rng, shape) for shape in [(8, 16), (terms, 8), (terms, 16)])
    expected = np.linalg.norm(u) ** 2, np.linalg.norm(u - left.T @ right) ** 2
    assert squared_norms(split(u), split(left), split(right)) == pytest.approx(expected)
