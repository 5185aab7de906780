"""The errors of space and boundary, measured by running a plan beside better ones.

All take the same step, so the splitting's error cancels, and a long step will do.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import RunError
from schrodinger_tbc.methods.contract import Progress, Request, Silent
from schrodinger_tbc.methods.propagation import cost
from schrodinger_tbc.methods.propagation.factored import Factored
from schrodinger_tbc.methods.propagation.grid import Grid
from schrodinger_tbc.methods.propagation.layout import even
from schrodinger_tbc.methods.propagation.outflow import outflow
from schrodinger_tbc.methods.propagation.plan import CHECK_MARGIN, Plan
from schrodinger_tbc.methods.propagation.split_run import march, nearest, stops_of
from schrodinger_tbc.methods.propagation.strang import Stepper, Strang
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.widening import widened
from schrodinger_tbc.space.tensor import along_each, norm, root_weights, tails

EVEN_CHECKS, EVENTFUL_CHECKS = 12, 64
"""Evenly spaced times to compare at: for a static linear problem, and for any other."""


class Frame(NamedTuple):
    values: Complex
    """Scaled, and over the initial norm."""
    outflow: Real


@dataclass(frozen=True)
class Schedule:
    """When runs are compared: at whole numbers of a step, evenly and also at every early scale."""

    step: float
    times: Real
    goal: float

    def frames(self, grid: Grid, progress: Progress) -> Iterator[Frame]:
        size = norm(grid.initial) or 1.0  # A coarse grid may miss the field altogether.
        if not grid.sampling.brief.needs_splitting:
            progress.begin(f"checking {label(grid)}", len(self.times))
            field = Factored(grid, grid.problem.t_max)
            most = cost.FLUX_SECONDS / cost.sample_seconds(grid)
            left, _ = outflow(field, self.times, self.goal / 5 * size**2, most)
            field.core = field.core / size
            for values, share in zip(field.at(self.times), left.T / size**2, strict=True):
                yield Frame(values, share)
                progress.advance()
            return
        progress.begin(f"checking {label(grid)}", round(self.times[-1] / self.step))
        run, stops = Strang(Stepper(grid, [1]), 1), stops_of(grid, self.times)
        wanted = set(nearest(stops, self.times))
        for stop in march([run], stops, self.step, progress):
            if stop in wanted:
                yield Frame(run.values / size, run.outflow / size**2)


def label(grid: Grid) -> str:
    return " × ".join(str(len(line)) for line in grid.lines) + " points"


def schedule(plan: Plan, request: Request, goal: float) -> Schedule:
    problem, step = plan.brief.problem, plan.step(checking=True)
    eventful = problem.nonlinearity or (problem.potential and problem.potential.moves)
    checks = EVENTFUL_CHECKS if eventful else EVEN_CHECKS
    steps = math.ceil(problem.t_max / step)
    if not plan.brief.needs_splitting:  # Any time will do, and binary fractions are the cheapest.
        steps, checks = 2 ** math.ceil(math.log2(steps)), 16
    # An error lasts as long as its wave takes to cross the box, which is as long as it has run.
    early = 2.0 ** np.arange(0, math.log2(steps / checks * 3), 0.5)
    stride = math.ceil(len(request.snapshots) / checks)
    snapshots = request.snapshots[::stride] if eventful else np.empty(0)
    marks = np.r_[
        np.linspace(0, steps, checks + 1), early, np.multiply(snapshots, steps / problem.t_max)
    ]
    return Schedule(
        problem.t_max / steps,
        np.unique(marks.round()) / steps * problem.t_max,
        max(goal, plan.reflection),
    )


class Gap:
    """The largest difference between two runs: of their fields, or half that of a series."""

    def __init__(self, first: Grid, second: Grid, series: bool = True) -> None:
        pairs = zip(first.lines, second.lines, strict=True)
        self.transfers = [a.transfer(b) for a, b in pairs] if first.lines != second.lines else []
        self.series, self.largest = series, 0.0

    def note(self, first: Frame, second: Frame) -> None:
        gaps = [norm(along_each(self.transfers, first.values) - second.values)]
        if self.series:
            gaps.append(abs(first.outflow - second.outflow).max() / 2)
        if not np.isfinite(gaps).all():
            raise RunError("the result is not finite")
        self.largest = max(self.largest, *gaps)


@dataclass
class Trial:
    plan: Plan
    schedule: Schedule
    boundary: float
    space: float
    tails: Real
    """The largest norm of the highest modes: on each axis, of the plan's grid and the finer one."""
    rim: float
    """The largest amplitude that left or stood at an open end, over the initial field's."""


