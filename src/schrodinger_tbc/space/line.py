"""The nodes of one axis, with their quadrature, interpolation and second derivative.

Matrices here act on *scaled* values √w u, whose plain sum of squares is the L² norm.
"""

from abc import ABC, abstractmethod
from functools import cache, cached_property

import numpy as np
from scipy.linalg import circulant

from schrodinger_tbc.arrays import Matrix, Real
from schrodinger_tbc.space import legendre

Interval = tuple[float, float]
Domain = tuple[Interval, ...]
OFF_CENTRE = 0.47
"""Of the way between two places. The very middle is often a point of symmetry."""

TOP_SHARE = 0.1
"""Of the modes, the highest of which hold next to nothing while a field is resolved."""


def spread(reference: Real, interval: Interval) -> Real:
    """Points of (−1, 1), mapped to an interval."""
    return ((1 - reference) * interval[0] + (1 + reference) * interval[1]) / 2


def midpoints(count: int, interval: Interval) -> Real:
    """Return the middles of so many equal cells."""
    return spread((2 * np.arange(count) + 1) / count - 1, interval)


def between(places: Real) -> Real:
    """Return a point between every two places."""
    return places[:-1] + OFF_CENTRE * np.diff(places)


class Line(ABC):
    interval: Interval
    points: Real
    weights: Real
    is_mirrored = True
    """Whether reversing the nodes leaves its matrices as they are."""
    is_periodic = False
    carrier = 0.0
    """The middle of the band of wavenumbers that it carries."""

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def framed_points(self) -> Real:
        """The lower end, the nodes and the upper end."""
        return np.r_[self.interval[0], self.points, self.interval[1]]

    @cached_property
    def wavenumber(self) -> float:
        """π/h for the widest spacing h, which is half the width of its band."""
        return float(np.pi / np.diff(self.points).max())

    @property
    def fastest(self) -> float:
        """The highest wavenumber of that band."""
        return abs(self.carrier) + self.wavenumber

    @cached_property
    def plain(self) -> "Line":
        """A line on whose values an ordinary interpolation of the field is right."""
        return self

    @property
    @abstractmethod
    def doubled(self) -> "Line":
        """A line that holds the squared modulus of any field that this one does."""

    @abstractmethod
    def cardinals(self, x: Real) -> Real:
        """Each node's cardinal function at x, one a column. This acts on plain values."""

    def interpolation(self, x: Real) -> Matrix:
        """The same matrix, in the form that is quickest to apply."""
        return self.cardinals(x)

    @cached_property
    @abstractmethod
    def stiffness(self) -> Real:
        """−d²/dx² in weak form, without boundary terms."""

    @cached_property
    @abstractmethod
    def top_modes(self) -> Matrix:
        """The rows that give the coefficients of the highest modes."""

    def even(self, count: int) -> tuple[Real, Real]:
        """Evenly spaced points from end to end, and their trapezoidal weights."""
        if self.is_periodic:  # Its ends are one point.
            points, spacing = np.linspace(*self.interval, count, endpoint=False, retstep=True)
            return points, np.full(count, spacing)
        points, spacing = np.linspace(*self.interval, count, retstep=True)
        return points, spacing * np.r_[0.5, np.ones(count - 2), 0.5] * self.measure(points)

    def measure(self, x: Real) -> Real:
        """Return the volume for each unit of length, which the weights include."""
        return np.ones_like(x)

    def trace(self, side: int) -> float:
        """Return the factor from an end's scaled value to the field's L² norm over that end."""
        return float(self.measure(self.points[[-side]])[0] / self.weights[-side]) ** 0.5

    def transfer(self, other: "Line") -> Matrix:
        """Interpolation at another line's nodes."""
        matrix = self.interpolation(other.points)
        return rescaled(other.weights**0.5, matrix, self.weights**-0.5)


