"""What it changes in the Fourier transform that g|u|² is left out beyond the box."""

import numpy as np

from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators.protocol import State
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.tensor import root_weights


class NonlinearOutside:
    """A wave that leaves at the time t with the density ρ misses the phase gρ(t_max − t).

    That takes it to keep its density. It will rather spread, so the figure is on the safe side.
    """

    def __init__(self, problem: Problem, system: System, initial_norm: float) -> None:
        self.problem, self.roots = problem, root_weights(system.lines) / initial_norm
        self.sides = problem.open_sides
        self.t = self.density = self.outflow = self.squared_error = 0.0

    def note(self, t: float, state: State) -> None:
        """Take in the next state, which is over the initial norm."""
        u, outflow = state.values / self.roots, float(np.sum(state.outflow))
        density = max(float(abs(u.take(-side, axis)).max()) ** 2 for axis, side in self.sides)
        rate = abs(self.problem.nonlinearity) * max(density, self.density)
        turn = min(rate * (self.problem.t_max - self.t), 2)  # No phase moves a wave by more.
        self.squared_error += abs(outflow - self.outflow) * turn**2
        self.t, self.density, self.outflow = t, density, outflow

    @property
    def error(self) -> float:
        return self.squared_error**0.5
