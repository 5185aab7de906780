"""The kernel that evaluates the packets of an exact solution along one axis."""

import cmath
import math

import numpy as np

from schrodinger_tbc.compiled.arrays import RealMatrix, RealVector, SplitStack
from schrodinger_tbc.compiled.jit import inline, kernel

TAYLOR = tuple(1 / math.factorial(k) for k in range(10, -1, -1))


@inline
def decaying_exp(real: float, phase: float) -> complex:
    """exp(real + i phase) for real ≤ 0, as a series squared 7 times. libm's is not vectorised."""
    phase -= math.tau * np.rint(phase * (1 / math.tau))
    z, value = complex(real / 128, phase / 128), 0j
    for coefficient in TAYLOR:
        value = value * z + coefficient
    for _ in range(7):
        value *= value
    return 0j if real < -128 else value


@kernel
def packet_factors(parameters: RealMatrix, x: RealVector, t: RealVector) -> SplitStack:
    """z^{−1/2} exp(−(a + ib) y²/z + ic(x − x₀)/2 − ic²t/4) · h_m(√(2a) y/|z|) e^{−im arg z}.

    Here y = x − x₀ − ct, z = 1 + 4i(a + ib)t and h_m = H_m/√(2^m m!).
    """
    factors = np.empty((len(t), len(parameters), 2, len(x)))
    hermite, lower = np.empty(len(x)), np.empty(len(x))
    for level in range(len(t)):
        for p in range(len(parameters)):
            weight, centre, c, a, b, order = parameters[p]
            z = 1 + 4j * complex(a, b) * t[level]
            position, stretch = centre + c * t[level], math.sqrt(2 * a) / abs(z)
            q = -complex(a, b) / z
            turn = c * c * t[level] / 4 - (order + 0.5) * cmath.phase(z)
            factor = factors[level, p]
            for j in range(len(x)):
                y = x[j] - position
                value = decaying_exp(q.real * y * y, (q.imag * y + c / 2) * y + turn)
                factor[0, j], factor[1, j] = value.real, value.imag
            hermite[:], lower[:] = weight / math.sqrt(abs(z)), 0.0
            for m in range(1, int(order) + 1):
                up, down = stretch * math.sqrt(2 / m), math.sqrt((m - 1) / m)
                for j in range(len(x)):
                    higher = up * (x[j] - position) * hermite[j] - down * lower[j]
                    hermite[j], lower[j] = higher, hermite[j]
            for part in range(2):
                for j in range(len(x)):
                    factor[part, j] *= hermite[j]
    return factors
