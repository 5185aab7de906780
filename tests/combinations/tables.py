"""A formula against its own table: few rows or many, even or not, with jumps and rounded digits."""

import warnings
from itertools import pairwise

import numpy as np

from schrodinger_tbc import AccuracyWarning, modes, scatter, solve
from tests.combinations.cases import evaluated
from tests.combinations.scattering import judged
from tests.oracles import weights_of
from tests.support import field

BOX = {"dimensions": 1, "domain": (-6, 6), "outside": "level"}
RUN = {"initial": "exp(-x^2 + i*x)", "t_max": 1.0, "nt": 2}
FINEST_WAVE, ROUNDING = 3, 1e-8
"""The highest wavenumber of a formula, and the most that rounding its rows can change."""


def tabulated(rng, low, high, count):
    """Return a formula in X that jumps so many times, and a table of it."""
    cuts = np.r_[low, np.sort(rng.uniform(0.7 * low, 0.7 * high, count)).round(2), high]
    formula, rows, density = "", [], 10 ** rng.uniform(0.3, 1.6)
    for start, end in pairwise(cuts):
        depth, k, phase = rng.uniform([2, 0, 0], [6, FINEST_WAVE, 6]).round(2)
        own = f"(-{depth}*exp(-X**2/3)*(1.5 + cos({k}*X + {phase})))"
        formula = f"where(X < {start}, {formula}, {own})" if formula else own
        x = np.linspace(start, end, 3 + int(density * (end - start)))
        x[1:-1] += rng.choice([0, 0.4]) * (x[1] - x[0]) * rng.uniform(-1, 1, len(x) - 2)
        rows.append(np.c_[x, evaluated(own, X=x).round(rng.choice([9, 15]))])
    return formula, np.vstack(rows)


def answered(verdict, task, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        found = task(**BOX, **options)
    verdict.warnings += [str(x.message) for x in caught if "was not reached" not in str(x.message)]
    return found


def gaps_of_runs(verdict, tolerance, given, right):
    found = answered(verdict, solve, **RUN, **given, tolerance=tolerance)
    truth = answered(verdict, solve, **RUN, **right, tolerance=tolerance / 10, samples=4001)
    gap = field(found)[-1] - truth.tbc.u[-1].interp(x1=found.x1, method="cubic").values
    size = np.sqrt(np.sum(weights_of(found) * abs(gap) ** 2) / np.sqrt(np.pi / 2))
    return size, found.error_estimate.item() + truth.error_estimate.item()


@judged
def a_table_against_its_formula(seed, verdict):
    """For modes, scattering and runs, and as a force."""
    rng = np.random.default_rng([seed, 8])
    tolerance, kind = 10 ** rng.uniform(-5, -2), seed % 4
    formula, table = tabulated(rng, -6, 6, rng.integers(3))
    potentials = [{"potential": each} for each in (table, formula.replace("X", "x"))]
    if kind == 0:
        found, right = (answered(verdict, modes, **v, tolerance=tolerance) for v in potentials)
        gaps = abs(found.eigenvalue_real - right.eigenvalue_real).values
        allowed = (found.eigenvalue_error + right.eigenvalue_error).values
    elif kind == 1:
        asked = {"energies": rng.uniform(0.2, 9, 5), "tolerance": tolerance}
        found, right = (answered(verdict, scatter, **v, **asked) for v in potentials)
        gaps = abs(found.tbc.s - right.tbc.s).values.max(axis=(1, 2))
        allowed = (found.error_estimate + right.error_estimate).values
    elif kind == 2:
        gaps, allowed = gaps_of_runs(verdict, tolerance, *potentials)
    else:
        table[:, 0] = (table[:, 0] + 6) / 12
        forces = [{"force": each} for each in (table, formula.replace("X", "(12*t - 6)"))]
        gaps, allowed = gaps_of_runs(verdict, tolerance, *forces)
    allowed = allowed + ROUNDING
    verdict.require(gaps <= allowed, "changed by the table", f"{gaps} > {allowed}")
    verdict.ratio = np.max(gaps / allowed)
