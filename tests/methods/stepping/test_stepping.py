import tracemalloc
from pkgutil import resolve_name

import numpy as np
import pytest

from schrodinger_tbc import solve
from schrodinger_tbc.compiled.arrays import WIDTH
from schrodinger_tbc.methods.boundary.approximant import Approximant
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.methods.stepping.discretisation import Discretisation
from schrodinger_tbc.methods.stepping.interior import Batch
from schrodinger_tbc.methods.stepping.stepper import Stepper, batches
from schrodinger_tbc.space.grid import Grid
from schrodinger_tbc.space.norms import GROUP
from tests.literal import lobatto, solver
from tests.support import field, random_field, random_rectangle

STEPPED = [name for name, method in METHODS.items() if method.scheme]
SMALL = {"profile": "CG-IIB", "speed": 3, "domain": (-7, 7), "points": 96}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", STEPPED)
def test_the_fast_step_is_the_literal_scheme(name, seed):
    """Noise excites every mode, and is far from zero on the boundary."""
    rng = np.random.default_rng([seed, STEPPED.index(name)])
    (domain, points), method = random_rectangle(rng), METHODS[name]
    nt, t_max = [140 if name.startswith("HF-CQ") else 70, 20, 3][seed], rng.uniform(0.1, 4)
    pade = Approximant.pade(int(rng.integers(1, 20)), 10 ** rng.uniform(-1, 2))
    initial, grid = random_field(rng, points), Grid(domain, points, WIDTH)

    family = resolve_name(method.modules[-1])
    time = Discretisation(method.scheme, t_max / (nt - 1), nt, pade)
    pairs = zip(grid.blocks, grid.to_modes(initial), strict=True)
    steppers, fast = [Stepper(family, block, time, u) for block, u in pairs], {}
    for start, stop in batches(nt, rng.integers(nt, size=5).tolist()):
        for stepper in steppers:
            factors = (np.zeros((stop - start, GROUP, 2, len(modes))) for modes in stepper.block)
            stepper.march(Batch(start, stop, *factors, *np.zeros((2, stop - start))))
        fast[stop - 1] = grid.to_points([stepper.field(stop - 1) for stepper in steppers])

    axes = list(map(lobatto.Axis, domain, points))
    literal = list(solver.fields(name, axes, initial, t_max, nt, pade.order, pade.nodes[0] ** 2))
    for level, values in fast.items():
        np.testing.assert_allclose(values, literal[level], rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", STEPPED)
def test_observed_order(name):
    """The run ends before the packets meet the boundary, so HF's floor is out of sight."""
    coarse, fine = (solve(**SMALL, method=name, t_max=0.2, nt=nt).max_error for nt in (101, 201))
    order = METHODS[name].order
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.05)
    assert fine < {1: 1e-2, 2: 2e-4}[order]


@pytest.mark.parametrize("pair", [("TBC-NP", "TBC-CQ"), ("HF-CP", "HF-CQ")])
@pytest.mark.parametrize("scheme", ["BDF1", "TR"])
def test_pade_tends_to_convolution_quadrature(pair, scheme):
    def final(family, order):
        options = {"t_max": 3, "nt": 150, "snapshots": 3, "pade_order": order}
        # The two differ in how they treat the initial trace, so that must be negligible.
        wide = SMALL | {"domain": (-9, 9), "points": 120}
        return field(solve(**wide, **options, method=f"{family}-{scheme}"))

    limit = final(pair[1], 1)
    gaps = [abs(final(pair[0], order) - limit).max() for order in (4, 16, 160)]
    assert gaps[0] > 10 * gaps[1] > 100 * gaps[2]
    assert gaps[2] < 1e-10


@pytest.mark.parametrize("method", ["HF-CP-BDF2", "TBC-NP-TR", "TBC-NP-EXP"])
def test_pade_memory_grows_by_the_stored_series_alone(method):
    def peak(nt):
        tracemalloc.start()
        solve(**SMALL, method=method, nt=nt)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(2)  # Imports count too.
    assert peak(2300) - peak(300) < 2000 * 10 * 8


@pytest.mark.filterwarnings("ignore::schrodinger_tbc.AccuracyWarning")
def test_a_hundred_thousand_trapezoidal_steps_stay_bounded():
    run = solve(**SMALL | {"points": (16, 13)}, method="TBC-NP-TR", nt=100_001, t_max=1000)
    assert run.energy.max() < 1 + 1e-6
    assert run.energy[-1] < 1e-3
