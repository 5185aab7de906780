"""Arnoldi's method on the resolvent (σ − L)⁻¹, and the small system that it makes of y′ = Ly.

With its basis Q and its Hessenberg matrix H, y(t) ≈ Q c(t), where c′ = (σ − H⁻¹) c.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import schur, solve_triangular

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.discretisation.generator import Generator
from schrodinger_tbc.methods.propagators.exact import ExactState, Factors
from schrodinger_tbc.methods.propagators.sparse_system import SparseSystem
from schrodinger_tbc.space.tensor import norm

EXHAUSTED = 1e-13
"""A new vector that keeps less of its norm than this is rounding, so the basis holds everything."""
STIFF = 1e5
"""Times the spread of energies, a rate that no wave of the field has."""
STEPS_IN_OCTAVE = 8
"""Two small systems are compared at so many times in each doubling of the time."""
RATE_ROUNDING = 32 * np.finfo(float).eps
"""The relative error of a projected rate. A stiff one is damped by that, so that it cannot grow."""


class Arnoldi:
    def __init__(self, resolvent: Callable[[Complex], Complex], start: Complex, most: int) -> None:
        self.resolvent, self.size, self.count = resolvent, norm(start), 0
        self.basis = np.empty((most + 1, len(start)), start.dtype)
        """A row for each vector. Memory that is not yet written to costs nothing."""
        self.hessenberg = np.zeros((most + 1, most), start.dtype)
        self.basis[0], self.is_exhausted = start / (self.size or 1), False

    def extend(self, count: int) -> None:
        """To so many vectors, unless fewer span an invariant subspace."""
        while self.count < count and not self.is_exhausted:
            known = self.count + 1
            vector, column = self.resolvent(self.basis[self.count]), self.hessenberg[:, self.count]
            whole = norm(vector)
            # L is nearly skew, so the last two vectors hold most of it and one whole pass will do.
            before = remove(self.basis[:known][-2:], vector, column[:known][-2:])
            while (left := remove(self.basis[:known], vector, column[:known])) < before / 2:
                before = left
            self.count, self.is_exhausted = known, left <= EXHAUSTED * whole
            column[known], self.basis[known] = left, vector / (left or 1)


def remove(rows: Complex, vector: Complex, coefficients: Complex) -> float:
    """A pass of Gram and Schmidt, in place. It returns the norm that is left."""
    found = (rows @ vector.conj()).conj()
    vector -= found @ rows
    coefficients += found
    return norm(vector)


class SmallSystem(ExactState):
    """On all the vectors that the basis has so far. Its unit of time is the `duration`."""

    def __init__(
        self, system: SparseSystem, arnoldi: Arnoldi, shift: complex, duration: float
    ) -> None:
        self.system, self.unit, count = system, duration, arnoldi.count
        self.basis = arnoldi.basis[:count]
        self.shift, self.hessenberg = shift, arnoldi.hessenberg[:count, :count]
        matrix, self.rotation = small_generator(self.hessenberg, shift, duration)
        generator = Generator(matrix, mirrored=False)
        self.exponentials = [generator.dyadic(duration)]
        self.start = [arnoldi.size * self.rotation[:1].T.conj()]
        self.fastest = max(generator.norm, 1 / duration)

    def history(self, octaves: int) -> Complex:
        """On (time, vector), c at the `history_times`. Too small a basis may overflow."""
        (exponentials,), finest = self.exponentials, -octaves - int(math.log2(STEPS_IN_OCTAVE))
        columns = self.start
        with np.errstate(all="ignore"):
            for k in range(finest, -octaves):
                columns = [np.hstack([*columns, *self.step(columns, k)])]
            (latest,), found = self.step(columns, -octaves), []
            for k in range(-octaves, 0):
                # The even times of this octave and of those before it, one octave on.
                found.append(latest)
                earlier = np.hstack([columns[0][:, ::2], latest[:, ::2]])
                columns, latest = [earlier], exponentials.step(earlier, k + 1)
            return (self.rotation @ np.hstack([*found, latest[:, :1]])).T

    def at(self, t: float) -> Complex:
        """c(t)."""
        return self.rotation @ self.advanced(self.start, self.in_units(t))[0][:, 0]

    def transform(self, t: float, energies: NDArray) -> Complex:
        """∫ c e^{iEt} dt up to a time, on (vector, energy)."""
        (exponentials,), (start,) = self.exponentials, self.start
        return self.rotation @ exponentials.transform(start, self.in_units(t), energies)

    def traces(self, sides: Iterable[int]) -> Complex:
        """Those of each vector of the basis, on (trace, vector)."""
        probes = self.system.probes
        return np.vstack([probed(probe, self.basis) for side in sides for probe in probes[side]])

    def energy(self, c: Complex) -> float:
        """A state's mean energy. It is taken by the resolvent, where stiff modes count little."""
        mean = complex(np.vdot(c, self.hessenberg @ c)) / (norm(c) ** 2 or 1)
        return (1 / mean - self.shift).imag if mean else -self.shift.imag

    @cached_property
    def outside(self) -> Complex:
        """The Gram matrix of the basis on the pseudo-points."""
        pseudo = self.basis[:, ~self.system.is_node]
        return pseudo.conj() @ pseudo.T

    @cached_property
    def loss_forms(self) -> Complex:
        """For each side and then for the absorption, M such that the rate of loss is Re c*Mc."""
        columns, rates = self.basis.T, self.system.absorption
        forms = [
            2 * OMEGA * probed(t, self.basis).conj().T @ probed(f, self.basis)
            for t, f in self.system.probes
        ]
        lossy = columns[rates != 0]
        return np.array([*forms, lossy.conj().T @ (rates[rates != 0, None] * lossy)])

    def squared_norms(self, c: Complex) -> Real:
        """In the box, for c on (time, vector)."""
        return np.vecdot(c, c - c @ self.outside.T).real

    def energies(self, batch: Factors) -> Real:
        return self.squared_norms(batch[0][..., 0] @ self.rotation.T)

    def loss_rates(self, batch: Factors) -> Real:
        c = batch[0][..., 0] @ self.rotation.T
        return np.vecdot(c, c @ self.loss_forms.swapaxes(1, 2)).real.T


