"""An initial field with a hard edge, which no grid can resolve, and none needs to.

In an open box its shortest waves have left by the first snapshot. So they are filtered out before
the solve, and the series count them as leaving along straight rays.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.adaptive.estimate import Part
from schrodinger_tbc.methods.adaptive.rays import Rays
from schrodinger_tbc.methods.contract import FILTERED, Request, Solution
from schrodinger_tbc.methods.discretisation.projection import SLAB, reduced
from schrodinger_tbc.methods.observables.moments import Integrand
from schrodinger_tbc.parameters import POINTS_MARGIN, TAIL_SHARE
from schrodinger_tbc.problems.analysis.escape import (
    ESCAPE_LEVELS,
    escape_wavenumber,
    lets_fast_waves_out,
    reflection,
)
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.filtered import Filter, Filtered, LowPass
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.limits import MAX_POINTS
from schrodinger_tbc.space.quadrature import gauss_rule
from schrodinger_tbc.space.radial import Radius
from schrodinger_tbc.space.tensor import along, norm

MAX_REMOVED = 0.15
"""Of the norm. The series before the first snapshot are then off by about a hundredth at most."""
CHEAP_POINTS = {1: 256, 2: 128, 3: 64}
"""On an axis. Waves that so few carry are kept even if they have left, for the series' sake."""
QUADRATURE_SHARE = 1 / 3
"""Of the tolerance."""
QUADRATURE_SAFETY = 0.75
"""Of the gap between two rules. Their mean errs by half of it, and half as much again is added."""
RADIAL_ORDER = 8
"""Of Gauss's rule on a panel in which a product of two modes turns once."""
CELLS = {1: [2**14], 2: [256, 512, 1024, 2048], 3: [48, 96]}
"""On an axis of the support, in ever finer quadratures. Only many samples place a curved edge."""


@dataclass(frozen=True, eq=False)
class Aperture:
    field: Filtered
    rays: Rays
    flaws: dict[Part, float]

    @classmethod
    def of(cls, analysis: Analysis, tolerance: float) -> Self | None:
        """If the field has such an edge, and its short waves can be left out."""
        if not (filters := filters_for(analysis, tolerance)):
            return None
        source, breaks = analysis.problem.initial, analysis.initial.breaks
        moments = partial(Moments, filters=filters, breaks=breaks, radius=analysis.problem.radius)
        for cells in CELLS[len(filters)]:
            # Two rules of different orders err independently at an edge that they do not know of,
            # so their mean errs by half of their difference.
            one, other = (moments(source, cells=cells, order=order) for order in (3, 4))
            error = one.distance(other) + abs(one.share - other.share) / 2
            if error < QUADRATURE_SHARE * tolerance:
                break
        field = Filtered(filters, (one.coefficients + other.coefficients) / 2)
        rays = Rays.of(analysis.problem, filters, other.means, (one.share + other.share) / 2)
        flaws = {
            Part.HARD_EDGE: QUADRATURE_SAFETY * error
            + rays.doubt(analysis)
            + (ESCAPE_LEVELS if analysis.potential else 1) * analysis.negligible
        }
        flaws[Part.FIELD_SAMPLES] = 0.0
        if source.other_interpolant:
            resampled = moments(source.other_interpolant, cells=cells, order=4)
            flaws[Part.FIELD_SAMPLES] = resampled.distance(other)
        return cls(field, rays, flaws)

    def restore(self, solution: Solution, analysis: Analysis, request: Request) -> None:
        """Make the filtered field's series those of the whole one, or warn that they are not."""
        assert request.tolerance
        share = solution.chosen[FILTERED] = self.rays.share
        solution.series = self.rays.added_to(
            solution.series, request.times, analysis.first_snapshot
        )
        lacking = ["`expectation`"] * bool(request.questions.observables)
        for name, state in request.questions.overlaps.items():
            if any(jumps.size for jumps in Integrand(state, analysis.problem).jumps):
                lacking.append(f"the overlap with {name}")
        if lacking and share > request.tolerance:
            warn(
                f"before the first snapshot, {lacking[0]} lacks the short waves of the initial "
                f"field's hard edge, which have {share:.1e} of its squared norm. An earlier first "
                "snapshot keeps more of them"
            )


def filters_for(analysis: Analysis, tolerance: float) -> list[Filter]:
    """One for each axis, or none."""
    problem, initial = analysis.problem, analysis.initial
    axes, needless = range(problem.dimensions), TAIL_SHARE * tolerance
    usual = [spectrum.bandwidth(tolerance**0.5) for spectrum in initial.spectra]
    # The highest wavenumbers that dense axes can carry.
    limits = np.pi * MAX_POINTS[problem.dimensions] / POINTS_MARGIN**2 / np.array(problem.lengths)
    is_rough = any(analysis.field_is_rough(a, min(usual[a], limits[a])) for a in axes)
    if not (
        (is_rough or initial.missed.max() > needless * initial.norm)
        and lets_fast_waves_out(analysis)
        and not problem.further_terms  # They would bend the rays, or change their speed.
        and all(
            problem.edges[a][s] == OPEN or not problem.must_vanish(a, s)
            for a in axes
            for s in (0, 1)
        )
    ):
        return []
    filters = [filter_for(analysis, axis, tolerance) for axis in axes]
    cutoffs, highest = np.array([(each.band.cutoff, each.band.highest) for each in filters]).T

    def lost(wavenumbers: Real) -> float:
        """A mode's short ripples at V's edges are no waves, and elements hold them."""
        triples = zip(initial.spectra, analysis.travelling_spectra, wavenumbers, strict=True)
        tails = (float(min(own.tail(k), travelling.tail(k))) for own, travelling, k in triples)
        return math.hypot(*tails, *initial.missed / initial.norm)

    # The early series may miss their tolerance only if no grid would let them meet it.
    is_needed, is_harmless = lost(limits) > tolerance / 6, lost(cutoffs) ** 2 < tolerance / 2
    has_edges = any(analysis.potential_is_rough(axis, usual[axis]) for axis in axes)
    pays = is_harmless and lost(1.5 * highest) > needless and not has_edges
    return filters if (is_needed or pays) and (highest < limits).all() else []


