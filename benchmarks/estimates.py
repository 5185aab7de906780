"""How the true error compares with the estimate, on the tests' random problems."""

import numpy as np

from benchmarks.measure import header, row
from schrodinger_tbc import solve
from tests.oracles import misfit
from tests.random_problems import KINDS, random_problem

EACH = 12


def estimates() -> None:
    header("problems", "true error over estimate: least", "median", "most", "most over tolerance")
    for index, kind in enumerate(KINDS):
        ratios = []
        for seed in range(index, EACH * len(KINDS), len(KINDS)):
            options, truth = random_problem(seed)
            run = solve(**options)
            ratios.append(misfit(run, truth(run)) / np.array([run.error_estimate, run.tolerance]))
        spread = *np.quantile(ratios, [0, 0.5, 1], axis=0)[:, 0], np.max(ratios, axis=0)[1]
        row(kind.__name__.replace("_", " "), *(f"{x:.2f}" for x in spread))
