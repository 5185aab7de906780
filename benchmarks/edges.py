"""The time to a given error at hard walls, sharp edges and fine detail, and over long times."""

import json
import sys
from dataclasses import asdict
from pathlib import Path

from benchmarks.edge_cases import EDGE_CASES, EdgeCase
from benchmarks.edge_contenders import DenseAxes, Layer, OneBasis
from benchmarks.measure import header, row, timed
from schrodinger_tbc.methods.absorbers.damping import Damping

STORE = Path(__file__).with_name("edges.json")


def kind_of(case: EdgeCase) -> type[DenseAxes | OneBasis]:
    return DenseAxes if case.controller.aperture else OneBasis


def edges() -> None:
    header(
        *("case", "tolerance", "points", "error", "to a tolerance", "tuned", "over tuned"),
        *("layer", "its error", "layer over tolerance"),
    )
    stored = json.loads(STORE.read_text())
    for case in EDGE_CASES:
        settings = stored[case.name]
        tuned = kind_of(case)(**settings["ours"])
        layer = Layer(**settings["layer"] | {"damping": Damping(*settings["layer"]["damping"])})
        searched, solution = timed(case.solved)
        own, frames = timed(lambda: tuned.run(case))  # noqa: B023
        if (error := case.error(*frames)) > case.target:
            raise RuntimeError(f"{tuned} reaches only {error:.1e}")
        rival, frames = timed(lambda: layer.run(case))  # noqa: B023
        row(
            *(case.name, f"{case.target:.0e}", " × ".join(str(len(n)) for n in solution.lines)),
            f"{case.error(list(solution.lines), solution.snapshots):.1e}",
            *(f"{searched:.1f} s", f"{own:.2f} s", f"{searched / own:.1f}×"),
            *(f"{rival:.0f} s", f"{case.error(*frames):.1e}", f"{rival / searched:.2g}×"),
        )


def tune() -> None:
    """Take each move to a cheaper run for as long as the error stays within the target."""
    stored = json.loads(STORE.read_text())
    for case in EDGE_CASES:
        best, failed = kind_of(case)(**stored[case.name].get("ours", {})), set[int]()
        while moves := [move for move in range(len(best.cheaper())) if move not in failed]:
            for move in moves:
                error = case.error(*(settings := best.cheaper()[move]).run(case))
                print(f"{case.name}: {settings} gives {error:.1e}", file=sys.stderr)
                if error > case.target or settings == best:
                    failed.add(move)
                else:
                    best = settings
        stored[case.name]["ours"] = asdict(best)
        lines = (f" {json.dumps(name)}: {json.dumps(each)}" for name, each in stored.items())
        STORE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
