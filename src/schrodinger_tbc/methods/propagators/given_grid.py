"""A problem on the points that the caller gives, with the propagator that can take it there."""

import math
from typing import NamedTuple

import numpy as np

from schrodinger_tbc.arrays import Complex
from schrodinger_tbc.errors import warn
from schrodinger_tbc.methods.contract import Request, check_finite
from schrodinger_tbc.methods.discretisation.mesh import Mesh
from schrodinger_tbc.methods.discretisation.sampling import (
    SampledPotential,
    Sampling,
    initial_field,
)
from schrodinger_tbc.methods.propagators.protocol import LevelPropagator
from schrodinger_tbc.methods.propagators.registry import LEVEL_PROPAGATORS
from schrodinger_tbc.problems.analysis.problem import Analysis
from schrodinger_tbc.problems.checks import (
    NOTICEABLE,
    check_resolved,
    check_vanishes_in_walls,
    initial_values,
)
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.space.elements import Elements
from schrodinger_tbc.space.line import Line
from schrodinger_tbc.space.tensor import norm

MAP_PARAMETER = 20
"""On elements. The map's error is then e^{−20}."""
PROJECTED_FIELD, PROJECTED_POTENTIAL = 1e-3, 1e-4
"""Relative tails at twice the grid's wavenumber, above which values at the nodes will not do."""


class GivenGrid(NamedTuple):
    analysis: Analysis
    propagator: type[LevelPropagator]
    given: list[Line]
    potential: SampledPotential
    """Its lines are the given ones, unless V's edges cut those into elements."""
    initial: Complex


def given_grid(problem: Problem, request: Request) -> GivenGrid:
    keys = list(zip(problem.domain, problem.edges, request.points, strict=True))
    distinct = {key: problem.line(axis, key[-1]) for axis, key in enumerate(keys)}
    given = [distinct[key] for key in keys]
    values = initial_values(problem, [line.points for line in given])
    check_finite(np.array([norm(values)]), request.times)

    analysis = Analysis.of(problem)
    check_vanishes_in_walls(analysis.in_walls[1], NOTICEABLE)
    kind = next(
        k for k in LEVEL_PROPAGATORS if k.accepts(analysis.survey.structure, problem, request)
    )
    assert issubclass(kind.mesh, Mesh)
    mesh = kind.mesh(analysis, [line.wavenumber for line in given])
    lines = [cut(mesh, axis, line) for axis, line in enumerate(given)]
    breaks = analysis.initial.breaks if misses_field(analysis, given) else None
    initial = initial_field(problem, lines, breaks)
    sampling = Sampling.of(analysis, lines, rough_axes(mesh, lines, request))
    return GivenGrid(analysis, kind, given, SampledPotential(problem, lines, sampling), initial)


def cut(mesh: Mesh, axis: int, line: Line) -> Line:
    """The line, or if the mesh has elements there, elements that carry the same waves."""
    if not mesh.cuts(axis):
        return line
    return mesh.line(axis, math.ceil(mesh.points(axis, MAP_PARAMETER)), MAP_PARAMETER)


def misses_field(analysis: Analysis, lines: list[Line]) -> bool:
    """Whether to project the initial field. It warns if the nodes do not resolve it."""
    return not check_resolved(analysis.problem, "initial", [len(line) for line in lines]) and any(
        spectrum.tail(2 * line.wavenumber) > PROJECTED_FIELD
        for spectrum, line in zip(analysis.initial.spectra, lines, strict=True)
    )


def rough_axes(mesh: Mesh, lines: list[Line], request: Request) -> list[int]:
    """Return the axes along which to project V, and warn if the nodes do not resolve it."""
    if not (potential := mesh.analysis.potential):
        return []
    rough = [axis for axis, line in enumerate(lines) if mesh.misses_potential(axis, line)]
    whole = [axis for axis, line in enumerate(lines) if not isinstance(line, Elements)]
    if len(whole) < len(lines) and not rough:
        return []
    is_resolved = check_resolved(mesh.problem, "potential", request.points)
    beyond = max(potential.tail(axis, 2 * line.wavenumber) for axis, line in enumerate(lines))
    is_missed = beyond > max(PROJECTED_POTENTIAL * potential.spread, potential.noise)
    if is_resolved and is_missed:
        counts = " × ".join(map(str, request.points))
        warn(
            f"the potential has detail that falls between the {counts} points. It is kept on "
            "average, and --tolerance measures what that does to the result"
        )
    return (rough or whole) if is_missed or not is_resolved else []
