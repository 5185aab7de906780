"""The codes that people write for tapers and lasers. They share nothing with the package.

With fine settings they are oracles, and with the coarsest that will do they are rivals.
"""

import math
from functools import reduce

import numpy as np
from scipy import fft, interpolate, linalg, signal, sparse
from scipy.sparse.linalg import eigsh

from tests.oracles import LargeBox


def covered(x, spacing, intervals):
    """The share of each cell that lies in some disjoint intervals."""
    return sum(
        ((x + spacing / 2).clip(low, high) - (x - spacing / 2).clip(low, high)) / spacing
        for low, high in intervals
    )


def covered_ring(r, spacing, radius):
    """The share of each ring that lies within a radius."""
    inner, outer = r - spacing / 2, r + spacing / 2
    return ((np.minimum(outer, radius) ** 2 - inner**2) / (outer**2 - inner**2)).clip(min=0)


class Differences:
    """Crank–Nicolson on a line or along a radius, with a matched layer beyond ±`half`."""

    def __init__(self, half, spacing, layer, is_round=False, stretch=4.0):
        count, self.spacing = round((half + layer) / spacing), spacing
        faces = spacing * np.arange(0 if is_round else -count, count + 1)
        self.x = (faces[1:] + faces[:-1]) / 2

        def turned(x):
            depth = (abs(x) - half).clip(min=0) / layer
            factor = stretch * np.exp(0.9j)
            return x + np.sign(x) * factor * layer * depth**3 / 3, 1 + factor * depth**2

        (r, slope), (face_r, face_slope) = turned(self.x), turned(faces)
        self.volumes = slope * (r if is_round else 1)
        couplings = (face_r if is_round else 1) / face_slope / spacing**2
        self.diagonal = (couplings[1:] + couplings[:-1]) / self.volumes
        self.beside = -couplings[1:-1] / np.sqrt(self.volumes[1:]) / np.sqrt(self.volumes[:-1])
        self.inside = abs(self.x) < half

    def ground_state(self, potential):
        """Its energy, and its values times the roots of the volumes."""
        (first, last), state = np.flatnonzero(self.inside)[[0, -1]], np.zeros(len(self.x), complex)
        parts = (self.diagonal + potential)[first : last + 1].real, self.beside[first:last].real
        (energy,), found = linalg.eigh_tridiagonal(*parts, select="i", select_range=(0, 0))
        state[first : last + 1] = found[:, 0] * np.sign(found.sum()) / self.spacing**0.5
        return energy, state

    def frames(self, potential, times, step, start=None):
        """The fields at some times, from the ground state or a `start`. V is a function of t.

        The phase of the ground state's energy is turned exactly, as a good reference index does.
        """
        (energy, u), now = self.ground_state(potential(0.0)), 0.0
        u = u if start is None else start(self.x) * np.sqrt(self.volumes)
        for time in times:
            steps = math.ceil((time - now) / step * (1 - 1e-9))
            dt = (time - now) / max(steps, 1)
            fixed, beside = 1 + 0.5j * dt * (self.diagonal - energy), 0.5j * dt * self.beside
            for t in now + dt * (np.arange(steps) + 0.5):
                u = (
                    2 * linalg.lapack.zgtsv(beside, fixed + 0.5j * dt * potential(t), beside, u)[3]
                    - u
                )
            now = time
            yield u * np.exp(-1j * energy * time) / np.sqrt(self.volumes)

    def at(self, u, x):
        return interpolate.CubicSpline(self.x, u)(x)


