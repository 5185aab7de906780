"""One search for modes, from its options to the contents of its file."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.errors import recorded_warnings
from schrodinger_tbc.files import netcdf
from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.methods.contract import Silent
from schrodinger_tbc.methods.modes.contract import ModeRequest, Modes
from schrodinger_tbc.methods.modes.solver import find_modes, prepared
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.runs.declaration import Attributes
from schrodinger_tbc.runs.identity import identity
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.progress import shown
from schrodinger_tbc.runs.recording import field_variables
from schrodinger_tbc.runs.run_file import MODE, MODE_VARIABLES, THRESHOLD, WIDTH_ERROR
from schrodinger_tbc.runs.stating import Statement
from schrodinger_tbc.runs.timing import Forecast, conditions, thread_limit, timed
from schrodinger_tbc.runs.units.outward import in_user_units
from schrodinger_tbc.runs.units.polarisation import warn_of_polarisation
from schrodinger_tbc.runs.units.scales import BeamScales, Scales
from schrodinger_tbc.space.tensor import interpolated

FIRST_TRIALS = 10
"""A whole search takes about so many times as long as its first trial."""


@dataclass
class PosedModes:
    settings: ModeSettings
    hamiltonian: Hamiltonian
    identity: Attributes
    warnings: list[str]
    scales: Scales | None

    @property
    def request(self) -> ModeRequest:
        given, near = self.settings, self.settings.near
        near = self.scales.eigenvalue(near) if self.scales and near is not None else near
        is_level = given.outside == "level"
        return ModeRequest(given.count, near, given.tolerance, given.most_points, is_level)


def pose_modes(options: dict[str, Any]) -> PosedModes:
    with recorded_warnings() as warnings:
        stated = Statement(ModeSettings.parse(options), options)
        hamiltonian = stated.with_constant_force()
    return PosedModes(
        stated.settings, hamiltonian, identity(stated.settings), warnings, stated.scales
    )


def forecast(posed: PosedModes) -> Forecast:
    """It refuses the input that the search would."""
    with thread_limit():
        search = prepared(posed.hamiltonian, posed.request, Silent())
        seconds = FIRST_TRIALS * search.cost(search.first).seconds
    return Forecast(seconds, partial(find_modes, posed.hamiltonian, posed.request))


def search_modes(posed: PosedModes) -> Record:
    with (
        shown(bar=False) as progress,
        conditions(posed.warnings, posed.scales) as attrs,
        timed(attrs),
    ):
        found = find_modes(posed.hamiltonian, posed.request, progress)
        record = modes_record(posed, found)
        if isinstance(posed.scales, BeamScales):
            warn_of_polarisation(posed.hamiltonian, found, posed.scales)
    record.attrs |= attrs
    return in_user_units(record, posed.scales) if posed.scales else record


def modes_record(posed: PosedModes, found: Modes) -> Record:
    values = {
        "mode": np.arange(len(found.energies)),
        "eigenvalue_real": found.energies.real,
        "eigenvalue_imag": found.energies.imag + 0.0,
        "eigenvalue_error": found.errors,
        "eigenvalue_imag_error": found.imag_errors,
        "error_estimate": found.relative_errors,
        "field_error": found.field_errors,
    }
    meanings = MODE_VARIABLES | WIDTH_ERROR
    variables = {name: Variable(MODE, data, meanings[name]) for name, data in values.items()}
    variables["threshold"] = Variable((), np.float64(found.threshold), THRESHOLD)
    (lines, fields), hamiltonian = found.fields, posed.hamiltonian
    variables |= field_variables(
        hamiltonian,
        lines,
        posed.settings.samples,
        MODE,
        lambda axes: interpolated(lines, fields, axes),
    )
    attrs: dict[str, Any] = {"points": list(map(len, lines)), "pade_order": found.orders}
    attrs |= {"solver_digest": solver_digest()}
    if hamiltonian.potential:
        attrs["potential_analysis"] = hamiltonian.potential.analysed_as(hamiltonian.domain, 0.0)
    return Record(variables, netcdf.stamp("modes") | posed.identity | attrs)
