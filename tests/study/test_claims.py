import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc.problems.profiles import PROFILES
from schrodinger_tbc.study.comparison.claims import EIGHT, is_the_papers, judge
from schrodinger_tbc.study.reading import read_study
from tests.support import ROOT


def has(coordinate, text):
    return coordinate.str.contains(text)


def as_the_paper_says():
    """A made-up summary in which all ten claims hold."""
    coordinates = {"profile": list(PROFILES), "speed": [4.0, 8, 12], "nt": 2 ** np.arange(8, 15)}
    s = xr.Dataset(coords={"method_name": EIGHT, "time": [0, 1]} | coordinates)
    name = s.method_name
    size = xr.where(has(name, "BDF1"), 0.1, xr.where(has(name, "BDF2"), 0.01, 0.005))
    size = size.where(name != "TBC-NP-TR", 0.001) * xr.ones_like(has(s.profile, "G") * s.speed)
    s["evolution_error"] = size * s.time
    s["max_error"] = size / s.speed / s.nt
    s["slope"] = xr.where(size == 0.1, 1.0, 2.0)
    s["floor"] = xr.ones_like(size) * xr.where(has(s.profile, "IIA"), 1 / s.speed, 0.01)
    s["solve_seconds"] = xr.ones_like(size) * (0.1 + s.nt ** xr.where(has(name, "CQ"), 1.3, 1))
    return s


BREAKERS = {
    1: ("evolution_error", lambda s: xr.where(has(s.method_name, "TR"), 200, 1)),
    2: ("evolution_error", lambda s: xr.where(s.method_name == "TBC-NP-BDF1", 0.9, 1)),
    3: ("evolution_error", lambda s: xr.where(s.method_name == "HF-CP-TR", 0.1, 1)),
    4: ("slope", lambda s: 0.8),
    5: ("floor", lambda s: xr.where(has(s.profile, "IIA"), s.speed, 1)),
    6: ("floor", lambda s: xr.where(has(s.profile, "IIB"), s.speed, 1)),
    7: ("evolution_error", lambda s: xr.where(has(s.profile, "IIB"), 3, 1)),
    8: ("evolution_error", lambda s: xr.where(has(s.profile, "HG"), 1 / 3, 1)),
    9: ("max_error", lambda s: s.speed**2),
    10: ("solve_seconds", lambda s: s.nt ** xr.where(has(s.method_name, "CQ"), -0.3, 0.3)),
}


def outcomes(summary):
    return [verdict.outcome for verdict in judge(summary)]


def test_every_claim_can_hold():
    assert outcomes(as_the_paper_says()) == ["holds"] * 10


@pytest.mark.parametrize("number", BREAKERS)
def test_every_claim_can_fail(number):
    summary, (name, factor) = as_the_paper_says(), BREAKERS[number]
    if number == 5:  # A floor is where the curve ends.
        summary["max_error"] = summary.max_error.clip(min=1)
    summary[name] = summary[name] * factor(summary)
    assert outcomes(summary)[number - 1] == "fails"


def test_one_miss_makes_a_claim_hold_in_part():
    summary = as_the_paper_says()
    summary.slope.loc["HF-CQ-TR", "CG-IIA", 8] = 1.8
    verdict = judge(summary)[3]
    assert verdict.outcome == "holds in part"
    assert verdict.failures == {"HF-CQ-TR, CG-IIA, c = 8": pytest.approx(0.2)}


def test_claims_without_their_runs_are_not_tested():
    one_curve = as_the_paper_says().isel(method_name=[-1], profile=[0], speed=[0], nt=[0, 1, 2])
    assert outcomes(one_curve) == ["not tested"] * 3 + ["holds"] + ["not tested"] * 6


def test_a_tie_passes_and_is_counted():
    summary = as_the_paper_says()
    errors = summary.evolution_error
    errors.loc["HF-CQ-TR", "CG-IIB", 8] = 1.009 * errors.loc["HF-CQ-BDF2", "CG-IIB", 8]
    assert (judge(summary)[0].outcome, judge(summary)[0].ties) == ("holds", 1)
    errors.loc["HF-CQ-TR", "CG-IIB", 8] *= 1.002
    assert (judge(summary)[0].outcome, judge(summary)[0].ties) == ("holds in part", 0)


def test_speed_is_judged_for_hf_on_iia_with_the_rest_beside_it():
    summary = as_the_paper_says()
    outside = has(summary.method_name, "TBC") | has(summary.profile, "IIB")
    summary["max_error"] = summary.max_error * xr.where(outside, summary.speed**2, 1)
    verdict = judge(summary)[8]
    assert (verdict.outcome, len(verdict.figures)) == ("holds", 24)
    assert sum(x > 1 for x in verdict.aside) == 40


def test_cost_is_not_judged_on_short_timings():
    summary = as_the_paper_says()
    summary["cpu_seconds"] = summary.solve_seconds / 10_000
    assert outcomes(summary)[9] == "not tested"


def test_only_the_papers_grid_passes_for_it():
    paper = [ROOT / "config/paper.yaml"]
    assert is_the_papers(read_study(paper))
    assert not is_the_papers(read_study(paper, {"points": 160}))
