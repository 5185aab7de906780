"""Print the named parts of the benchmark, or all but the tuning, as Markdown tables."""

import os
import sys
from pkgutil import resolve_name

from schrodinger_tbc.threads import THREAD_VARIABLES

PARTS = {
    "steps": "speed:steps",
    "growth": "speed:growth",
    "process": "speed:process",
    "resources": "resources:resources",
    "peers": "peers:peers",
    "edges": "edges:edges",
    "resolvent": "resolvent:resolvent",
    "modes": "modes:modes",
    "terms": "terms:terms",
    "driven": "driven:driven",
    "scattering": "scattering:scattering",
    "answers": "answers:answers",
    "pipeline": "pipeline:pipeline",
    "estimates": "estimates:estimates",
    "combinations": "combinations:combinations",
    "layers": "layers:layers",
    "tune": "tuning:tune",
    "tune-edges": "edges:tune",
    "tune-driven": "driven:tune",
}

os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"unknown part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
for part in sys.argv[1:] or [name for name in PARTS if not name.startswith("tune")]:
    print(f"\n## {part}", flush=True)
    resolve_name(f"benchmarks.{PARTS[part]}")()