class SplitSteps(LargeBox):
    """Strang's split-step Fourier method, with an absorbing potential beyond ±`halves`."""

    def __init__(self, halves, layer, counts, strength):
        super().__init__([half + layer for half in halves], counts)
        depths = (
            (abs(x) - half).clip(min=0) / layer for x, half in zip(self.mesh, halves, strict=True)
        )
        self.absorber = strength * sum(depth**3 for depth in depths)
        self.cell = np.prod([x[1] - x[0] for x in self.axes])

    def ground_state(self, potential):
        """By Lanczos's method, with the norm 1."""
        shape = potential.shape

        def product(u):
            u = u.reshape(shape)
            return (fft.ifftn(self.kinetic * fft.fftn(u)).real + potential * u).ravel()

        operator = sparse.linalg.LinearOperator((potential.size,) * 2, product, dtype=float)
        guess = np.exp(-reduce(np.hypot, self.mesh, 0)).ravel()
        state = eigsh(operator, 1, which="SA", v0=guess, tol=1e-9)[1].reshape(shape)
        return state * np.sign(state.sum()) / self.cell**0.5

    def with_potential(self, u, potential, t_max, steps):
        """The last field, for a V that is a function of t."""
        dt = t_max / steps
        drift, damping = np.exp(-1j * dt * self.kinetic), np.exp(-dt * self.absorber)
        half, spectrum = np.exp(-0.5j * dt * self.kinetic), fft.fftn(u)
        for step in range(steps):
            spectrum *= drift if step else half
            u = fft.ifftn(spectrum, overwrite_x=True)
            where, values = potential((step + 0.5) * dt)
            u *= damping
            u[where] *= np.exp(-1j * dt * values)
            spectrum = fft.fftn(u, overwrite_x=True)
        return fft.ifftn(spectrum * half)

    def with_force(self, u, potential, force, t_max, steps):
        """The last field, for a static V and a force along the first axis in the length gauge."""
        dt, x = t_max / steps, self.mesh[0]
        drift, kick = (
            np.exp(-1j * dt * self.kinetic),
            np.exp(-dt * (1j * potential + self.absorber)),
        )
        half, spectrum = np.exp(-0.5j * dt * self.kinetic), fft.fftn(u)
        for step, f in enumerate(force((np.arange(steps) + 0.5) * dt)):
            spectrum *= drift if step else half
            u = fft.ifftn(spectrum, overwrite_x=True)
            u *= kick
            if f:
                u *= np.exp(1j * dt * f * x)
            spectrum = fft.fftn(u, overwrite_x=True)
        return fft.ifftn(spectrum * half)


def photoelectron_spectrum(box, u, energies):
    """A field's density in E = k² among Numerov's scattering states of −2/√(x² + 2)."""
    finer = 8
    values, middle = signal.resample(u, finer * len(u)), finer * len(u) // 2
    h = (box.axes[0][1] - box.axes[0][0]) / finer
    squares = energies + 2 / np.sqrt((h * np.arange(middle)[:, None]) ** 2 + 2)
    f, density = 1 + h**2 * squares / 12, 0
    for parity in (1, -1):
        y = np.zeros_like(f)
        y[:2] = [1 + 0 * f[0], (6 - 5 * f[0]) / f[1]] if parity > 0 else [[0], [h]]
        for j in range(1, middle - 1):
            y[j + 1] = ((12 - 10 * f[j]) * y[j] - f[j - 1] * y[j - 1]) / f[j + 1]
        k, slope = np.sqrt(squares[-3]), np.array([1, -8, 0, 8, -1]) @ y[-5:] / (12 * h)
        folded = values[middle:] + parity * values[middle:0:-1]
        folded[0] /= 2
        density += abs(h * folded @ y) ** 2 / (2 * np.pi * (k * y[-3] ** 2 + slope**2 / k))
    return density


def hydrogen_survival(force, t_max, steps, waves, density, radius):
    """The share that stays in 1s, by partial waves in the length gauge and atomic units.

    Each radial wave takes Crank–Nicolson steps, and the force acts at Gauss's angles.
    """
    r, dt = np.arange(1, round(radius * density)) / density, t_max / steps
    degrees = np.arange(waves)
    own = density**2 - 1 / r + (degrees * (degrees + 1) / 2)[:, None] / r**2
    beside = np.full(own.shape, -(density**2) / 2)
    beside[:, -1] = 0
    (energy,), ground = linalg.eigh_tridiagonal(own[0], beside[0, :-1], False, "i", (0, 0))
    absorber = (2 * r / radius - 1).clip(min=0) ** 3
    diagonal = 1 + 0.5j * dt * (own - energy - 1j * absorber).ravel()
    factors = linalg.lapack.zgttrf(off := 0.5j * dt * beside.ravel()[:-1], diagonal, off)[:5]
    couplings = degrees[1:] / np.sqrt(4 * degrees[1:] ** 2 - 1)
    cosines, turn = linalg.eigh_tridiagonal(np.zeros(waves), couplings)
    u = np.outer(degrees == 0, ground) + 0j
    for f in force(dt * np.arange(steps)):
        u = (turn.T @ u.view(float)).view(complex) * np.exp(1j * dt * f * np.outer(cosines, r))
        u = (turn @ u.view(float)).view(complex)
        u = 2 * linalg.lapack.zgttrs(*factors, u.ravel())[0].reshape(u.shape) - u
    return abs(u[0] @ ground[:, 0]) ** 2
