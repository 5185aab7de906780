"""What must hold for any problem, unless its result is refused or warned of."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from schrodinger_tbc import InputError, RunError
from tests.combinations import truth
from tests.combinations.cases import GRID, drawn_case
from tests.combinations.statements import ENERGIES, WAVENUMBERS, Statement

TIGHTER = 5
OF_THE_BOX = {"energy", "outflow", "spectrum", "overlap"}
"""These mean something else in a larger box."""
HARMLESS = "has not died away by t_max|there are no more bound states|for the paraxial equation"
HARMLESS += "|cannot see very broad resonances|samples cannot hold the wave"
"""These warnings excuse no number."""
COUNTED = r"^(the tolerance \S+ was not reached|the loss of mode|the field of mode)"
"""What these warn of is in the estimate, so that must still hold."""
ESTIMATE_SCATTER = 5
"""Between two estimates of an error that no mesh lowers, such as that of coarse samples."""
SAMPLING_SLACK = 1.25
"""The even grid's sum over the true L² norm, for an error that varies as fast as that grid."""


@dataclass
class Verdict:
    refusal: str = ""
    warnings: list = field(default_factory=list)
    """Those of the first statement that excuse something."""
    faults: list = field(default_factory=list)
    ratio: float = np.nan
    """The true error over its estimate, where the truth is known far better than that."""

    def require(self, holds, kind, detail=""):
        if not np.all(holds):
            self.faults.append(f"{kind}: {detail}")


def excuses(result):
    return [text for text in result.warnings if not re.search(HARMLESS, text)]


def is_trusted(result):
    """Whether its estimate is meant to hold."""
    return all(re.search(COUNTED, text) for text in excuses(result))


def run_gaps(first, second):
    """Each in the measure in which the manual promises it within the tolerance."""

    def size(name, gap):
        if name == "field":
            norms = np.linalg.norm(gap.reshape(len(gap), -1), axis=1)
            return norms.max() * GRID ** ((gap.ndim - 1) / 2) / SAMPLING_SLACK
        if name == "fourier":
            return np.linalg.norm(gap) * np.diff(WAVENUMBERS)[0] ** (gap.ndim / 2)
        if name == "spectrum":
            return np.trapezoid(abs(gap), ENERGIES).max() / 2
        return abs(gap).max() / (1 if name == "overlap" else 2)

    return {name: size(name, first[name] - second[name]) for name in first.keys() & second.keys()}


def run_allowance(result, name):
    """The estimate is for the field. The rest is promised within the tolerance."""
    estimate = result.errors["run"]
    return estimate if name == "field" else max(estimate, result.tolerance)


def compare_runs(verdict, kind, first, second, is_enlarged):
    # The estimate leaves out what levelling V changes, if that is within the tolerance.
    levelling = first.tolerance * is_enlarged
    for name, gap in run_gaps(first.values, second.values).items():
        allowed = run_allowance(first, name) + run_allowance(second, name) + levelling
        is_exempt = is_enlarged and name in OF_THE_BOX
        verdict.require(is_exempt or gap <= allowed, kind, f"{name} {gap:.1e} > {allowed:.1e}")


def judge_runs(verdict, case, results):
    rough, right = (truth.large_box_answers(case, *each) for each in ((12, 20), (15, 30)))
    doubts = run_gaps(rough, right)
    for result in results:
        levelling = result.tolerance * is_levelled(case)
        for name, gap in run_gaps(result.values, right).items():
            allowed = run_allowance(result, name) + 2 * doubts[name] + levelling
            verdict.require(gap <= allowed, "wrong", f"{name} {gap:.1e} > {allowed:.1e}")
            if name == "field" and doubts[name] + levelling < result.errors["run"] / 10:
                verdict.ratio = np.fmax(verdict.ratio, gap / result.errors["run"])


def is_levelled(case):
    """Whether V changes outside the box by more than a run's smallest tolerance."""
    is_ramp = case.force != "0" and case.edges[0].count("open") == 1
    return is_ramp or case.features["outside"] == "going on"


def compare_modes(verdict, kind, first, second, is_enlarged):
    """A broad resonance may be seen in one box only, so those that both have are compared."""
    own, others = first.values["eigenvalues"], second.values["eigenvalues"]
    has_further_broad = any(z.imag < -1 and (abs(own - z) > 0.1).all() for z in others)
    for index, energy in enumerate(own if len(others) else []):
        gaps, error = abs(others - energy), first.errors["eigenvalues"][index]
        other = index if index < len(others) and gaps[index] <= error else gaps.argmin()
        allowed = error + second.errors["eigenvalues"][other] + 1e-11
        allowed += first.tolerance[index] * is_enlarged
        is_broad = gaps[other] > allowed + 1e-2 * abs(energy) and abs(energy.imag) > 0.1
        is_tied = abs(others[-1].real - energy.real) <= allowed < gaps[other]
        is_displaced = index == len(own) - 1 and gaps[other] > allowed and has_further_broad
        if is_broad or is_tied or is_displaced:
            continue
        verdict.require(gaps[other] <= allowed, kind, f"E = {energy}: {gaps[other]:.1e}")
        u, v = first.values["fields"][index].ravel(), second.values["fields"][other].ravel()
        is_alone = np.count_nonzero(gaps <= 10 * allowed) == 1 and index < len(own) - 1
        if is_alone and not is_enlarged:
            gap = np.linalg.norm(u - v * np.exp(1j * np.angle(np.vdot(v, u)))) / SAMPLING_SLACK
            allowed = first.errors["fields"][index] + second.errors["fields"][other] + 1e-9
            verdict.require(gap <= allowed, kind, f"field {index} {gap:.1e} > {allowed:.1e}")


