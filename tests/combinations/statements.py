"""The ways in which a user may state one case, and their results in the case's own terms."""

import re
import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy import constants

from schrodinger_tbc import AccuracyWarning, modes, solve
from tests.combinations.cases import GRID, Case, evaluated

LEVELS = 11
"""The recorded times. The switch, and each snapshot, falls on one."""
SNAPSHOTS = [0, 5, 10]
ENERGIES, WAVENUMBERS = np.linspace(-8, 40, 49), np.linspace(-6, 6, 97)
OBSERVABLE = "X*exp(-X**2/2)"
SAMPLES_IN_GRID = {1: 8, 2: 2}


class Units(NamedTuple):
    """Each number is the size in these units of the case's own unit."""

    given: object
    length: float
    time: float
    energy: float


def particle(given, length, kinetic, action):
    """`kinetic` is ħ²/2m, and `action` is ħ."""
    return Units(given, length, action * length**2 / kinetic, kinetic / length**2)


MILLIVOLT, VACUUM, GLASS = 1e-3 * constants.e, 2 * np.pi / 1.55, 1.5
UNITS = {
    "none": particle(None, 1, 1, 1),
    "atomic": particle("atomic", 2, 1 / 2, 1),
    "particle": particle(
        {"mass": "6e-32 kg", "length": "nm", "time": "fs", "energy": "meV"},
        4,
        constants.hbar**2 / (2 * 6e-32) / 1e-18 / MILLIVOLT,
        constants.hbar / 1e-15 / MILLIVOLT,
    ),
    "beam": particle({"wavelength": "1.55 um", "index": GLASS}, 16, 1 / (2 * VACUUM * GLASS), 1),
}
TESLAS = {"none": 1, "beam": 1, "particle": -constants.hbar / constants.e / 1e-18}
TESLAS["atomic"] = -constants.hbar / constants.e / constants.value("Bohr radius") ** 2
"""The vector potential that turns an electron's phase by 1 in a unit of length."""
INDEX_SCALE = (VACUUM * UNITS["beam"].length) ** 2
"""V = this times n₀² − n²."""


class Result(NamedTuple):
    values: dict
    """By name. Fields are on the case's own even grid, without its ends."""
    errors: dict
    """The estimates."""
    tolerance: float | np.ndarray
    warnings: list


