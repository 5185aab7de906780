"""Time schemes. For y' = f(y), each solves ρ(v − p) = f(v) and takes the next y from v."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Scheme:
    name: str
    order: int
    rho_dt: float
    """ρΔt."""
    error_constant: float
    """C, where a step of y' = λy errs by C (λΔt)^{order + 1}."""
    predictor: tuple[float, float] = (1, 0)
    """p, as weights on the present level and the one before."""
    midpoint: bool = False
    """Whether v is the mean of two levels, so that the next y is 2v − y rather than v."""

    @property
    def two_step(self) -> bool:
        return self.predictor[1] != 0

    @property
    def reach(self) -> float:
        """The next y is reach · v − (reach − 1) · y."""
        return 2.0 if self.midpoint else 1.0


BDF1 = Scheme("BDF1", order=1, rho_dt=1, error_constant=1 / 2)
BDF2 = Scheme("BDF2", order=2, rho_dt=3 / 2, error_constant=1 / 3, predictor=(4 / 3, -1 / 3))
TR = Scheme("TR", order=2, rho_dt=2, error_constant=1 / 12, midpoint=True)
