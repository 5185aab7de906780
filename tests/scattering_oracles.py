"""S-matrices and amplitudes by transfer matrices, mode matching and partial waves."""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy import linalg, special
from scipy.integrate import solve_ivp


def check_matrix(found, right, doubt=1e-11):
    """Within its estimate and its tolerance, and NaN at the same places."""
    s = found.tbc.s.values
    assert np.array_equal(np.isnan(s), np.isnan(right))
    errors = np.nan_to_num(abs(s - right)).max(axis=(1, 2))
    assert (errors <= found.error_estimate.values + doubt).all()
    assert found.error_estimate.max() <= found.tolerance


def from_transfer(transfer, energy, heights, masses):
    """S, from the matrix that takes (u, u′/m) across the box. The pairs are for its two ends."""
    k = np.sqrt((energy - np.array(heights) + 0j) * masses)
    left, right = rates = 1j * k / masses
    outgoing = np.c_[transfer @ [1, -left], [-1, -right]]
    s = -np.linalg.solve(outgoing, np.c_[transfer @ [1, left], [-1, right]])
    roots = np.sqrt(np.where(energy > np.real(heights), rates.imag, np.nan))
    return roots[:, None] * s * (1 / roots)


def layers(energy, edges, heights, masses=1):
    """The edges include the box's ends."""
    transfer, masses = np.eye(2), masses * np.ones(len(heights))
    for width, height, mass in zip(np.diff(edges), heights, masses, strict=True):
        transfer = linalg.expm(width * np.array([[0, mass], [height - energy, 0]])) @ transfer
    return from_transfer(transfer, energy, np.take(heights, [0, -1]), masses[[0, -1]])


def integrated(start, edges, slopes):
    """The solution of y′ = slopes(x, y) at the last edge. It may jump at the others."""
    for low, high in pairwise(edges):

        def inside(x, y, low=low, high=high):
            return slopes(np.clip(x, low + 1e-13, high - 1e-13), y)

        start = solve_ivp(
            inside, (low, high), start, "DOP853", rtol=1e-13, atol=1e-30, first_step=1e-6
        ).y[:, -1]
    return start


def along_a_line(energy, edges, potential, mass):
    def slopes(x, y):
        return np.r_[mass(x) * y[2:], (potential(x) - energy) * y[:2]]

    transfer = integrated(np.eye(2).ravel() + 0j, edges, slopes).reshape(2, 2)
    ends = edges[0], edges[-1]
    return from_transfer(transfer, energy, [*map(potential, ends)], np.array([*map(mass, ends)]))


def partial_wave(energy, edges, potential, order, dimensions, mass=lambda r: 1):
    """e^{2iδ}. The potential is level beyond the last edge, and the first is a hard core or 0."""
    power, end = dimensions - 1, edges[-1]
    barrier = order * (order + power - 1)

    def slopes(r, y):
        own = barrier / r**2 / mass(r) + potential(r) - energy
        return [mass(r) * y[1], own * y[0] - power * y[1] / r]

    near = edges[0] or 1e-7
    start = [0j, 1] if edges[0] else [near + 0j, order / mass(near)]
    value, flux = integrated(start, [near, *edges[1:]], slopes)
    k, nu = np.sqrt((energy - potential(end).real) * mass(end)), order + (power - 1) / 2
    ratio = mass(end) * flux / value + (power - 1) / 2 / end
    outgoing = k * special.h1vp(nu, k * end) - ratio * special.hankel1(nu, k * end)
    return -(k * special.h2vp(nu, k * end) - ratio * special.hankel2(nu, k * end)) / outgoing


def round_amplitude(energy, angles, edges, potential, mass=lambda r: 1):
    """f at angles in degrees, and the cross sections of scattering and of absorption."""
    k = np.sqrt((energy - potential(edges[-1]).real) * mass(edges[-1]))
    orders = np.arange(round(k * edges[-1]) + 10)
    s = np.array([partial_wave(energy, edges, potential, m, 2, mass) for m in orders])
    counts = np.where(orders, 2, 1)
    f = np.cos(np.outer(np.radians(angles), orders)) @ (counts * (s - 1)) / np.sqrt(2j * np.pi * k)
    return f, counts @ abs(s - 1) ** 2 / k, counts @ (1 - abs(s) ** 2) / k


def mirrored(even, odd, k, reach):
    """S from the reflections of a wire's even and odd fields, at `reach` from its ends."""
    roots = np.sqrt(np.where(k.imag == 0, k.real, np.nan))
    turns = np.exp(1j * k.real * reach)
    r, t = (
        np.outer(roots * turns, turns * (1 / roots)) * (even + sign * odd) / 2 for sign in (1, -1)
    )
    return np.block([[r, t], [t, r]])


def impedances(k):
    """The value over the outward flux, on the faces of a section of length 1: even and odd."""
    tangents = np.tanh(-0.5j * k)
    return 1 / (-1j * k * tangents), tangents / (-1j * k)


@cache
def opening(width, count=40_000):
    """A strip's transverse wavenumbers, and its modes' integrals with the fields on 0 < y < 1.

    Those have the corner's singularity r^{2/3}, as Gegenbauer's polynomials with their weight.
    """
    q = np.pi * np.arange(1, width * count + 1) / width
    return q, (2 / width) ** 0.5 * special.jv(np.arange(1, 40, 2)[:, None] + 7 / 6, q) / q ** (
        7 / 6
    )


def stub(energy, channels):
    """The strip 0 < y < 1 on ±1, with a unit square on its side. The sums err by n^{−4/3}."""
    (outer, lead), (inner, middle), halves = opening(1), opening(2), []
    k, q = (np.sqrt(energy - x**2 + 0j) for x in (outer, inner))
    for own in impedances(q):
        whole, half = (
            lead[:, :n] * (1j * k[:n]) @ lead[:, :n].T
            - (middle / own)[:, : 2 * n] @ middle[:, : 2 * n].T
            for n in (len(k), len(k) // 2)
        )
        matrix, sources = whole + (whole - half) / (2 ** (4 / 3) - 1), lead[:, :channels]
        values = sources.T @ np.linalg.solve(matrix, 2j * k[:channels] * sources)
        halves.append(values - np.eye(channels))
    return mirrored(*halves, k[:channels], 0.5)


def barrier_in_a_wire(energy, channels, barrier, mass=np.ones_like, count=120):
    """V = barrier(y) on |x| < 1/2, in the strip 0 < y < 1 on ±1, by sines across it."""
    y, weights = special.roots_sh_legendre(4 * count)
    q = np.pi * np.arange(1, count + 1)
    sines, slopes = 2**0.5 * np.sin(np.outer(q, y)), 2**0.5 * q[:, None] * np.cos(np.outer(q, y))
    inertia = sines * (weights / mass(y)) @ sines.T
    free = slopes * (weights / mass(y)) @ slopes.T - energy * np.eye(count)
    own, lead = linalg.eigh(free, inertia)
    lead *= np.sign(q @ lead)
    others, middle = linalg.eigh(free + sines * (weights * barrier(y)) @ sines.T, inertia)
    k, overlaps, halves = np.sqrt(-own + 0j), lead.T @ inertia @ middle, []
    for each in impedances(np.sqrt(-others + 0j)):
        response, one = overlaps * each @ overlaps.T * (1j * k), np.eye(count)
        halves.append(np.linalg.solve(response - one, response + one)[:channels, :channels])
    return mirrored(*halves, k[:channels], 0.5)