def small_generator(
    hessenberg: Complex, shift: complex, duration: float
) -> tuple[Complex, Complex]:
    """σ − H⁻¹, and the unitary matrix whose columns are the basis that it is given in.

    A high wall's mode is so stiff that its rounding would swamp the others, and might grow. In
    Schur's basis each rate is a diagonal entry of its own, so that one can be kept from growing.
    """
    identity = np.eye(len(hessenberg), dtype=complex)
    with suppress(np.linalg.LinAlgError):
        matrix = shift * identity - np.linalg.inv(hessenberg)
        if np.linalg.norm(matrix, 1) < STIFF * max(shift.real, 1 / duration):
            return matrix, identity
    triangle, rotation = schur(hessenberg, "complex")
    rates = shift - 1 / np.where(np.diag(triangle), np.diag(triangle), RATE_ROUNDING / shift)
    is_stiff = abs(rates - shift) > STIFF * shift.real
    rates.real[is_stiff] = -abs(rates.real[is_stiff]) - RATE_ROUNDING * abs(rates[is_stiff])
    np.fill_diagonal(triangle, 1 / (shift - rates))
    return shift * identity - solve_triangular(triangle, identity), rotation


def probed(probe: Matrix, basis: Complex) -> Complex:
    """On (point, vector). Only the few entries that the probe reads are copied."""
    used = np.unique(probe.indices)
    return probe[:, used] @ basis[:, used].T


def history_times(octaves: int) -> Real:
    """Over the duration: evenly spaced in each of so many octaves, and then the end."""
    within = 1 + np.arange(STEPS_IN_OCTAVE) / STEPS_IN_OCTAVE
    return np.r_[np.outer(2.0 ** np.arange(-octaves, 0), within).ravel(), 1]
