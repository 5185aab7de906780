"""The factors from a user's units to the solver's, in which i u_t + Δu = Vu.

Lengths stay as they are. With L for their unit, and T and U for those of time and energy:

    particle    t = time · ħT/2mL²        V = potential · 2mL²U/ħ²
    beam        t = z/2k₀                 V = k₀² − k²n², with k = 2π/λ and k₀ = kn₀

A beam is a particle with ħ = 1 and m = k₀, whose time is z and whose energies are inverse lengths.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.errors import SettingError, blaming
from schrodinger_tbc.problems.edges import HARD_WALL, INFINITE
from schrodinger_tbc.runs.units.settings import ATOMIC, ATOMIC_SYMBOLS, UnitSettings
from schrodinger_tbc.values import as_float

ATOMIC_TESLA = 2.35051757077e5
"""The atomic unit of a magnetic field in tesla, by CODATA 2022."""


@dataclass(frozen=True)
class Scales:
    """The scales of a particle."""

    time: float
    energy: float
    symbols: dict[str, str]
    """Of the length, the time and the energy. There are none for a problem without units."""
    flux: float = field(default=1.0, kw_only=True)
    """From a vector potential in tesla times the unit of length: qL²/ħ, with the charge q."""
    mass: float = field(default=1.0, kw_only=True)
    charge: float = field(default=-1.0, kw_only=True)
    """In units of the electron's mass, and of e."""

    def with_mass(self, mass: float) -> Self:
        """Return those of a particle that is so many times as heavy."""
        return replace(self, time=self.time / mass, energy=self.energy * mass)

    def potential(self, given: NDArray) -> NDArray:
        """V, from the values that were given for it."""
        return np.where(given.real > INFINITE, HARD_WALL, self.finite_potential(given))

    def finite_potential(self, given: NDArray) -> NDArray:
        return self.energy * given

    def potential_range(self, given: float) -> float:
        """A bound on V's range, from one on that of the given values."""
        return self.energy * given

    def eigenvalue(self, near: complex) -> complex:
        return self.energy * near

    def spelt(self, kind: str, value: float, digits: int) -> str:
        """For a message: a "time", an "energy", or the "eigenvalue" of a mode."""
        unit, factor = ("time", self.time) if kind == "time" else ("energy", self.energy)
        return f"{value / factor:.{digits}g} {self.symbols.get(unit, '')}".strip()


@dataclass(frozen=True)
class BeamScales(Scales):
    vacuum: float
    """k."""
    index: float
    """n₀."""

    @classmethod
    def of(cls, wavelength: float, index: float, length: str) -> Self:
        k, symbols = 2 * math.pi / wavelength, {"length": length, "time": length}
        return cls(
            1 / (2 * k * index), 2 * k * index, symbols | {"energy": f"{length}^-1"}, k, index
        )

    def finite_potential(self, given: NDArray) -> NDArray:
        return self.vacuum**2 * (self.index - given) * (self.index + given)

    def potential_range(self, given: float) -> float:
        return 2 * self.vacuum**2 * given * (self.index + given)

    def eigenvalue(self, near: complex) -> complex:
        return complex(self.finite_potential(np.array(near)))

    def indices(self, values: Any) -> NDArray:
        """The refractive index at a value of V, or the effective index at an eigenvalue."""
        squares = self.index**2 - np.asarray(values) / self.vacuum**2
        return np.sqrt(squares + 0j)  # Adding 0j turns −0 into 0, so that a metal's root is +i.

    def spelt(self, kind: str, value: float, digits: int) -> str:
        if kind == "eigenvalue":
            return f"the effective index {self.indices(value).real:.{digits + 2}g}"
        return super().spelt(kind, value, digits)


def scales_of(units: UnitSettings) -> Scales:
    if not units.given:
        return Scales(1 / 2, 2, ATOMIC_SYMBOLS, flux=-1 / ATOMIC_TESLA)
    from schrodinger_tbc.runs.units import reading  # Pint takes longer to load than many a solve.

    def read(key: str, kind: str, default: str = "") -> Any:
        with blaming(f"units.{key}"):
            found = reading.measure(getattr(units, key) or default or ATOMIC[kind], kind)
        if key in ATOMIC_SYMBOLS and found.magnitude != 1:
            raise SettingError(
                f"units.{key}", f"must be a unit alone, such as {reading.symbol(found)}"
            )
        return found

    if units.wavelength:
        wavelength = read("wavelength", "length")
        length = read("length", "length", reading.symbol(wavelength))
        return BeamScales.of(
            wavelength.m_as(length.units), units.index or 1, reading.symbol(length)
        )
    if units.given.keys() <= {"mass", "charge"} and (electrons := as_float(units.mass)) > 0:
        # Beside atomic units it is in them too.
        units = UnitSettings(mass=f"{electrons!r} m_e", charge=units.charge)
    found = {key: read(key, key) for key in ATOMIC_SYMBOLS}
    mass, hbar = read("mass", "mass"), reading.quantity("hbar")
    with blaming("units.charge"):
        charge = reading.charge(units.charge or "-e")
    inertia = 2 * mass * found["length"] ** 2 / hbar
    return Scales(
        reading.size_in(found["time"] / inertia, ""),
        reading.size_in(reading.as_energy(found["energy"]) * inertia / hbar, ""),
        {key: reading.symbol(unit) for key, unit in found.items()},
        flux=reading.size_in(charge * found["length"] ** 2 / hbar, "1/tesla"),
        mass=reading.size_in(mass, "m_e"),
        charge=reading.size_in(charge, "e"),
    )
