"""The filters that an approximant's poles become in a time scheme."""

from typing import NamedTuple

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.compiled.arrays import RealVector
from schrodinger_tbc.methods.stepping.discretisation import Discretisation


class Filters(NamedTuple):
    """The scheme for φ' = −η²φ + T, with an entry for each pole:

        φʲ⁺¹ = gain · Tʲ⁺¹ + ψʲ⁺¹,    ψʲ⁺¹ = lag · Tʲ + keep · φʲ + recall · φʲ⁻¹.

    ψ is the part of the next φ that the past decides.
    """

    gain: RealVector
    lag: RealVector
    keep: RealVector
    recall: RealVector


def pole_filters(poles: Real, time: Discretisation) -> Filters:
    gain, reach = 1 / (time.rho + poles), time.scheme.reach
    present, before = (reach * time.rho * gain * weight for weight in time.scheme.predictor)
    return Filters(gain, (reach - 1) * gain, present - (reach - 1), before)
