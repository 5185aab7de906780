"""What is known of a problem before any grid is chosen."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.parameters import ROUGH_SAFETY, SLOW_DECAY, SMOOTH_SAFETY
from schrodinger_tbc.problems.analysis.averaging import Averaging
from schrodinger_tbc.problems.analysis.history import History
from schrodinger_tbc.problems.analysis.initial import USUAL_LEVEL, InitialAnalysis
from schrodinger_tbc.problems.analysis.outline import StraightEdges
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.analysis.singular import Sides
from schrodinger_tbc.problems.analysis.spectrum import Spectrum
from schrodinger_tbc.problems.analysis.survey import Survey
from schrodinger_tbc.problems.edges import INFINITE
from schrodinger_tbc.problems.function import THIN
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.terms.basic import further_heights
from schrodinger_tbc.problems.terms.term import Structure
from schrodinger_tbc.space.line import Interval
from schrodinger_tbc.space.tensor import norm, others

NO_ENERGIES = np.empty(0)
HIGH_WALL = 1e4
"""Times the field's energy."""
STRONGEST_POLE = 1e4
"""The largest a for which a/r² is taken for a pole that the field reaches, and not for a wall."""
SHORTEST_ELEMENT, MAX_CUTS = 1e-6, 100
"""The first is over √t_max."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """The survey of a run's Hamiltonian, with what its initial field adds to that."""

    problem: Problem
    survey: Survey
    sampled_field: Callable[[], InitialAnalysis]
    """It samples the field when it is first called, as a profile may do without that."""
    negligible: float
    """A relative error that does not matter."""
    first_snapshot: float
    """The first time after 0 at which the field itself is wanted."""
    energies: Real
    """Those of the spectra which are wanted."""

    @classmethod
    def of(
        cls,
        problem: Problem,
        negligible: float = USUAL_LEVEL,
        first_snapshot: float = 0.0,
        energies: Real = NO_ENERGIES,
    ) -> Self:
        survey = Survey.of(problem, problem.t_max)
        walls = survey.potential.singular_walls if survey.potential else ()
        has_walls = bool(survey.potential and survey.potential.highest > INFINITE)
        field = cache(partial(InitialAnalysis, problem, negligible, walls, has_walls))
        first = first_snapshot or problem.t_max
        return cls(problem, survey, field, negligible, first, energies)

    def neglecting(self, error: float) -> Self:
        """Return the same analysis, for which errors up to this do not matter either."""
        return replace(self, negligible=error) if error > self.negligible else self

    @property
    def potential(self) -> PotentialAnalysis | None:
        return self.survey.potential

    @property
    def initial(self) -> InitialAnalysis:
        return self.sampled_field()

    @property
    def singular_walls(self) -> Sides:
        return self.potential.singular_walls if self.potential else ()

    @property
    def fastest_detected(self) -> float:
        """The highest wavenumber that the wanted spectra show, so no filter may remove it."""
        lowest = self.potential.lowest if self.potential else 0.0
        return float((self.energies - lowest).max(initial=0)) ** 0.5

    @property
    def is_separable(self) -> bool:
        """Whether the Hamiltonian is a static sum of operators along single axes."""
        return self.survey.structure in Structure.DIAGONAL

    @property
    def amplifies(self) -> bool:
        return bool(self.potential and self.potential.amplifies)

    def field_is_rough(self, axis: int, k: float) -> bool:
        """Whether the initial field has waves beyond k that matter, and that fade slowly."""
        near, far = self.initial.spectra[axis].tail(np.array([k, 2 * k]))
        return bool(far > max(SLOW_DECAY * near, self.negligible))

    def potential_is_rough(self, axis: int, k: float) -> bool:
        """The same for V, whose detail matters if it could turn the phase noticeably."""
        if not self.potential:
            return False
        near, far = self.potential.tail(axis, np.array([k, 2 * k]))
        negligible = max(self.negligible / self.problem.t_max, self.potential.noise)
        return bool(far > max(SLOW_DECAY * near, negligible))

    @cached_property
    def cuts(self) -> list[list[float]]:
        """Places on each axis where elements should end, if V is rough for the field's waves."""
        found: list[list[float]] = [[] for _ in self.problem.domain]
        for axis, (low, high) in enumerate(self.problem.domain):
            k = self.initial.spectra[axis].bandwidth(self.negligible**0.5)
            if not (self.potential and self.potential_is_rough(axis, k)):
                continue
            # In a shorter element, rounding in the fastest mode would pile up by t_max.
            shortest = min(SHORTEST_ELEMENT * self.problem.t_max**0.5, THIN * (high - low))
            places = self.potential.cuts(axis)
            clusters = np.split(places, np.flatnonzero(np.diff(places) > shortest) + 1)
            middles = [float(each[0] + each[-1]) / 2 for each in clusters if each.size]
            found[axis] = [x for x in middles if min(x - low, high - x) > shortest]
        return [cuts if len(cuts) <= MAX_CUTS else [] for cuts in found]

    @cached_property
    def outline(self) -> list[StraightEdges]:
        if self.survey.coefficients or any(
            self.potential_is_rough(axis, spectrum.bandwidth(self.negligible**0.5))
            or self.problem.is_periodic(axis)
            for axis, spectrum in enumerate(self.initial.spectra)
        ):
            return self.survey.outline
        return [StraightEdges()] * self.problem.dimensions

    @cached_property
    def travelling_spectra(self) -> list[Spectrum]:
        """The spectra of the waves that the initial field turns into: those of u₀ + (Vu₀)^/k².

        So V's edges and poles send out waves if they lie under the field, unless it is a mode.
        They do so again when V switches.
        """
        if not self.potential:
            return self.initial.spectra
        return [
            Spectrum.largest(each)
            for each in zip(*map(self.spectra_under, self.switching_times), strict=True)
        ]

    @cached_property
    def driven_spectra(self) -> list[Spectrum]:
        """The travelling spectra, less most of the short waves of a bound field that is driven.

        Those are V's own ripples, which stay where they are, and which a mesh follows with V. Only
        a measured error can show how many the drive sets free.
        """
        spectra = self.travelling_spectra
        return [spectrum.squared() for spectrum in spectra] if self.binding else spectra

    @property
    def switching_times(self) -> tuple[float, ...]:
        """The times at which V is looked at for the waves that it sends out."""
        history = self.potential.history if self.potential else History()
        return history.telling_times if history.breaks.size and not history.may_move else (0.0,)

    @cached_property
    def binding(self) -> float:
        """How far the initial field's mean energy lies below V's least value at the open sides.

        It is 0 unless the problem is driven, by something else than a V that switches or moves.
        """
        problem, found = self.problem, self.potential
        if problem.is_static or not (found and problem.is_open):
            return 0.0
        if self.switching_times[1:] or found.history.may_move:
            return 0.0
        potential = found.potential
        axes, weights = self.initial.thinned_density()
        kinetic = sum(each.shares @ each.wavenumbers**2 for each in self.initial.spectra)
        mean = np.average(potential(*axes).real.clip(max=self.heights[1]), weights=weights)
        faces = (
            [*axes[:a], np.array([problem.domain[a][side]]), *axes[a + 1 :]]
            for a, side in problem.open_sides
        )
        return max(float(min(potential(*face).real.min() for face in faces) - kinetic - mean), 0)

    def spectra_under(self, t: float) -> list[Spectrum]:
        """Return those spectra for V as it is at one time."""
        initial, potential = self.initial, self.problem.potential
        assert potential
        top = np.square(max(spectrum.bandwidth(self.negligible) for spectrum in initial.spectra))
        heights, grid = potential(*initial.axes, t=t) - self.heights[0], np.ix_(*initial.axes)
        # The field does not enter a high wall, but at a pole V shapes it on every scale.
        for axis, side in self.singular_walls:
            top = top + STRONGEST_POLE / (grid[axis] - self.problem.domain[axis][side]) ** 2
        source = initial.reduced * heights / np.hypot(1, abs(heights) / top)
        mean = sum(spectrum.median**2 for spectrum in initial.spectra)
        waves = initial.waves + initial.smoothed(
            source, mean + norm(source) / norm(initial.reduced)
        )
        waves *= norm(initial.reduced) / norm(waves)
        return [initial.spectrum(axis, waves, is_tapered=False) for axis in range(waves.ndim)]

    def averaging(self, axis: int, interval: Interval) -> Averaging:
        assert self.potential
        return Averaging(self.potential, axis, interval, self.densest(axis), self.problem.t_max)

    def densest(self, axis: int) -> float:
        """The initial field's largest share of its squared norm to a unit of length of an axis."""
        density, x = self.initial.density, self.initial.axes[axis]
        return float(density.sum(axis=others(axis, density.ndim)).max() / (x[1] - x[0]))

    @cached_property
    def hard_height(self) -> float:
        """A wall that is so high is as good as hard. At each bounce a wave enters it by k/√V."""
        k = max(spectrum.bandwidth(0.1) for spectrum in self.initial.spectra)
        return min((2 * k * (1 + k**2 * self.problem.t_max) / self.negligible) ** 2, INFINITE)

    @property
    def in_walls(self) -> tuple[float, float]:
        """The initial field's error in high walls, and its relative peak where V is inf.

        It would stay there with a jump at the wall's face, and turn too fast to be followed.
        """
        initial, potential = self.initial, self.potential
        fastest = max(spectrum.bandwidth(0.1) for spectrum in initial.spectra)
        spacing = min(x[1] - x[0] for x in initial.axes)
        height = min(max(HIGH_WALL * fastest**2, spacing**-2), self.hard_height)
        if not (potential and potential.spread > height):
            return 0.0, 0.0
        from scipy.ndimage import binary_opening  # Its import would slow every short solve.

        density, values = initial.density, potential.potential(*initial.axes).real
        # A barrier that only a single sample meets may be thin enough to be passed.
        is_inside = binary_opening(values - self.heights[0] > height) | (values > INFINITE)
        peak = density[values > INFINITE].max(initial=0) / density.max()
        # In a finite wall it turns at random, and so differs between any two runs.
        shares = density * np.where(values > INFINITE, 1, ROUGH_SAFETY**2)
        return float(shares[is_inside].sum()) ** 0.5, float(peak) ** 0.5

    @property
    def thin_effect(self) -> float:
        """The error if detail that is too thin to be put on a grid is lost.

        A sheet of V whose width times height is g sends out a wave of the norm g |u| t^{3/4}.
        """
        effect, detail = self.initial.thin_share, self.potential and self.potential.detail
        if detail and detail.sheet_width:
            density = max(map(self.densest, range(self.problem.dimensions)))
            strength = detail.sheet_width * detail.sheet_height
            effect += strength * density**0.5 * self.problem.t_max**0.75
        return min(SMOOTH_SAFETY * effect, 2)

    @cached_property
    def heights(self) -> tuple[float, float]:
        """V under the initial field: its median, and its 99th percentile."""
        if not self.problem.potential:
            return 0.0, 0.0
        axes, weights = self.initial.thinned_density()
        values = self.problem.potential(*axes).real
        median, top = np.quantile(values, [0.5, 0.99], weights=weights, method="inverted_cdf")
        return float(median), float(top)

    @property
    def further_height(self) -> float:
        """The mean under the initial field of what the other terms add to V."""
        if Structure.SPARSE not in self.survey.structure:
            return 0.0
        axes, weights = self.initial.thinned_density()
        return float(np.average(further_heights(self.problem, axes).real, weights=weights))

    @cached_property
    def axis_heights(self) -> list[float]:
        """The median under the initial field of V's part along each axis."""
        assert self.potential
        density, medians = self.initial.density, []
        for axis, x in enumerate(self.initial.axes):
            values = self.potential.part(axis)(x).real
            weights = density.sum(axis=others(axis, density.ndim))
            medians.append(float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf")))
        return medians

    @property
    def k2_increase(self) -> float:
        """The most that a wave's k² can grow by falling, or by the nonlinearity."""
        drop = self.heights[1] - self.potential.lowest if self.potential else 0.0
        return max(drop, 0) + self.focusing

    @property
    def focusing(self) -> float:
        return self.survey.focusing * self.initial.peak**2

    def widening(self, fastest: float = 0.0) -> float:
        """The factor by which wavenumbers can grow, or at least the one that takes them so far."""
        k = max(spectrum.bandwidth(self.negligible) for spectrum in self.initial.spectra)
        return max((k**2 + self.k2_increase) ** 0.5, fastest) / k

    @property
    def strength(self) -> float:
        """The range of V and of the nonlinearity, which bounds the energy that they redirect."""
        spread = self.potential.spread if self.potential else 0.0
        return spread + abs(self.problem.nonlinearity) * self.initial.peak**2

    @cached_property
    def resampling_bound(self) -> float:
        """The most that can change if a sampled V is interpolated by a second method."""
        return self.potential.resampling_gap() * self.problem.t_max if self.potential else 0.0

    @property
    def wall_height(self) -> float:
        """How far V rises above the initial field, or how strongly it absorbs."""
        if not self.potential:
            return 0.0
        return max(self.potential.highest - self.heights[0], self.potential.absorption)
