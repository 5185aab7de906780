"""The choice between the two ways to take a force: as a term of the operator, or by a frame.

The term keeps V still and the box as it is. The frame that moves with a free particle suits dense
axes, in any dimension. It is exact in time if V does not vary along the force.
"""

from contextlib import suppress
from dataclasses import replace

from schrodinger_tbc.errors import InputError, RunError, SettingError
from schrodinger_tbc.methods.adaptive.controller import Controller
from schrodinger_tbc.methods.contract import Progress, Request
from schrodinger_tbc.methods.forced.moving_frame import MovingController
from schrodinger_tbc.methods.observables.questions import equipped
from schrodinger_tbc.parameters import QUICK_SECONDS
from schrodinger_tbc.problems.edges import FREE, OPEN, WALL
from schrodinger_tbc.problems.forcing import Motions, Tilted
from schrodinger_tbc.problems.motion import Motion
from schrodinger_tbc.problems.problem import Problem
from schrodinger_tbc.problems.terms.force import ConstantForce, check_direction
from schrodinger_tbc.problems.terms.laser import DrivenForce
from schrodinger_tbc.problems.terms.term import Term


def forced_controller(
    problem: Problem, request: Request, progress: Progress
) -> Controller | MovingController:
    """Return the controller that should be done soonest, of those that can take the problem."""
    motions = {axis: Motion(force, problem.t_max) for axis, force in enumerate(problem.force)}
    motions = {axis: motion for axis, motion in motions.items() if motion.fastest}
    if problem.needs_graded_mesh:
        return with_term(problem, motions, request, progress)
    if not term_may_pay(problem, motions, request):
        return with_frame(problem, motions, request, progress)
    found: list[Controller | MovingController] = []
    with suppress(InputError, RunError):  # If the input is at fault, the frame refuses it too.
        found.append(with_term(problem, motions, request, progress))
    if found and found[0].seconds <= QUICK_SECONDS:
        return found[0]
    with suppress(*[SettingError] * len(found)):
        found.append(with_frame(problem, motions, request, progress))
    return min(found, key=lambda controller: controller.seconds)


def term_may_pay(problem: Problem, motions: Motions, request: Request) -> bool:
    """Return whether V would move in the frame, and the term gives all that the frame does."""
    potential, asked = problem.potential, request.questions
    return (
        problem.dimensions < 3
        and (asked.energies is None and not asked.wavenumbers)
        and all(problem.edges[axis] == (OPEN, OPEN) for axis in motions)
        and any(potential and potential.varies_along(axis) for axis in motions)
    )


def with_term(
    problem: Problem, motions: Motions, request: Request, progress: Progress
) -> Controller:
    for axis in motions:
        check_direction(problem, axis)
    terms: list[Term] = [DrivenForce(motions)] if motions else []
    if motions and all(motion.is_constant for motion in motions.values()):
        forces = (motions[a].force(0.0) if a in motions else 0 for a in range(problem.dimensions))
        terms = [ConstantForce(tuple(map(float, forces)))]
    problem = replace(problem, further_terms=(*problem.further_terms, *terms), force=())
    return Controller(problem, equipped(problem, request, motions), progress)


def with_frame(
    problem: Problem, motions: Motions, request: Request, progress: Progress
) -> Controller | MovingController:
    """A wall would move in the frame, so along an axis that has one the ramp joins V."""
    walled = {a: each for a, each in motions.items() if {WALL, *FREE} & {*problem.edges[a]}}
    if walled:
        tilted = Tilted(problem.potential, problem.domain, walled, request.is_level)
        problem = replace(problem, potential=tilted)
        is_cut_off = any(OPEN in problem.edges[axis] for axis in walled)
        request = replace(request, is_level=request.is_level and not is_cut_off)
    if moving := {axis: motion for axis, motion in motions.items() if axis not in walled}:
        return MovingController(problem, moving, request, progress)
    return Controller(problem, equipped(problem, request), progress)
