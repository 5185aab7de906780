"""How a uniform force f(t) moves a free particle: p′ = f and α′ = 2p, from rest at 0."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.errors import SettingError
from schrodinger_tbc.problems.analysis.guided import probe_of
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.problems.function import SpatialFunction
from schrodinger_tbc.problems.hamiltonian import Hamiltonian
from schrodinger_tbc.space.quadrature import gauss_rule, reference_rule

if TYPE_CHECKING:
    from scipy.interpolate import PPoly

ORDER, FIRST_PANELS, MAX_PANELS, MAX_HALVINGS = 10, 64, 2**17, 60
GROWTH_SAMPLES = 400
"""Of the panels' ends, between which the growth in a tail is looked for."""
ACCURACY = 1e-13
"""Of ∫|f|, the error of the integral over one of the first panels."""


class Motion:
    """Along one axis. Each of its functions of time is a piecewise polynomial."""

    def __init__(self, force: SpatialFunction, t_max: float) -> None:
        span = Hamiltonian(((0.0, t_max),), ((OPEN, OPEN),))
        self.detail = force.detail(span.domain)
        probe = probe_of(span, force, self.detail)
        if any(values.imag.any() for values in probe.samples):
            raise SettingError("force", "must be real")
        self.breaks = probe.jumps(0)
        self.is_constant = not any(np.ptp(values.real) for values in probe.samples)
        edges = np.union1d(np.linspace(0, t_max, FIRST_PANELS + 1), probe.breaks(0))
        self.force = fitted(lambda t: force(t).real, edges)
        self.momentum = self.force.antiderivative()
        self.shift = piecewise(2 * self.momentum.c, self.force.x).antiderivative()
        self.action = fitted(lambda t: self.momentum(t) ** 2, self.force.x).antiderivative()
        """∫p² dt."""
        times = np.r_[self.force.x, gauss_rule(self.force.x[:-1], self.force.x[1:], ORDER)[0]]
        self.fastest = float(abs(self.momentum(times)).max())
        self.range = float(self.shift(times).min()), float(self.shift(times).max())

    @property
    def growth_in_tail(self) -> float:
        """The exponent by which it can raise a wave in a tail, over the tangent of its angle.

        A wave that heads inwards grows outwards there. If the force still carries it out by Δα in
        the time Δt, the worst such wave has gained the exponent Δα²/8Δt.
        """
        times = self.force.x[np.linspace(0, len(self.force.x) - 1, GROWTH_SAMPLES).astype(int)]
        moves, spans = (np.subtract.outer(x, x) for x in (self.shift(times), times))
        return float((moves[spans > 0] ** 2 / (8 * spans[spans > 0])).max()) + np.finfo(float).tiny

    @property
    def time_scale(self) -> float:
        """The width of its narrower panels, in which f turns by about a radian."""
        widths = np.diff(self.force.x)
        return float(np.quantile(widths, 0.01, weights=widths, method="inverted_cdf"))


def piecewise(coefficients: Real, edges: Real) -> "PPoly":
    from scipy.interpolate import PPoly  # Its import would slow every short solve.

    return PPoly(coefficients, edges)


def fitted(function: Callable[[Real], Real], edges: Real) -> "PPoly":
    """Through Gauss's points, on panels that are halved until their middles are met too."""
    shares = (reference_rule(ORDER)[0] + 1) / 2
    inverse = np.linalg.inv(np.vander(shares))
    middle = np.vander([0.5], ORDER)[0] @ inverse
    for _ in range(MAX_HALVINGS):
        widths, (points, weights) = np.diff(edges), gauss_rule(edges[:-1], edges[1:], ORDER)
        values, middles = function(points).reshape(-1, ORDER), edges[:-1] + widths / 2
        errors = abs(values @ middle - function(middles)) * widths
        is_coarse = errors > ACCURACY * (weights @ abs(values).ravel())
        if not is_coarse.any():
            # The mean is taken out first, as the monomials' rounding would be in proportion to it.
            means = values.mean(axis=1)
            coefficients = inverse @ (values.T - means)
            coefficients[-1] += means
            return piecewise(coefficients / widths ** np.arange(ORDER)[::-1, None], edges)
        if len(edges := np.union1d(edges, middles[is_coarse])) > MAX_PANELS:
            break
    raise SettingError("force", "changes too fast or too roughly to be integrated up to t_max")
