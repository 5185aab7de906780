"""Eigenvalues from matching conditions and from plain dense matrices, with none of our numerics."""

import numpy as np
from scipy import optimize, special


def eigenvalues(found):
    return found.eigenvalue_real.values + 1j * found.eigenvalue_imag.values


def sign_changes(function, low, high, count=4000):
    """The roots between two ends, with samples that crowd at both."""
    x = low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count)[1:-1]) ** 2
    signs = np.sign([function(each) for each in x])
    changes = np.flatnonzero(signs[1:] != signs[:-1])
    return [optimize.brentq(function, x[j], x[j + 1], xtol=1e-300, rtol=1e-15) for j in changes]


def check_eigenvalues(found, right, doubt=1e-13):
    """They are within their estimates, and those are within the tolerance."""
    assert len(found["mode"]) == len(right)
    assert (abs(eigenvalues(found) - right) <= found.eigenvalue_error + doubt).all()
    assert (found.error_estimate <= found.tolerance).all()


def fibre_eigenvalues(radius, depth, m, masses=(1, 1)):
    """Of a round well, with the masses inside and outside it. They rise."""

    def mismatch(logarithm):
        binding = np.exp(logarithm)
        inner, outer = np.sqrt(np.multiply(masses, [depth - binding, binding]))
        decay = outer * special.kvp(m, outer * radius) / special.kv(m, outer * radius)
        slope = inner * special.jvp(m, inner * radius)
        return slope / masses[0] - decay * special.jv(m, inner * radius) / masses[1]

    return -np.exp(sign_changes(mismatch, -20, np.log(depth), 400))[::-1]


def layer_mismatch(energy, edges, heights, masses=1):
    """It vanishes if a wave that leaves on the left also leaves on the right."""
    masses = masses * np.ones(len(heights))

    def outgoing(side):
        return np.sqrt((energy - heights[side]) / masses[side] * -1j + 0j) * np.exp(0.25j * np.pi)

    u, flux = 1, -1j * outgoing(0)
    for width, height, mass in zip(np.diff(edges), heights[1:-1], masses[1:-1], strict=True):
        q = np.sqrt(mass * (energy - height) + 0j)
        cosine, sine = np.cos(q * width), width * np.sinc(q * width / np.pi)
        u, flux = cosine * u + mass * sine * flux, cosine * flux - q**2 / mass * sine * u
    return flux - 1j * outgoing(-1) * u


def layer_bound_states(edges, heights):
    top = min(heights[0], heights[-1])
    return sign_changes(lambda e: layer_mismatch(e, edges, heights).real, min(heights), top)


def layer_resonance(edges, heights, guess, masses=1):
    return optimize.newton(layer_mismatch, complex(guess), args=(edges, heights, masses), tol=1e-13)


def disc_bound_states(depth, radius=1.0):
    """Of a round well, in rising order and each as often as it occurs."""
    found = []
    for order in range(int(depth**0.5 * radius) + 2):

        def mismatch(energy, m=order):
            q, kappa = radius * (energy + depth) ** 0.5, radius * (-energy) ** 0.5
            decay = kappa * special.kve(m + 1, kappa) / special.kve(m, kappa)
            return q * special.jv(m + 1, q) - decay * special.jv(m, q)

        found += sign_changes(mismatch, -depth, 0, 600) * (2 if order else 1)
    return np.sort(found)


def radial_eigenvalues(potential, dimensions, order, reach, turn=0.0, count=300):
    """By Chebyshev's collocation on a diameter, which is rotated to uncover resonances."""
    count += 1 - count % 2
    x = np.cos(np.pi * np.arange(count + 1) / count)
    signs = (-1.0) ** np.arange(count + 1) * np.r_[2, np.ones(count - 1), 2]
    first = np.outer(signs, 1 / signs) / (x[:, None] - x + np.eye(count + 1))
    scale = reach * np.exp(1j * turn)
    first, r = (first - np.diag(first.sum(axis=1))) / scale, scale * x
    whole = -first @ first - (dimensions - 1) / r[:, None] * first
    whole += np.diag(order * (order + dimensions - 2) / r**2 + potential(r))
    half = slice(1, (count + 1) // 2)
    return np.sort(np.linalg.eigvals((whole + (-1) ** order * whole[:, ::-1])[half, half]))
