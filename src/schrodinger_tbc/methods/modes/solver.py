"""A search for modes, from its Hamiltonian to its result, with a warning of all that it lacks."""

import math
from dataclasses import replace

import numpy as np

from schrodinger_tbc.errors import (
    NO_DIGIT,
    InputError,
    RunError,
    SettingError,
    missed_tolerance,
    spelt_as,
    warn,
)
from schrodinger_tbc.methods.adaptive.estimate import IRREDUCIBLE, Part
from schrodinger_tbc.methods.contract import Progress
from schrodinger_tbc.methods.control.loop import Cause
from schrodinger_tbc.methods.modes.basis import standard_basis
from schrodinger_tbc.methods.modes.contract import Fields, ModeRequest, Modes
from schrodinger_tbc.methods.modes.levelling import warn_of_ignored_terms, warn_of_levelling
from schrodinger_tbc.methods.modes.search import ModeSearch, surveyed
from schrodinger_tbc.methods.modes.trial import ModeTrial
from schrodinger_tbc.parameters import LONG_SECONDS
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.terms.basic import further_heights
from schrodinger_tbc.problems.terms.force import ConstantForce
from schrodinger_tbc.space.limits import MAX_CHOSEN_POINTS
from schrodinger_tbc.space.tensor import root_weights

AIMING_TOLERANCE = 1e-2
"""For the state without a force. It need only tell that state from the next."""


def prepared(hamiltonian: Hamiltonian, request: ModeRequest, progress: Progress) -> ModeSearch:
    """Return a search that has accepted its input, and has made its first choice."""
    survey = surveyed(hamiltonian)
    if survey.falls and request.named:
        raise InputError("there is no mode(n), as V falls for ever outside the box")
    if survey.falls and request.near is None:
        request = replace(request, near=unforced_energy(hamiltonian, request, progress))
    return ModeSearch(survey, request, progress)


def unforced_energy(hamiltonian: Hamiltonian, request: ModeRequest, progress: Progress) -> float:
    """Return the lowest energy to first order in the force, which may mix degenerate states."""
    terms = tuple(each for each in hamiltonian.further_terms if not isinstance(each, ConstantForce))
    survey = surveyed(unforced := replace(hamiltonian, further_terms=terms))
    rough = replace(request, count=1, tolerance=AIMING_TOLERANCE)
    trial = None if survey.falls else ModeSearch(survey, rough, progress).settle(with_fields=False)
    if not (trial and trial.modes):
        reason = "is required, as V falls for ever outside the box, so that no state is bound"
        raise SettingError("near", reason)
    axes = [line.points for line in trial.resolution.own.mesh.lines]
    ramp = (further_heights(hamiltonian, axes) - further_heights(unforced, axes)).real.ravel()
    means = (trial.fields.conj() * ramp) @ trial.fields.T
    return float(np.linalg.eigvalsh(np.diag(trial.energies.real) + means)[0])


def find_modes(hamiltonian: Hamiltonian, request: ModeRequest, progress: Progress) -> Modes:
    search = prepared(hamiltonian, request, progress)
    trial, request = search.settle(), search.request
    crowding = crowded_levels(search, trial)
    for index in (j for j, mode in enumerate(trial.modes[: request.count]) if mode.is_outside):
        outside = f"mode {index} lies wholly outside the box. Enlarge the domain to hold it"
        raise RunError(crowding or outside)
    if crowding:
        warn(crowding)
    if request.named:
        warn_of_named_fields(search, trial)
    else:
        warn_of_missing(trial, search.searched)
        warn_of_errors(search, trial)
        warn_of_widths(trial)
        warn_of_mixing(trial)

    def in_wider_box(wide: Hamiltonian) -> ModeTrial:
        points = (MAX_CHOSEN_POINTS[wide.dimensions],) * wide.dimensions
        again = ModeSearch(surveyed(wide), replace(request, points=points), progress)
        seconds = max(search.cost(trial.resolution).seconds, LONG_SECONDS / 2)
        again.limits = replace(again.limits, seconds=seconds)
        return again.settle(with_fields=False)

    if not request.is_level and max(request.named, default=-1) < len(trial.modes):
        warn_of_levelling(hamiltonian, trial, in_wider_box)
        warn_of_ignored_terms(hamiltonian, trial)
    return result_of(search, trial)


def result_of(search: ModeSearch, trial: ModeTrial) -> Modes:
    resolution, kept = trial.resolution, slice(trial.request.count)
    fine, coarse = resolution.own.mesh, resolution.coarse
    degenerate = [group.members for group in trial.degeneracies if group.is_degenerate]
    mixing = standard_basis(fine.lines, trial.fields, degenerate)[kept]
    values = (mixing @ trial.fields).reshape(len(mixing), *fine.points) / root_weights(fine.lines)
    checks = np.tensordot(mixing, trial.field_checks[1], 1) / root_weights(coarse.lines)
    is_leaky = any(mode.is_leaky for mode in trial.modes[kept])
    system = resolution.own.system_for(is_leaky)
    return Modes(
        trial.energies[kept],
        trial.errors[kept],
        trial.imag_errors[kept],
        (trial.errors / trial.allowed * trial.request.tolerance)[kept],
        Fields(fine.lines, values),
        abs(mixing) @ trial.field_errors,
        Fields(coarse.lines, checks),
        -math.inf if search.survey.falls else trial.selection.threshold,
        [axis.order for axis in system.axes],
    )


