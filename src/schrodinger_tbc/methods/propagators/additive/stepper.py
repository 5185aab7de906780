"""Batches of steps on one system: the implicit part, its factors, and what the states show."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.operator.courses import within
from schrodinger_tbc.methods.operator.drive import Drive
from schrodinger_tbc.methods.operator.superlu import lu_factors
from schrodinger_tbc.methods.propagators.additive.batch import Batch
from schrodinger_tbc.methods.propagators.additive.data import Columns, Factors, Terms
from schrodinger_tbc.methods.propagators.additive.tableau import DIAGONAL, TIMES, WEIGHTS


class Steps(NamedTuple):
    """A batch, as it was taken."""

    batch: Batch
    states: Complex
    """On (sample, unknown)."""
    local_errors: Real
    """Each step's gap to the embedded rule."""
    drift: float
    """The most by which V's mean over the batch differs from the V of the implicit part."""

    @property
    def last(self) -> Complex:
        return self.states[-1] * self.batch.phase(self.batch.end)


class Stepper:
    """Its implicit part has the drive's mean over the last batch that was fresh.

    In a plane it lacks a force's terms in p, as nested dissection needs a symmetric matrix.
    """

    def __init__(self, drive: Drive) -> None:
        self.drive, self.operator, self.step = drive, drive.operator, 0.0
        self.is_line = len(self.operator.axes) == 1
        self.kernels = loaded("methods.propagators.additive.kernels")
        self.kinetic, self.is_node = Columns.of(self.operator.kinetic), 1.0 * self.operator.is_node
        self.matrices = Columns.of(sparse.hstack([self.operator.kinetic[:, :0], *drive.matrices]))

    def taken(self, batch: Batch, start: Complex) -> Steps:
        stages = within(batch.times[:-1, None] + batch.step * TIMES, batch.start, batch.end)
        shapes, weights = self.drive.at(stages.ravel())
        weights = weights.reshape(*stages.shape, -1)
        means = WEIGHTS @ weights.mean(axis=0)
        heights, momenta = means[: len(shapes)] @ shapes, means[len(shapes) :] * self.is_line
        if batch.is_fresh or not self.step:
            self.factorise(batch, heights, momenta)
        shapes = np.vstack([-self.heights, shapes], dtype=complex)
        weights = np.dstack([np.ones(stages.shape), weights])
        weights[..., len(shapes) :] -= self.momenta
        terms = Terms(self.kinetic, self.diagonal, shapes, self.matrices, *self.drive.self_action)
        states = np.empty((batch.count + 1, len(start)), complex)
        states[0] = start
        errors = self.take_steps(terms, weights, self.step, states)
        return Steps(batch, states, errors, float(abs(heights - self.heights).max()))

    def factorise(self, batch: Batch, heights: Complex, momenta: Real) -> None:
        """Make the implicit part anew, and bind the kernel's loop to its factors."""
        operator, shift = self.operator, batch.energy + 1j / (DIAGONAL * batch.step)
        self.step, self.heights, self.momenta = batch.step, heights, momenta
        self.diagonal = operator.potential + heights - batch.energy + 0j
        if not self.is_line:
            resolvent = operator.plus(heights).resolvent(shift, is_complex=True, is_reused=True)
            self.take_steps = partial(self.kernels.take_steps.py_func, solve_in_place, resolvent)
            return
        kinetic = operator.kinetic
        for p, matrix in zip(momenta, self.drive.matrices, strict=True):
            self.kinetic = Columns.of(kinetic := kinetic + p * matrix)
        lu = lu_factors(kinetic + sparse.diags_array(operator.potential + heights - shift))
        lower, upper = Columns.of(lu.L), Columns.of(lu.U)
        pivots = 1 / upper.values[upper.starts[1:] - 1]
        places = lu.perm_r.astype(np.int64), lu.perm_c.astype(np.int64)
        self.take_steps = partial(
            self.kernels.take_steps_on_line, Factors(lower, upper, pivots, *places)
        )


def solve_in_place(resolvent: Any, vector: Complex) -> None:
    vector[:] = resolvent(vector)
