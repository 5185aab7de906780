"""Scattering by the drawn cases: against an integration on a line, and by its laws in a plane."""

import re
import warnings
from dataclasses import replace
from functools import wraps

import numpy as np

from schrodinger_tbc import AccuracyWarning, InputError, RunError, scatter
from tests.combinations import truth
from tests.combinations.cases import Draw, drawn_case, drawn_features, evaluated
from tests.combinations.checks import COUNTED, Verdict
from tests.combinations.statements import Statement
from tests.scattering_oracles import along_a_line, partial_wave

STATIC = {"question": "bound states", "force": "none", "beyond": "as it comes"}
STATIC |= {"singularity": "none"}
PLANE = STATIC | {"dimensions": 2, "geometry": "cartesian", "outside": "equal", "form": "formula"}
ORACLE_ERROR = 1e-9


class ExcusedError(Exception):
    """A warning says that the estimate need not hold."""


def judged(check):
    """Turn a check of a seed into a verdict, which notes a refusal or an excuse."""

    @wraps(check)
    def verdict_on(seed):
        verdict = Verdict()
        try:
            check(seed, verdict)
        except (InputError, RunError) as error:
            verdict.refusal = str(error)
        except ExcusedError:
            pass
        return verdict

    return verdict_on


def drawn(seed, **fixed):
    """A particle's case, as scattering has no beams."""
    units = drawn_features(seed)["units"].replace("beam", "none")
    return drawn_case(seed, **fixed, units=units)


def scattered(verdict, stated, energies, **more):
    options = {k: v for k, v in stated.options().items() if k not in ("count", "near", "samples")}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("error")
        warnings.simplefilter("always", AccuracyWarning)
        found = scatter(**options | more, energies=stated.scale.energy * energies)
    verdict.warnings += (said := [str(each.message) for each in caught])
    if not all(re.search(COUNTED, text) for text in said):
        raise ExcusedError
    return found


def energies_of(seed, count, highest):
    return np.random.default_rng([seed, 6]).uniform(0, highest, count)


@judged
def scattering_on_a_line(seed, verdict):
    """With any form, unit, loss, mass and geometry. Levelling is meant, as the oracle levels."""
    is_round = drawn_features(seed)["geometry"] != "cartesian"
    case = drawn(seed, **STATIC, dimensions=1, edges="wall,open" if is_round else "open")
    energies, (low, high) = energies_of(seed, 60, 50), case.domain[0]
    found = scattered(verdict, Statement.of(case), energies, outside="level")
    edges, errors = (
        np.unique(np.clip([low, high, *case.jumps, *truth.last_samples(case)], low, high)),
        [],
    )
    potential, mass = (
        lambda x, own=own: own(case, np.float64(x + low * is_round))[()]
        for own in (truth.potential, truth.mass)
    )
    has_real_ends = case.features["loss"] != "outside too"
    for index, s in enumerate(found.tbc.s.values[:3]):
        if not is_round:
            right = along_a_line(energies[index], edges, potential, mass)
        elif np.isfinite(s).all():
            s = abs(s) * np.exp(2j * found.phase_shift.values[index])
            right = partial_wave(
                energies[index], edges - low, potential, case.momentum, case.power + 1, mass
            )
        else:
            right = s
        verdict.require(np.array_equal(np.isnan(s).any(), np.isnan(right).any()), "wrong channels")
        # Through a thick barrier the oracle loses digits, which shows as a lack of symmetry.
        lost = 10 * np.nan_to_num(abs(abs(right) - abs(np.transpose(right)))).max() * has_real_ends
        errors.append(np.nan_to_num(abs(s - right)).max() - lost)
    estimates = found.error_estimate.values[:3] + ORACLE_ERROR
    verdict.require(errors <= estimates, "wrong S", f"{errors} > {estimates}")
    verdict.ratio = max(errors / estimates)


def in_a_wire(seed):
    """A case whose V is lopsided across the wire. Only real leads have a symmetric S."""
    loss = drawn_features(seed)["loss"].replace("outside too", "in the box")
    case = drawn(seed, **PLANE, loss=loss, edges="open")
    closed = case.features["closed ends"]
    static = f"({case.static})*(1 + Y/3*exp(-X**2))"
    domain, edges = [case.domain[0], (-1.25, 1.0)], [("open", "open"), (closed, "wall")]
    return replace(case, static=static, domain=domain, edges=edges)


def require_transposed(verdict, kind, first, second):
    gaps = np.nan_to_num(abs(first.tbc.s.values - second.tbc.s.values.mT)).max(axis=(1, 2))
    allowed = first.error_estimate.values + second.error_estimate.values + ORACLE_ERROR
    verdict.require(gaps <= allowed, kind, f"{gaps} > {allowed}")


@judged
def reciprocity(seed, verdict):
    """S is symmetric on any one mesh, so the two sides of the relation get different meshes."""
    stated, energies = Statement.of(in_a_wire(seed)), energies_of(seed, 30, 20)
    other = replace(stated, tolerance=stated.tolerance / 10, units="none")
    found = (scattered(verdict, each, energies, outside="level") for each in (stated, other))
    require_transposed(verdict, "not reciprocal", *found)


@judged
def onsagers_relation(seed, verdict):
    """S(B) = S(−B)ᵀ, for a field that goes on into the leads or does not."""
    stated, energies = Statement.of(in_a_wire(seed)), energies_of(seed, 30, 20)
    draw = Draw([seed, 7], stated.case.features)
    parts = f"{draw.signed(0.5, 2)}*Y*exp(-X**2)", f"{draw.signed(0, 1)}*tanh(X)*cos(Y)"
    first = replace(stated, vector_potential=parts)
    second = replace(
        first, tolerance=first.tolerance / 10, vector_potential=tuple(f"-({a})" for a in parts)
    )
    found = (scattered(verdict, each, energies, outside="level") for each in (first, second))
    require_transposed(verdict, "against Onsager's relation", *found)


@judged
def optical_theorem(seed, verdict):
    """Without loss, the forward amplitude gives the cross section."""
    case = drawn(seed, **PLANE | {"loss": "none"}, edges="open")
    stated, energies = Statement.of(case), 0.5 + energies_of(seed, 2, 5)
    found = scattered(verdict, stated, energies, angles=np.arange(0, 360, 3))
    mass = evaluated(case.mass, X=np.float64(99), Y=np.float64(99))
    k, f = np.sqrt(mass * energies) / stated.scale.length, found.tbc.amplitude.values
    lost = np.sqrt(8 * np.pi / k) * (f[:, 0] * np.exp(-0.25j * np.pi)).imag
    errors = found.error_estimate.values * abs(f).max(axis=1)
    allowed = errors * (np.sqrt(8 * np.pi / k) + 4 * np.pi * abs(f).mean(axis=1))
    gaps = abs(lost - found.cross_section.values)
    verdict.require(gaps <= allowed, "against the optical theorem", f"{gaps} > {allowed}")
