"""Batches of steps on one system: the implicit part, its factors, and what the states show."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.compiled.loading import loaded
from schrodinger_tbc.methods.operator.courses import within
from schrodinger_tbc.methods.operator.drive import Drive
from schrodinger_tbc.methods.operator.mirror import Fold, Mirrors
from schrodinger_tbc.methods.propagators.additive.batch import Batch
from schrodinger_tbc.methods.propagators.additive.data import Columns, Profile, Terms
from schrodinger_tbc.methods.propagators.additive.tableau import DIAGONAL, TIMES, WEIGHTS


class Steps(NamedTuple):
    """A batch, as it was taken."""

    batch: Batch
    states: Complex
    """On (sample, unknown)."""
    local_errors: Real
    """Each step's gap to the embedded rule."""
    drift: float
    """The most by which V at the batch's end differs from the V of the implicit part."""

    @property
    def last(self) -> Complex:
        return self.states[-1] * self.batch.phase(self.batch.end)


class Stepper:
    """Its implicit part has the drive's mean over the last batch that was fresh.

    In a plane it lacks a force's terms in p, as nested dissection needs a symmetric matrix. It
    steps only half of an axis along which the field and all the terms are even.
    """

    def __init__(self, drive: Drive, mirrors: Mirrors) -> None:
        self.drive, self.mirrors, self.is_line = drive, mirrors, len(drive.operator.axes) == 1
        self.kernels = loaded("methods.propagators.additive.kernels")
        self.is_node = 1.0 * drive.operator.is_node
        self.fold: Fold | None = None

    def taken(self, batch: Batch, start: Complex) -> Steps:
        stages = within(batch.times[:-1, None] + batch.step * TIMES, batch.start, batch.end)
        shapes, weights = self.drive.at(stages.ravel())
        fold = self.fold_for(start, shapes, abs(weights[:, : len(shapes)]).max(axis=0))
        shapes, weights = shapes.take(fold.kept, 1), weights.reshape(*stages.shape, -1)
        means = WEIGHTS @ weights.mean(axis=0)
        if batch.is_fresh or not self.step:
            self.factorise(
                batch, means[: len(shapes)] @ shapes, means[len(shapes) :] * self.is_line
            )
        drift = float(abs(weights[-1, -1, : len(shapes)] @ shapes - self.heights).max())
        shapes = np.vstack([-self.heights, shapes], dtype=complex)
        weights = np.dstack([np.ones(stages.shape), weights])
        weights[..., len(shapes) :] -= self.momenta
        terms = Terms(self.kinetic, self.diagonal, shapes, self.side_by_side, *self.self_action)
        states = np.empty((batch.count + 1, len(fold.kept)), complex)
        states[0] = fold.folded(start)
        errors = self.take_steps(terms, weights, self.step, states)
        return Steps(batch, fold.unfolded(states), errors, drift)

    def fold_for(self, start: Complex, shapes: NDArray, sizes: Real) -> Fold:
        """Return the fold that a batch allows, and bring the terms to it if it is a new one."""
        drive, mirrors = self.drive, self.mirrors
        axes = [axis for axis in mirrors.keeping_field(start) if axis not in drive.motions]
        axes = mirrors.keeping_heights(axes, shapes, sizes)
        if not self.fold or axes != self.fold.axes:
            self.fold = fold = Fold(mirrors, axes)
            self.operator, self.step = fold.operator, 0.0
            self.kinetic = Columns.of(fold.operator.kinetic)
            self.matrices = [fold.matrix.T @ each @ fold.matrix for each in drive.matrices]
            self.side_by_side = Columns.of(
                sparse.hstack([fold.operator.kinetic[:, :0], *self.matrices])
            )
            if self.is_line:
                self.profile = Profile.of(sum(map(abs, self.matrices), abs(fold.operator.kinetic)))
            self.self_action = nearest, strengths = drive.self_action
            if len(nearest):
                nearest = fold.owners[nearest[fold.kept]]
                self.self_action = nearest, strengths[fold.kept] / fold.counts[nearest]
        return self.fold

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
        for p, matrix in zip(momenta, self.matrices, strict=True):
            self.kinetic = Columns.of(kinetic := kinetic + p * matrix)
        diagonal = operator.potential + heights - shift
        factors = self.kernels.factorise_on_line(self.profile, self.kinetic, diagonal)
        self.take_steps = partial(self.kernels.take_steps_on_line, factors)


def solve_in_place(resolvent: Any, vector: Complex) -> None:
    vector[:] = resolvent(vector)
