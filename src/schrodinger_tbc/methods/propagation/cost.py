"""The time and memory that a plan would take.

Time is counted, for a nominal core, and never clocked. So a busy machine makes the same choices.
"""

import math
from collections.abc import Sequence

import numpy as np

from schrodinger_tbc.methods.contract import Request
from schrodinger_tbc.methods.propagation.grid import Grid
from schrodinger_tbc.methods.propagation.plan import Plan
from schrodinger_tbc.methods.propagation.split_run import stops_of
from schrodinger_tbc.problems.projection import panel_rule

FLOP, BYTE, CALL, SAMPLE = 1 / 30e9, 1 / 15e9, 2e-5, 3e-8
"""Seconds for an operation in a matrix product, a byte read, a step's Python and a value of V."""
PRODUCTS_IN_EXPONENTIAL, RUNGS, FLUX_SAMPLES = 20, 36, 800
FLUX_SECONDS = 1
"""The most that a trial spends on the flux of a field that needs no splitting."""


def blocks(grid: Grid) -> list[tuple[int, float]]:
    """Each axis's number of blocks and their side, without building them."""
    terrain = grid.sampling.brief.terrain
    lopsided = bool(terrain and (terrain.is_separable or terrain.slopes_separably))
    counts = [1 if lopsided or axis.ends[0] != axis.ends[1] else 2 for axis in grid.axes]
    return [(count, size / count) for count, size in zip(counts, grid.shape, strict=True)]


def product_seconds(grid: Grid) -> float:
    """For one product of matrices on each axis."""
    return sum(8 * FLOP * count * side**3 for count, side in blocks(grid))


def projection_seconds(grid: Grid) -> float:
    rules = [
        (len(line), *panel_rule(len(line), len(grid.lines), grid.moves)) for line in grid.lines
    ]
    return 2 * SAMPLE * math.prod(map(math.prod, rules))


def setup_seconds(grid: Grid) -> float:
    sampling = grid.sampling
    passes = sampling.rough_field + (sampling.rough_potential and sampling.brief.needs_splitting)
    return passes * projection_seconds(grid)


def step_seconds(grid: Grid) -> float:
    size = math.prod(grid.shape)
    seconds = CALL + sum(
        size * (6 * FLOP * side + 48 * BYTE) + 24 * BYTE * count * side**2
        for count, side in blocks(grid)
    )
    if grid.problem.nonlinearity:
        seconds += 4 * CALL + 2 * SAMPLE * size
    if grid.moves:
        seconds += 4 * CALL + 2 * SAMPLE * size
        seconds += grid.sampling.rough_potential * projection_seconds(grid)
    return seconds


def ranks(grid: Grid) -> list[float]:
    return [min(grid.sampling.brief.rank, len(line)) for line in grid.lines]


def sample_seconds(grid: Grid) -> float:
    """For one time of a field that needs no splitting."""
    triples = zip(blocks(grid), grid.shape, ranks(grid), strict=True)
    factors = sum(8 * FLOP * size * rank * (side + rank) for (_, side), size, rank in triples)
    reading = sum(16 * BYTE * count * side**2 for count, side in blocks(grid)) / 4
    return CALL + factors + reading + 8 * FLOP * math.prod(ranks(grid)) * sum(ranks(grid)) / 2


def exact_seconds(grid: Grid, samples: int) -> float:
    reconstruction = (
        8 * FLOP * math.prod(map(len, grid.lines)) * (sum(grid.shape) + 30 * max(ranks(grid)))
    )
    rungs = RUNGS * product_seconds(grid)
    return (
        setup_seconds(grid)
        + rungs
        + reconstruction
        + (FLUX_SAMPLES + samples) * sample_seconds(grid)
    )


def split_seconds(grid: Grid, request: Request, longest: float, counts: Sequence[int]) -> float:
    stops = stops_of(grid, request.times, request.snapshots)
    steps = np.ceil(np.diff(stops) / longest).sum() * sum(counts)
    lengths = len(np.unique((np.diff(stops) / stops[-1]).round(12)))
    exponentials = lengths * PRODUCTS_IN_EXPONENTIAL * product_seconds(grid)
    return setup_seconds(grid) + exponentials + float(steps) * step_seconds(grid)


def plan_seconds(plan: Plan, request: Request) -> float:
    """For its trial, and for a first whole run."""
    grids = plan.grid, *plan.checking_grids
    if not plan.brief.needs_splitting:
        whole = exact_seconds(plan.grid, len(request.times))
        return sum(exact_seconds(grid, 0) for grid in grids) + whole
    steps = plan.brief.problem.t_max / plan.step(checking=True)
    trial = sum(
        setup_seconds(grid)
        + PRODUCTS_IN_EXPONENTIAL * product_seconds(grid)
        + steps * step_seconds(grid)
        for grid in grids
    )
    return trial + split_seconds(plan.grid, request, plan.step(), (1, 2))


def run_bytes(grid: Grid, runs: int) -> float:
    """Beside the snapshots."""
    matrices = sum(16 * count * side**2 for count, side in blocks(grid))
    if grid.sampling.brief.needs_splitting:
        return 16 * math.prod(grid.shape) * (3 * runs + 3) + 12 * matrices
    return 16 * 5 * math.prod(map(len, grid.lines)) + (RUNGS + 8) * matrices


def plan_bytes(plan: Plan) -> float:
    return sum(run_bytes(grid, 1) for grid in (plan.grid, *plan.checking_grids))
