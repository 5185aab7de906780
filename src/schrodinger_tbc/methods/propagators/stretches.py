"""A run as stretches of time, each of which is covered by one Krylov basis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.methods.contract import Energies, Progress, Series
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.propagators import cost
from schrodinger_tbc.methods.propagators.arnoldi import Arnoldi, SmallSystem, history_times
from schrodinger_tbc.methods.propagators.outflow import Panel, integrated_series, panels
from schrodinger_tbc.methods.propagators.protocol import Goal
from schrodinger_tbc.methods.propagators.sparse_system import SparseSystem
from schrodinger_tbc.methods.propagators.traces import Faces
from schrodinger_tbc.methods.propagators.transients import without_transients
from schrodinger_tbc.parameters import SMOOTH_SAFETY
from schrodinger_tbc.problems.filtered import LowPass
from schrodinger_tbc.space.tensor import norm

USUAL_COUNTS = [12, 14, 17, 21, 25, 30, 36, 43, 52, 62, 74, 89, 107, 128, 154]
"""The numbers of vectors at which the basis is compared with the one before. With the last, the
run starts afresh from as far as it has got."""
FURTHER_COUNTS, MANY_STRETCHES, BASIS_BYTES = [200, 260, 340, 440, 570], 16, 1e9
"""If that would happen many times, these are tried once, as they may hold all the field's modes."""
EARLY_OCTAVES = 10
"""Of time below 1/γ, from which two bases are compared."""
LEAST_BUDGET = 1 / 16
"""Of the tolerance. A run that has spent it all still needs some, or its stretches would vanish."""
EXPECTED_RESTARTS = 4
"""Beyond those so far. Each is charged its share of the budget, which favours long stretches."""
SHORT_STRETCH = 1 / 4
"""A stretch is short if γ times its length is below this share of its vectors."""
SAMPLING_SHARE = 1 / 30
"""Of a run's time limit, the most that one stretch's series may take."""
FAR_MISS = 16
"""A run gives up once its series err by so many times the tolerance, as more would not mend it."""


@dataclass(frozen=True, eq=False)
class Settings:
    stops: Real
    """From 0 to t_max, with the times at which V switches."""
    shift: complex
    """σ: the spread of the field's energies, less i times their middle."""
    goal: Goal
    band: LowPass | None
    """The filter for transients, if there are any."""
    lowest: float
    """The level of V from which that filter's wavenumbers count."""
    patience: float
    """The time by which the waves that can leave have done so."""
    leeway: float
    """Over the tolerance, the fast waves that may be dropped for a far longer stretch."""
    energies: Energies


