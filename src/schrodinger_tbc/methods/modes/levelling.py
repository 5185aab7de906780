"""What it changes in the modes that V is levelled off outside the box."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import InputError, RunError, spelt_as, warn
from schrodinger_tbc.methods.adaptive.levelling import (
    WIDEST,
    ignored_terms_warning,
    levelling_warning,
)
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.methods.stationary.window import HIGHEST_CHANGE
from schrodinger_tbc.problems.analysis.analytic import SHALLOWEST_WELL
from schrodinger_tbc.problems.analysis.outside import (
    changes_along,
    outside_values,
    outwards,
    spike_height,
)
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.term import Side
from schrodinger_tbc.problems.widening import unlevelled
from schrodinger_tbc.space.tensor import along_each, norm

WIDTH_CHANGE = 1 / 10
"""Of Im E. Levelling that changes it by more is warned of."""
FELT = 1 / 10
"""Of what would be warned of. If perturbation theory allows a larger change, it is measured."""
UNSURE = 3
"""A change that could not be measured is warned of if its bound is so many times too large."""
LEAST_MARGIN = 1 / 10
"""Of the box's length, that the wider box adds at a side."""
MOST_LOG_GROWTH = 8
"""The exponent up to which a resonance's growth outwards is followed."""
FAR = np.geomspace(1e-3, 1e6, 400)
"""Distances from a side, in lengths of the box, at which a mode could begin to leak."""


class Outside(NamedTuple):
    """What V's change beyond one side could do."""

    axis: int
    side: int
    distance: float
    """How far out it matters."""
    shifts: Real
    """Of each eigenvalue, at most, by perturbation theory."""
    spike: float
    """Its `spike_height`."""


def warn_of_levelling(
    hamiltonian: Hamiltonian, trial: ModeTrial, settle: Callable[[Hamiltonian], ModeTrial]
) -> None:
    """Warn of a leak that lies beyond the box, or of what a search in a wider box changes."""
    if not hamiltonian.potential:
        return
    sides = hamiltonian.open_sides
    felt = [found for side in sides if (found := felt_beyond(hamiltonian, trial, *side))]
    shifts = sum((each.shifts for each in felt), np.zeros(len(trial.modes)))
    for axis, side in sides if not trial.request.named else ():
        if finding := hidden_leak(hamiltonian, trial, axis, side):
            if (is_moved := (shifts > trial.allowed)[: trial.request.count]).any():
                figure = spelt_as("energy", shifts[: len(is_moved)][is_moved].max(), 2)
                finding += f". An eigenvalue may also be off by up to {figure}"
            return warn(levelling_warning(hamiltonian.dimensions, [2 * axis + side], finding))
    try:
        finding = (
            difference(trial, settle(widened(hamiltonian, trial, felt)), shifts) if felt else ""
        )
    except (InputError, RunError):
        finding = "may change the modes"
    if finding:
        warn(levelling_warning(hamiltonian.dimensions, [2 * a + s for a, s, *_ in felt], finding))


def decays_at(trial: ModeTrial, side: Side) -> tuple[Real, NDArray]:
    """Return |T|² and κ for each mode, which goes on beyond a side as Te^{−κx}."""
    excess = (
        trial.energies - min(trial.selection.threshold, HARD_WALL)
    ) / trial.resolution.survey.k_factor**2
    if (beyond := trial.resolution.survey.beyond.get(side)) and beyond.heights.size:
        excess = trial.energies - beyond.heights.min()
    rates = np.where(excess.real > 0, -1j * np.sqrt(excess), np.sqrt(-excess))
    return np.array([m.condition * m.traces[2 * side[0] + side[1]] for m in trial.modes]), rates


def shifts_beyond(trial: ModeTrial, side: Side, distances: Real, changes: NDArray) -> Real:
    """Return how far the changes of V from each distance on could move each mode.

    That is by |T|² ∫ΔV e^{−2κx} dx = |T|²/2κ ∫e^{−2κx} dV.
    """
    (traces, rates), k = decays_at(trial, side), trial.resolution.window.wavenumber
    decays = np.exp((-2 * np.outer(rates.real, np.r_[0, distances[:-1]])).clip(max=MOST_LOG_GROWTH))
    sizes = abs(changes).max(axis=1).clip(max=HIGHEST_CHANGE * k**2)
    terms = decays * abs(np.diff(sizes, prepend=0))
    return (traces / (2 * abs(rates)))[:, None] * np.cumsum(terms[:, ::-1], axis=1)[:, ::-1]


