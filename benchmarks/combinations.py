"""The long sweep of the tests' problems whose features are drawn independently."""

import contextlib
import io
import signal
from collections import Counter
from multiprocessing import Pool

import numpy as np

from benchmarks.measure import header, row
from tests.combinations.cases import LONG_SWEEP, drawn_features
from tests.combinations.checks import Verdict, verdict_on

MAX_SECONDS = 8
"""Of processor time, for all the solves of one problem. One that takes longer is not judged."""


class TooSlow(BaseException):
    """No handler within a solve catches this."""


def give_up(*_: object) -> None:
    raise TooSlow


def limited_verdict(seed: int) -> Verdict | None:
    signal.signal(signal.SIGPROF, give_up)
    signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
    try:
        with contextlib.redirect_stderr(io.StringIO()):
            return verdict_on(seed)
    except TooSlow:
        return None
    except Exception as error:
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
    with Pool() as pool:
        verdicts = dict(zip(LONG_SWEEP, pool.map(limited_verdict, LONG_SWEEP, 10), strict=True))
    outcomes = "held", "warned of", "refused", "too slow", "failed"
    header("question", "problems", *outcomes, "true error over estimate, at most")
    questions = {seed: drawn_features(seed)["question"] for seed in verdicts}
    for question in [*dict.fromkeys(sorted(questions.values())), "all"]:
        own = [each for seed, each in verdicts.items() if question in (questions[seed], "all")]
        counts = Counter(map(outcome, own))
        ratio = np.nanmax([0, *(each.ratio for each in own if each)])
        row(question, len(own), *(counts[name] for name in outcomes), f"{ratio:.2f}")
    for seed, verdict in verdicts.items():
        if verdict and verdict.faults:
            print(f"seed {seed}: {verdict.faults[0]}")
