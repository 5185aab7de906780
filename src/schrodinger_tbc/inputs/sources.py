"""The field and the potential, from whatever form they were given in."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from schrodinger_tbc.errors import blaming, warn
from schrodinger_tbc.inputs.beyond import beyond_open_ends
from schrodinger_tbc.inputs.formulas import Formula, FormulaOfTime
from schrodinger_tbc.inputs.functions import Function
from schrodinger_tbc.inputs.grammar import modes_in, names_in, role_of
from schrodinger_tbc.inputs.mode_formulas import ModeFormula
from schrodinger_tbc.inputs.origins import names_file
from schrodinger_tbc.inputs.pointwise import Pointwise
from schrodinger_tbc.problems.edges import Ends
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Domain

if TYPE_CHECKING:
    from schrodinger_tbc.inputs.tables import Table

Given = Callable[..., ArrayLike] | ArrayLike | Mapping[str, Any] | str | os.PathLike[str]
"""A formula, a function of the coordinates, an array, named arrays, an xarray object or a file."""


def is_sampled(given: Given) -> bool:
    """Whether it is an array or a file, and neither a formula nor a function."""
    return not (callable(given) or (isinstance(given, str) and not names_file(given)))


class Inputs:
    """What was given for each setting that is a function of space."""

    def __init__(self, given: Mapping[str, Given], edges: Sequence[Ends], has_domain: bool) -> None:
        self.edges, self.given, self.tables = edges, given, dict[str, "Table"]()
        for name, value in given.items():
            if is_sampled(value):
                from schrodinger_tbc.inputs.tables import table_of

                with blaming(name):
                    self.tables[name] = table_of(value, name, len(edges), has_domain)
        self.warn_of_unused_columns()

    def warn_of_unused_columns(self) -> None:
        """One table may serve several settings, such as the potential and the mass."""
        groups: dict[object, list[str]] = {}
        for name in self.tables:
            given = self.given[name]
            key = os.fspath(given) if isinstance(given, str | os.PathLike) else id(given)
            groups.setdefault(key, []).append(name)
        for first, *others in groups.values():
            table, taken = self.tables[first], {c for n in others for c in self.tables[n].used}
            if unused := [column for column in table.unused if column not in taken]:
                warn(
                    f"{first}: of its table, {', '.join(table.used)} are read, and "
                    f"{', '.join(unused)} {'are' if unused[1:] else 'is'} not used"
                )

    @property
    def extent(self) -> Domain | None:
        """The domain that the coordinates of samples suggest."""
        return next(
            filter(None, (table.extent(self.edges) for table in self.tables.values())), None
        )

    def named_modes(self, domain: Domain) -> dict[str, set[int]]:
        """The bound states that each formula uses, if it uses any."""
        named = {}
        for name, value in self.given.items():
            if isinstance(value, str) and name not in self.tables and "mode" in names_in(value):
                with blaming(name):
                    named[name] = modes_in(Formula(value, name, domain).nodes)
        return named

    def function(
        self, name: str, domain: Domain, modes: Mapping[int, SpatialFunction] | None = None
    ) -> SpatialFunction | None:
        if name not in self.given:
            return None
        if not (table := self.tables.get(name)):
            return self.pointwise(name, domain, modes or {})
        with blaming(name):
            return table.function(domain, self.edges, is_field=role_of(name) == "initial")

    def pointwise(
        self, name: str, domain: Domain, modes: Mapping[int, SpatialFunction]
    ) -> SpatialFunction:
        value = self.given[name]
        function: Pointwise
        with blaming(name):
            if callable(value):
                function = Function(value, name, domain)
            elif "mode" in names_in(str(value)):
                function = ModeFormula(str(value), name, domain, modes)
            else:
                function = Formula(str(value), name, domain)
        if name == "initial":
            function.cut_peak, function.cut_norm = beyond_open_ends(function, domain, self.edges)
        return function

    def function_of_time(self, name: str, t_max: float) -> SpatialFunction:
        """Return a setting whose one axis is the time."""
        span, given = ((0.0, t_max),), self.given[name]
        with blaming(name):
            if table := self.tables.get(name):
                return table.in_time(t_max, name)
            if callable(given):
                return Function(given, name, span)
            return FormulaOfTime(str(given), name, span)
