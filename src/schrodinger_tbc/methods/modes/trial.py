"""The modes of one resolution, with their errors."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.modes.bound import box_energy
from schrodinger_tbc.methods.modes.comparison import ALIKE, Comparison
from schrodinger_tbc.methods.modes.contract import ModeRequest
from schrodinger_tbc.methods.modes.degeneracy import Group, groups_of, unordered_pairs
from schrodinger_tbc.methods.modes.mode import Mode
from schrodinger_tbc.methods.modes.resolution import Matrices, ModeResolution
from schrodinger_tbc.methods.modes.sampling_errors import input_errors, quadrature_errors
from schrodinger_tbc.methods.modes.selection import selected
from schrodinger_tbc.methods.modes.width import kinetic
from schrodinger_tbc.methods.stationary.indicators import Indicator
from schrodinger_tbc.parameters import ROUGH_SAFETY, SMOOTH_SAFETY
from schrodinger_tbc.space.tensor import along_each, norm

ROUNDING_SCATTER = 30
"""An error that will not fall is put down to rounding if it is within so many times that."""
DRIFT_RATIO = 6
"""An eigenvalue's drift over its error, as the reflection changes sign at each node."""
ZERO_ROUNDINGS = 10
"""An energy is zero if it is within so many times its rounding error."""


