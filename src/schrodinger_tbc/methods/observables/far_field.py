"""The Fourier transform of the last field over all space, from the box and its surface.

If V is the constant c outside the box, and E = |k|² + c, then

    ∫ e^{−ik·x} u(t) = ∫_box e^{−ik·x} u(t) + e^{−iEt} ∮ e^{−ik·x} (ωF̂(E) + kₙT̂(E)) dS
"""

import math
from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import SettingError, spelt_as
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.contract import Findings, Solution, Traces
from schrodinger_tbc.methods.discretisation.projection import SLAB, cell_edges, panel_rule_on
from schrodinger_tbc.methods.observables.energy_grid import EnergyGrid
from schrodinger_tbc.problems.analysis.outside import boundary_values
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import along, along_each, others

REFUSED_TURN = 1e-3
"""The phase by which V's differences along the boundary may turn a wave, at any tolerance."""
MAX_TURN, SAME_DIGITS = 1e6, 14
ORDER = 8
"""Of Gauss's rule, on panels in which the integrand turns once. Its error is about 1e-10."""


class FarField:
    def __init__(self, wavenumbers: Sequence[Real], problem: Problem, tolerance: float) -> None:
        if (
            max(abs(k).max() * n for k, n in zip(wavenumbers, problem.lengths, strict=True))
            > MAX_TURN
        ):
            reason = f"may reach {MAX_TURN:g} over the box's length, as no grid holds shorter waves"
            raise SettingError("wavenumbers", reason)
        values = boundary_values(problem)
        self.wavenumbers, self.level = wavenumbers, np.median(values.real)
        if values.imag.any():
            self.level += 1j * np.median(values.imag)
        self.flaw = float(abs(values - self.level).max()) * problem.t_max
        if self.flaw > max(tolerance, REFUSED_TURN):
            raise SettingError(
                "wavenumbers",
                "needs one constant V outside the box, where V keeps its boundary values, but "
                f"those differ by {spelt_as('energy', abs(values - values[0]).max(), 2)}. Enlarge "
                "the domain, or ask for `energies`, which work with steps and guides too",
            )
        self.squares = np.asarray(sum(k**2 for k in np.ix_(*wavenumbers)))
        self.grid = EnergyGrid(self.squares, problem.t_max, self.level)
        self.energies = self.grid.energies

    def read(self, problem: Problem, solution: Solution, traces: Traces) -> Findings:
        lines = solution.lines
        matrices = [fourier_matrix(*pair) for pair in zip(lines, self.wavenumbers, strict=True)]
        surface = sum(self.pair_of_sides(a, lines, matrices, traces) for a in range(len(lines)))
        whole = along_each(matrices, solution.snapshots[-1])
        whole += surface * np.exp(-1j * (self.squares + self.level) * problem.t_max)
        return {"fourier": whole / (solution.initial_norm * (2 * np.pi) ** (len(lines) / 2))}

    def pair_of_sides(
        self, axis: int, lines: Sequence[Line], matrices: Sequence[Complex], traces: Traces
    ) -> Complex:
        """Their part of the surface integral."""
        faces = np.concatenate([traces.transforms[2 * axis + end] for end in (0, 1)], axis=1)
        for place, other in enumerate(others(axis, len(lines)), 2):
            faces = along(place, matrices[other] / np.sqrt(lines[other].weights), faces)
        squares, k = np.moveaxis(self.squares, axis, -1), self.wavenumbers[axis]
        faces = faces.reshape(len(faces), 4, -1).swapaxes(1, 2)
        # k and −k have one energy.
        sizes = (abs(k) / (abs(k).max() or 1)).round(SAME_DIGITS)
        _, first, places = np.unique(sizes, return_index=True, return_inverse=True)
        found = self.grid.at(squares.reshape(-1, len(k))[:, first], faces)[:, places]
        lower, upper = (np.exp(-1j * k * end) for end in lines[axis].interval)
        factors = np.c_[-k * lower, OMEGA * lower, k * upper, OMEGA * upper]
        return np.moveaxis(np.vecdot(factors.conj(), found).reshape(squares.shape), -1, axis)


def fourier_matrix(line: Line, k: Real) -> Complex:
    """∫ e^{−ikx} ℓ_j, on (k, node). The nodes' own quadrature would alias a short wave."""
    turn = (abs(k).max() + line.fastest) * np.diff(cell_edges(line)).max()
    x, weights = panel_rule_on(line, np.empty(0), math.ceil(turn / (2 * np.pi)), ORDER)
    matrix = np.zeros((len(line), len(k)), complex)
    for part in np.array_split(np.arange(len(x)), len(x) * max(len(k), 2**8) // SLAB + 1):
        waves = weights[part, None] * np.exp(-1j * np.outer(x[part], k))
        matrix += along(0, line.interpolation(x[part]).T, waves)
    return matrix.T
