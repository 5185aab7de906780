"""Meshes of many elements: cut at V's straight edges, graded at corners, and refined at its detail."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.discretisation.degrees import (
    DEGREES,
    MAX_DEGREE,
    MIN_DEGREE,
    NODES,
    SAMPLES,
    Waves,
    decay_degree,
    tails_of,
)
from schrodinger_tbc.parameters import GRADING, ROUGH_RATIO
from schrodinger_tbc.problems.analysis.outline import Edges
from schrodinger_tbc.problems.analysis.potential import PotentialAnalysis
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Lobatto, spread

ROUGH_DEGREE = 6
"""The most where V is rough, since there short elements gain as much as a high degree does."""
ALGEBRAIC = 0.15
"""V is rough in an element if this share of its tail is left at twice the degree. A kink leaves 0.35."""
MAX_PARTS, MAX_ROUNDS = 32, 40
"""Into which an element is divided at once, and how often."""
LINES_ACROSS = NODES[1::4]
"""In each element of the other axis, where V is sampled."""


class Partition(NamedTuple):
    """One axis's elements."""

    edges: Real
    degrees: NDArray
    jumps: Real
    """V's range in each element that an edge crosses, or in which V is otherwise rough. Else 0."""

    @property
    def ends(self) -> Real:
        return np.c_[self.edges[:-1], self.edges[1:]]

    def with_margins(self) -> "Partition":
        """A wall's stand-in is blurred, so the fine elements go on a little beyond its edge."""
        lengths = np.diff(self.edges)
        is_wall = self.jumps * lengths**2 > self.degrees**2
        walls, widths = self.ends[is_wall], lengths[is_wall, None] * [-1 / 2, 1 / 2]
        reaches = (walls + widths).ravel().clip(self.edges[0], self.edges[-1])
        hosts = np.searchsorted(self.edges[1:-1], reaches)
        is_cut = ~is_wall[hosts] & (lengths[hosts] > 3 * abs(widths).ravel())
        edges = np.union1d(self.edges, reaches[is_cut])
        owners = np.searchsorted(self.edges, edges[:-1], "right") - 1
        is_margin = ~is_wall[owners] & np.isin(np.c_[edges[:-1], edges[1:]], walls).any(axis=1)
        degrees = np.where(is_margin, ROUGH_DEGREE - 2, self.degrees[owners])
        is_whole = np.diff(edges) == lengths[owners]
        degrees = np.where(is_whole, np.maximum(degrees, self.degrees[owners]), degrees)
        return Partition(edges, degrees, np.where(is_margin, self.jumps.max(), self.jumps[owners]))

    def line(self, is_periodic: bool, wavenumber: float) -> Elements:
        pairs = zip(self.ends.tolist(), self.degrees.tolist(), strict=True)
        pieces = [Lobatto((low, high), degree + 1) for (low, high), degree in pairs]
        return Elements(pieces, is_periodic, wavenumber)


