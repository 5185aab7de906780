"""The waves that a run's tails must let out."""

import numpy as np

from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.boundary.band import Band
from schrodinger_tbc.methods.operator.tail import Tail
from schrodinger_tbc.methods.operator.tail_design import SURFACE_RATIO, TailWaves, tail_for
from schrodinger_tbc.problems.analysis.beyond import Beyond
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.terms.term import TAIL_GROWTH

BINS_TOGETHER = 20
"""Of a band, about so many have wavenumbers within a factor e, and are reflected alike."""
CARRIED_SHARE = 0.3
"""Of a force's whole excursion, how far beyond the box the waves that return have mostly been."""
SPECTRUM_SHARE = 1 / 1000
"""A spectrum's error over the phase that it neglects. That is a first guess, from a soft-core atom
of which a twentieth is ionised, and the run then measures it."""
DISTANCES = np.geomspace(1, 300, 60)
"""At which a spectrum may be taken, over the least."""


def run_tail(
    analysis: Analysis, beyond: Beyond, band: Band, reflection: float, factor: float, detects: bool
) -> Tail:
    """Return a tail that reflects what an approximant would, with a further factor on all waves.

    If it `detects` and a force acts, it first carries the waves to where their spectrum is taken.
    """
    survey, rate = analysis.survey, 1 / analysis.problem.t_max
    reductions = (np.sqrt(BINS_TOGETHER * band.shares) / reflection).clip(min=1) / factor
    squares = np.r_[band.wavenumbers**2, -(band.wavenumbers**2)] + 1j * rate
    excursion = survey.excursion(beyond.side[0])
    waves = TailWaves(squares, np.tile(reductions, 2), beyond.angle, TAIL_GROWTH * rate)
    waves = waves._replace(
        carried=CARRIED_SHARE * excursion, momentum=survey.momentum(beyond.side[0])
    )
    if excursion and detects:
        waves = for_photoelectrons(analysis, beyond, waves, reflection, factor)
    return tail_for(beyond, waves, survey.k_factor**-2)


def for_photoelectrons(
    analysis: Analysis, beyond: Beyond, waves: TailWaves, reflection: float, factor: float
) -> TailWaves:
    """Return the waves for a tail that is real up to the surface at which they are detected.

    Beyond that surface the spectrum neglects that V changes along the excursion. For a quarter of a
    cycle of the force, that turns a wave's phase.
    """
    if beyond.trends.any():
        raise SettingError("energies", "can go with a `force` and a tail only if V has a limit")
    excursion, half = analysis.survey.excursion(0), beyond.length / 2
    offsets = SURFACE_RATIO * (half + excursion) * DISTANCES - half
    changes = abs(beyond.change(offsets + excursion) - beyond.change(offsets)).max(axis=1)
    turns = changes * excursion / (4 * analysis.survey.momentum(0))
    is_near = np.logical_or.accumulate((SPECTRUM_SHARE * turns > reflection * factor)[::-1])[::-1]
    distance = offsets[int(is_near[:-1].sum())]
    squares = analysis.energies - (beyond.heights.min() + beyond.limits.real.min())
    slowest = np.sort(squares[squares > 0])[:1]
    is_expected = waves.reductions > 1 / factor  # To carry the others so far would be costly.
    return waves._replace(
        squares=np.r_[waves.squares[is_expected], slowest],
        reductions=np.r_[waves.reductions[is_expected], [1 / reflection / factor] * len(slowest)],
        straight=float(distance + excursion / 2),
    )
