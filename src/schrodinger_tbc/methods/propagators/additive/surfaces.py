"""The transforms of a run's traces: on the box's own sides, or on far ones that a force moves."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse

from schrodinger_tbc.arrays import Complex, Matrix, Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.boundary.approximant import OMEGA
from schrodinger_tbc.methods.contract import Energies, Traces
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.operator.matrix import Operator
from schrodinger_tbc.methods.operator.tail_design import SURFACE_RATIO
from schrodinger_tbc.methods.propagators.additive.batch import Batch
from schrodinger_tbc.methods.propagators.traces import Faces, density
from schrodinger_tbc.problems.motion import Motion


class Transformed(NamedTuple):
    """What a run has gathered by t_max."""

    transforms: Complex
    last_samples: Complex
    last_state: Complex


class Outcome(NamedTuple):
    traces: Traces
    time_gap: float
    """Between the fine run and the coarse one."""
    boundary_error: float = 0.0


class Surface(Protocol):
    size: int

    def samples(self, batch: Batch, states: Complex, traces: Complex) -> Complex:
        """Return what is transformed, on (time, trace), given the traces on the box's sides."""

    def outcome(self, fine: Transformed, coarse: Transformed, norm: float) -> Outcome: ...


class OwnSides:
    def __init__(self, system: System, energies: Energies) -> None:
        self.faces, self.energies = Faces(system), energies
        self.size = self.faces.size

    def samples(self, batch: Batch, states: Complex, traces: Complex) -> Complex:
        return traces

    def outcome(self, fine: Transformed, coarse: Transformed, norm: float) -> Outcome:
        gap = self.faces.escaped_norm(fine.transforms - coarse.transforms, self.energies)
        return Outcome(self.faces.traces(fine.transforms, fine.last_samples), gap / norm)


class FarSides:
    """Two points in each tail of a line, at rest in the frame that moves with the force.

    The field of that frame is w(ξ) = exp(i∫p² dt − ipg) v(ξ + α), where g is the tail's gauge. The
    outer point gives the spectrum, and its gap to the inner one shows what V's tail still does.
    """

    size = 8
    """The traces are on (side, T or F, point)."""

    def __init__(self, system: System, energies: Energies, motion: Motion, t_max: float) -> None:
        self.energies, self.motion, self.t_max = energies, motion, t_max
        self.operator = Operator.of(system, t_max)
        if self.operator.gains.max() > 0 or system.hamiltonian.is_time_dependent:
            reason = "can go with a `force` and a tail only if V is static and has no gain"
            raise SettingError("energies", reason)
        (self.axis,) = self.operator.axes

    def rows(self, side: int, times: Real) -> tuple[Complex, NDArray]:
        """Return weights on (time, T or F, point, node) for some nodes, and those nodes' places."""
        tail, motion, outwards = self.axis.tails[side], self.motion, 2 * side - 1
        half = np.ptp(self.axis.line.interval) / 2
        inmost, outmost = np.sort(outwards * np.array(motion.range))
        outer = tail.straight_length - outmost
        inner = max((half + outer) / SURFACE_RATIO - half, -inmost)
        offsets = np.add.outer(outwards * motion.shift(times), [outer, inner])
        values, slopes, nodes = tail.cardinals(offsets.ravel())
        rise, shares = tail.gauge(offsets.ravel())
        momenta = outwards * motion.momentum(times).repeat(2)
        slopes = slopes - 1j * (momenta * (1 - shares))[:, None] * values
        end = outwards * self.axis.line.interval[side]
        phases = np.exp(1j * (motion.action(times).repeat(2) - momenta * (end + rise)))
        factors = phases[:, None] * np.where(nodes, 1, self.axis.line.trace(side))
        weights = (
            (factors * [values, -OMEGA * slopes]).reshape(2, *offsets.shape, -1).swapaxes(0, 1)
        )
        places = np.searchsorted(self.operator.entries, self.axis.outwards(side)[nodes])
        return weights, places.reshape(*offsets.shape, -1)

    def at(self, times: Real, states: Complex) -> Complex:
        """Return the traces of states on (time, unknown), or of many at one time."""
        found = []
        for side in (0, 1):
            weights, places = self.rows(side, times)
            values = states[np.arange(len(states))[:, None, None], places]
            found.append((weights * values[:, None]).sum(axis=-1))
        return np.stack(found, axis=1).reshape(len(states), self.size)

    def samples(self, batch: Batch, states: Complex, traces: Complex) -> Complex:
        return self.at(batch.times, states)

    def later(self, states: Complex) -> Complex:
        """Return the transforms from t_max on, on (state, energy, trace).

        They are those of −ie^{iE·t_max} (H − E)⁻¹y. Below V's limits nothing leaves.
        """
        operator, energies = self.operator, self.energies.values
        band, width = banded(operator.kinetic + sparse.diags_array(operator.potential))
        probes = self.at(np.array([self.t_max]), np.eye(len(operator.entries), dtype=complex))
        found = np.empty((len(states), len(energies), self.size), complex)
        for index, energy in enumerate(energies.tolist()):
            shifted = band.copy(order="F")
            shifted[2 * width] -= energy
            solved = linalg.lapack.zgbsv(width, width, shifted, states.T, overwrite_ab=True)[2]
            found[:, index] = solved.T @ probes
        return -1j * np.exp(1j * energies * self.t_max)[:, None] * found

    def outcome(self, fine: Transformed, coarse: Transformed, norm: float) -> Outcome:
        runs, (values, widths, _) = (fine, coarse), self.energies
        totals = [run.transforms for run in runs] + self.later(
            np.array([r.last_state for r in runs])
        )
        totals = totals.reshape(2, len(values), 2, 2, 2).transpose(0, 2, 4, 1, 3)
        totals *= (values > self.operator.grid_potential[[0, -1], None].real)[:, None, :, None]
        (own, inner), (rough, _) = density(totals).swapaxes(1, 2) / norm**2
        traces = Traces(dict(enumerate(totals[0, :, 0])), {})
        in_time, in_place = ((abs(own - other) @ widths).max() / 2 for other in (rough, inner))
        # What V's tail does falls at least as the square of the distance.
        return Outcome(traces, in_time, in_place / (SURFACE_RATIO**2 - 1))


def banded(matrix: Matrix) -> tuple[Complex, int]:
    """Return a matrix as LAPACK stores a band, with room for the pivoting, and its half width."""
    entries = matrix.tocoo()
    width = int(abs(entries.row - entries.col).max())
    band = np.zeros((3 * width + 1, matrix.shape[0]), complex, "F")
    band[2 * width + entries.row - entries.col, entries.col] = entries.data
    return band, width


def surface_for(system: System, energies: Energies, t_max: float) -> Surface:
    if energies.frame:
        return FarSides(system, energies, energies.frame, t_max)
    return OwnSides(system, energies)
