"""The one form in which a field or a potential reaches the solvers."""

from abc import ABC, abstractmethod

from numpy.typing import NDArray

from schrodinger_tbc.arrays import Real


class SpatialFunction(ABC):
    is_time_dependent = False
    """Whether it depends on t."""
    other_interpolant: "SpatialFunction | None" = None
    """For samples, a second interpolant. The two differ by what the samples lack."""
    cut_peak = cut_norm = 0.0
    """For a sampled field, the peak and the L² norm of what the domain or its own rim cuts off."""

    @abstractmethod
    def __call__(self, *axes: Real, t: float = 0.0) -> NDArray:
        """Finite values, real or complex, on the tensor product of the axes' points."""