def allowed_shifts(trial: ModeTrial, side: Side) -> Real:
    """A run needs the field, whose tail has the norm |T|/√κ. Its κ changes by a shift over |T|²."""
    traces, rates = decays_at(trial, side)
    in_field = trial.request.tolerance * np.sqrt(traces * abs(rates) ** 3)
    return in_field if trial.request.named else trial.allowed


def warn_of_ignored_terms(hamiltonian: Hamiltonian, trial: ModeTrial) -> None:
    """Warn if a mass or a magnetic field outside the box could move a mode."""
    k = trial.resolution.window.wavenumber
    kept = list(trial.request.named) or slice(trial.request.count)
    for term in hamiltonian.further_terms if trial.modes else ():
        shifts = {}
        for side in hamiltonian.open_sides:
            distances = hamiltonian.lengths[side[0]] * np.r_[0, FAR[WIDEST[1] > FAR]]
            changes = term.ignored(hamiltonian, side, distances, k)[:, None]
            bounds = shifts_beyond(trial, side, distances, changes)[:, 0]
            if (bounds > allowed_shifts(trial, side))[kept].any():
                shifts[side] = bounds[kept]
        if shifts:
            figure = spelt_as("energy", np.sum([*shifts.values()], axis=0).max(), 2)
            warn(
                ignored_terms_warning(term, hamiltonian, shifts, f"an eigenvalue by up to {figure}")
            )


def felt_beyond(hamiltonian: Hamiltonian, trial: ModeTrial, axis: int, side: int) -> Outside | None:
    """Whether V could move a mode there, or dips so low as to hold one that is wanted."""
    request, selection = trial.request, trial.selection
    length = hamiltonian.lengths[axis]
    if not (found := outwards(hamiltonian, axis, side, WIDEST[hamiltonian.dimensions] * length, 0)):
        return None
    distances, changes = found[0], changes_along(found[1])
    # Where too few were found, any dip could bind more, and so could a rise.
    is_short = len(trial.modes) < request.count and request.near is None
    highest = selection.threshold if is_short else min(selection.reach, selection.threshold)
    dips = (highest - found[1][0].real).clip(max=0) - changes.real
    depths = np.maximum(dips.max(axis=1), is_short * changes.real.min(axis=1))

    is_leaky, allowed = np.isinf(trial.bindings), allowed_shifts(trial, (axis, side))
    shifts = shifts_beyond(trial, (axis, side), distances, changes)
    losses = shifts_beyond(trial, (axis, side), distances, changes.imag)
    losses = np.where(is_leaky[:, None], shifts, losses)
    matters = shifts > FELT * allowed[:, None]
    matters |= losses > FELT * WIDTH_CHANGE * abs(trial.energies.imag)[:, None]
    matters = matters.any(axis=0) | (depths > SHALLOWEST_WELL * (np.pi / length) ** 2)
    if not matters.any():
        return None
    last = min(np.flatnonzero(matters)[-1] + 1, len(distances) - 1)
    return Outside(
        axis, side, max(distances[last], LEAST_MARGIN * length), shifts[:, 0], spike_height(changes)
    )


def hidden_leak(hamiltonian: Hamiltonian, trial: ModeTrial, axis: int, side: int) -> str:
    """Words for a bound state that V lets out beyond a side, if that loss could matter.

    By the WKB approximation, it adds about κ|T|² exp(−2∫κ dx) to the width.
    """
    distances = np.r_[0, hamiltonian.lengths[axis] * FAR]
    values = outside_values(hamiltonian, axis, side, distances)
    if values is None or not (is_open := values[0].real < INFINITE).any():
        return ""
    count = int(np.logical_and.accumulate(~np.isnan(values).any(axis=1)).sum())
    rises = changes_along(values[:count, is_open]).real.max(axis=1)
    for index, mode in enumerate(trial.modes[: trial.request.count]):
        if mode.is_leaky or not count or (barrier := trial.bindings[index] + rises)[-1] >= 0:
            continue
        rates = barrier.clip(min=0) ** 0.5
        passing = math.exp(-2 * np.trapezoid(rates, distances[:count]))
        width = rates[0] * mode.traces[2 * axis + side] * passing
        if width >= WIDTH_CHANGE * abs(mode.energy.imag):
            turning = distances[np.flatnonzero(rates)[-1] + 1]
            place = hamiltonian.domain[axis][side] + (2 * side - 1) * turning
            return (
                f"hides a loss, as mode {index} tunnels out to about x{axis + 1} = {place:.3g}. "
                "With that place well within the box, `near` finds the loss"
            )
    return ""