class Lobatto(Line):
    """LGL points ξ, at x ∝ arcsin(αξ) if a `map_parameter` c is given, where α = sech(c/n).

    That map (Kosloff and Tal-Ezer, J. Comput. Phys. 104, 457) evens the spacing out, and leaves an
    error below e^{−c}.
    """

    def __init__(self, interval: Interval, count: int, map_parameter: float | None = None) -> None:
        self.interval, self.alpha = interval, stretch(count, map_parameter)
        self.map_parameter = map_parameter
        self.reference, self.reference_weights = lgl_rule(count)
        self.barycentric = (-1.0) ** np.arange(count) * np.sqrt(self.reference_weights)
        mapped, slope = self.reference, np.ones(count)
        if self.alpha:
            sine, quarter = self.alpha * self.reference, np.arcsin(self.alpha)
            mapped, slope = np.arcsin(sine) / quarter, self.alpha / quarter / np.sqrt(1 - sine**2)
        self.jacobian = slope * (interval[1] - interval[0]) / 2
        self.points, self.weights = spread(mapped, interval), self.jacobian * self.reference_weights

    @property
    def doubled(self) -> "Lobatto":
        count, depth = 2 * len(self) - 1, self.map_parameter
        return Lobatto(self.interval, count, depth and depth * count / len(self))

    def cardinals(self, x: Real) -> Real:
        low, high = self.interval
        xi = ((x - low) - (high - x)) / (high - low)
        if self.alpha:
            xi = np.sin(xi * np.arcsin(self.alpha)) / self.alpha
        return normalised(self.barycentric, xi[:, None] - self.reference)

    @property
    def derivative(self) -> Real:
        """d/dξ, for plain values."""
        gaps = self.reference[:, None] - self.reference
        np.fill_diagonal(gaps, np.inf)
        matrix = self.barycentric / self.barycentric[:, None] / gaps
        np.fill_diagonal(matrix, -matrix.sum(axis=1))
        return matrix

    @property
    def gradient(self) -> Real:
        """d/dx, for scaled values."""
        root = np.sqrt(self.weights)
        return (root / self.jacobian)[:, None] * self.derivative / root

    @cached_property
    def stiffness(self) -> Real:
        return (gradient := self.gradient).T @ gradient

    @cached_property
    def top_modes(self) -> Real:
        top = legendre.polynomials(self.reference, len(self))[:, -top_count(len(self)) :]
        return top.T * np.sqrt(self.reference_weights * self.jacobian.min() / self.jacobian)


class Fourier(Line):
    """Even points on a periodic axis, from its lower end on."""

    is_periodic = True

    def __init__(self, interval: Interval, count: int) -> None:
        self.interval = interval
        self.points, self.weights = self.even(count)
        self.wavenumbers = 2 * np.pi * np.fft.fftfreq(count, self.weights[0])

    @property
    def doubled(self) -> "Fourier":
        return Fourier(self.interval, 2 * len(self) + 1)

    def cardinals(self, x: Real) -> Real:
        low, high = self.interval
        angles = np.pi * (
            ((x - low) / (high - low) % 1)[:, None] - np.arange(len(self)) / len(self)
        )
        return normalised(
            (-1.0) ** np.arange(len(self)), (np.sin if len(self) % 2 else np.tan)(angles)
        )

    @cached_property
    def stiffness(self) -> Real:
        return circulant(np.fft.ifft(self.wavenumbers**2).real)

    @cached_property
    def top_modes(self) -> np.ndarray:
        top = self.wavenumbers[np.argsort(abs(self.wavenumbers))[-top_count(len(self)) - 1 :]]
        return np.exp(-1j * np.outer(top, self.points - self.points[0])) / np.sqrt(len(self))


@cache
def lgl_rule(count: int) -> tuple[Real, Real]:
    return (points := legendre.lgl_points(count)), legendre.lgl_weights(points)


def rescaled(rows: Real, matrix: Matrix, columns: Real) -> Matrix:
    """Return a matrix with its rows and its columns multiplied by these factors."""
    scaled = matrix * rows[:, None] * columns
    return scaled if isinstance(scaled, np.ndarray) else scaled.tocsr()


def stretch(count: int, map_parameter: float | None) -> float:
    """α."""
    return 0.0 if map_parameter is None else float(1 / np.cosh(map_parameter / count))


def top_count(count: int) -> int:
    return max(2, round(TOP_SHARE * count))


def normalised(weights: np.ndarray, gaps: Real) -> Real:
    """The barycentric formula. At a node, that node's term outweighs the rest."""
    terms = weights / np.where(gaps, gaps, 1e-100)
    return terms / terms.sum(axis=1, keepdims=True)
