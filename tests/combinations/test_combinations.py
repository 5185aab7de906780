"""A quick sample of the problems whose features are drawn independently.

`make bench PARTS=combinations` runs thousands.
"""

from dataclasses import replace
from itertools import combinations, product

import pytest

from tests.combinations import checks, statements
from tests.combinations.cases import (
    FEATURES,
    LONG_SWEEP,
    MODE_QUESTIONS,
    ONLY_FOR_RUNS,
    PLAIN,
    drawn_features,
)
from tests.combinations.invariances import FURTHER

SAMPLE = [seed for seed in range(10_063, 10_099) if seed != 10_068]
"""Beyond the long sweep's seeds. The one that is left out is slow."""
ONCE_FAILED = [6, 96, 367, 534, 651, 735, 892, 1050, 1511, 2080, 2130, 2371, 2523]
"""Each showed a fault that no other test has."""


def plain_verdict(seed):
    """Without the further terms, which have samples of their own. A force is one for modes."""
    finds_modes = drawn_features(seed)["question"] in MODE_QUESTIONS
    return checks.verdict_on(seed, **PLAIN, **{"force": "none"} if finds_modes else {})


def test_every_pair_of_features_occurs_in_the_long_sweep():
    drawn = [drawn_features(seed) for seed in LONG_SWEEP]
    for first, second in combinations(FEATURES, 2):
        wanted = set(product(FEATURES[first], FEATURES[second]))
        if first in ONLY_FOR_RUNS and second == "question":
            wanted = {(a, b) for a, b in wanted if a == "none" or b not in MODE_QUESTIONS}
        if (first, second) == ("force", "question"):
            wanted -= {("pulse", question) for question in MODE_QUESTIONS}
        assert {(each[first], each[second]) for each in drawn} == wanted


def test_a_sample_holds_and_few_of_its_results_are_refused_or_warned_of():
    verdicts = {seed: plain_verdict(seed) for seed in SAMPLE}
    assert {seed: each.faults for seed, each in verdicts.items() if each.faults} == {}
    assert sum(bool(each.refusal) for each in verdicts.values()) <= len(SAMPLE) / 4
    assert sum(bool(each.warnings) for each in verdicts.values()) <= len(SAMPLE) / 6


@pytest.mark.parametrize("seed", ONCE_FAILED)
def test_a_problem_that_once_failed(seed):
    verdict = plain_verdict(seed)
    assert (verdict.refusal, verdict.faults) == ("", [])


@pytest.mark.parametrize("seed", [10_021, 10_067, 10_091])
def test_the_checks_notice_a_potential_that_is_slightly_wrong(seed, monkeypatch):
    medium = statements.Statement.medium

    def scaled(self):
        return medium(replace(self, case=replace(self.case, static=f"1.02*({self.case.static})")))

    monkeypatch.setattr(statements.Statement, "medium", scaled)
    assert any(fault.startswith("wrong") for fault in plain_verdict(seed).faults)


@pytest.mark.parametrize("kind", FURTHER, ids=lambda each: each.__name__)
def test_a_sample_of_a_further_kind(kind):
    verdicts = [kind(seed) for seed in range(10_000, 10_000 + FURTHER[kind] // 20)]
    assert [each.faults for each in verdicts if each.faults] == []
    assert sum(bool(each.refusal or each.warnings) for each in verdicts) <= len(verdicts) / 2
