"""The contents of a file, in the user's units."""

import math
from fractions import Fraction

import numpy as np

from schrodinger_tbc.files.netcdf import Record, Variable
from schrodinger_tbc.problems.edges import axis_names, wavenumber_names
from schrodinger_tbc.runs.box import CARTESIAN, GEOMETRIES
from schrodinger_tbc.runs.run_file import BEAM_VARIABLES, DISTANCE, MODE
from schrodinger_tbc.runs.units.scales import BeamScales, Scales

EIGENVALUES = "eigenvalue_real", "eigenvalue_imag", "eigenvalue_error", "eigenvalue_imag_error"
ENERGIES = "potential", "potential_imag", "threshold", "channel_threshold", *EIGENVALUES
TIMES = "time", "snapshot"
DECIBELS = 20 / math.log(10)
"""Of power, when the amplitude falls by e."""


def power_of(unit: str, exponent: float) -> str:
    """Return a unit's power as both Pint and UDUNITS read it.

    UDUNITS has no fractional powers. It refuses ^(-1/2), whereas it would misread ^-0.5.
    """
    if unit == "1":
        return unit
    if unit.endswith("^-1"):
        unit, exponent = unit.removesuffix("^-1"), -exponent
    unit = unit if unit.isidentifier() else f"({unit})"
    power = Fraction(exponent)
    return (
        unit if power == 1 else f"{unit}^{power}" if power.denominator == 1 else f"{unit}^({power})"
    )


def in_user_units(record: Record, scales: Scales) -> Record:
    """Its coordinates are the user's own numbers already, and need only their units."""
    variables, count = dict(record.variables), np.size(record.attrs["points"])
    length, time, energy = (scales.symbols.get(k, "1") for k in ("length", "time", "energy"))
    widening = GEOMETRIES.index(record.attrs.get("geometry", CARTESIAN))
    if isinstance(scales, BeamScales):
        variables |= beam_variables(record, scales)
    has_modes = record.attrs["kind"] == "modes"
    units = {
        (*axis_names(count), *(f"weight_{x}" for x in axis_names(count))): (length, 1.0),
        ("weight_x1",): (power_of(length, 1 + widening), 1.0),
        wavenumber_names(count): (power_of(length, -1), 1.0),
        ("fourier_real", "fourier_imag"): (power_of(length, count), 1.0),
        ("u_real", "u_imag"): (
            power_of(length, -(count + widening) / 2) if has_modes else "1",
            1.0,
        ),
        TIMES: (time, 1.0),
        ("E", "state_energy"): (energy, 1.0),
        ("amplitude_real", "amplitude_imag"): (power_of(length, 1 / 2), 1.0),
        ("cross_section", "absorption_cross_section"): (length, 1.0),
        ENERGIES: (energy, 1 / scales.energy),
        ("outflow_spectrum",): (power_of(energy, -1), scales.energy),
        # Names have none, and an expectation has those of its formula.
        ("side", "to_side", "from_side", "observable", "state", "expectation"): ("", 1.0),
    }
    for names, (unit, factor) in units.items():
        for name in variables.keys() & names:
            data = variables[name].data
            variables[name] = variables[name]._replace(
                data=data if factor == 1 else factor * data, units=unit
            )
    attrs = record.attrs | {f"{kind}_unit": symbol for kind, symbol in scales.symbols.items()}
    if step := record.attrs.get("time_step"):
        attrs["time_step"] = step / scales.time
    return Record(variables, attrs)


def beam_variables(record: Record, scales: BeamScales) -> dict[str, Variable]:
    own = record.variables
    found = {name: own[name]._replace(long_name=DISTANCE) for name in TIMES if name in own}
    if "potential" in own:
        is_wall, dims = np.isinf(record["potential"]), own["potential"].dims
        gain = record["potential_imag"] if "potential_imag" in own else 0
        n = scales.indices(np.where(is_wall, 0, record["potential"]) + 1j * gain)
        found["index"] = Variable(dims, np.where(is_wall, np.inf, n.real), "refractive index")
        if n.imag.any():
            found["index_imag"] = Variable(dims, n.imag, "imaginary part of the refractive index")
    if record.attrs["kind"] == "modes":
        n = scales.indices(record["eigenvalue_real"] + 1j * record["eigenvalue_imag"])
        # As n² = n₀² − E/k², a change δE moves n by −δE · conj(n)/2k²|n|².
        doubt = record["eigenvalue_imag_error"] * abs(n.real)
        doubt += record["eigenvalue_error"] * abs(n.imag)
        doubt /= 2 * scales.vacuum**2 * abs(n) ** 2
        loss_unit = f"dB/{scales.symbols['length']}"
        values = {
            "effective_index_real": (n.real, "1"),
            "effective_index_imag": (n.imag, "1"),
            "loss": (DECIBELS * scales.vacuum * n.imag, loss_unit),
            "loss_error": (DECIBELS * scales.vacuum * doubt, loss_unit),
        }
        for name, (data, unit) in values.items():
            found[name] = Variable(MODE, data, BEAM_VARIABLES[name], unit)
        least = scales.indices(min(record["threshold"], (scales.vacuum * scales.index) ** 2)).real
        found["threshold_index"] = Variable((), least, "effective index below which light leaks")
    return found
