"""The density in energy of what has left through each side: S(E) = Re Σ ω F̂ conj(T̂)/π."""

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.contract import Findings, Solution, Traces
from schrodinger_tbc.methods.discretisation.projection import SLAB
from schrodinger_tbc.methods.observables.energy_grid import EnergyGrid, widths_of
from schrodinger_tbc.problems.edges import INFINITE, side_names
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import along, norm, others


class OutflowSpectrum:
    flaw = 0.0

    def __init__(self, wanted: Real, t_max: float, tolerance: float) -> None:
        self.wanted, self.order = np.unique(wanted, return_inverse=True)
        self.grid, self.tolerance = EnergyGrid(self.wanted, t_max), tolerance
        self.energies = self.grid.energies

    def read(self, problem: Problem, solution: Solution, traces: Traces) -> Findings:
        spectrum = np.zeros((2 * problem.dimensions, len(self.wanted)))
        ringing, widths = np.zeros(len(spectrum)), widths_of(self.wanted, problem.t_max)
        for side, transforms in traces.transforms.items():
            products = self.products(transforms) / solution.initial_norm**2
            spectrum[side] = (OMEGA * products[:, 0, 1]).real / np.pi
            if norm((last := traces.last[side] / solution.initial_norm)[0]):
                # Were the traces to go on as e^{st}, their transforms would gain g/(s + iE).
                rate = last_rate(problem, list(solution.lines), side, last)
                rest = 1 / np.hypot(abs(rate + 1j * self.wanted), 1 / problem.t_max)
                t, f = np.sqrt(np.einsum("ejj->je", products).real)
                cross = t * norm(last[1]) + f * norm(last[0])
                ringing[side] = widths @ (rest * cross) / np.pi
        if ringing.max() > 2 * self.tolerance:
            warn(
                f"the flux through {side_names(problem.dimensions)[ringing.argmax()]} has not died "
                "away by t_max, so outflow_spectrum is that of a wave which is cut off. Its "
                f"ripples may have an area of {min(ringing.max(), 1):.0e}. Raise t_max"
            )
        return {"outflow_spectrum": spectrum[:, self.order]}

    def products(self, transforms: Complex) -> Complex:
        """The inner products of T̂ and F̂ over a side, on (energy, T or F, T or F)."""
        flat = transforms.reshape(len(transforms), 1, -1)
        parts = np.array_split(self.wanted, len(self.wanted) * flat.shape[2] // SLAB + 1)
        found = (self.grid.at(e[None], flat).reshape(len(e), 2, -1) for e in parts if len(e))
        return np.concatenate([np.vecdot(each[:, :, None], each[:, None]) for each in found])


def last_rate(problem: Problem, lines: list[Line], side: int, traces: Complex) -> complex:
    """s such that the traces change as e^{st} at t_max. Then (F/T)² = s + i(V + k²).

    Here k is the wavenumber along the side.
    """
    (axis, end), (trace, force) = divmod(side, 2), traces / norm(traces[0])
    rest = [lines[other] for other in others(axis, len(lines))]
    energy = sum(np.vdot(trace, along(j, line.stiffness, trace)) for j, line in enumerate(rest))
    if problem.potential:
        axes = [line.points for line in lines]
        axes[axis] = np.array([lines[axis].interval[end]])
        values = problem.potential(*axes, t=problem.t_max).reshape(np.shape(trace))
        energy += np.vdot(trace, np.where(values.real > INFINITE, 0, values) * trace)
    return complex(np.vdot(trace, force) ** 2 - 1j * energy)
