"""How a tolerance is shared among the errors, and how much work may be spent on it."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from schrodinger_tbc.methods.contract import Request
from schrodinger_tbc.methods.propagation import cost
from schrodinger_tbc.methods.propagation.layout import FEWEST_POINTS
from schrodinger_tbc.methods.propagation.plan import Plan
from schrodinger_tbc.space.limits import MOST_SNAPSHOT_BYTES, usable_memory

MOST_SECONDS, MODEST_SECONDS = 600, 15
"""Nominal, for one plan: if that can reach the tolerance, and if nothing can."""
WALL_SECONDS = 60
"""The same at a very high wall, where each halving of the error costs ten times the work."""
MOST_BYTES = 4e9

CUT_OFF = "the initial field does not vanish at the boundary. Enlarge the domain"
FIELD_SAMPLES = "the samples of the initial field are too coarse. Sample it more finely"
POTENTIAL_SAMPLES = "the samples of the potential are too coarse. Sample it more finely"
TOO_LONG = "a finer grid would take too long"
NONLINEAR = (
    "a strong wave crosses the boundary, which is exact only for linear waves. "
    "Enlarge the domain, or end the run sooner"
)


@dataclass
class Budget:
    request: Request
    tolerance: float
    floors: dict[str, float] = field(default_factory=dict)
    """Errors that no resolution lowers, by their cause."""
    is_hopeless: bool = False
    """Whether the goal is known to be out of reach."""

    @property
    def is_spent(self) -> bool:
        return sum(self.floors.values()) > 0.9 * self.tolerance

    @property
    def goal(self) -> float:
        """For space, boundary and time together."""
        if not self.is_spent:
            return self.tolerance - sum(self.floors.values())
        # A flaw in the initial field is itself rough, so it is no use to aim far below it.
        flaw = self.floors[CUT_OFF] + self.floors[FIELD_SAMPLES] / 3
        return max(self.tolerance, flaw, sum(self.floors.values()) / 100)

    def seconds(self, reachable: bool) -> float:
        is_worth_it = reachable and not (self.is_spent or self.is_hopeless)
        return MOST_SECONDS if is_worth_it else MODEST_SECONDS

    @property
    def bytes(self) -> float:
        return min(MOST_BYTES, usable_memory() / 2)

    def obstacle(self, plan: Plan, reachable: bool = True) -> str | None:
        """What forbids a plan, if anything does."""
        if any(np.greater(plan.points, self.request.points)):
            return (
                f"it needs more than the {' × '.join(map(str, self.request.points))} points allowed"
            )
        if 16 * len(self.request.snapshots) * math.prod(plan.points) > MOST_SNAPSHOT_BYTES:
            return f"the snapshots would take over {MOST_SNAPSHOT_BYTES / 1e9:g} GB. Ask for fewer"
        if cost.plan_bytes(plan) > self.bytes:
            return f"a finer grid would take over {self.bytes / 1e9:.2g} GB of memory"
        seconds, sampling = self.seconds(reachable), plan.grid.sampling
        if sampling.rough_potential and plan.brief.has_high_walls(sampling.wavenumber):
            seconds = min(seconds, WALL_SECONDS)
        # Recording is asked for outright, so it is not weighed against the tolerance.
        if cost.plan_seconds(plan, self.thinned) > seconds:
            return TOO_LONG
        return None

    @property
    def thinned(self) -> Request:
        times = self.request.times
        return replace(self.request, times=np.linspace(0, times[-1], min(len(times), 256)))

    def fitted(self, plan: Plan, reachable: bool) -> Plan:
        """The plan, with fewer points if need be, and at the last with a longer step."""
        plan = plan.scaled(1.0, self.request.points)
        while self.obstacle(plan, reachable):
            smaller = plan.scaled(np.minimum(0.9, 1 - 2 / np.array(plan.points)), plan.points)
            if max(plan.points) > FEWEST_POINTS:
                plan = smaller
            elif plan.brief.needs_splitting and plan.step() < plan.brief.problem.t_max / 16:
                plan = replace(plan, haste=2 * plan.haste)
            else:
                break
        return plan