@dataclass(frozen=True, eq=False)
class GradedMesh:
    hamiltonian: Hamiltonian
    waves: Sequence[Waves]
    outline: Sequence[Edges]
    partitions: Sequence[Partition]

    @classmethod
    def of(
        cls,
        hamiltonian: Hamiltonian,
        potential: PotentialAnalysis | None,
        outline: Sequence[Edges],
        waves: Sequence[Waves],
        max_points: Sequence[int],
    ) -> Self:
        """Elements are divided until a modest degree serves each, or an axis has too many points."""
        axes = [Axis(*each) for each in zip(hamiltonian.domain, outline, waves, strict=True)]
        edges = [axis.first_edges() for axis in axes]
        for _ in range(MAX_ROUNDS):
            shapes = [shape_of(potential, edges, index) for index in range(len(axes))]
            needs = [a.needs(x, s, len(axes)) for a, x, s in zip(axes, edges, shapes, strict=True)]
            partitions = [partition for partition, _ in needs]
            counts = np.array([partition.degrees.sum() for partition in partitions])
            if all((parts == 1).all() for _, parts in needs) or (counts > max_points).any():
                break
            edges = [divided(partition.edges, parts) for partition, parts in needs]
        return cls(
            hamiltonian,
            waves,
            outline,
            [p.with_margins() if len(axes) > 1 else p for p in partitions],
        )

    @cached_property
    def lines(self) -> list[Elements]:
        return [
            partition.line(self.hamiltonian.is_periodic(axis), self.waves[axis].wavenumbers[-1])
            for axis, partition in enumerate(self.partitions)
        ]

    @property
    def points(self) -> tuple[int, ...]:
        ends = (not self.hamiltonian.is_periodic(axis) for axis in range(len(self.partitions)))
        return tuple(
            int(p.degrees.sum()) + end for p, end in zip(self.partitions, ends, strict=True)
        )

    def widened(self, hamiltonian: Hamiltonian) -> Self:
        """To a larger box, by more elements like its longest."""
        partitions = []
        for own, (low, high) in zip(self.partitions, hamiltonian.domain, strict=True):
            edges, longest = np.r_[low, own.edges, high], np.diff(own.edges).argmax()
            parts = np.ceil(np.diff(edges) / np.diff(own.edges)[longest] - 1e-9).astype(int)
            degrees = np.pad(own.degrees, 1, constant_values=own.degrees.max())
            jumps = np.repeat(np.pad(own.jumps, 1), parts)
            partitions.append(Partition(divided(edges, parts), np.repeat(degrees, parts), jumps))
        return replace(self, hamiltonian=hamiltonian, partitions=partitions)

    def enriched(self) -> Self:
        """A better mesh that holds this one: of higher degree, and with one more layer at corners."""
        partitions = []
        for (edges, degrees, jumps), outline, waves in zip(
            self.partitions, self.outline, self.waves, strict=True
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
            partitions.append(Partition(finer, raised[owners], jumps[owners]))
        return replace(self, partitions=partitions)


class Shape(NamedTuple):
    """V in each element of one axis, on some lines."""

    values: NDArray
    """On (element, sample, line)."""
    hidden: Real
    """For each element, the size of any detail that falls between its samples."""


def shape_of(potential: PotentialAnalysis | None, edges: Sequence[Real], axis: int) -> Shape:
    own = edges[axis]
    if not potential:
        return Shape(np.zeros((len(own) - 1, SAMPLES, 1)), np.zeros(len(own) - 1))
    probe = potential.probes[0]
    axes = [
        np.union1d(nodes_in(x, LINES_ACROSS), probe.lines[axis][0].axes[index])
        if index != axis
        else x
        for index, x in enumerate(edges)
    ]

    def sample(x: Real) -> NDArray:
        lattice = [*axes[:axis], x, *axes[axis + 1 :]]
        values = potential.potential.at_times(lattice, potential.frame_times)
        return np.moveaxis(values, axis + 1, 0).reshape(len(x), -1)

    values = sample(nodes_in(own, NODES)).reshape(len(own) - 1, SAMPLES, -1)
    hidden, marks = np.zeros(len(values)), potential.marks(axis)
    if len(marks):
        owners = np.searchsorted(own[1:-1], marks)
        places = (2 * marks - own[owners] - own[owners + 1]) / np.diff(own)[owners]
        coefficients, tails = (each[owners] for each in tails_of(values))
        fitted = np.einsum("mn,mnl->ml", chebyshev.chebvander(places, SAMPLES - 1), coefficients)
        misfit = abs(sample(marks) - fitted) - SAMPLES * tails[:, SAMPLES // 2]
        misfit -= 1e-12 * abs(coefficients[:, 0])
        np.maximum.at(
            hidden, owners[abs(places) < 1 - 1e-9], misfit.max(axis=1)[abs(places) < 1 - 1e-9]
        )
    return Shape(values, hidden)


def nodes_in(edges: Real, nodes: Real) -> Real:
    return spread(nodes, (edges[:-1, None], edges[1:, None])).ravel()  # type: ignore[arg-type]


def divided(edges: Real, parts: NDArray) -> Real:
    return np.interp(np.arange(parts.sum() + 1), np.r_[0, np.cumsum(parts)], edges)


class Axis:
    """What the elements of one axis have to follow."""

    def __init__(self, interval: tuple[float, float], outline: Edges, waves: Waves) -> None:
        self.interval, self.outline, self.waves = interval, outline, waves

    @cached_property
    def skins(self) -> list[tuple[float, int, float]]:
        """Each wall's face, the direction into it, and its rate of decay, to a factor of two."""
        waves, sides = self.waves, self.outline.sides
        rates = np.sqrt(np.hypot((sides.real - waves.height).clip(min=0), sides.imag))
        # A wave enters a wall in the ratio of its own wavenumber to that rate.
        is_entered = rates * waves.level < 2 * waves.typical * (1 + waves.typical * waves.distance)
        is_face = is_entered & (rates > np.maximum(2 * rates[:, ::-1], waves.wavenumbers[-1]))
        found = {}
        for edge, side, line in np.argwhere(is_face).tolist():
            rate = float(rates[edge, side, line])
            found[float(self.outline.places[edge]), 2 * side - 1, round(math.log2(rate))] = rate
        return [(place, direction, rate) for (place, direction, _), rate in found.items()]

    @cached_property
    def corners(self) -> list[tuple[float, float]]:
        """Each one's place, and its wall's rate of decay."""
        pairs = zip(self.outline.places.tolist(), np.sqrt(self.outline.corners), strict=True)
        return [(place, float(rate)) for place, rate in pairs if rate]

    def first_edges(self) -> Real:
        """The cuts, the ends of walls' skins, and layers that shrink towards each corner."""
        cuts, waves = np.union1d(self.outline.places, self.interval), self.waves
        depths: dict[tuple[float, int], list[float]] = {}
        for place, direction, rate in self.skins:
            depths.setdefault((place, direction), []).append(
                float(waves.skin(np.array(rate))) / rate
            )
        for place, rate in self.corners:
            innermost = max(waves.corner_size(), 2 / rate)
            count = math.ceil(math.log(innermost * waves.typical, GRADING))
            for direction in (-1, 1):
                depths.setdefault((place, direction), []).extend(
                    innermost / GRADING ** np.arange(count)
                )
        edges = [cuts]
        for (place, direction), wanted in depths.items():
            beyond = np.searchsorted(cuts, place) + direction
            room, kept = abs(cuts[beyond] - place) if 0 <= beyond < len(cuts) else 0, [0.0]
            for depth in sorted(wanted):
                if 2 * kept[-1] < depth < room / 2.5:
                    kept.append(depth)
            edges.append(place + direction * np.array(kept))
        return np.unique(np.concatenate(edges))

    def needs(self, edges: Real, shape: Shape, dimensions: int) -> tuple[Partition, NDArray]:
        """The elements with their degrees, and the number of parts that each should be divided into."""
        waves, ends, lengths = self.waves, np.c_[edges[:-1], edges[1:]], np.diff(edges)
        floors, (_, tails) = shape.values.real.min(axis=1), tails_of(shape.values)
        ripples = waves.ripples(lengths, tails, floors) / waves.level
        middle = SAMPLES // 3
        rough_tails = tails * (tails[:, 2 * middle] > ALGEBRAIC * tails[:, middle])[:, None]
        is_rough = waves.ripples(lengths, rough_tails, floors)[:, middle] > waves.level / 100
        top = np.where(is_rough, ROUGH_DEGREE, MAX_DEGREE[dimensions])

        # A well too thin to hold a wave's turn speeds none up.
        longest = waves.longest(ends, np.quantile(shape.values.real, 0.1, axis=1).min(axis=1))
        is_enough = (lengths[:, None] <= longest) & (ripples <= 1)
        degrees = np.where(is_enough.any(axis=1), DEGREES[is_enough.argmax(axis=1)], SAMPLES)
        degrees = np.maximum(degrees, np.ceil(self.edge_degrees(ends)))

        parts = lengths / longest[:, MAX_DEGREE[dimensions] - 1]
        is_hiding = (
            shape.hidden * np.minimum(lengths / SAMPLES, 1 / waves.typical) ** 2 > waves.level
        )
        parts = np.where((degrees > top) | is_hiding, np.ceil(parts).clip(2, MAX_PARTS), 1)
        jumps = is_rough * np.ptp(abs(shape.values - waves.height), axis=1).max(axis=1)
        partition = Partition(edges, degrees.clip(MIN_DEGREE, top).astype(int), jumps)
        return partition, np.where(lengths > 1e-11 * np.ptp(edges), parts, 1).astype(int)

    def edge_degrees(self, ends: Real) -> Real:
        """What the skins of walls and the corners ask of each element."""
        degrees, waves = np.zeros(len(ends)), self.waves
        for place, direction, rate in self.skins:
            near, far = np.sort(direction * (ends - place) * rate).T
            digits = waves.skin(np.array(rate)) - near
            degrees = np.maximum(degrees, (near >= 0) * decay_degree(far - near, digits - 1e-6))
        for place, rate in self.corners:
            near, far = np.sort(abs(ends - place)).T
            degrees = np.maximum(degrees, waves.corner_degrees(near, far, rate))
        return degrees