def run_trial(plan: Plan, request: Request, goal: float, progress: Progress) -> Trial:
    times, grid, (tighter, finer) = schedule(plan, request, goal), plan.grid, plan.checking_grids
    if not any(OPEN in ends for ends in grid.problem.edges):
        tighter = grid
    boundary, space = Gap(grid, tighter), Gap(tighter, finer)
    highest, rim = np.zeros((2, len(plan.points))), 0.0
    runs = {
        each: times.frames(each, progress if each is grid else Silent())
        for each in (grid, tighter, finer)
    }
    for frames in zip(*runs.values(), strict=True):
        own, better, best = frames[0], frames[-2], frames[-1]
        boundary.note(own, better)
        space.note(better, best)
        highest = np.maximum(
            highest, [tails(grid.lines, own.values), tails(finer.lines, best.values)]
        )
        if grid.problem.nonlinearity:
            rim = max(rim, rim_amplitude(grid, own))
    # What even the finer grid cannot hold is missing from both runs.
    spectra = zip(plan.brief.waves.spectra, finer.lines, strict=True)
    lost = math.hypot(*(float(spectrum.tail(line.wavenumber)) for spectrum, line in spectra))
    return Trial(plan, times, boundary.largest, math.hypot(space.largest, lost), highest, rim)


def rim_amplitude(grid: Grid, frame: Frame) -> float:
    waves = grid.sampling.brief.waves
    size = abs(frame.values) / root_weights(grid.lines) * waves.norm / waves.peak
    faces = [
        size.take(-side, index).max()
        for index, axis in enumerate(grid.axes)
        for side, end in enumerate(axis.ends)
        if end == OPEN
    ]
    return float(max([abs(frame.outflow).sum() ** 0.5, *faces]))


def gap_between(grids: Sequence[Grid], times: Schedule, progress: Progress, series: bool) -> float:
    gap = Gap(grids[0], grids[1], series)
    for frames in zip(
        times.frames(grids[0], progress), times.frames(grids[1], Silent()), strict=True
    ):
        gap.note(*frames)
    return gap.largest


def nonlinear_reflection(trial: Trial, progress: Progress) -> float:
    """The boundary knows no nonlinearity. What that costs shows beside a run in a wider box."""
    plan, brief = trial.plan, trial.plan.brief
    problem, goal = brief.problem, trial.schedule.goal
    if abs(problem.nonlinearity) * brief.waves.peak**2 * problem.t_max * trial.rim**3 < goal / 100:
        return 0.0
    wide, finer = widened(problem), plan.checking_grids[1]
    lines = [
        wide.line(axis, even(len(line) * wide.lengths[axis] / problem.lengths[axis]), plan.depth)
        for axis, line in enumerate(finer.lines)
    ]
    wider = plan.grid_on(
        plan.sampling_on(lines, brief.altered(problem=wide)), plan.margin * CHECK_MARGIN
    )
    return gap_between([wider, finer], trial.schedule, progress, series=False)


def potential_resampling(trial: Trial, progress: Progress) -> float:
    """What changes if a sampled potential is read between its samples in another fair way."""
    plan, brief = trial.plan, trial.plan.brief
    problem, terrain = brief.problem, brief.terrain
    if not (terrain and (rival := terrain.potential.rival)):
        return 0.0
    survey = terrain.surveys[0]
    bound = float(abs(rival(*survey.axes) - survey.values).max()) * problem.t_max
    if bound < trial.schedule.goal / 100 and not (any(plan.roughness[1]) or any(brief.joints)):
        return bound
    sampling = plan.sampling_on(
        plan.lines, brief.altered(problem=replace(problem, potential=rival))
    )
    return gap_between(
        [plan.grid_on(sampling, plan.margin), plan.grid], trial.schedule, progress, True
    )