class ModeTrial:
    """Its arrays have a first index for the mode."""

    def __init__(self, resolution: ModeResolution, request: ModeRequest) -> None:
        self.resolution, self.request = resolution, request
        meshes = resolution.coarse, resolution.own.mesh
        self.indicators = [Indicator(axis, *meshes) for axis in range(len(meshes[0].lines))]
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
        # The elements' kinetic energy depends on the gauge, and the other includes that at a pole.
        others = [kinetic(mode.operator, mode.pair) for mode in self.modes]
        scales = np.maximum(
            abs(self.energies), np.minimum(self.element_energies.sum(axis=1), others)
        )
        zero = ZERO_ROUNDINGS * self.rounding + self.resolution.accuracy * box_energy(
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
        return np.array([*map(self.boundary_error, self.modes)])

    def boundary_error(self, mode: Mode) -> float:
        """A resonance's shows only in its drift. A tail that falls short may act as a wall."""
        if any(axis.falls_short for axis in mode.operator.axes):
            return self.resolution.window.wavenumber**2
        reflected = 2 * self.resolution.reflection * mode.boundary_energy * (not mode.is_leaky)
        return max(reflected, mode.drift / DRIFT_RATIO)

    @cached_property
    def indicated_errors(self) -> Real:
        """The mesh's errors, as far as they show without the check."""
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
    def is_at_rounding(self) -> bool:
        """Whether rounding accounts for the error that is furthest from its goal."""
        worst = (self.errors / self.goals).argmax()
        return bool(self.errors[worst] < ROUNDING_SCATTER * self.rounding[worst])

    @property
    def imag_errors(self) -> Real:
        """The errors of Im E alone, which may be far below those of E."""
        parts = self.mesh_imag_errors + self.boundary_imag_errors + self.resampling_imag_errors
        return np.minimum(parts + [mode.width.noise for mode in self.modes], self.errors)

    @property
    def mesh_imag_errors(self) -> Real:
        """One part of a complex gap may be small by chance, so it is doubled."""
        is_complex = [not mode.operator.is_hermitian for mode in self.modes]
        return 2 * self.safety * self.comparison.imag_gaps * is_complex

    @property
    def boundary_imag_errors(self) -> Real:
        """The boundary's error is a false flux, even at a side where a leaky mode decays."""
        return self.boundary_errors * [mode.is_leaky for mode in self.modes]

    @cached_property
    def resampling_imag_errors(self) -> Real:
        if not self.resolution.resampled or all(mode.operator.is_hermitian for mode in self.modes):
            return np.zeros(len(self.modes))
        gaps = self.compared_with(self.resolution.resampled).imag_gaps
        return np.minimum(SMOOTH_SAFETY * gaps, self.irreducible)

    @cached_property
    def has_sure_loss(self) -> NDArray:
        """Whether each mode's Im E cannot be 0. It can if gain and loss balance."""
        gains = self.resolution.own.decaying.gains
        is_mixed = gains.min(initial=0) < 0 < gains.max(initial=0)
        is_complex = np.array([not mode.operator.is_hermitian for mode in self.modes], bool)
        return is_complex & ((abs(self.energies.imag) > self.errors) | (not is_mixed))

    @cached_property
    def fields(self) -> Complex:
        """√w u, each with the norm 1 in the box, on (mode, node)."""
        size = np.prod(self.resolution.own.mesh.points)
        return np.reshape([m.values / norm(m.values) for m in self.modes], (len(self.modes), size))

    @cached_property
    def comparison(self) -> Comparison:
        return self.compared_with(self.resolution.check)

    def compared_with(self, matrices: Matrices) -> Comparison:
        """Find the same modes with other matrices."""
        pairs = zip(matrices.mesh.lines, self.resolution.own.mesh.lines, strict=True)
        transfers, span = [a.transfer(b) for a, b in pairs], np.linalg.qr(self.fields.T).Q

        def transferred(mode: Mode) -> Complex:
            values = along_each(transfers, mode.values)
            return values.ravel() / norm(values)

        def is_alike(mode: Mode, thresholds: list[complex]) -> bool:
            is_steady = not mode.is_leaky or mode.is_steady(thresholds)
            return is_steady and norm(transferred(mode).conj() @ span) > ALIKE

        others = selected(matrices, self.request, is_alike).modes if self.modes else []
        fields = np.reshape([*map(transferred, others)], (len(others), self.fields.shape[1]))
        top, k, _ = self.resolution.window
        return Comparison(
            self.energies, self.fields, others, fields, abs(self.energies - top) + k**2
        )

    @cached_property
    def degeneracies(self) -> list[Group]:
        return groups_of(self.modes, self.fields, self.errors, self.comparison)

    @cached_property
    def confusions(self) -> dict[int, NDArray]:
        """The modes from which a mode cannot be told, for each mode that has some.

        A run names a mode by its place in the order, so there a doubt in that counts too.
        """
        groups = [group.members for group in self.degeneracies if group.is_mixed_up]
        if self.request.named:
            groups += unordered_pairs(self.modes, self.degeneracies, self.comparison)
        return {index: members for members in groups[::-1] for index in members.tolist()}

    @property
    def is_mixed_up(self) -> NDArray:
        return np.isin(np.arange(len(self.modes)), [*self.confusions])

    @cached_property
    def field_checks(self) -> tuple[Real, Complex]:
        """Each field's gap to its counterpart on the coarse mesh, and that counterpart.

        A mode that is mixed up has none, and so is taken to be altogether wrong.
        """
        gaps = np.ones(len(self.modes))
        mixtures = np.zeros((len(self.modes), *self.resolution.coarse.points), complex)
        for group in self.degeneracies if self.comparison.others else []:
            for index, partners in group.partners(self.comparison):
                if index not in self.confusions:
                    gaps[index], mixtures[index] = self.comparison.nearest_mixture(index, partners)
        return gaps, mixtures

    @cached_property
    def field_noise(self) -> Real:
        """Rounding mixes two modes by its own size over the gap between their energies."""
        gaps = abs(self.energies[:, None] - self.energies)
        for group in self.degeneracies:
            gaps[np.ix_(group.members, group.members)] += np.where(group.is_degenerate, np.inf, 0)
        np.fill_diagonal(gaps, np.inf)
        return self.rounding / np.maximum(gaps.min(axis=1, initial=np.inf), self.rounding)

    @property
    def field_errors(self) -> Real:
        measured = self.safety * self.field_checks[0] + self.field_noise
        return np.where(self.is_mixed_up, 1, measured)