def judge_modes(verdict, case, results):
    plain, threshold = truth.plain_eigenvalues(case)
    is_near = case.question == "nearest modes"
    plain = plain if is_near else plain[plain.real < threshold - 0.04]
    rank = (lambda energies: abs(energies - case.near)) if is_near else np.real
    for result in results:
        found, errors = result.values["eigenvalues"], result.errors["eigenvalues"]
        last = rank(found).max() - 2 * errors.max() if len(found) == case.count else np.inf
        for energy in plain[rank(plain) < last - 1e-2]:
            is_there = abs(found - energy) < 1e-2 + errors + result.tolerance
            verdict.require(is_there.any(), "missed", f"{energy:.6g} is not among {found}")
        if not len(found):
            continue
        right, doubts = truth.eigenvalues_near(case, found)
        gaps, slack = found - right, not case.is_sampled and "open" in case.edges[0]
        slack = slack and (case.features["beyond"] == "as it comes" or case.mass != "1")
        # The estimates leave out what levelling V changes, if that is within the tolerance.
        allowed = errors + doubts + slack * result.tolerance
        verdict.require(abs(gaps) <= allowed, "wrong", f"{found} is off by {abs(gaps)}")
        allowed = result.errors["widths"] + doubts + slack * abs(right.imag) / 10
        verdict.require(abs(gaps.imag) <= allowed, "wrong width", f"{found} for {right}")
        is_known = (doubts < errors / 10) & (case.features["steps"] == "sharp" or not slack)
        if is_known.any() and not (slack and (is_levelled(case) or case.wall is not None)):
            verdict.ratio = np.fmax(verdict.ratio, (abs(gaps) / errors)[is_known].max())


def check_floor(verdict, case, result):
    """For a real V, no bound state lies below its least value. A pole −b/r counts as −b²/4."""
    is_plain = case.mass == "1" and case.force == "0" and not (case.power and case.wall)
    if case.features["loss"] == "none" and case.finds_modes and is_plain:
        x = np.linspace(-truth.LEVEL_FROM, truth.LEVEL_FROM, 20_000)[:, None]
        x, pole = (x, "") if case.wall is None else (x[x[:, 0] > case.wall], "+")
        text = case.static.rpartition(" + (")[0] if pole else case.static
        least = truth.evaluated(text, X=x, Y=np.array([0, 9])).min() - min(case.pole[1], 0) ** 2 / 4
        energies = result.values["eigenvalues"]
        verdict.require(energies.real >= least, "below V", f"{energies} < {least}")


def attempted(statement):
    """Its result, or the text of its refusal."""
    try:
        return statement.result()
    except (InputError, RunError) as error:
        return str(error)


def verdict_on(seed, **fixed):
    case, verdict = drawn_case(seed, **fixed), Verdict()
    stated = Statement.of(case)
    if isinstance(first := attempted(stated), str):
        return Verdict(refusal=first)
    verdict.warnings = excuses(first)
    check_floor(verdict, case, first)
    tighter = attempted(replace(stated, tolerance=case.tolerance / TIGHTER))
    restated = stated.restated(np.random.default_rng([seed, 2]))
    other = attempted(restated)
    compare = compare_modes if case.finds_modes else compare_runs
    trusted = [each for each in (first, tighter) if not isinstance(each, str) and is_trusted(each)]
    if len(trusted) == 2:
        compare(verdict, "changed by the tolerance", first, tighter, False)
        check_never_worse(verdict, first, tighter)
    is_enlarged = bool((restated.box != stated.box).any())
    if isinstance(other, str):
        verdict.require(is_enlarged or verdict.warnings, "refused when restated", other)
    elif is_trusted(first) and is_trusted(other):
        compare(verdict, "changed when restated", first, other, is_enlarged)
    if truth.has_truth(case) and trusted:
        (judge_modes if case.finds_modes else judge_runs)(verdict, case, trusted)
    return verdict


def check_never_worse(verdict, first, tighter):
    """If it misses its own tolerance, it still meets the looser one, or gets as near."""
    name = "run" if "run" in first.errors else "eigenvalues"
    loose, tight = first.errors[name], tighter.errors[name]
    if np.shape(loose) == np.shape(tight):
        allowed = np.maximum(ESTIMATE_SCATTER * loose, first.tolerance)
        verdict.require(tight <= allowed, "worse for a tighter tolerance", f"{tight} > {allowed}")
