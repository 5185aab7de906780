import pytest

from benchmarks.measure import measure
from schrodinger_tbc.study.jobs import Job
from schrodinger_tbc.study.resources import batch, memory_request, time_request


def job(method, nt, points=200):
    return Job("", {"method": method, "nt": nt, "points": (points, points), "pade_order": 30})


@pytest.mark.parametrize(
    ("method", "nt", "points"), [("HF-CQ-TR", 16384, 200), ("TBC-NP-EXP", 16, 900)]
)
def test_the_memory_asked_for_covers_the_measured_peak(method, nt, points):
    peak = measure(method, nt, points).megabytes
    assert peak < memory_request(job(method, nt, points), attempt=1) < 4 * peak


def test_a_retry_asks_for_more_and_a_long_job_goes_alone():
    short, long = job("TBC-NP-TR", 256), job("TBC-CQ-TR", 8192)
    for request in (memory_request, time_request):
        assert request(short, 1) < request(short, 2) < request(long, 2)
    assert (batch(short), batch(long)) == ("short", None)