def filter_for(analysis: Analysis, axis: int, tolerance: float) -> Filter:
    problem, initial, t = analysis.problem, analysis.initial, analysis.first_snapshot
    spectrum = initial.spectra[axis]
    low, high = problem.domain[axis]
    negligible = analysis.negligible
    escape = escape_wavenumber(analysis, axis, spectrum, t)
    if (
        analysis.potential
        and not analysis.is_separable
        and analysis.potential_is_rough(axis, escape)
    ):
        # An edge of V that is as large as the box could hold a slower wave that grazes it.
        escape = max(escape, (analysis.potential.spread**1.5 * (high - low) / 2) ** 0.5)
    # Slow states have short ripples at V's edges, and so lose a little of what is removed.
    k = spectrum.wavenumbers[1:]
    overlap = spectrum.tail(k) * reflection(analysis, axis, k) * np.sqrt(analysis.densest(axis) / k)
    cheap = np.pi * CHEAP_POINTS[problem.dimensions] / (high - low)
    kept = max(spectrum.bandwidth(MAX_REMOVED), min(spectrum.bandwidth(tolerance**0.5 / 2), cheap))
    least = max(escape, kept, float(k[overlap > negligible].max(initial=0)))

    # What is removed starts within 2 · deviations/width of the edges, and that must be in the box.
    edges, whole = initial.rough_support(axis, negligible), initial.support(axis, negligible / 10)
    margins = np.where(np.equal(problem.edges[axis], OPEN), (edges - [low, high]) * [1, -1], np.inf)
    margin = max(margins.min(), 1e-9 * (high - low))
    band = LowPass.beyond(least, t**-0.5, t, MAX_REMOVED / negligible)
    band = LowPass.beyond(
        least, max(band.width, 2 * band.deviations / margin), t, MAX_REMOVED / negligible
    )
    spread = 3 * band.deviations / band.width
    window = max(min(whole[0], edges[0] - spread), low), min(max(whole[1], edges[1] + spread), high)
    return Filter((max(whole[0], low), min(whole[1], high)), window, band)


class Moments:
    """A field's integrals, by Gauss's rule in even cells of its support, cut at its breaks."""

    def __init__(
        self,
        function: SpatialFunction,
        filters: Sequence[Filter],
        breaks: Sequence[Real],
        cells: int,
        order: int,
        radius: Radius | None = None,
    ) -> None:
        self.filters, self.radius = filters, radius
        rules, modes, means = [], [], []
        for each, places in zip(filters, breaks, strict=True):
            count = fft.next_fast_len(3 * len(each.wavenumbers)) if len(filters) > 1 else cells
            walls = np.linspace(*each.window, count + 1)
            edges = np.r_[np.linspace(*each.support, cells + 1), walls, places]
            edges = np.unique(edges.clip(*each.support))
            x, weights = gauss_rule(edges[:-1], edges[1:], order)
            owners = np.searchsorted(walls[1:-1], x), np.arange(len(x))
            rules.append((x, weights))
            modes.append(each.modes(x).T * weights)
            means.append(
                sparse.csc_array((weights / (walls[1] - walls[0]), owners), (count, len(x)))
            )
        (first, _), *rest = rules
        count, totals = max(SLAB // math.prod(len(x) for x, _ in rest), 1), [0.0, 0.0, 0.0]
        for start in range(0, len(first), count):
            rows = slice(start, start + count)
            if (values := function(first[rows], *(x for x, _ in rest))).any():
                sums = reduced([each[None] for each in self.volumes(rules)], rows, abs(values) ** 2)
                parts = reduced(modes, rows, values), reduced(means, rows, values), sums
                totals = [total + part for total, part in zip(totals, parts, strict=True)]
        self.coefficients, self.means = np.asarray(totals[0]), np.asarray(totals[1])
        """The second are over even cells of the windows, which resolve the filters' ramps."""
        self.field = Filtered(filters, self.coefficients)
        self.norm = float(np.sum(totals[2])) ** 0.5
        self.share = 1 - (self.size(self.field.coefficients) / self.norm) ** 2
        """Of the squared norm, what the filter removes."""

    def volumes(self, rules: Sequence[tuple[Real, Real]]) -> list[Real]:
        (x, first), *rest = rules
        return [first * self.radius.measure(x) if self.radius else first, *(w for _, w in rest)]

    def size(self, coefficients: NDArray) -> float:
        """Return the L² norm of a sum of the filters' modes. Along a radius those overlap."""
        if not self.radius:
            return norm(coefficients)
        edges = np.linspace(*self.filters[0].window, len(coefficients) + 1)
        x, weights = gauss_rule(edges[:-1], edges[1:], RADIAL_ORDER)
        roots = np.sqrt(weights * self.radius.measure(x))[:, None]
        return norm(along(0, roots * self.filters[0].modes(x), coefficients))

    def distance(self, other: "Moments") -> float:
        """Return the relative gap between the two filtered fields."""
        return self.size(self.field.coefficients - other.field.coefficients) / other.norm
