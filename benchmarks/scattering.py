"""A wire's conductance at many energies, against finite differences with exact leads."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from benchmarks.measure import header, row, timed
from schrodinger_tbc import scatter
from schrodinger_tbc.arrays import Complex, Real
from tests.scattering_oracles import stub

ENERGIES = np.linspace(10, 88, 200)
SAMPLED = slice(15, None, 40)
"""The energies at which the differences are timed and judged. Each costs them the same."""


@dataclass(frozen=True)
class Wire:
    """Its leads are the strip 0 < y < 1."""

    name: str
    tolerance: float
    formula: str
    potential: Callable[[Real, Real], Real]
    half: float
    height: int
    reach: float
    """The half length that the differences need, as their leads are exact too."""

    def ours(self, energies: Real, tolerance: float) -> Complex:
        domain = [(-self.half, self.half), (0, self.height)]
        return scatter(
            potential=self.formula,
            domain=domain,
            edges=["open", "wall"],
            energies=energies,
            tolerance=tolerance,
            outside="level",
        ).tbc.s.values

    def differences(self, cells: int, energies: Real) -> Complex:
        """Return S with so many cells in a unit of length, by a sparse LU at each energy."""
        steps = round(self.reach * cells)
        x, y = np.arange(-steps, steps + 1) / cells, np.arange(1, self.height * cells) / cells
        values = self.potential(x[:, None], y).ravel()
        second = [
            sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
            for n in (len(y), len(x))
        ]
        kept = np.flatnonzero(np.isfinite(values))
        matrix = sparse.kronsum(*second, "csr")[kept][:, kept] + sparse.diags_array(
            values[kept] / cells**2
        )
        n = np.arange(1, cells)
        sines = (2 / cells) ** 0.5 * np.sin(np.pi * np.outer(n, n) / cells)
        ends = sparse.eye_array(len(kept), format="csr")[np.r_[n - 1, n - cells]]
        found = []
        for energy in energies / cells**2:
            # A lead's mode goes from one column to the next by the factor e^{ik}.
            k = np.arccos(2 - np.cos(np.pi * n / cells) - energy / 2 + 0j)
            k = k.real + 1j * abs(k.imag)
            leads = ends.T @ sparse.block_diag([sines * np.exp(1j * k) @ sines] * 2) @ ends
            whole = (matrix - leads - energy * sparse.eye_array(len(kept))).tocsc()
            factors = splu(whole, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
            roots = np.sqrt(np.where(k.imag > 0, 0, np.sin(k.real)))[:2]
            columns = ends.T @ np.kron(np.eye(2), sines[:, :2] * roots)
            turns = np.where(roots, np.exp(1j * k[:2].real * (self.half * cells - steps)), np.nan)
            s = -2j * columns.T @ factors.solve(columns + 0j) - np.eye(4)
            found.append(s * np.outer(np.tile(turns, 2), np.tile(turns, 2)))
        return np.array(found)


WIRES = [
    Wire(
        *("stub", 1e-3, "where(y > 1 and abs(x) > 0.5, inf, 0)"),
        lambda x, y: np.where((y >= 1) & (abs(x) >= 0.5), np.inf, 0),
        *(1, 2, 0.5),
    ),
    Wire(
        *("smooth contact", 1e-4, "600*exp(-4*x^2)*(y - 0.5)^2"),
        lambda x, y: 600 * np.exp(-4 * x**2) * (y - 0.5) ** 2,
        *(2.5, 1, 1.9),
    ),
]
MOST_SECONDS = 5
"""For each energy. The differences stop refining there, even if they miss the tolerance."""


def scattering() -> None:
    header(
        *("case", "tolerance", "our error", "200 energies", "2000 energies", "ratio"),
        *("differences", "their cells", "their error", "ratio"),
    )
    for wire in WIRES:
        ours, found = timed(partial(wire.ours, ENERGIES, wire.tolerance))
        more, _ = timed(partial(wire.ours, np.linspace(10, 88, 2000), wire.tolerance))
        energies = ENERGIES[SAMPLED]
        right = [stub(e, 2) for e in energies] if wire.name == "stub" else wire.ours(energies, 1e-9)
        for step in count():
            cells = 2 * round(32 * 2 ** (step / 2))
            seconds, theirs = timed(partial(wire.differences, cells, energies))
            # They are judged by |S|² alone, which spares them their error in the phases.
            error = np.nanmax(abs(abs(theirs) ** 2 - np.abs(right) ** 2))
            if error < wire.tolerance or seconds > MOST_SECONDS * len(energies):
                break
        seconds *= len(ENERGIES) / len(energies)
        row(
            *(wire.name, f"{wire.tolerance:.0e}", f"{np.nanmax(abs(found[SAMPLED] - right)):.0e}"),
            *(f"{ours:.2f} s", f"{more:.2f} s", f"{more / ours:.1f}×"),
            *(f"{seconds:.0f} s", cells, f"{error:.1e}", f"{seconds / ours:.0f}×"),
        )