def crowded_levels(search: ModeSearch, trial: ModeTrial) -> str | None:
    """Return words for why no modes are the nearest, if that is so."""
    passed, beyond = trial.selection.passed_thresholds, search.survey.beyond.values()
    if not (passed and any(each.binds_without_end for each in beyond)):
        return None
    return (
        f"nearer modes are missing, because V's long tail has infinitely many levels just below "
        f"{spelt_as('eigenvalue', passed[0].real, 4)}. Aim `near` at the mode that you want, or "
        "lower `count`"
    )


def warn_of_missing(trial: ModeTrial, top: float) -> None:
    """`top` is the highest energy that was searched."""
    request, selection = trial.request, trial.selection
    shortfall = f"only {len(trial.modes)} of the {request.count} modes were found"
    if not selection.is_complete:
        warn("the search could not cover all the energies that it had to, so modes may be missing")
    elif request.near is not None and selection.reach > top and selection.threshold < math.inf:
        lead = shortfall if len(trial.modes) < request.count else "some nearer modes may be missing"
        warn(
            f"{lead}: the search went as far as {spelt_as('eigenvalue', top, 4)}, and "
            "cannot see very broad resonances"
        )
    elif len(trial.modes) < request.count and selection.threshold == math.inf:
        warn(f"{shortfall}, as the {' × '.join(map(str, request.points))} points hold no more")
    elif len(trial.modes) < request.count:
        warn(
            f"{shortfall}, as there are no more bound states. Waves propagate outside the box from "
            f"{spelt_as('eigenvalue', selection.threshold, 6)} on, and `near` finds the resonances "
            "beyond that"
        )


def warn_of_errors(search: ModeSearch, trial: ModeTrial) -> None:
    request, kept = trial.request, slice(trial.request.count)
    if (excess := (trial.errors / trial.allowed)[kept].max(initial=0)) > 1:
        warn(
            missed_tolerance(
                request.tolerance,
                "the eigenvalues' error",
                excess * request.tolerance,
                reason(search, trial),
            )
        )
    elif (is_unsure := (trial.errors > trial.bindings)[kept]).any():
        warn(f"mode {is_unsure.argmax()} is within its error of the threshold, so may not be bound")


def warn_of_widths(trial: ModeTrial) -> None:
    widths, errors = abs(trial.energies.imag), trial.imag_errors
    is_lost = (trial.has_sure_loss & (errors > NO_DIGIT * widths))[: trial.request.count]
    if is_lost.any():
        index = int(is_lost.argmax())
        of_boundary = trial.boundary_imag_errors[index]
        parts = {
            "a finer grid would take too long": trial.mesh_imag_errors[index],
            "the boundary's own error is larger. Enlarge the domain": of_boundary,
            IRREDUCIBLE[Part.POTENTIAL_SAMPLES]: trial.resampling_imag_errors[index],
            "it is lost in rounding": trial.modes[index].width.noise,
        }
        bound = spelt_as("energy", widths[index] + errors[index], 2)
        warn(
            f"the loss of mode {index} has no right digit, and |Im E| is only known to be below "
            f"{bound}. That is because {max(parts, key=parts.__getitem__)}"
        )


def warn_of_mixing(trial: ModeTrial) -> None:
    if (is_mixed_up := trial.is_mixed_up[: trial.request.count]).any():
        index = int(is_mixed_up.argmax())
        warn(f"the field of mode {index} has no right digit, because {mixing_doubt(trial, index)}")


def mixing_doubt(trial: ModeTrial, index: int) -> str:
    members = trial.confusions[index]
    error = spelt_as("energy", trial.errors[members].sum(), 2)
    return (
        f"the modes {spelt_list(members.tolist())} cannot be told apart. Their energies agree "
        f"within {error}, though no symmetry need make them equal. If they lie in two wells that "
        "are mirror images, a wall between those gives the odd mode"
    )


def spelt_list(numbers: list[int]) -> str:
    return f"{', '.join(map(str, numbers[:-1]))} and {numbers[-1]}"


def warn_of_named_fields(search: ModeSearch, trial: ModeTrial) -> None:
    """A run counts their gaps to the checking mesh, but cannot know why those are large."""
    tolerance = trial.request.tolerance
    for index in (index for index in trial.request.named if index < len(trial.modes)):
        if (error := trial.field_errors[index]) > tolerance:
            reason = field_doubt(search, trial, index)
            warn(missed_tolerance(tolerance, f"the error of mode({index})", error, reason))


def field_doubt(search: ModeSearch, trial: ModeTrial, index: int) -> str:
    if trial.is_mixed_up[index]:
        return mixing_doubt(trial, index)
    if 2 * trial.field_noise[index] > trial.field_errors[index]:
        return "rounding mixes it with another mode of nearly the same energy"
    return reason(search, trial)


def reason(search: ModeSearch, trial: ModeTrial) -> str:
    worst = (trial.errors / trial.allowed)[: trial.request.count].argmax()
    if 2 * (trial.irreducible - trial.rounding)[worst] > trial.errors[worst] / 2:
        is_sampled = trial.resolution.resampled
        return IRREDUCIBLE[Part.POTENTIAL_SAMPLES if is_sampled else Part.THIN_DETAIL]
    if not search.cause and trial.quadrature_errors[worst] > trial.rounding[worst]:
        return "a curved edge cannot be placed more exactly"
    lead = "sharp edges converge slowly, and " * trial.resolution.is_rough
    return lead + search.limits.explain(search.cause or Cause.ROUNDING, trial.request.points)
