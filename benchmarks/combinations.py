"""The long sweep of the tests' problems whose features are drawn independently."""

import contextlib
import io
import signal
from collections import Counter
from collections.abc import Callable
from functools import partial
from multiprocessing import Pool

import numpy as np

from benchmarks.measure import header, row
from tests.combinations.cases import LONG_SWEEP, drawn_features
from tests.combinations.checks import Verdict, verdict_on
from tests.combinations.invariances import FURTHER

MAX_SECONDS = 8
"""Of processor time, for all the solves of one problem. One that takes longer is not judged."""


class TooSlow(BaseException):
    """No handler within a solve catches this."""


def give_up(*_: object) -> None:
    raise TooSlow


def limited_verdict(judge: Callable[[int], Verdict], seed: int) -> Verdict | None:
    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            return judge(seed)
    except TooSlow:
        return None
    except Exception as error:
        if isinstance(error.__cause__, TooSlow):  # A compiled loop turns it into a SystemError.
            return None
        return Verdict(faults=[f"exception: {error!r}"])
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def outcome(verdict: Verdict | None) -> str:
    if not verdict:
        return "too slow"
    if verdict.faults:
        return "failed"
    return "refused" if verdict.refusal else "warned of" if verdict.warnings else "held"


def combinations() -> None:
    groups: dict[str, dict[int, Verdict | None]] = {}
    with Pool() as pool:
        verdicts = pool.map(partial(limited_verdict, verdict_on), LONG_SWEEP, 10)
        for seed, verdict in zip(LONG_SWEEP, verdicts, strict=True):
            groups.setdefault(drawn_features(seed)["question"], {})[seed] = verdict
        for kind, count in FURTHER.items():
            verdicts = pool.map(partial(limited_verdict, kind), range(count), 5)
            groups[kind.__name__.replace("_", " ")] = dict(enumerate(verdicts))
    outcomes = "held", "warned of", "refused", "too slow", "failed"
    header("kind", "problems", *outcomes, "true error over estimate, at most")
    rows = {name: [*group.values()] for name, group in groups.items()}
    rows["all"] = [each for group in rows.values() for each in group]
    for name, own in rows.items():
        counts = Counter(map(outcome, own))
        ratio = np.nanmax([0, *(each.ratio for each in own if each)])
        row(name, len(own), *(counts[each] for each in outcomes), f"{ratio:.2f}")
    for name, group in groups.items():
        for seed, verdict in group.items():
            if verdict and verdict.faults:
                print(f"{name}, seed {seed}: {verdict.faults[0]}")
