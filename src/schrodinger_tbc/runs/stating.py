"""A problem's inputs as the user states them, read into the solver's units."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

import numpy as np

from schrodinger_tbc.errors import SettingError, blaming, warn
from schrodinger_tbc.inputs.grammar import role_of, with_radius
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.inputs.sources import Given, Inputs
from schrodinger_tbc.problems.edges import OPEN, Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.problems.scaling import Scaled
from schrodinger_tbc.problems.terms.force import ConstantForce, check_direction
from schrodinger_tbc.problems.terms.magnetic import VectorPotential
from schrodinger_tbc.problems.terms.mass import Mass
from schrodinger_tbc.problems.terms.term import Term
from schrodinger_tbc.runs.box import GEOMETRIES, BoxSettings
from schrodinger_tbc.runs.units import inward
from schrodinger_tbc.runs.units.scales import BeamScales, Scales, scales_of
from schrodinger_tbc.space.radial import Radius

Settings = TypeVar("Settings", bound=BoxSettings)
SYMBOLS = {"potential": "V", "force": "f"}


class Statement(Generic[Settings]):
    """Without a domain among the options, the coordinates of samples may give it."""

    def __init__(self, settings: Settings, options: dict[str, Any]) -> None:
        """The settings are those that were parsed from the options."""
        self.settings = settings
        self.scales = scales_of(settings.units) if settings.units else None
        names = "initial", "potential", "index", "mass", "vector_potential"
        given = {key: x for name in names for key, x in settings.sources(name).items()}
        self.inputs = self.read(given, "domain" in options)
        if "domain" not in options and (extent := self.inputs.extent):
            extent = ((0.0, extent[0][1]), *extent[1:]) if settings.is_round else extent
            self.settings = settings.parse(options | {"domain": extent})
        self.hamiltonian = self.posed_hamiltonian()

    @property
    def has_z(self) -> bool:
        """Whether z is the distance along a beam."""
        return self.settings.is_beam and self.settings.dimensions < 3

    def in_usual_names(self, name: str, given: Given) -> Given:
        is_formula, role = isinstance(given, str) and not names_file(given), role_of(name)
        if self.settings.is_round and is_formula and role != "force":
            with blaming(name):
                given = with_radius(str(given), has_z=self.settings.dimensions == 2)
        return inward.with_z_as_t(given) if self.has_z and role in ("index", "force") else given

    def read(
        self, given: Mapping[str, Given], has_domain: bool = True, edges: Sequence[Ends] = ()
    ) -> Inputs:
        """Return the inputs in the user's units. They have the box's axes, or else `edges`."""
        given = {name: self.in_usual_names(name, each) for name, each in given.items()}
        inputs = Inputs(given, edges or self.settings.ends, has_domain)
        for name, table in inputs.tables.items():
            if self.scales and self.scales.symbols:
                with blaming(name):
                    inputs.tables[name] = inward.converted(self.scales, table, name)
            elif role_of(name) in SYMBOLS and table.units not in ("", "1", "dimensionless"):
                warn(
                    f"the {role_of(name)} states the units {table.units!r}, but without `units` "
                    f"its numbers are taken for {SYMBOLS[role_of(name)]} in i u_t + Δu = (V − f·x)u"
                )
        return inputs

    def posed_hamiltonian(self) -> Hamiltonian:
        """Return it without any force. The heaviest mass becomes the solver's unit."""
        settings, inputs, terms = self.settings, self.inputs, list[Term]()
        radius = Radius(GEOMETRIES.index(settings.geometry), settings.angular_momentum)
        box = Hamiltonian(settings.domain, settings.ends, radius=radius if radius.power else None)
        if mass := inputs.function("mass", box.domain):
            term, heaviest = Mass.in_own_unit(mass, box)
            terms.append(term)
            self.scales = (self.scales or Scales(1, 1, {})).with_mass(heaviest)
            if table := inputs.tables.get("potential"):
                table.values = table.values * heaviest
        parts = (inputs.function(key, box.domain) for key in settings.sources("vector_potential"))
        flux = self.scales.flux if self.scales else 1
        if flux and (components := tuple(Scaled(each, 1 / flux) for each in parts if each)):
            terms.append(VectorPotential(components))
        name = "index" if settings.is_beam else "potential"
        potential = inputs.function(name, box.domain)
        if potential and self.scales and name not in inputs.tables:
            potential = inward.Potential(potential, self.scales)
        is_continued = settings.is_continued
        return replace(
            box, potential=potential, further_terms=tuple(terms), is_continued=is_continued
        )

    def forces(self, t_max: float) -> tuple[SpatialFunction, ...]:
        """Return f(t) for each axis, or nothing. A bend of the radius R is the force k₀/R."""
        given, scales = self.settings.sources("force"), self.scales
        if (radius := self.settings.bend_radius) and isinstance(scales, BeamScales):
            components = [repr(scales.vacuum * scales.index / radius), "0"]
            given = {f"force.x{n + 1}": components[n] for n in range(self.settings.dimensions)}
        inputs = self.read(given, edges=[(OPEN, OPEN)])
        found = (inputs.function_of_time(name, t_max) for name in given)
        return tuple(inward.Force(force, scales) if scales else force for force in found)

    def with_constant_force(self) -> Hamiltonian:
        """Return the Hamiltonian with its force, which must be constant for it to have modes."""
        name, values = "bend_radius" if self.settings.bend_radius else "force", []
        for axis, force in enumerate(self.forces(1.0)):
            values.append(complex(force(np.zeros(1))[0]))
            if force.varies_along(0) or values[-1].imag:
                reason = "must be real and constant in time to go with a search for modes"
                raise SettingError(name, reason)
            if values[-1]:
                check_direction(self.hamiltonian, axis, name)
        terms = [ConstantForce(tuple(f.real for f in values))] * any(values)
        return replace(self.hamiltonian, further_terms=(*self.hamiltonian.further_terms, *terms))
