"""The wave e^{ikx} in open space, where u → e^{ikx} + f e^{ikr}/√r.

Let H₀ = −cΔ + V₀ be the operator outside the box, and let W = H − H₀, where H has zeros for the
nodes in hard walls. The scattered field solves (H − E)u_s = −W e^{ikx}, and

    f = −e^{iπ/4} / (c √(8πk)) · ∫ e^{−ik·x} Wu
"""

import math
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import SettingError, spelt_as
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.scattering.contract import Amplitudes
from schrodinger_tbc.methods.scattering.equation import Equation, Projection
from schrodinger_tbc.methods.scattering.incidence import Exposure, Incidence, Response
from schrodinger_tbc.problems.terms.term import Coefficients
from schrodinger_tbc.space.tensor import root_weights

UNEVEN = "the boundary is not quite in free space, as `angles` needs it to be. Enlarge the domain"
MOST_UNEVEN = 0.05
"""Of k², the differences along the boundary from which they are a step or a guide, and no tail."""
ANGLES_A_TURN, MORE_ANGLES = 3, 32
"""|f|² has harmonics up to a little above 2kR, which the trapezoidal rule must not alias."""


class PlaneWave(Incidence):
    def __init__(self, equation: Equation, angles: Real) -> None:
        self.equation, self.lines, operator = equation, equation.mesh.lines, equation.operator
        self.labels = [(0, 0)]
        self.factor = float(np.median(np.concatenate([lead.factors for lead in equation.leads])))
        heights = np.concatenate([lead.face.grid_potential for lead in equation.leads])
        self.level = float(np.median(heights.real))
        self.unevenness = self.unevenness_at(heights)
        radius = math.hypot(*equation.mesh.hamiltonian.lengths) / 2
        k = math.sqrt(max(equation.scales.top - self.level, 0) / self.factor)
        self.even = math.ceil(ANGLES_A_TURN * k * radius) + MORE_ANGLES
        """So many angles around the circle come before those that are wanted."""
        self.angles = np.r_[np.linspace(0, 2 * np.pi, self.even, endpoint=False), angles]

        free = Operator(operator.axes, Coefficients(np.zeros(operator.is_unknown.shape)))
        identity, nodes = sparse.eye_array(len(free.entries), format="csr"), free.is_node
        embedding = identity[:, operator.entries]
        change = embedding @ equation.matrix @ embedding.T
        self.change = (change - self.factor * free.kinetic - self.level * identity)[nodes][:, nodes]
        self.is_free, self.roots = operator.is_unknown[operator.nodes], root_weights(self.lines)

    def unevenness_at(self, heights: NDArray) -> float:
        """Return how far H differs from H₀ on the boundary, as an energy. Much is refused."""
        leads, kinetic = self.equation.leads, self.equation.scales.kinetic
        factors = np.concatenate([lead.factors for lead in leads])
        slopes = [
            abs(lead.face.axes[0].line.gradients @ (roots * phases) / roots).max()
            for lead in leads
            for phases in lead.face.coefficients.phases
            if (roots := np.sqrt(lead.face.axes[0].line.own_weights)).size
        ]
        found = {
            "one real `potential`": abs(heights - self.level).max(),
            "one `mass`": kinetic * abs(factors - self.factor).max(),
            "no `vector_potential`": 2 * kinetic**0.5 * max(slopes, default=0),
        }
        for need, size in found.items():
            if size > MOST_UNEVEN * kinetic:
                reason = f"needs free space around the box, so its whole boundary must have {need}"
                raise SettingError("angles", reason)
        return float(sum(found.values()))

    def has_wave(self, other: Self, energies: Real) -> NDArray:
        if energies.min() <= self.level:
            level = spelt_as("energy", self.level, 6)
            raise SettingError("energies", f"must lie above V outside the box, which is {level}")
        return np.ones(len(energies), bool)

    def wavenumbers(self, energies: Real | float) -> Real:
        return np.sqrt((np.asarray(energies) - self.level) / self.factor)

    def incident(self, energy: float) -> Complex:
        return self.roots * np.exp(1j * self.wavenumbers(energy) * self.lines[0].points)[:, None]

    def changed(self, scaled: Complex) -> Complex:
        return (self.change @ scaled.ravel()).reshape(scaled.shape)

    def sources(self, energy: float) -> Complex:
        return -self.equation.unknowns(self.changed(self.incident(energy)))[:, None]

    def fields(self, energy: float) -> Complex:
        return super().fields(energy) + self.is_free * self.incident(energy)

    def response(self, projection: Projection, energies: Real) -> Response:
        basis = projection.basis + 0j
        sources = np.array([(self.sources(e).conj().T @ basis).conj().T for e in energies])
        found, sizes = projection.solved(energies, sources)
        values = np.array(
            [self.amplitude(e, basis @ c) for e, c in zip(energies, found, strict=True)]
        )
        scales = abs(values).max(axis=1) + np.finfo(float).tiny
        return Response(values[..., None], scales, *sizes)

    def amplitude(self, energy: float, scattered: Complex) -> Complex:
        """Return f at all its angles."""
        whole = self.equation.at_nodes(scattered)[0] + self.is_free * self.incident(energy)
        k = self.wavenumbers(energy) * np.array([np.cos(self.angles), np.sin(self.angles)])
        first, second = (
            np.exp(-1j * np.outer(q, n.points)) for q, n in zip(k, self.lines, strict=True)
        )
        integrals = np.sum(first @ (self.roots * self.changed(whole)) * second, axis=1)
        return -OMEGA * self.sensitivities(np.array(energy)) * integrals

    def sensitivities(self, energies: Real) -> Real:
        return 1 / (self.factor * np.sqrt(8 * np.pi * self.wavenumbers(energies)))

    def doubts(self, energies: Real, response: Response) -> dict[str, Real]:
        """What is uneven on the boundary is taken to go on for a further box's area."""
        area = math.prod(self.equation.mesh.hamiltonian.lengths)
        errors = self.unevenness * area * self.sensitivities(energies)
        return {UNEVEN: np.minimum(errors, response.scales) / response.scales}

    def exposure(self, energies: Real, response: Response) -> Exposure:
        lengths = np.repeat(self.equation.mesh.hamiltonian.lengths[::-1], 2)
        shares = self.sensitivities(energies) / np.sqrt(response.scales**2 + np.finfo(float).tiny)
        return Exposure(
            np.outer(shares, lengths), np.outer(self.wavenumbers(energies), [1j] * 4), True
        )

    def answer(self, energies: Real, has_wave: NDArray, values: Complex) -> Amplitudes:
        """By the optical theorem, the forward amplitude gives all that the plane wave loses."""
        around, wanted = np.split(values[..., 0], [self.even], axis=1)
        scattered = 2 * np.pi * np.mean(abs(around) ** 2, axis=1)
        lost = np.sqrt(8 * np.pi / self.wavenumbers(energies)) * (around[:, 0] / OMEGA).imag
        is_complex = self.equation.operator.gains.any()
        return Amplitudes(wanted, scattered, lost - scattered if is_complex else None)
