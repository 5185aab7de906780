"""The response on one resolution, with its errors, and the resolution that should lower those."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.adaptive.estimate import IRREDUCIBLE, Part
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.scattering.incidence import Incidence, Response
from schrodinger_tbc.methods.scattering.resolution import SIDE_SHARE, ScatterResolution
from schrodinger_tbc.methods.scattering.sweep import swept, windows
from schrodinger_tbc.methods.stationary.first_mesh import corners
from schrodinger_tbc.methods.stationary.indicators import Indicator, sheet_strength
from schrodinger_tbc.methods.stationary.refinement import (
    MAX_BLIND_REDUCTION,
    MAX_REDUCTION,
    UNEXPLAINED,
    refined_mesh,
    shared_reductions,
    with_margin,
)
from schrodinger_tbc.parameters import REFINEMENT_MARGIN, SMOOTH_SAFETY
from schrodinger_tbc.space.tensor import root_weights

ROUNDING = "rounding errors are as large, as they are on a very narrow resonance"
SAME_DISTANCE = 0.3
"""The gap in the probe's logarithm up to which two meshes agree on how far a resonance is."""
BOUNDARY_REDUCTION = 10
"""The most at once. The boundary is seldom at fault, and each digit costs it many unknowns."""
GUIDING_ENERGIES = 4
"""At which the fields show where to refine, spread over those whose errors are too large."""


class ScatterTrial:
    """Its arrays are for the ascending energies at which a wave comes in. Errors are relative."""

    def __init__(
        self,
        resolution: ScatterResolution,
        progress: Progress,
        earlier: "ScatterTrial | None" = None,
    ) -> None:
        """It keeps the results of an earlier trial wherever those are good enough."""
        self.resolution, self.request, self.progress = resolution, resolution.request, progress
        self.own, self.safety = resolution.own, resolution.safety
        self.energies: Real = earlier.energies if earlier else resolution.energies
        earlier = earlier if earlier and earlier.own.labels == self.own.labels else None
        is_due = earlier.excess > 1 if earlier else np.ones(len(self.energies), bool)
        self.response, self.solves = self.sweep(self.own, due := self.energies[is_due])
        gaps, probe_gaps = self.gaps_to(resolution.check, due)
        self.is_unsure = probe_gaps > SAME_DISTANCE
        """Where a resonance is nearer than its own error. Both meshes may then miss it alike."""
        # The gap at one energy may vanish by chance, so the share of the small errors is added.
        measured = self.safety * gaps + SIDE_SHARE * self.request.tolerance
        self.mesh_errors = np.maximum(measured, self.is_unsure)
        self.doubts = self.doubts_at(due)
        """The errors that no finer mesh would lower, by their reasons."""
        if earlier:
            merged = partial(with_entries, is_due)
            self.response = Response(*map(merged, earlier.response, self.response))
            self.is_unsure = merged(earlier.is_unsure, self.is_unsure)
            self.mesh_errors = merged(earlier.mesh_errors, self.mesh_errors)
            self.doubts = {key: merged(earlier.doubts[key], x) for key, x in self.doubts.items()}

    def sweep(self, incidence: Incidence, energies: Real) -> tuple[Response, int]:
        goal, is_check = SIDE_SHARE * self.request.tolerance, incidence is self.resolution.check
        parts = windows(self.resolution.states, energies, incidence)
        found = [swept(incidence, part, goal, self.progress, is_check) for part in parts]
        return Response.joined([x for each, _ in found for x in each]), sum(n for _, n in found)

    def gaps_to(self, other: Incidence, energies: Real) -> tuple[Real, Real]:
        """Return those of the values and of the probe."""
        own, (theirs, _) = self.response, self.sweep(other, energies)
        gaps = self.own.gaps(other, energies, own.values, theirs.values)
        return gaps / np.maximum(own.scales, theirs.scales), own.probe_gaps(theirs)

    def doubts_at(self, energies: Real) -> dict[str, Real]:
        resolution, response = self.resolution, self.response
        sensitivities = self.own.sensitivities(energies) / response.scales
        found = {ROUNDING: sensitivities * response.rounding}
        thin = np.full(len(energies), resolution.lost_lattice)
        if strength := sheet_strength(resolution.mesh):
            fields = self.own.fields(energies[-1]) / root_weights(resolution.mesh.lines)
            thin += strength * abs(fields).max() ** 2 * sensitivities
        found[IRREDUCIBLE[Part.THIN_DETAIL]] = thin.clip(max=1)
        if other := resolution.resampled:
            gaps, _ = self.gaps_to(other, energies)
            found[IRREDUCIBLE[Part.POTENTIAL_SAMPLES]] = SMOOTH_SAFETY * gaps
        return found | self.own.doubts(energies, response)

    @cached_property
    def irreducible(self) -> Real:
        return np.sum([*self.doubts.values()], axis=0)

    @property
    def errors(self) -> Real:
        return self.mesh_errors + self.irreducible

    @cached_property
    def excess(self) -> Real:
        """The mesh's errors over what the others leave. It is no use to aim far below those."""
        goals = np.maximum(self.request.tolerance, REFINEMENT_MARGIN * self.irreducible)
        return self.mesh_errors / (goals - self.irreducible)

    @cached_property
    def element_errors(self) -> dict[int, Real]:
        """Those of the coarse mesh, at a few of the energies whose errors are too large."""
        meshes = (self.resolution.coarse, self.resolution.mesh)
        short = np.flatnonzero(self.excess > 1)
        indicators, found = [Indicator(a, *meshes) for a in range(len(meshes[0].lines))], {}
        for group in np.array_split(short, min(len(short), GUIDING_ENERGIES)):
            index = int(group[self.excess[group].argmax()])
            fields = self.own.fields(self.energies[index])
            errors = [np.concatenate([each.errors(u) for each in indicators]) for u in fields]
            sensitivity = self.own.sensitivities(self.energies[index]) / self.response.scales[index]
            found[index] = sensitivity * np.max(errors, axis=0)
        return found

    def refined(self, loosening: float) -> ScatterResolution:
        """Return the resolution on which the excess should have fallen to the `loosening`.

        An error that the elements do not show is a threshold's, the boundary's or the quadrature's.
        """
        resolution, wanted, blind = self.resolution, [], 1.0
        aims = with_margin(self.excess / loosening)
        for index, errors in self.element_errors.items():
            wanted.append(shared_reductions(errors, aims[index]))
            if self.mesh_errors[index] > UNEXPLAINED * self.safety * errors.sum():
                blind = max(blind, min(aims[index], MAX_BLIND_REDUCTION))
        places = corners(resolution.states.survey, resolution.window.wavenumber)
        reductions = np.max(wanted, axis=0).clip(blind, MAX_REDUCTION)
        mesh = refined_mesh(resolution.check.equation.sampled, places, reductions, aims.max())
        waves = [replace(each, goal=each.goal / aims.max()) for each in mesh.waves]
        coarse = replace(mesh, waves=waves)
        return replace(
            resolution,
            coarse=coarse,
            reflection=resolution.reflection / min(blind, BOUNDARY_REDUCTION),
        )


def with_entries(is_new: NDArray, old: NDArray, new: NDArray) -> NDArray:
    merged = old.copy()
    merged[is_new] = new
    return merged
