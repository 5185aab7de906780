"""The paper's exact solutions, from its formulas and tables."""

import math

import numpy as np
from scipy.special import eval_hermite

SHAPES = [(1 / 2.5, 1 / 2.4), (1 / 2.3, 1 / 2.2), (1 / 2.7, 1 / 2.6), (1 / 2.2, 1 / 2.5)]
ORDERS = [(1, 2), (2, 1), (2, 1), (1, 2)]


def chirped(x, t, a, b):
    z = 1 + 4j * (a + 1j * b) * t
    return np.exp(-(a + 1j * b) / z * x**2) / np.sqrt(z)


def hermite(x, t, a, m):
    width, mu, theta = np.hypot(1, 4 * a * t), 1 / (1 / a + 4j * t), np.arctan(4 * a * t)
    gamma = np.sqrt(2**m * math.factorial(m) * np.sqrt(np.pi / (2 * a)))
    polynomial = eval_hermite(m, np.sqrt(2 * a) * x / width)
    return polynomial / gamma * np.sqrt(mu / a) * np.exp(-mu * x**2 - 1j * m * theta)


def exact(profile, speed, x1, x2, t):
    total = 0
    for j, (shape, orders) in enumerate(zip(SHAPES, ORDERS, strict=True)):
        angle = j * np.pi / 2 + (np.pi / 4 if profile.endswith("B") else 0)
        velocity = speed * np.cos(angle), speed * np.sin(angle)
        factors = []
        for x, a, m, c in zip((x1, x2), shape, orders, velocity, strict=True):
            moved = x - c * t
            envelope = chirped(moved, t, a, 0.5) if profile[0] == "C" else hermite(moved, t, a, m)
            factors.append(envelope * np.exp(0.5j * c * x - 0.25j * c * c * t))
        total = total + np.outer(2 * factors[0], factors[1])
    return total
