"""One axis in the Lobatto basis: two hat functions, then integrated Legendre polynomials."""

import numpy as np
from scipy import sparse
from scipy.special import eval_legendre, roots_jacobi


def basis(count, y):
    bubbles = [
        (eval_legendre(k, y) - eval_legendre(k - 2, y)) / np.sqrt(2 * (2 * k - 1))
        for k in range(2, count)
    ]
    return np.array([(1 - y) / 2, (1 + y) / 2, *bubbles]).T


def mass(count):
    upper = np.zeros((count, count))
    upper[0, 1] = 1 / 3
    upper[:2, 2] = -1 / np.sqrt(6)
    upper[:2, 3] = np.array([1, -1]) / np.sqrt(90)
    for k in range(2, count - 2):
        upper[k, k + 2] = -1 / ((2 * k + 1) * np.sqrt((2 * k - 1) * (2 * k + 3)))
    diagonal = [2 / 3, 2 / 3] + [2 / ((2 * k + 1) * (2 * k - 3)) for k in range(2, count)]
    return upper + upper.T + np.diag(diagonal)


def stiffness(count):
    matrix = np.eye(count)
    matrix[:2, :2] = [[0.5, -0.5], [-0.5, 0.5]]
    return matrix


class Axis:
    def __init__(self, interval, count):
        half = (interval[1] - interval[0]) / 2
        y = np.r_[-1, roots_jacobi(count - 2, 1, 1)[0], 1]
        self.count = count
        self.points = interval[0] + half * (y + 1)
        self.weights = 2 * half / (count * (count - 1) * eval_legendre(count - 1, y) ** 2)
        self.values = basis(count, y)
        self.mass = sparse.csr_array(half * mass(count))
        self.stiffness = sparse.csr_array(stiffness(count) / half)
        self.ends = sparse.csr_array(np.eye(2, count))
        self.boundary = self.ends.T @ self.ends
