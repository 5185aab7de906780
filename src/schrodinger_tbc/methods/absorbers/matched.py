"""PML-EXP: a perfectly matched layer beside the usual points, exact in time.

The layer is one LGL element with a wall behind it. At the depth d, from 0 to 1, its coordinate is
stretched: dx = δ(1 + ωσd²) dd.
"""

from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.absorbers.returning import UNMEASURED, returning
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.boundary.band import Band, layer_bands
from schrodinger_tbc.methods.contract import Progress, Request, Solution
from schrodinger_tbc.methods.discretisation.axis import DenseAxis
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.observables.recording import Recording
from schrodinger_tbc.methods.propagators.given_grid import GivenGrid, given_grid
from schrodinger_tbc.problems.checks import check_potential_vanishes
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line, Lobatto

STRENGTHS = np.geomspace(1, 1e4, 7)
MAX_TUNED = 64
"""A layer of more points takes the shape that suits this many. Its error is then rounding."""


class Layer(NamedTuple):
    width: float
    """δ."""
    strength: float
    """σ."""


class Element(Lobatto):
    def __init__(self, inner_nodes: int) -> None:
        super().__init__((0, 1), inner_nodes + 2)

    def matrices(self, layer: Layer) -> tuple[Complex, Complex]:
        """The diagonal mass and the stiffness, for plain values and without the wall's node."""
        stretch = layer.width * (1 + OMEGA * layer.strength * self.points**2)
        slopes = 2 * self.derivative[:, :-1]
        return (self.weights * stretch)[:-1], slopes.T * (self.weights / stretch) @ slopes

    def reflected(self, strength: float, widths: Real, band: Band) -> Real:
        """What layers of these widths send back, over the initial norm.

        A wave e^{ikx} that meets the end with u' = −Zu is reflected by (Z + ik)/(Z − ik). For the
        width 1, 1/Z is the corner entry of (stiffness − k² mass)⁻¹. A width only scales k.
        """
        mass, stiffness = self.matrices(Layer(1, strength))
        squares, modes = np.linalg.eig(stiffness / mass[:, None])
        residues = modes[0] * np.linalg.inv(modes)[:, 0] / mass[0]

        def squared_reflection(wavenumbers: Complex) -> Real:
            k = np.outer(widths, wavenumbers)
            ratio = 1j * k * (1 / (squares - k[..., None] ** 2) @ residues)
            return abs((1 + ratio) / (1 - ratio)) ** 2

        return returning(band, squared_reflection)


def best_layer(count: int, band: Band) -> Layer:
    """The one that reflects the band least."""
    element = Element(min(count, MAX_TUNED))
    typical = band.shares @ band.candidates / band.shares.sum()
    errors, reaches = {}, np.geomspace(0.5, 300, 48) * (len(element) / 18) ** 0.5 / typical
    for strength in STRENGTHS.tolist():
        widths = reaches / (1 + strength) ** 0.7
        found = element.reflected(strength, widths, band)
        errors[Layer(float(widths[found.argmin()]), strength)] = found.min()
    return min(errors, key=errors.__getitem__)


class MatchedAxis(DenseAxis):
    """Its pseudo-points are the layers' inner nodes, outermost first."""

    def __init__(self, line: Line, count: int, layer: Layer) -> None:
        super().__init__(line, (OPEN, OPEN), (count, count))
        self.layer_mass, self.layer_stiffness = Element(count).matrices(layer)

    def free_generator(self) -> Complex:
        """mass · u' = −i stiffness · u, where an end node belongs to two elements."""
        mass, stiffness = np.zeros(self.size, complex), np.zeros((self.size, self.size), complex)
        roots = np.sqrt(self.line.weights)
        mass[self.nodes] = self.line.weights
        stiffness[self.nodes, self.nodes] = roots[:, None] * self.line.stiffness * roots
        for end, pseudo in zip(self.end_nodes, self.pseudo_points, strict=True):
            outwards = np.r_[end, pseudo[::-1]]
            mass[outwards] += self.layer_mass
            stiffness[np.ix_(outwards, outwards)] += self.layer_stiffness
        scales = np.sqrt(abs(mass))
        scales[self.nodes] = roots
        return -1j * (scales / mass)[:, None] * stiffness / scales


def solve(problem: Problem, request: Request, progress: Progress) -> Solution:
    check_potential_vanishes(problem)
    if not problem.exact:
        warn(UNMEASURED)
    grid = given_grid(problem, request)
    bands = layer_bands(grid.analysis.initial, grid.potential.lines)
    return run(grid, request, [best_layer(request.layer_points, band) for band in bands], progress)


def run(grid: GivenGrid, request: Request, layers: list[Layer], progress: Progress) -> Solution:
    pairs = zip(grid.potential.lines, layers, strict=True)
    axes = [MatchedAxis(line, request.layer_points, layer) for line, layer in pairs]
    system = System(grid.potential, axes)
    propagator = grid.propagator.fixed(grid.analysis, system, request)
    solution = Recording(propagator, system, grid.initial, request, progress).finish()
    solution.chosen["layer_width"], solution.chosen["layer_strength"] = np.transpose(layers)
    return solution.on(grid.given)
