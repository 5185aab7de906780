"""How long a split step may be.

Kicks that are Δt apart resonate with any transition that changes a wave's energy k² by 2π/Δt.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.system import System
from schrodinger_tbc.methods.monitor import LONGEST_TURN, warn_of_step
from schrodinger_tbc.parameters import FLUX_TURN, MAX_TURN
from schrodinger_tbc.problems.analysis.problem import Analysis

SAME_LENGTH = 8 * math.ulp(1.0)
"""Steps that differ by this share of t_max differ by rounding alone."""


def stable_step(system: System) -> float:
    """A sharp edge or a nonlinearity couples all waves, so none may come near resonance."""
    squares = [line.wavenumber**2 for line in system.lines]
    if system.hamiltonian.nonlinearity:
        return MAX_TURN / sum(squares)
    return MAX_TURN / max(squares) if system.potential.sampling.rough_axes else math.inf


def checking_step(system: System) -> float:
    """A V that changes in time can lift a wave to any energy that the grid holds. One long step
    would sample its harmonics too seldom to show how far."""
    if not system.hamiltonian.is_time_dependent:
        return math.inf
    energies = [n.fastest**2 - max(n.fastest - 2 * n.wavenumber, 0) ** 2 for n in system.lines]
    return 2 * MAX_TURN / max(energies)


def resonant_step(analysis: Analysis, system: System, tolerance: float) -> float:
    """The step that resonates with the largest transition which matters, from k to k − q.

    Its strength is the product of the spectra of V and of the field, so q is the wider of their
    bandwidths at √tolerance. A V that changes in time adds its own rate.
    """
    level, spectra, potential = tolerance**0.5, analysis.initial.spectra, analysis.potential
    carriers = [spectrum.median for spectrum in spectra]
    widths = [line.fastest - k for line, k in zip(system.lines, carriers, strict=True)]
    k = math.hypot(*carriers) + max(widths)
    q = max(spectrum.bandwidth(level) - spectrum.median for spectrum in spectra)
    if potential:
        q = max(q, potential.bandwidth(level * potential.variation))
    if analysis.problem.nonlinearity or not q:
        q = k
    rate = k**2 - max(k - q, 0) ** 2
    return min(2 * math.pi / rate, potential.history.time_scale if potential else math.inf)


def flux_step(analysis: Analysis, tolerance: float) -> float:
    """The step that samples the flux, whose waves beat at the differences of their energies."""
    beats = []
    for spectrum in analysis.initial.spectra:
        fastest = spectrum.bandwidth(tolerance**0.5)
        beats.append(fastest**2 - max(2 * spectrum.median - fastest, 0) ** 2)
    return FLUX_TURN / max(beats) if max(beats) and analysis.problem.is_open else math.inf


def warn_if_too_long(analysis: Analysis, system: System, step: float) -> None:
    """Warn if the step is too long, in a run whose error nothing measures."""
    problem, potential, initial = analysis.problem, analysis.potential, analysis.initial
    rate = sum(float(spectrum.shares @ spectrum.wavenumbers**2) for spectrum in initial.spectra)
    rate += abs(problem.nonlinearity) * initial.peak**2
    if potential:
        # The step at a sharp edge already suits all that the grid holds of V.
        rate += potential.spread * (not system.potential.sampling.rough_axes)
        rate += 1 / potential.history.time_scale
    if (turn := rate * step) > LONGEST_TURN:
        warn_of_step(f"one step turns the phase by {turn:.2g} radians", 10 * rate * problem.t_max)


def stops_of(analysis: Analysis, times: ArrayLike, negligible: float = -1.0) -> Real:
    """Return the times, and those at which a term switches, from 0 to t_max and without twins.

    Switches are left out if all of them together could turn a phase by no more than `negligible`.
    """
    t_max = analysis.problem.t_max
    switches = (
        each.switches[each.effects * len(each.effects) > negligible]
        for each in analysis.survey.histories
    )
    merged = np.unique(np.r_[0, times, *switches, t_max])
    return np.r_[merged[np.diff(merged, prepend=-np.inf) > SAME_LENGTH * t_max][:-1], t_max]
