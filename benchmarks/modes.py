"""The time to a given error in the lowest eigenvalues, beside finite differences with `eigsh`."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh

import schrodinger_tbc
from benchmarks.measure import header, row, timed
from schrodinger_tbc.methods.operator.superlu import factorised
from tests.mode_oracles import disc_bound_states, eigenvalues, radial_eigenvalues

FINER, SUBSAMPLES = 1.15, 8


@dataclass(frozen=True)
class Case:
    name: str
    formula: str
    function: Callable
    half_width: float
    """Of our box, which holds the potential."""
    exact: np.ndarray
    tolerance: float
    is_sharp: bool = False

    def error(self, found: np.ndarray) -> float:
        return float(abs(np.sort(found.real) / self.exact - 1).max())

    def ours(self) -> np.ndarray:
        box = -self.half_width, self.half_width
        wanted = {"count": len(self.exact), "tolerance": self.tolerance}
        return eigenvalues(schrodinger_tbc.modes(potential=self.formula, domain=box, **wanted))

    def differences(self, half_width: float, count: int) -> np.ndarray:
        """Five points, walls at the ends, and SuperLU as we use it ourselves.

        A sharp V is averaged over each cell, without which the order would not be two.
        """
        x, h = np.linspace(-half_width, half_width, count + 2, retstep=True)
        shifts = h * ((np.arange(SUBSAMPLES) + 0.5) / SUBSAMPLES - 0.5) if self.is_sharp else [0]
        cells = (self.function(x[1:-1, None] + a, x[1:-1] + b) for a in shifts for b in shifts)
        potential = sum(cells).ravel() / len(shifts) ** 2
        second = sparse.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(count, count)) / h**2
        matrix, shift = (
            sparse.kronsum(second, second) + sparse.diags_array(potential),
            potential.min(),
        )
        solve = factorised(matrix - shift * sparse.eye_array(count**2))
        inverse = LinearOperator(matrix.shape, solve, dtype=float)
        options = {"sigma": shift, "OPinv": inverse, "tol": self.tolerance / 10}
        return eigsh(matrix, len(self.exact), return_eigenvectors=False, **options)

    def extrapolated(self, half_width: float, count: int) -> np.ndarray:
        """By Richardson, from two grids of which the finer has about so many points."""
        coarse, fine = (
            np.sort(self.differences(half_width, n)) for n in (count // 2, count // 2 * 2 + 1)
        )
        return (4 * fine - coarse) / 3

    def narrowest(self) -> float:
        """The box whose walls take a quarter of the tolerance, as a very wide one shows."""
        h, cells = self.half_width / 24, 24

        def walled(cells: int) -> np.ndarray:
            return np.sort(self.differences(cells * h, 2 * cells - 1))

        free, cells = walled(8 * cells), cells // 3
        while abs(walled(cells) / free - 1).max() > self.tolerance / 4:
            cells += 1
        return cells * h

    def coarsest(self, method: Callable, half_width: float) -> int:
        """The points that meet the tolerance. The next two counts must too, or it was luck."""
        count, met = 24, []
        while len(met) < (3 if self.is_sharp else 1):
            error = self.error(method(half_width, count))
            met = [*met, count] if error <= self.tolerance else []
            growth = (error / self.tolerance) ** 0.5 * 1.02 if method == self.differences else 0
            count = math.ceil(count * (FINER if self.is_sharp or not growth else min(growth, 4)))
        return met[0]


def well(x, y):
    return -20 * np.exp(-(x**2) - y**2)


def fibre(depth: float, count: int) -> tuple:
    exact = disc_bound_states(depth)[:count]
    return f"-{depth}*(x^2 + y^2 < 1)", lambda x, y: -depth * (x**2 + y**2 < 1), 1.2, exact


WELL = radial_eigenvalues(lambda r: well(r, 0), 2, 0, 12).real[:1]
CASES = [
    Case("smooth well, 1 mode", "-20*exp(-x^2 - y^2)", well, 4.0, WELL, 1e-6),
    Case("smooth well, 1 mode", "-20*exp(-x^2 - y^2)", well, 4.0, WELL, 1e-4),
    Case("step fibre with v = 2, 1 mode", *fibre(4, 1), 1e-4, is_sharp=True),
    Case("step fibre with v = 4, 3 modes", *fibre(16, 3), 1e-4, is_sharp=True),
]


def modes() -> None:
    header(
        "case",
        "tolerance",
        "our error",
        "ours",
        "differences",
        "their points",
        "ratio",
        "extrapolated",
        "ratio",
    )
    for case in CASES:
        seconds, found = timed(case.ours)
        half_width, cells = case.narrowest(), []
        for method in (case.differences, case.extrapolated):
            count = case.coarsest(method, half_width)
            rival, _ = timed(lambda: method(half_width, count))  # noqa: B023
            cells += [f"{rival:.2f} s", f"{count}²", f"{rival / seconds:.2g}×"]
        del cells[4]
        row(
            case.name,
            f"{case.tolerance:.0e}",
            f"{case.error(found):.0e}",
            f"{seconds:.2f} s",
            *cells,
        )
