"""What a cluster job asks for, beside what its solver takes."""

from benchmarks.measure import header, measure, row
from schrodinger_tbc.study.jobs import Job
from schrodinger_tbc.study.resources import memory_request, seconds, time_request

CASES = [
    ("TBC-NP-TR", 8192, 200, 30),
    ("TBC-NP-TR", 1024, 200, 500),
    ("HF-CP-BDF2", 256, 1024, 30),
    ("HF-CQ-TR", 32768, 200, 30),
    ("TBC-CQ-TR", 3072, 200, 30),
    ("TBC-NP-EXP", 256, 1024, 100),
]


def resources() -> None:
    header("method", "nt", "points", "K", "MB used", "MB asked", "s used", "s estimated", "s asked")
    for method, nt, points, order in CASES:
        job = Job("", {"method": method, "nt": nt, "points": (points, points), "pade_order": order})
        run = measure(method, nt, points, "--pade-order", order)
        memory = f"{run.megabytes:.0f}", memory_request(job, 1)
        time = f"{run.solve_seconds:.1f}", f"{seconds(job):.1f}", 60 * time_request(job, 1)
        row(method, nt, f"{points}²", order, *memory, *time)
