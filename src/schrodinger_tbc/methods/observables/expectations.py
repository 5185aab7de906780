"""∫ f |u|² over the box, at each recorded time.

|u|² has twice the wavenumbers of u, so it is taken on a doubled line wherever f varies.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from schrodinger_tbc.arrays import Complex, Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.methods.contract import Findings
from schrodinger_tbc.methods.observables.moments import Integrand, with_doubt
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.line import Line, rescaled
from schrodinger_tbc.space.tensor import along

IMAGINARY_ROUNDING = 1e-13
"""An observable whose imaginary part is below this share of its peak is real."""


class Expectations:
    def __init__(
        self, functions: Mapping[str, SpatialFunction], box: Hamiltonian, times: Real
    ) -> None:
        self.recorded, self.integrands = times, [Integrand(f, box) for f in functions.values()]
        self.sizes = np.array([f.peak for f in self.integrands])
        for name, f in zip(functions, self.integrands, strict=True):
            if any(abs(values.imag).max() > IMAGINARY_ROUNDING * f.peak for values in f.samples):
                reason = "must be real. Ask for its real and its imaginary part as two observables"
                raise SettingError(f"observables.{name}", reason)

    def times(self, lines: Sequence[Line]) -> Real:
        return self.recorded

    def start(self, lines: Sequence[Line]) -> "ExpectationSeries":
        return ExpectationSeries(self, lines)


class ExpectationSeries:
    def __init__(self, observer: Expectations, lines: Sequence[Line]) -> None:
        self.observer, self.series = observer, list[Real]()
        used = {axis for integrand in observer.integrands for axis in integrand.axes}
        bases = [line.doubled if axis in used else line for axis, line in enumerate(lines)]
        self.matrices = {
            a: rescaled(
                np.ones(len(bases[a])),
                lines[a].interpolation(bases[a].points),
                lines[a].weights ** -0.5,
            )
            for a in used
        }
        self.weights = [
            np.array([f.moments(lines, bases, twin)[0].real.ravel() for twin in (False, True)])
            for f in observer.integrands
        ]

    def look(self, t: float, values: Complex) -> None:
        integrands = self.observer.integrands
        densities = {axes: self.density(values, axes) for axes in {f.axes for f in integrands}}
        pairs = zip(self.weights, integrands, strict=True)
        self.series.append(
            np.array([with_doubt(weights, densities[f.axes]) for weights, f in pairs])
        )

    def density(self, values: Complex, axes: tuple[int, ...]) -> Real:
        """At the doubled nodes of some axes, and integrated over the others."""
        for axis in axes:
            values = along(axis, self.matrices[axis], values)
        rest = tuple(axis for axis in range(values.ndim) if axis not in axes)
        return (values.real**2 + values.imag**2).sum(axis=rest).ravel()

    def findings(self) -> tuple[Findings, float]:
        """Being quadratic in the field, they count half of their error."""
        own, doubts = np.transpose(self.series)
        errors = doubts.max(axis=1) / np.where(self.observer.sizes, self.observer.sizes, 1)
        return {"expectation": own}, float(errors.max()) / 2