def widened(hamiltonian: Hamiltonian, trial: ModeTrial, felt: list[Outside]) -> Hamiltonian:
    margins = np.zeros((hamiltonian.dimensions, 2))
    for axis, side, distance, *_ in felt:
        margins[axis, side] = distance
    top, k, _ = trial.resolution.window
    energy = max(HIGHEST_CHANGE * k**2, *(each.spike for each in felt))
    return unlevelled(hamiltonian, margins, energy, top)


def difference(own: ModeTrial, wide: ModeTrial, bounds: Real) -> str:
    """Words for what differs in the wider box, to follow the word "That".

    A broad resonance may be hidden or inaccurate there. Then the bound on its shift has to serve.
    """
    count = len(energies := own.energies[: own.request.count])
    if own.request.near is None and (true_count := len(wide.modes[: own.request.count])) != count:
        return f"changes the number of bound states from {true_count} to {count}"
    if (near := own.request.near) is not None:
        doubt = (bounds + own.allowed).max(initial=0) / FELT + wide.errors.max(initial=0)
        farthest = abs(energies - near).max() if count == own.request.count else np.inf
        if np.count_nonzero(abs(wide.energies - near) < farthest - doubt) >= own.request.count:
            return "hides a nearer mode"
    if not count:
        return ""
    if own.request.named:
        return field_difference(own, wide)
    gaps, errors = np.full(count, np.inf + 0j), np.full(count, np.inf)
    imag_errors, bounds = own.imag_errors[:count], bounds[:count]
    if wide.modes:
        nearest = abs(energies[:, None] - wide.energies).argmin(axis=1)
        partners = np.arange(count) if own.request.near is None else nearest
        gaps, errors = wide.energies[partners] - energies, wide.errors[partners]
        imag_errors = imag_errors + wide.imag_errors[partners]
    is_seen = (abs(gaps) <= bounds / FELT + errors) | (own.request.near is None)
    is_measured = is_seen & (abs(gaps) > errors + own.errors[:count])
    sizes = np.where(is_measured, abs(gaps), np.minimum(abs(gaps) + errors, bounds))
    findings = []
    noticeable = np.maximum(own.allowed, own.errors)[:count] * np.where(is_measured, 1, UNSURE)
    if (is_changed := sizes > noticeable).any():
        worst = np.argmax(sizes * is_changed)
        figure = spelt_as("energy", sizes[worst], 2)
        findings.append(f"an eigenvalue by {'about' if is_measured[worst] else 'up to'} {figure}")
    true = (energies + gaps).imag
    is_changed = is_seen & (abs(gaps.imag) > np.maximum(WIDTH_CHANGE * abs(true), imag_errors))
    if is_changed.any():
        index = int(is_changed.argmax())
        old, new = (spelt_as("energy", x[index] + 0.0, 2) for x in (true, energies.imag))
        findings.append(f"the loss of mode {index}, as Im E goes from about {old} to {new}")
    return f"changes {', and '.join(findings)}" if findings else ""


def field_difference(own: ModeTrial, wide: ModeTrial) -> str:
    """The same for the fields that a run names, each with the norm 1 in the smaller box."""
    pairs = zip(wide.resolution.own.mesh.lines, own.resolution.own.mesh.lines, strict=True)
    transfers = [a.transfer(b) for a, b in pairs]
    fields = np.array([along_each(transfers, mode.values).ravel() for mode in wide.modes])
    for index in own.request.named:
        (group,) = (each.members for each in wide.degeneracies if index in each.members)
        span, field = np.linalg.qr(fields[group].T).Q, own.fields[index]
        gap = norm(field - span @ (span.conj().T @ field))
        if gap > max(own.request.tolerance, own.field_errors[index] + wide.field_errors[index]):
            return f"changes the field of mode({index}) by about {gap:.1e}"
    return ""