class Stretches:
    """It holds the latest, from `begin` to `end`, and the rates of loss of all of them."""

    def __init__(
        self, settings: Settings, system: System, initial: Complex, progress: Progress
    ) -> None:
        self.settings, self.stops, self.goal = settings, settings.stops, settings.goal
        self.progress, self.size = progress, norm(initial) or 1.0
        self.begin = self.end = self.error = self.seconds = 0.0
        self.count, self.faces = 0, Faces(system)
        self.transforms = np.zeros((len(settings.energies.values), self.faces.size), complex)
        self.last_traces = np.zeros(self.faces.size, complex)
        self.panels: list[Panel] = []
        padded = np.zeros(system.shape, complex)
        padded[system.nodes] = initial
        self.switch(system, padded.ravel())

    @property
    def is_spent(self) -> bool:
        """Whether it has used its time, or would need far more for waves that do not leave."""
        is_stuck = self.count > MANY_STRETCHES // 2 and self.end > self.settings.patience
        needed = self.seconds * self.stops[-1] / self.end / MANY_STRETCHES**2 if is_stuck else 0
        return max(self.seconds, needed) >= self.goal.seconds

    def switch(self, system: System, padded: Complex) -> None:
        """Switch to V as it is from now until the next stop, and add a first stretch with it."""
        self.stop = float(self.stops[self.stops > self.end][0])
        self.sparse = SparseSystem(system, (self.end + self.stop) / 2, padded)
        start = self.sparse.unknowns(padded)
        if self.settings.band:
            whole = start
            start = without_transients(self.sparse, whole, self.settings.band, self.settings.lowest)
            # The series lack what is removed, until it would have left.
            self.error += (norm(whole - start) / self.size) ** 2 / 2
        self.shift, self.resolvent = self.settings.shift, self.sparse.resolvent(self.settings.shift)
        if self.count:  # A hard wall that appears would hold what lies there.
            self.error += norm(np.delete(padded, self.sparse.entries)) / self.size
        self.extend(start, USUAL_COUNTS)

    def restart(self) -> None:
        """Add a stretch from the latest one's end. What is left by then may suit another shift."""
        length, left, gamma = self.end - self.begin, self.stop - self.end, self.shift.real
        coefficients, count = self.small.at(length), len(self.small.basis)
        start, energy = coefficients @ self.small.basis, self.small.energy(coefficients)
        del self.small
        if not left:
            return self.switch(self.sparse.system, self.sparse.padded(start).ravel())

        # The waves that ended the stretch were so far from the middle, and that is the best γ.
        distance = math.sqrt(max(2 * gamma * count / length - gamma**2, 0))
        best = min(max(distance, gamma / 4, 1 / left), 4 * gamma)
        if not gamma / 2 < best < 2 * gamma:
            del self.resolvent
            self.shift = complex(best, -energy if best < gamma else self.shift.imag)
            self.resolvent = self.sparse.resolvent(self.shift)
        counts = USUAL_COUNTS[-2:] if left > length and best > gamma / 2 else USUAL_COUNTS
        if self.count == MANY_STRETCHES // 4 and left > MANY_STRETCHES * length:
            self.progress.expect(min(self.seconds * left / self.end, self.goal.seconds))
            counts = counts + [n for n in FURTHER_COUNTS if n * start.nbytes < BASIS_BYTES]
        return self.extend(start, counts)

    def extend(self, start: Complex, counts: Sequence[int]) -> None:
        """Add a stretch. It reaches the next stop, or as far as the most vectors can carry it."""
        self.begin, budget = self.end, self.budget()
        shares, errors = self.converge(Arnoldi(self.resolvent, start, counts[-1]), counts, budget)
        count = len(self.small.basis)
        self.seconds += count * cost.vector_seconds(self.sparse.system, count)
        falls_short = bool(errors[-1] > budget)
        self.gave_up = falls_short and self.is_spent
        last = self.best_end(shares, errors, budget) if falls_short and not self.gave_up else -1
        reached = self.begin + float(shares[last]) * (self.stop - self.begin)
        self.end = self.stop if shares[last] == 1 else reached
        self.error += float(errors[last])
        self.count += 1
        if self.end == self.stops[-1]:  # Its factors make room for those of the run that checks it.
            del self.resolvent
        if self.transforms.size:
            self.add_to_transforms()
        self.add_to_series()

    def budget(self) -> float:
        """The error allowed up to the next stop. All stops share what is left of the tolerance."""
        left = max(self.goal.tolerance - self.error, LEAST_BUDGET * self.goal.tolerance)
        return left / np.count_nonzero(self.stops > self.end)

    def best_end(self, shares: Real, errors: Real, budget: float) -> int:
        """The index of the share of the time at which a stretch that falls short should end.

        It gains the most time for its error, with a charge for the restart, and it leaves half the
        budget to later ones. If fast waves keep that very short, the leeway is spent to drop them.
        """
        worth = shares / (errors + budget / (self.count + EXPECTED_RESTARTS))
        last = int(np.argmax(worth * (errors <= budget / 2)))
        length = shares[last] * (self.stop - self.begin)
        if length * self.shift.real < SHORT_STRETCH * len(self.small.basis):
            most = max(self.settings.leeway * self.goal.tolerance - self.error, budget / 2)
            last = int(np.argmax(worth * (errors <= most)))
        return last

    def add_to_series(self) -> None:
        """Sample the latest stretch's rates of loss, and give up if they cannot be resolved."""
        count, tolerance = len(self.small.basis), self.goal.tolerance
        sample_seconds = cost.CALL + 100 * cost.FLOP * count**2
        max_samples = SAMPLING_SHARE * self.goal.seconds / sample_seconds + count
        allowed = tolerance * self.size**2 / self.count / 2
        for panel in panels(self.small, self.end - self.begin, allowed, max_samples):
            self.panels.append(panel._replace(start=self.begin + panel.start))
            self.seconds += len(panel.rates) * sample_seconds
        _, self.series_error = self.series(np.zeros(1))
        self.gave_up |= self.series_error > FAR_MISS * tolerance

    def add_to_transforms(self) -> None:
        """The latest stretch's part, which is exact."""
        energies, length = self.settings.energies.values, self.end - self.begin
        traces = self.small.traces(self.faces.shapes)
        integrals = self.small.transform(length, energies) * np.exp(1j * energies * self.begin)
        self.transforms += (traces @ integrals).T
        self.last_traces = traces @ self.small.at(length)

    def converge(self, arnoldi: Arnoldi, counts: Sequence[int], budget: float) -> tuple[Real, Real]:
        """Shares of the time to the stop, and the last small system's largest error up to each."""
        gamma, left, before = self.shift.real, self.stop - self.begin, np.zeros((1, 0), complex)
        octaves = EARLY_OCTAVES + math.ceil(math.log2(max(left * gamma, 1)))
        shares = history_times(octaves)
        self.progress.begin("", counts[-1])
        for count in counts:
            self.progress.advance(count - arnoldi.count)
            arnoldi.extend(count)
            self.small = SmallSystem(self.sparse, arnoldi, self.shift, left)
            if arnoldi.is_exhausted:
                return shares, np.zeros(len(shares))
            history = self.small.history(octaves)
            with np.errstate(all="ignore"):
                gaps = history - np.pad(before, [(0, 0), (0, count - before.shape[1])])
                errors = SMOOTH_SAFETY * np.sqrt(abs(self.small.squared_norms(gaps))) / self.size
            errors, before = np.maximum.accumulate(np.nan_to_num(errors, nan=np.inf)), history
            if errors[-1] <= budget and count > counts[0]:
                break
        return shares, errors

    def values(self, times: Sequence[float]) -> list[Complex]:
        """The scaled values at the nodes, at times of the latest stretch."""
        coefficients = np.array([self.small.at(t - self.begin) for t in times])
        return [self.sparse.values(unknowns) for unknowns in coefficients @ self.small.basis]

    def series(self, times: Real) -> tuple[Series, float]:
        """The series at some times, and their error."""
        return integrated_series(self.panels, times, self.size**2, len(self.sparse.probes))
