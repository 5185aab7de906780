"""A formula for a field that is made from bound states, such as mode(0)*exp(2*i*x)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from schrodinger_tbc.inputs.formulas import Formula
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.space.line import Domain


class ModeFormula(Formula):
    """Its enclosures take each mode for a constant, and so find the detail of all the rest."""

    enclosed_as, has_modes = "sampled", True

    def __init__(
        self, text: str, setting: str, domain: Domain, modes: Mapping[int, SpatialFunction]
    ) -> None:
        super().__init__(text, setting, domain)
        self.modes = modes
        others = {n: mode.other_interpolant for n, mode in modes.items() if mode.other_interpolant}
        if others:
            self.other_interpolant = ModeFormula(text, setting, domain, others)

    def varies_along(self, axis: int) -> bool:
        return True

    def variables(self, coordinates: tuple[NDArray, ...], t: float) -> dict[str, NDArray | float]:
        axes = list(map(np.ravel, coordinates))
        modes = {f"mode({index})": mode(*axes) for index, mode in self.modes.items()}
        return super().variables(coordinates, t) | modes
