"""The modes of one resolution, with their errors."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.modes.bound import box_energy
from schrodinger_tbc.methods.modes.contract import ModeRequest
from schrodinger_tbc.methods.modes.indicators import Indicator
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.methods.modes.resolution import ModeResolution
from schrodinger_tbc.methods.modes.sampling_errors import input_errors, quadrature_errors
from schrodinger_tbc.methods.modes.selection import selected
from schrodinger_tbc.parameters import CHECK_GAIN, ROUGH_SAFETY, SMOOTH_SAFETY
from schrodinger_tbc.space.tensor import along_each, norm

ALIKE = 0.3
"""A checking mode that has this share of its norm in the span of the modes is one of them."""
DRIFT_RATIO = 6
"""An eigenvalue's drift over its error, as the reflection changes sign at each node."""


class Comparison(NamedTuple):
    """Of each mode with the check."""

    energy_gaps: Real
    field_gaps: Real
    mixtures: Complex
    """The nearest mixture of the checking modes whose eigenvalues lie within its error."""


class ModeTrial:
    """Its arrays have a first index for the mode."""

    def __init__(self, resolution: ModeResolution, request: ModeRequest) -> None:
        self.resolution, self.request = resolution, request
        self.line_pairs = list(zip(resolution.coarse.lines, resolution.own.mesh.lines, strict=True))
        self.indicators = [Indicator(axis, *pair) for axis, pair in enumerate(self.line_pairs)]
        self.selection = selected(resolution.own, request, self.is_mode)
        self.modes = self.selection.modes
        self.energies = np.array([mode.energy for mode in self.modes], complex)
        self.safety = (ROUGH_SAFETY if resolution.is_rough else SMOOTH_SAFETY) - 1

    def is_mode(self, mode: Mode, thresholds: list[complex]) -> bool:
        if not mode.is_leaky or not mode.is_steady(thresholds):
            return not mode.is_leaky
        return mode.is_steady(
            thresholds, self.losses(mode).sum() + mode.traces @ self.resolution.kinks
        )

    def losses(self, mode: Mode) -> Real:
        """The coarse mesh's error in each element, axis after axis."""
        return np.concatenate([each.errors(mode.values) for each in self.indicators])

    def by_element(self, rows: list[Real]) -> Real:
        return np.reshape(rows, (len(self.modes), sum(each.count for each in self.indicators)))

    @cached_property
    def element_errors(self) -> Real:
        return self.by_element([self.losses(mode) for mode in self.modes])

    @cached_property
    def element_energies(self) -> Real:
        rows = [np.concatenate([i.kinetic(m.values) for i in self.indicators]) for m in self.modes]
        return self.by_element(rows)

    @cached_property
    def rounding(self) -> Real:
        accuracy = self.resolution.accuracy * self.element_energies.sum(axis=1)
        return np.array([mode.rounding for mode in self.modes]) + accuracy * self.is_inexact

    @property
    def is_inexact(self) -> bool:
        """Whether its linear systems are solved by iteration."""
        return len(self.indicators) == 3

    @cached_property
    def allowed(self) -> Real:
        """A constant mode has neither kind of energy, and is right once it is zero to rounding."""
        scales = np.maximum(abs(self.energies), self.element_energies.sum(axis=1))
        zero = CHECK_GAIN * self.rounding + self.resolution.accuracy * box_energy(
            self.resolution.own.decaying
        )
        return np.where(scales < zero, zero, self.request.tolerance * scales)

    @property
    def bindings(self) -> Real:
        is_leaky = np.array([mode.is_leaky for mode in self.modes], bool)
        return np.where(is_leaky, np.inf, self.selection.threshold - self.energies.real)

    @cached_property
    def goals(self) -> Real:
        """A state must also be sure to be bound."""
        return np.minimum(self.allowed, self.bindings / SMOOTH_SAFETY)

    @cached_property
    def boundary_errors(self) -> Real:
        reflection = self.resolution.reflection
        return np.array(
            [
                max(2 * reflection * m.boundary_energy * (not m.is_leaky), m.drift / DRIFT_RATIO)
                for m in self.modes
            ]
        )

    @cached_property
    def indicated_errors(self) -> Real:
        """Those of the mesh, as far as they show without the check."""
        conditions = np.array([mode.condition for mode in self.modes])
        return self.safety * conditions * self.element_errors.sum(axis=1)

    @cached_property
    def mesh_errors(self) -> Real:
        gaps = self.comparison.energy_gaps - self.quadrature_errors
        return np.maximum(self.indicated_errors, self.safety * gaps)

    @cached_property
    def quadrature_errors(self) -> Real:
        return quadrature_errors(self.resolution, self.modes)

    @cached_property
    def irreducible(self) -> Real:
        return self.rounding + input_errors(self.resolution, self.modes)

    @property
    def errors(self) -> Real:
        return self.mesh_errors + self.quadrature_errors + self.boundary_errors + self.irreducible

    @property
    def field_errors(self) -> Real:
        return self.safety * self.comparison.field_gaps

    @cached_property
    def fields(self) -> Complex:
        """√w u, each with the norm 1 in the box, on (mode, node)."""
        size = np.prod(self.resolution.own.mesh.points)
        return np.reshape([m.values / norm(m.values) for m in self.modes], (len(self.modes), size))

    @cached_property
    def check_modes(self) -> list[Mode]:
        span = np.linalg.qr(self.fields.T).Q

        def is_alike(mode: Mode, thresholds: list[complex]) -> bool:
            is_steady = not mode.is_leaky or mode.is_steady(thresholds)
            return is_steady and norm(self.transferred(mode).conj() @ span) > ALIKE

        return selected(self.resolution.check, self.request, is_alike).modes if self.modes else []

    def transferred(self, mode: Mode) -> Complex:
        values = along_each(
            [coarse.transfer(fine) for coarse, fine in self.line_pairs], mode.values
        )
        return values.ravel() / norm(values)

    @cached_property
    def comparison(self) -> Comparison:
        """A mode that the check lacks is taken to be altogether wrong."""
        gaps = np.array(
            abs(self.energies - self.resolution.window.top) + self.resolution.window.wavenumber**2
        )
        field_gaps = np.ones(len(self.modes))
        mixtures = np.zeros((len(self.modes), *self.resolution.coarse.points), complex)
        if not self.check_modes:
            return Comparison(gaps, field_gaps, mixtures)
        others = np.array([self.transferred(mode) for mode in self.check_modes])
        energies = np.array([mode.energy for mode in self.check_modes])
        shares = abs(np.linalg.lstsq(others.T, self.fields.T)[0].T) ** 2
        for index, (energy, field) in enumerate(zip(self.energies, self.fields, strict=True)):
            if shares[index].sum() < ALIKE:
                continue
            distances = abs(energies - energy)
            gaps[index] = distances[shares[index] > shares[index].max() * ALIKE].max()
            noise = max(gaps[index], self.indicated_errors[index]) + self.rounding[index]
            kept = np.flatnonzero(distances <= CHECK_GAIN * noise)
            mixture = np.linalg.lstsq(others[kept].T, field)[0]
            field_gaps[index] = norm(mixture @ others[kept] - field)
            parts = (self.check_modes[j].values for j in kept)
            mixtures[index] = sum(c * u / norm(u) for c, u in zip(mixture, parts, strict=True))
        return Comparison(gaps, field_gaps, mixtures)
