"""The filters that an approximant's poles become in a time scheme."""

import numpy as np

from schrodinger_tbc.arrays import Real
from schrodinger_tbc.methods.stepping.schemes import Scheme


def pole_filters(poles: Real, scheme: Scheme, rho: float) -> Real:
    """The scheme for φ' = −η²φ + T, as the rows (gain, lag, keep, recall) of

    φʲ⁺¹ = gain · Tʲ⁺¹ + ψʲ⁺¹,    ψʲ⁺¹ = lag · Tʲ + keep · φʲ + recall · φʲ⁻¹.

    ψ is the part of the next φ that the past decides.
    """
    gain, extra = 1 / (rho + poles), scheme.reach - 1
    present, before = (scheme.reach * rho * gain * weight for weight in scheme.predictor)
    return np.array([gain, extra * gain, present - extra, before])
