import shlex

import pytest

from schrodinger_tbc import InputError
from schrodinger_tbc.cli.parser import build_parser
from schrodinger_tbc.runs.settings import RunSettings
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.jobs import Jobs
from schrodinger_tbc.study.resources import memory_request
from tests.support import SMALL_SCAN, SMALL_STUDY


def jobs(**changes):
    return list(
        Jobs(Study.parse(SMALL_STUDY | {"methods": [], "scans": {"a": SMALL_SCAN | changes}}))
    )


def test_a_scan_inherits_nothing_and_needs_no_comparison():
    alone = list(Jobs(Study.parse({"name": "small", "scans": {"a": SMALL_SCAN}})))
    assert alone == jobs()
    assert [job.path for job in alone] == [
        f"results/small/scans/a/height_{h}/k_3.nc" for h in (6, 9)
    ]
    assert (alone[0].settings.tolerance, alone[0].settings.points) == (1e-6, None)


def test_the_command_says_all_that_the_job_does():
    changes = {"edges": "wall,open", "samples": "50", "snapshots": ["1e0"], "points": 300}
    job, _ = jobs(**changes, nonlinearity="-height/k", potential="-height", nt="010")
    options = build_parser().parse_line(["solve", *shlex.split(job.arguments), "--output", "x"])
    assert (options["potential"], job.settings.nonlinearity, job.settings.nt) == ("-6", -2, 10)
    assert RunSettings.parse({name: options[name] for name in job.options}) == job.settings


def test_a_longer_range_keeps_the_values_of_a_shorter_one():
    short, long = (
        {job.path for job in jobs(parameters={"height": 1, "k": {"first": -0.3, **rest}})}
        for rest in ({"last": 0.3, "count": 7}, {"last": 0.7, "count": 11})
    )
    assert "results/small/scans/a/height_1/k_0.nc" in short < long


def test_a_run_in_three_dimensions_asks_for_more_memory():
    flat, solid = (memory_request(jobs(dimensions=count)[0], 1) for count in (1, 3))
    assert flat < 2000 < 4000 < solid


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tolerence": 1}, "scans.a.tolerence: unknown key. Did you mean 'tolerance'"),
        ({"tolerance": 1}, "scans.a.tolerance: must be a number from 1e-10"),
        ({"pade_order": 8}, "scans.a.pade_order: cannot be given beside"),
        ({"potential": "hieght"}, "scans.a.potential: at character 1: .*'height'"),
        ({"potential": "1"}, "parameters.height: stands in no formula"),
        ({"initial": None}, "scans.a.initial: is required"),
        ({"nonlinearity": "i*k"}, "scans.a.nonlinearity: must be a finite real number"),
        ({"parameters": {"x": 1}}, "parameters.x: must be a word"),
        ({"parameters": {"../k": 1}}, "must be a word"),
        ({"parameters": {"k": []}}, "at least one"),
        ({"parameters": dict.fromkeys(["k", "height"], range(101))}, "10,000 runs"),
    ],
)
def test_a_fault_names_its_key(changes, message):
    with pytest.raises(InputError, match=message):
        jobs(**changes)


def test_a_parameter_hides_the_hard_wall():
    (job,) = jobs(potential="inf/cosh(x)^2", parameters={"inf": 6, "k": 3})
    assert job.options["potential"] == "6/cosh(x)^2"
    assert jobs(potential="height + inf*(x > 5)")[0].options["potential"] == "6 + inf*(x > 5)"
