"""Problems that change in time, with our search included, against their tuned plain codes."""

import json
import os
import sys
import warnings
from functools import partial
from pathlib import Path

from benchmarks.driven_cases import DRIVEN_CASES, DrivenCase
from benchmarks.measure import header, row, timed
from schrodinger_tbc import solve

STORE = Path(__file__).with_name("driven.json")
CUTS = 0.6, 0.85
"""The factors by which the tuning lowers a setting, one after the other."""
LEAST = 0.5
"""A setting that has fallen below this is left alone, as a layer may not be needed at all."""


def chosen() -> list[DrivenCase]:
    return [case for case in DRIVEN_CASES if os.environ.get("CASE", "") in case.name]


def driven() -> None:
    warnings.simplefilter("error")
    header("case", "tolerance", "estimate", "error", "ours", "plain", "its error", "ratio")
    stored = json.loads(STORE.read_text())
    for case in chosen():
        ours, run = timed(partial(solve, **case.options, snapshots=[0]))
        theirs, answer = timed(partial(case.plain, **stored[case.name]))
        right = case.truth(run)
        own, other = (case.error(run, each(run) - right) for each in (case.answer, answer))
        row(
            *(case.name, f"{run.tolerance:.0e}", f"{run.error_estimate:.1e}", f"{own:.1e}"),
            *(f"{ours:.3g} s", f"{theirs:.3g} s", f"{other:.1e}", f"{ours / theirs:.2g}×"),
        )


def tune() -> None:
    """Lower each setting of a plain code for as long as its error stays within the tolerance."""
    for case in chosen():
        run, stored = solve(**case.options, snapshots=[0]), json.loads(STORE.read_text())
        best, right = stored[case.name], case.truth(run)
        for cut in CUTS:
            names = [name for name in best if name != "strength"]
            while names:
                knobs = best | {(name := names.pop(0)): float(f"{cut * best[name]:.3g}")}
                error = case.error(run, case.plain(**knobs)(run) - right)
                print(f"{case.name}: {knobs} gives {error:.1e}", file=sys.stderr)
                if error <= run.tolerance:
                    best, names = knobs, names + [name] * (knobs[name] > LEAST)
        stored[case.name] = best
        lines = (f" {json.dumps(name)}: {json.dumps(each)}" for name, each in stored.items())
        STORE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
