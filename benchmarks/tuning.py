"""The search for each contender's cheapest settings. It knows the right answer, and counts work."""

import json
import math
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from benchmarks.cases import CASES, Case
from benchmarks.contenders import Absorbing, Transparent
from schrodinger_tbc.methods.absorbers.damping import Damping

STORE = Path(__file__).with_name("tuned.json")
KINDS = {"transparent": Transparent, "absorbing": Absorbing}
SCHEMES = sorted(
    product([1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32, 48, 64], [1, 2, 3, 4]),
    key=lambda pair: pair[0] * pair[1] * (pair[1] + 1),
)
"""Steps to a frame and runs, cheapest first."""
EVALUATIONS = 36
HOPE = 20
"""A setting that misses its target by more than this factor is not worth adjusting."""
Settings = Transparent | Absorbing


def tuned(kind: type[Settings], case: Case, target: float, best: Settings | None) -> Settings:
    """Shrink the best grid so far, or a generous one with the cheapest steps that it allows."""

    @cache
    def error(settings: Settings) -> float:
        found = case.error(*settings.run(case))
        print(f"{case.name}: {settings!r} gives {found:.1e}", file=sys.stderr)
        return found

    if best is None or error(best) > target:
        generous = kind.generous(case, target)
        schemes = (replace(generous, steps=steps, runs=runs) for steps, runs in SCHEMES)
        best = next(each for each in schemes if error(each) < 0.8 * target)
    for share in (0.15, 0.06, 0.01):
        while smaller := shrunk(best, case, share, error, target):
            best = smaller
    return best


def shrunk(
    settings: Settings, case: Case, share: float, error: Callable[[Settings], float], target: float
) -> Settings | None:
    options = [each for each in settings.smaller(case, share) if each.size < settings.size]
    if found := next((each for each in options if error(each) <= target), None):
        return found
    best = min(options, key=error)
    if share > 0.05 or error(best) > HOPE * target:
        return None
    best = polished(min(best.traded(), key=error), error, target)
    if error(best) > target:
        best = min(best.traded(), key=error)
    return best if error(best) <= target else None


def polished(start: Settings, error: Callable[[Settings], float], target: float) -> Settings:
    """Nelder and Mead's search over the settings that cost nothing."""

    def stop(by: np.ndarray) -> None:
        if error(start.moved(by)) <= target:
            raise StopIteration

    found = minimize(
        lambda by: math.log(error(start.moved(by))),
        np.zeros(3),
        method="Nelder-Mead",
        callback=stop,
        options={"maxfev": EVALUATIONS, "initial_simplex": np.eye(4, 3, -1)},
    )
    return start.moved(found.x)


def guided(kind: type[Settings], case: Case, target: float, best: Settings | None) -> Settings:
    """Tuning in 3D would take hours, so it is done once, in 2D, for a little less error."""
    guide, goal = case.planar(), target
    if guide is case:
        return tuned(kind, case, target, best)
    while best is None or (error := case.error(*best.run(case))) > target:
        goal *= 0.95 * target / error if best else 0.9
        best = tuned(kind, guide, goal, None)
    return best


def plain_steps(settings: Absorbing, case: Case, target: float) -> int:
    """The steps to a frame at which Strang alone should leave 80% of the target, by its order."""
    trial = replace(settings, steps=settings.steps * settings.runs, runs=1)
    return math.ceil(trial.steps * (case.error(*trial.run(case)) / (0.8 * target)) ** 0.5)


def key(case: Case, target: float) -> str:
    return f"{case.name} to {target:.0e}"


def stored(case: Case, target: float) -> tuple[Transparent, Absorbing]:
    ours, theirs = (json.loads(STORE.read_text())[key(case, target)][name] for name in KINDS)
    return Transparent(**ours), Absorbing(**theirs | {"damping": Damping(*theirs["damping"])})


def tune() -> None:
    """Improve on the stored settings. This takes about an hour."""
    found = json.loads(STORE.read_text())
    for case in CASES:
        for target in case.targets:
            name = key(case, target)
            starts = stored(case, target) if name in found else (None, None)
            pairs = zip(KINDS.items(), starts, strict=True)
            found[name] = {k: asdict(guided(kind, case, target, best)) for (k, kind), best in pairs}
            lines = (f" {json.dumps(k)}: {json.dumps(v)}" for k, v in found.items())
            STORE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
            print(name, json.dumps(found[name]), flush=True)
