"""Waves that come in through leads. With the fluxes F, and sources of unit flux, S = √F B y − 1."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.methods.scattering.contract import ScatteringMatrix
from schrodinger_tbc.methods.scattering.equation import Equation, Projection
from schrodinger_tbc.methods.scattering.incidence import Exposure, Incidence, Response
from schrodinger_tbc.methods.scattering.leads import RoundLead

AT_THRESHOLD = "a channel opens there, and its threshold is not known more exactly"


class Channels(Incidence):
    def __init__(self, equation: Equation) -> None:
        self.equation, self.leads = equation, [lead for lead in equation.leads if lead.count]
        if not self.leads:
            raise InputError(
                "no wave can come in, as no open side has a lead between walls or a guide. Give "
                "`angles` for a plane wave in open space, or close the sides of a wire with `edges`"
            )
        self.labels = [(lead.number, n) for lead in self.leads for n in range(lead.count)]
        self.thresholds = np.concatenate([lead.thresholds for lead in self.leads])
        self.doubt = np.concatenate([lead.doubts for lead in self.leads])
        self.has_fixed_modes = all(lead.has_one_mass for lead in self.leads)

    def is_open(self, energies: Real) -> NDArray:
        return np.hstack([lead.is_open(energies) for lead in self.leads])

    def threshold_gaps(self, other: Self) -> Real:
        """Return those to another mesh, as far as they are not rounding."""
        (own, theirs), gaps = self.shared_with(other), np.zeros(self.count)
        gaps[own] = abs(self.thresholds[own] - other.thresholds[theirs]) - other.doubt[theirs]
        return (gaps - self.doubt).clip(min=0)

    def has_wave(self, other: Self, energies: Real) -> NDArray:
        return np.asarray(self.is_open(energies + self.threshold_gaps(other).max()).any(axis=1))

    def sources(self, energy: float) -> Complex:
        columns = []
        for lead in self.leads:
            waves = lead.waves(np.array([energy]))
            columns.append(
                self.equation.traces[lead].T @ (waves.right[:, : lead.count] * waves.sources)
            )
        return np.hstack(columns)

    def response(self, projection: Projection, energies: Real) -> Response:
        sources, readers = [], []
        for lead in self.leads:
            waves, trace, kept = lead.waves(energies), projection.traces[lead], slice(lead.count)
            sources.append(trace.conj().T @ waves.right[:, kept] * waves.sources[:, None])
            readers.append(np.sqrt(waves.fluxes)[..., None] * (waves.left[kept] @ trace))
        found, sizes = projection.solved(energies, np.dstack(sources))
        values = np.hstack(readers) @ found - np.eye(self.count)
        return Response(values, np.ones(len(energies)), *sizes)

    def amplitudes(self, energy: float) -> Real:
        found = []
        for lead in self.leads:
            waves, line = lead.waves(np.array([energy])), self.equation.mesh.lines[lead.side[0]]
            shapes = (waves.right[:, : lead.count] / lead.factors[:, None])[lead.face.is_node]
            squares = waves.fluxes[0] * line.measure(line.points[[-lead.side[1]]])
            found.append(
                np.linalg.norm(shapes, axis=0) / np.sqrt(np.where(squares, squares, np.nan))
            )
        return np.concatenate(found)

    def sensitivities(self, energies: Real) -> Real:
        return np.full_like(energies, 1 / 2)

    def gaps(self, other: Self, energies: Real, values: Complex, others: Complex) -> Real:
        """S is altogether in doubt where a channel may be open or closed, or one mesh lacks it."""
        own, theirs = self.shared_with(other)
        gaps = abs(values[:, own[:, None], own] - others[:, theirs[:, None], theirs])
        lone = np.r_[np.delete(self.thresholds, own), np.delete(other.thresholds, theirs)]
        is_near = abs(energies[:, None] - self.thresholds) < self.threshold_gaps(other)
        is_unsure = is_near.any(axis=1) | (energies > lone.min(initial=np.inf))
        return np.maximum(gaps.max(axis=(1, 2), initial=0), is_unsure)

    def doubts(self, energies: Real, response: Response) -> dict[str, Real]:
        """S changes with the square root of the distance from a threshold."""
        distances = abs(energies[:, None] - self.thresholds) + self.doubt + np.finfo(float).tiny
        return {AT_THRESHOLD: (self.doubt / distances).max(axis=1)}

    def exposure(self, energies: Real, response: Response) -> Exposure:
        """In each side's slowest mode. A wave may come in where none has got through."""
        strengths, rates = [], []
        for lead, traces in zip(self.equation.leads, response.traces.T, strict=True):
            gaps = np.r_[lead.plain_modes.values, lead.continuum] - energies[:, None]
            slowest = np.sqrt(abs(gaps).min(axis=1).clip(np.finfo(float).eps, np.finfo(float).max))
            rates.append(np.where(gaps.min(axis=1) > 0, slowest, 1j * slowest))
            strengths.append(np.maximum(traces, lead.is_open(energies).any(axis=1) / slowest) / 2)
        is_round = isinstance(self.leads[0], RoundLead)
        return Exposure(np.transpose(strengths), np.transpose(rates), is_round)

    def answer(self, energies: Real, has_wave: NDArray, values: Complex) -> ScatteringMatrix:
        entries = np.zeros((len(energies), self.count, self.count), complex)
        entries[has_wave], is_open = values, self.is_open(energies)
        entries[~(is_open[:, None] & is_open[..., None])] = complex(np.nan, np.nan)
        shifts = None
        if isinstance(lead := self.leads[0], RoundLead):
            # Outside, the field is h* + e^{2iδ} h.
            shifts = np.angle(entries[:, 0, 0] * np.exp(-2j * lead.hankel(energies)[1][:, 0])) / 2
        return ScatteringMatrix(entries, np.array(self.labels)[:, 0], self.thresholds, shifts)
