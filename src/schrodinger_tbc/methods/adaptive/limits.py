"""How much one attempt may take. That depends on the problem, and not on the tolerance."""

import math
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple, Self

from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.contract import Request
from schrodinger_tbc.methods.control.loop import Cause
from schrodinger_tbc.methods.propagators.protocol import Cost, Propagator
from schrodinger_tbc.parameters import MAX_ATTEMPTS, MAX_BYTES, MAX_ROUGH_SECONDS, MAX_SECONDS
from schrodinger_tbc.space.limits import MAX_SNAPSHOT_BYTES, usable_memory


class Choice(NamedTuple):
    resolution: Resolution
    propagator: Propagator

    @property
    def cost(self) -> Cost:
        """The cost of its trial and then of its whole run, unless those are one."""
        resolution, checker = self.resolution, self.propagator.for_checks()
        whole = self.propagator.cost(resolution.system)
        own = whole if self.propagator.is_its_own_trial else checker.cost(resolution.system)
        trial = reduce(Cost.plus, map(checker.cost, resolution.checks.values()), own)
        if self.propagator.is_its_own_trial:
            return trial
        return Cost(trial.seconds + whole.seconds, max(trial.bytes, whole.bytes))


@dataclass(frozen=True)
class Limits:
    points: tuple[int, ...]
    snapshots: int
    bytes: float = field(default_factory=lambda: min(MAX_BYTES, usable_memory() / 2))
    seconds: float = MAX_SECONDS
    rough_seconds: float = MAX_ROUGH_SECONDS
    attempts: int = MAX_ATTEMPTS

    @classmethod
    def of(cls, request: Request) -> Self:
        return cls(request.points, len(request.snapshots))

    def passed_by(self, choice: Choice) -> Cause | None:
        resolution = choice.resolution
        if any(n > most for n, most in zip(resolution.counts, resolution.max_points, strict=True)):
            return Cause.POINTS
        size = math.prod(len(line.plain) for line in resolution.lines)
        if 16 * self.snapshots * size > MAX_SNAPSHOT_BYTES:
            return Cause.SNAPSHOTS
        return self.exceeded_by(choice.cost, bool(resolution.rough_axes))

    def exceeded_by(self, cost: Cost, is_rough: bool) -> Cause | None:
        if cost.seconds > min(self.seconds, self.rough_seconds if is_rough else math.inf):
            return Cause.SECONDS
        return Cause.MEMORY if cost.bytes > self.bytes else None

    def explain(self, cause: Cause, max_points: tuple[int, ...]) -> str:
        points, snapshots = " × ".join(map(str, max_points)), f"{MAX_SNAPSHOT_BYTES / 1e9:g} GB"
        return {
            Cause.POINTS: f"it needs more than the {points} points allowed",
            Cause.SNAPSHOTS: f"the snapshots would take over {snapshots}. Ask for fewer",
            Cause.MEMORY: f"a finer grid would take over {self.bytes / 1e9:.2g} GB of memory",
            Cause.SECONDS: "a finer grid would take too long",
            Cause.STEPS: "so long a run would take too many steps",
            Cause.TAIL: "the waves go too far beyond the box. Enlarge the domain",
            Cause.ROUNDING: "rounding errors have piled up",
            Cause.ATTEMPTS: "the search did not settle",
        }[cause]