@dataclass(frozen=True)
class Statement:
    case: Case
    units: str
    tolerance: float
    margin: float = 0.0
    """By which the box is enlarged at its open ends."""
    shift: float = 0.0
    sign: int = 1
    """The user's coordinate along the case's first axis is sign · X + shift, in the user's unit."""
    is_swapped: bool = False
    vector_potential: tuple = ()
    """Formulas in the case's terms, for a statement that is neither mirrored nor swapped."""

    @classmethod
    def of(cls, case):
        return cls(
            case,
            case.features["units"],
            case.tolerance,
            shift=-case.domain[0][0] * bool(case.power),
        )

    @property
    def ramp(self):
        """What a constant force adds to the energies, because the origin is shifted."""
        return -self.sign * self.shift * float(self.case.force)

    @property
    def scale(self):
        return UNITS[self.units]

    def ordered(self, axes):
        return list(axes)[::-1] if self.is_swapped else list(axes)

    @property
    def box(self):
        """In the case's terms."""
        is_open = np.equal(self.case.edges, "open")
        return np.array(self.case.domain) + self.margin * is_open * [-1, 1]

    def placed(self, axis, x):
        return self.scale.length * (x if axis else self.sign * x + self.shift)

    @property
    def names(self):
        return (
            "rz"
            if self.case.power and self.units != "beam"
            else ("x1", "x2")
            if self.case.power
            else "xy"
        )

    def formula(self, text):
        """In the user's variables."""
        first, second = self.ordered(self.names)
        words = {
            "X": f"({self.sign}*({first}/{self.scale.length} - {self.shift}))",
            "Y": f"({second}/{self.scale.length})",
            "T": f"(t/{self.scale.time!r})",
        }
        return re.sub(r"\b[XYT]\b", lambda match: words[match[0]], text)

    def in_form(self, text, may_be_sampled=True):
        form, formula = self.case.features["form"], self.formula(text)
        if form == "formula":
            return formula
        names = ", ".join([*self.names[: len(self.box)], *["t"] * ("T" in text)])
        keep, x = np.asarray if form == "opaque function" else lambda x: x, self.names[0]
        function = evaluated(f"lambda {names}: (lambda {x}: {formula})(keep({x}))", keep=keep)
        return self.sampled(function) if form == "array" and may_be_sampled else function

    def sampled(self, function):
        """At the middles of small cells, so that each jump lies midway between two samples."""
        step = GRID / SAMPLES_IN_GRID[len(self.box)]
        middles = (np.arange(low + step / 2, high, step) for low, high in self.box)
        axes = self.ordered(np.sort(self.placed(*each)) for each in enumerate(middles))
        with np.errstate(all="ignore"):
            values = function(*np.meshgrid(*axes, indexing="ij"))
        return xr.DataArray(values, list(zip("xy", axes, strict=False)))

    def medium(self):
        case = self.case
        whole = f"({case.static} + {case.drive})"
        name, text = "potential", f"{self.scale.energy!r}*{whole}"
        if self.units == "beam":  # Beside a singular wall the square of the index is negative.
            root = " + 0*i" * (case.wall is not None)
            name, text = "index", f"sqrt({GLASS**2} - {whole}/{INDEX_SCALE!r}{root})"
        if case.has_inner_wall:
            text = f"where(X > {case.wall}, {text}, inf)"
        return {name: self.in_form(text, case.is_sampled)}

    def options(self):
        case, edges = self.case, [self.case.edges[0][:: self.sign], *self.case.edges[1:]]
        has_both_ends = np.not_equal(edges, "periodic")[:, 0]
        has_both_ends[0] |= case.force != "0" and not case.finds_modes
        counts = np.ptp(self.box, axis=1) / GRID + has_both_ends
        return {
            "dimensions": len(self.box),
            "domain": self.ordered(sorted(self.placed(*each)) for each in enumerate(self.box)),
            "edges": self.ordered(map(",".join, edges)),
            "samples": self.ordered(map(int, counts)),
            "units": self.scale.given,
            "tolerance": self.tolerance,
            **self.medium(),
            **self.terms(),
            **(self.mode_options() if case.finds_modes else self.run_options()),
        }

    def terms(self):
        case, (_, length, _, energy) = self.case, self.scale
        options = {"geometry": case.features["geometry"], "angular_momentum": case.momentum}
        if case.mass != "1":
            options["mass"] = self.in_form(case.mass, case.is_sampled)
        if case.features["beyond"] != "as it comes":
            options["outside"] = "continue"
        if case.force != "0":
            force = self.formula(f"{self.sign * energy / length!r}*{case.force}")
            options["force"] = self.ordered([force, *["0"] * (len(self.box) - 1)])
        if self.vector_potential:
            unit = TESLAS[self.units] / length
            options["vector_potential"] = [
                self.formula(f"{unit!r}*({a})") for a in self.vector_potential
            ]
        return options

    def mode_options(self):
        near = self.scale.energy * (self.case.near + self.ramp)
        if self.units == "beam":
            near = np.sqrt(GLASS**2 - (self.case.near + self.ramp) / INDEX_SCALE)
        is_near = self.case.question == "nearest modes"
        return {"count": self.case.count, "near": complex(near) if is_near else None}

    def run_options(self):
        case, (_, length, time, energy) = self.case, self.scale
        wave, axes = f"exp({case.carrier}*i*X)", len(self.box) + case.power
        options = {
            "initial": self.in_form(f"{case.packet}*{wave}"),
            "t_max": time * case.t_max,
            "nt": LEVELS,
            "snapshots": time * case.t_max * np.divide(SNAPSHOTS, LEVELS - 1),
            "nonlinearity": energy * case.nonlinearity,
        }
        return (
            options
            | {
                "field": {},
                "field of a mode": {
                    "initial": self.formula(f"{length ** (axes / 2)}*mode(0)*{wave}")
                },
                "energies": {"energies": energy * ENERGIES},
                "wavenumbers": {"wavenumbers": WAVENUMBERS / length},
                "observables": {"observables": {"f": self.formula(OBSERVABLE)}},
                "overlaps": {"overlaps": {"ground": "mode(0)"}},
            }[case.question]
        )

    def result(self):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("error")
            warnings.simplefilter("always", AccuracyWarning)
            found = (modes if self.case.finds_modes else solve)(**self.options())
        read = self.read_modes if self.case.finds_modes else self.read_run
        return Result(*read(found), [str(each.message) for each in caught])

    def fields(self, found):
        u = found.tbc.u.transpose(..., *self.ordered(found.tbc.u.dims[1:]))
        for axis, (dim, x) in enumerate(zip(u.dims[1:], inner_grid(self.case), strict=True)):
            u = u.sel({dim: self.placed(axis, x)}, method="nearest", tolerance=1e-9)
        return u.values * np.sqrt(self.case.widening(np.ix_(*inner_grid(self.case))[0]))

    def read_modes(self, found):
        energies = found.tbc.eigenvalue.values / self.scale.energy - self.ramp
        errors = found.eigenvalue_error.values / self.scale.energy
        fields = self.fields(found) * (self.scale.length * GRID) ** (len(self.box) / 2)
        fields *= np.sqrt(max(2 * np.pi * self.case.power, 1) * self.scale.length**self.case.power)
        imag_errors = found.get("eigenvalue_imag_error", found.eigenvalue_error).values
        return (
            {"eigenvalues": energies, "fields": fields},
            {"eigenvalues": errors, "widths": imag_errors / self.scale.energy}
            | {"fields": found.field_error.values},
            self.tolerance * errors / found.error_estimate.values,
        )

    def read_run(self, run):
        """A shift of the origin turns the phase by the force's impulse times that shift."""
        case, length = self.case, self.scale.length
        times = case.t_max * np.divide(SNAPSHOTS, LEVELS - 1)
        turns = np.exp(-1j * self.sign * self.shift * np.array([*map(case.impulse, times)]))
        fields = (self.fields(run).T * turns).T
        sides = np.array(self.ordered(np.arange(2 * len(self.box)).reshape(-1, 2)))
        sides[0] = sides[0, :: self.sign]
        values = {"field": fields, "energy": run.energy.values}
        values["outflow"] = run.outflow.values[sides.ravel()]
        if "outflow_spectrum" in run:
            values["spectrum"] = run.outflow_spectrum.values[sides.ravel()] * self.scale.energy
        if "fourier_real" in run:
            transform = run.tbc.fourier.transpose(*self.ordered(run.tbc.fourier.dims)).values
            phases = turns[-1] * np.exp(1j * WAVENUMBERS * self.sign * self.shift)
            values["fourier"] = (transform[:: self.sign].T * phases).T / length ** len(self.box)
        if "expectation" in run:
            values["expectation"] = run.expectation.values[0]
        if "overlap_real" in run:
            values["overlap"] = abs(run.tbc.overlap.values[0])
        return normalised(case, values), {"run": run.error_estimate.item()}, self.tolerance

    def restated(self, rng):
        """In other units, and enlarged, shifted, mirrored and swapped, each by chance."""
        case, (enlarge, shift, mirror, swap) = self.case, rng.random(4) < 0.6
        # Samples say nothing of V beyond them, and a ramp at a wall makes energies count from 0.
        enlarge &= not case.is_sampled
        shift &= case.force == "0" or case.question != "energies"
        is_particle = case.mass != "1" or (case.power and len(self.box) > 1)
        taken = self.units, "beam" * bool(is_particle)
        units = str(rng.choice([name for name in UNITS if name not in taken]))
        other = replace(self, units=units, margin=GRID * int(rng.integers(4, 32)) * bool(enlarge))
        if case.power:
            return other
        return replace(
            other,
            shift=GRID * int(rng.integers(-200, 200)) * bool(shift),
            sign=-1 if mirror else 1,
            is_swapped=bool(swap) and len(self.box) > 1,
        )


def inner_grid(case):
    return [np.arange(low + GRID, high - GRID / 2, GRID) for low, high in case.domain]


def normalised(case, values):
    """For an initial field with the norm 1 and a standard phase, as that of a mode is a choice."""
    first, x = values["field"][0], inner_grid(case)[0]
    phase = np.exp(1j * np.angle((first.T * np.exp(-1j * case.carrier * x)).sum()))
    size = np.linalg.norm(first) * GRID ** (first.ndim / 2) * phase
    return values | {name: values[name] / size for name in values.keys() & {"field", "fourier"}}
