"""Meshes of many elements: cut at V's straight edges, graded at corners, and fine at its detail."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degree_selector import DegreeSelector, shapes_of
from schrodinger_tbc.methods.discretisation.degrees import Waves
from schrodinger_tbc.methods.discretisation.division import Division, divided
from schrodinger_tbc.parameters import GRADING, ROUGH_RATIO
from schrodinger_tbc.problems.analysis.outline import StraightEdges
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.analysis.singular import Pole
from schrodinger_tbc.problems.analysis.survey import Survey
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.elements import Elements

MAX_ROUNDS = 40
"""Of dividing elements. Each at least halves them, so this many reach rounding."""


@dataclass(frozen=True, eq=False)
class GradedMesh:
    hamiltonian: Hamiltonian
    waves: Sequence[Waves]
    outline: Sequence[StraightEdges]
    divisions: Sequence[Division]
    potential: PotentialAnalysis | None

    @classmethod
    def of(
        cls,
        survey: Survey,
        outline: Sequence[StraightEdges],
        waves: Sequence[Waves],
        max_points: Sequence[int],
    ) -> Self:
        """Elements are divided until a modest degree serves each, or there are too many points."""
        hamiltonian, potential = survey.hamiltonian, survey.potential
        axes = [
            DegreeSelector(*each) for each in zip(hamiltonian.domain, outline, waves, strict=True)
        ]
        edges = [axis.first_edges() for axis in axes]
        for _ in range(MAX_ROUNDS):
            shapes = [shapes_of(survey, edges, *each) for each in enumerate(waves)]
            needs = [
                a.selected(x, s, len(axes)) for a, x, s in zip(axes, edges, shapes, strict=True)
            ]
            divisions = [division for division, _ in needs]
            counts = np.array([division.degrees.sum() for division in divisions])
            if all((parts == 1).all() for _, parts in needs) or (counts > max_points).any():
                break
            edges = [divided(division.edges, parts) for division, parts in needs]
        if len(axes) > 1:
            divisions = [
                each.with_margins(singular_places(potential, axis))
                for axis, each in enumerate(divisions)
            ]
        return cls(hamiltonian, waves, outline, divisions, potential)

    @property
    def poles(self) -> Sequence[Pole]:
        return self.potential.poles if self.potential else ()

    @cached_property
    def lines(self) -> list[Elements]:
        return [
            division.line(self.hamiltonian, axis, self.waves[axis].wavenumbers[-1])
            for axis, division in enumerate(self.divisions)
        ]

    @property
    def points(self) -> tuple[int, ...]:
        ends = (not self.hamiltonian.is_periodic(axis) for axis in range(len(self.divisions)))
        return tuple(
            int(p.degrees.sum()) + end for p, end in zip(self.divisions, ends, strict=True)
        )

    @property
    def is_rough(self) -> bool:
        """Whether a static problem converges algebraically. A line's elements end at all edges."""
        return len(self.divisions) > 1 and any(each.jumps.any() for each in self.divisions)

    def has_curves(self, axis: int) -> bool:
        """Return whether V is rough along an axis, other than in the layers at a singular point."""
        division = self.divisions[axis]
        is_singular = division.touches(singular_places(self.potential, axis))
        return bool(division.jumps[~is_singular].any())

    def widened(self, hamiltonian: Hamiltonian) -> Self:
        """Extend the mesh to a larger box, by more elements like its longest."""
        divisions = []
        for own, (low, high) in zip(self.divisions, hamiltonian.domain, strict=True):
            edges, longest = np.r_[low, own.edges, high], np.diff(own.edges).argmax()
            parts = np.ceil(np.diff(edges) / np.diff(own.edges)[longest] - 1e-9).astype(int)
            degrees = np.pad(own.degrees, 1, constant_values=own.degrees.max())
            jumps = np.repeat(np.pad(own.jumps, 1), parts)
            divisions.append(Division(divided(edges, parts), np.repeat(degrees, parts), jumps))
        return replace(self, hamiltonian=hamiltonian, divisions=divisions)

    def enriched(self) -> Self:
        """A better mesh that holds this one, with higher degrees and a further corner layer."""
        divisions = []
        for (edges, degrees, jumps), outline, waves in zip(
            self.divisions, self.outline, self.waves, strict=True
        ):
            # By two, as one more degree adds nothing to a field that is even in an element.
            raised = np.maximum(
                degrees + 1 + (degrees > 3), (jumps > 0) * np.ceil(ROUGH_RATIO * degrees)
            ).astype(int)
            rates = dict(zip(outline.places.tolist(), np.sqrt(outline.corners), strict=True))
            layers = [
                corner + GRADING * (other - corner)
                for ends in np.c_[edges[:-1], edges[1:]].tolist()
                for corner, other in (ends, ends[::-1])
                if rates.get(corner, 0) * abs(other - corner) > 1 and rates[corner] > waves.typical
            ]
            finer = np.union1d(edges, layers)
            owners = np.searchsorted(edges, finer[:-1], "right") - 1
            divisions.append(Division(finer, raised[owners], jumps[owners]))
        return replace(self, divisions=divisions)


def singular_places(potential: PotentialAnalysis | None, axis: int) -> Real:
    return potential.singular_points[:, axis] if potential else np.zeros(0)
