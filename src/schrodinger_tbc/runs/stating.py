"""A problem's inputs as the user states them, read into the solver's units."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

from schrodinger_tbc.errors import blaming, warn
from schrodinger_tbc.inputs.sources import Given, Inputs, function_of_time
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.runs.box import BoxSettings
from schrodinger_tbc.runs.units import inward
from schrodinger_tbc.runs.units.scales import scales_of

Settings = TypeVar("Settings", bound=BoxSettings)


class Statement(Generic[Settings]):
    """Without a domain among the options, the coordinates of samples may give it."""

    def __init__(self, model: type[Settings], options: dict[str, Any]) -> None:
        self.settings = settings = model.parse(options)
        self.scales = scales_of(settings.units) if settings.units else None
        given = settings.sources("initial") | settings.sources("potential")
        if settings.index is not None:
            given["index"] = inward.with_z_as_t(settings.index) if self.has_z else settings.index
        self.inputs = self.read(given, "domain" in options)
        if "domain" not in options and (extent := self.inputs.extent):
            self.settings = model.parse(options | {"domain": extent})

    @property
    def has_z(self) -> bool:
        """Whether z is the distance along a beam."""
        return self.settings.is_beam and self.settings.dimensions < 3

    def read(self, given: Mapping[str, Given], has_domain: bool = True) -> Inputs:
        inputs = Inputs(given, self.settings.edges, has_domain)
        for name, table in inputs.tables.items():
            if self.scales:
                with blaming(name):
                    inputs.tables[name] = inward.converted(self.scales, table, name)
            elif name == "potential" and table.units not in ("", "1", "dimensionless"):
                warn(
                    f"the potential states the units {table.units!r}, but without `units` its "
                    "numbers are taken for V in i u_t + Δu = Vu"
                )
        return inputs

    @cached_property
    def hamiltonian(self) -> Hamiltonian:
        settings, name = self.settings, "index" if self.settings.is_beam else "potential"
        potential = self.inputs.function(name, settings.domain)
        if potential and self.scales and name not in self.inputs.tables:
            potential = inward.Potential(potential, self.scales)
        return Hamiltonian(settings.domain, settings.edges, potential)

    def force(self, setting: str, given: Any, t_max: float) -> SpatialFunction:
        force = function_of_time(inward.with_z_as_t(given) if self.has_z else given, setting, t_max)
        return inward.Force(force, self.scales) if self.scales else force
