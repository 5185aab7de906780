"""Round geometries, tails and bends, with our search included."""

import warnings
from functools import partial
from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigs

from benchmarks.measure import header, row, timed
from schrodinger_tbc import modes
from schrodinger_tbc.methods.operator.superlu import factorised
from tests.mode_oracles import eigenvalues, fibre_eigenvalues

STARK = -0.506105425363 - 3.85920829e-5j
"""Hydrogen's lowest resonance under the force 0.05, in atomic units."""
CORE, CORE_INDEX, CLADDING, VACUUM = 4.1, 1.4492, 1.444, 2 * np.pi / 1.55
BEND, LOSS, LOSS_TOLERANCE = 7500, 296.7e-6, 0.01
"""In µm and in dB/µm."""
FIBRE = {"units": {"wavelength": "1.55 um", "index": CLADDING}}
STEP = f"where(x^2 + y^2 < {CORE}^2, {CORE_INDEX}, {CLADDING})"
SUBSAMPLES = 8


def fibre_modes() -> float:
    """Both families of a fibre that guides LP01 and LP11."""
    setting = {"dimensions": 1, "geometry": "cylindrical", "domain": (0, 3), "tolerance": 1e-8}
    setting |= {"index": "where(r < 2, 1.47, 1.45)", "units": {"wavelength": "1 um", "index": 1.45}}
    errors = []
    for m in (0, 1):
        found = modes(**setting, angular_momentum=m).effective_index_real.item()
        right = fibre_eigenvalues(2, (2 * np.pi) ** 2 * (1.47**2 - 1.45**2), m)[0]
        errors.append(abs((2 * np.pi) ** 2 * (1.45**2 - found**2) / right - 1))
    return max(errors)


def hydrogen(momenta: range) -> float:
    setting = {"dimensions": 1, "geometry": "spherical", "domain": (0, 8), "tolerance": 1e-8}
    setting |= {"potential": "-1/r", "units": "atomic", "outside": "continue"}
    errors = []
    for momentum in momenta:
        found = modes(**setting, angular_momentum=momentum, count=5 - momentum)
        errors += [*abs(eigenvalues(found) * 2 * np.arange(momentum + 1, 6) ** 2 + 1)]
    return max(errors)


def stark() -> float:
    setting = {"geometry": "cylindrical", "domain": (-5, 5), "tolerance": 1e-7, "force": [0, 0.05]}
    found = modes(**setting, potential="-1/hypot(r, z)", units="atomic", outside="continue")
    return abs(eigenvalues(found)[0] / STARK - 1)


def bent() -> float:
    found = modes(**FIBRE, index=STEP, domain=(-6, 6), bend_radius=BEND, tolerance=1e-2)
    return abs(found.loss.item() / LOSS - 1)


def bent_in_a_wide_box() -> float:
    """The bend is written into the index, and the box reaches to where levelling it is harmless."""
    index = f"sqrt({STEP}^2 + 2*{CLADDING}^2*x/{BEND})"
    box = {"domain": [(-15, 60), (-6, 6)], "outside": "level"}
    found = modes(**FIBRE, **box, index=index, near=1.4463, tolerance=1e-2)
    return abs(found.loss.item() / LOSS - 1)


def bent_by_differences(spacing: float, half_width: float, layer: int) -> float:
    """Five points, with V averaged over each cell. The ramp is continued into the matched layer."""
    cells = round(half_width / spacing) + layer
    real = spacing * np.arange(-2 * cells, 2 * cells + 1) / 2  # Nodes, and the points between them.
    depth = (abs(real) - spacing * (cells - layer)).clip(min=0) / (spacing * layer)
    x = real + np.sign(real) * 20 * np.exp(0.6j) * depth**3
    slope = sparse.diags_array([-1.0, 1], offsets=[-1, 0], shape=(2 * cells, 2 * cells - 1))
    second = slope.T @ sparse.diags_array(1 / np.diff(x[::2])) @ slope
    second = sparse.diags_array(1 / np.diff(x[1::2])) @ second
    nodes, shifts = real[2:-1:2], spacing * ((np.arange(SUBSAMPLES) + 0.5) / SUBSAMPLES - 0.5)
    fine = np.add.outer(nodes, shifts)
    filling = (np.add.outer(fine**2, fine**2) < CORE**2).mean(axis=(1, 3))
    potential = -(VACUUM**2) * (CORE_INDEX**2 - CLADDING**2) * filling
    potential = potential - 2 * (VACUUM * CLADDING) ** 2 * x[2:-1:2, None] / BEND
    matrix, shift = sparse.kronsum(second, second) + sparse.diags_array(potential.ravel()), -0.11
    solve = factorised(matrix - shift * sparse.eye_array(potential.size))
    inverse = LinearOperator(matrix.shape, solve, dtype=complex)
    (energy,) = eigs(matrix, 1, sigma=shift, OPinv=inverse, tol=1e-6, return_eigenvectors=False)
    index = np.sqrt(CLADDING**2 - energy / VACUUM**2)
    return abs(20 / np.log(10) * VACUUM * index.imag / LOSS - 1)


def tuned_differences() -> tuple[float, float, int]:
    """The smallest grid that meets the tolerance, and still does with a finer spacing."""
    grids = product([1, 0.8, 0.64, 0.5, 0.4, 0.32, 0.25], [5, 6, 8], [6, 8, 12, 16, 24, 32])
    for spacing, half_width, layer in sorted(grids, key=lambda g: g[1] / g[0] + g[2]):
        errors = (bent_by_differences(spacing * s, half_width, round(layer / s)) for s in (1, 0.8))
        if all(error < LOSS_TOLERANCE for error in errors):
            return spacing, half_width, layer
    raise RuntimeError("no grid meets the tolerance")


def terms() -> None:
    warnings.simplefilter("error")
    header("problem", "asked for", "relative error", "seconds")
    spacing, half_width, layer = grid = tuned_differences()
    problems = {
        "a fibre's LP01 and LP11, on its radius": (1e-8, fibre_modes),
        "hydrogen's s levels up to n = 5, in a box of 8": (1e-8, partial(hydrogen, range(1))),
        "all 15 of its (n, l) up to n = 5": (1e-8, partial(hydrogen, range(5))),
        "hydrogen's Stark resonance, on (r, z)": (1e-7, stark),
        "a bent fibre's loss, in a box of ±6 µm": (LOSS_TOLERANCE, bent),
        "the same with the bend in its index, in a box of 75 µm": (
            LOSS_TOLERANCE,
            bent_in_a_wide_box,
        ),
        f"the same by differences {spacing} µm apart, on ±{half_width} µm and {layer} more cells": (
            LOSS_TOLERANCE,
            partial(bent_by_differences, *grid),
        ),
    }
    for name, (tolerance, solve) in problems.items():
        seconds, error = timed(solve)
        row(name, f"{tolerance:.0e}", f"{error:.0e}", f"{seconds:.3g}")
