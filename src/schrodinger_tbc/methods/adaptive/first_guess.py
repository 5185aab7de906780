"""The resolution that should meet a tolerance, from the analysis of the input alone."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.methods.adaptive.graded import GradedResolution
from schrodinger_tbc.methods.adaptive.limits import Limits
from schrodinger_tbc.methods.adaptive.mapped import MappedResolution
from schrodinger_tbc.methods.adaptive.resolution import Resolution
from schrodinger_tbc.methods.discretisation.graded import GradedMesh
from schrodinger_tbc.methods.discretisation.mesh import Envelope, Mesh
from schrodinger_tbc.parameters import (
    BOUNDARY_SHARE,
    SHORT_AXIS,
    SPACE_SHARE,
    TAIL_SHARE,
)
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.space.limits import MAX_POINTS

MODEST_DETAIL = 1.5
"""The first guess looks at V's wavenumbers up to so many times the field's."""


def first_guess(
    analysis: Analysis, kind: type[Mesh | GradedMesh], tolerance: float, limits: Limits
) -> Resolution:
    if issubclass(kind, Mesh):
        return mapped_guess(analysis, kind, tolerance, limits)
    return GradedResolution(
        analysis=analysis,
        max_points=limits.points,
        reflection=BOUNDARY_SHARE * tolerance,
        goal=SPACE_SHARE * tolerance,
    ).for_own_error()


def mapped_guess(
    analysis: Analysis, kind: type[Mesh], tolerance: float, limits: Limits
) -> MappedResolution:
    max_points = tuple(min(n, MAX_POINTS[len(limits.points)]) for n in limits.points)
    problem, axes = analysis.problem, range(analysis.problem.dimensions)
    initial = np.array([field_wavenumber(analysis, axis, tolerance) for axis in axes])
    # A potential that couples the axes can turn a wave, as far as its height allows.
    turning = 0.0 if analysis.is_separable else analysis.strength
    turned = np.minimum(np.sqrt(initial**2 + turning), initial.max())
    cuts = kind(analysis, turned.tolist()).cuts
    ks = [scattered(analysis, axis, turned[axis], tolerance, bool(cuts(axis))) for axis in axes]

    half_waves = max(np.multiply(ks, problem.lengths)) / np.pi
    map_parameter = max(-math.log(tolerance), 5) + 5 * math.log(max(half_waves / SHORT_AXIS, 1))
    mesh = kind(analysis, ks)
    plain = [mesh.points(axis, map_parameter) for axis in axes]
    envelopes = {
        axis: envelope
        for axis in axes
        if plain[axis] <= max_points[axis] and not cuts(axis)
        # An envelope's matrix does not fold, and so costs twice as much for as many points.
        if (envelope := envelope_of(analysis, axis, tolerance)) and envelope.width < ks[axis] / 2
    }
    mesh = replace(mesh, envelopes=envelopes)
    return MappedResolution(
        analysis=analysis,
        max_points=max_points,
        reflection=BOUNDARY_SHARE * tolerance,
        mesh=mesh,
        map_parameter=map_parameter,
    ).with_points([mesh.points(axis, map_parameter) for axis in axes])


def field_wavenumber(analysis: Analysis, axis: int, tolerance: float) -> float:
    """The highest of the initial field that matters. For a rough field, a modest start."""
    spectrum = analysis.initial.spectra[axis]
    k = spectrum.bandwidth(TAIL_SHARE * tolerance)
    if analysis.field_is_rough(axis, k / 2):
        modest = np.pi * SHORT_AXIS / 2 / analysis.problem.lengths[axis]
        return min(k, max(2 * spectrum.bandwidth(1 / 3), modest))
    return k


def scattered(analysis: Analysis, axis: int, k: float, tolerance: float, is_cut: bool) -> float:
    """The highest wavenumber once waves up to k have fallen, and have met V's detail."""
    if not (potential := analysis.potential):
        return math.sqrt(k**2 + analysis.k2_increase)
    if analysis.is_separable and potential.tail(axis, 0.0) <= potential.noise:
        return k
    # Detail of wavenumber q makes a wave of about V̂(q)/k², or V̂(q) · t if the run is short.
    # Rough detail is left to the refinement, and so only modest q are looked at.
    q = np.linspace(0, MODEST_DETAIL * k, 31)
    matters = (
        potential.tail(axis, q) * min(analysis.problem.t_max, 1 / k**2) > TAIL_SHARE * tolerance
    )
    if is_cut:  # Each element looks after its own detail.
        return math.sqrt(k**2 + analysis.k2_increase)
    k = math.sqrt(k**2 + analysis.k2_increase + q[matters].max(initial=0) ** 2)
    if not analysis.potential_is_rough(axis, k):
        return k
    lattice = analysis.averaging(axis, analysis.problem.domain[axis]).wavenumber(tolerance / 4)
    return k + lattice if lattice > k else k


def envelope_of(analysis: Analysis, axis: int, tolerance: float) -> Envelope | None:
    """The band about the initial field's carrier, if nothing can send a wave far from it.

    No grid for the envelope would see such a wave, so this must be sure. A wall reflects, a
    nonlinearity mixes, and V moves a wave by its own wavenumbers, or slows it by its height.
    """
    problem, potential = analysis.problem, analysis.potential
    if problem.edges[axis] != (OPEN, OPEN) or problem.nonlinearity:
        return None
    if 2 * analysis.initial.spectra[axis].median < analysis.initial.spectra[axis].bandwidth(
        tolerance
    ):
        return None
    carrier, spectrum = analysis.initial.envelope(axis)
    width = spectrum.bandwidth(TAIL_SHARE * tolerance)
    if abs(carrier) <= width or (abs(carrier) - width) ** 2 < 2 * analysis.strength:
        return None
    detail = potential.bandwidth(analysis.negligible / problem.t_max) if potential else 0.0
    slowing = analysis.strength / abs(carrier)
    return Envelope(carrier, math.hypot(width, detail) + slowing, spectrum)
