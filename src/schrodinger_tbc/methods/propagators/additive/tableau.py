"""Kennedy and Carpenter's additive Runge–Kutta pair ARK4(3)6L[2]SA (Appl. Numer. Math. 44, 139).

It has the order 4. Its implicit part is L-stable, and so damps the waves that a step cannot follow.
"""

import numpy as np

from schrodinger_tbc.arrays import Real

ORDER, STAGES = 4, 6
DIAGONAL = 1 / 4
"""γ, which every implicit stage has. So one factorisation serves them all."""
WEIGHTS = np.array([82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211, DIAGONAL])
EMBEDDED_WEIGHTS = np.array(
    [
        *(4586570599 / 29645900160, 0, 178811875 / 945068544),
        *(814220225 / 1159782912, -3700637 / 11593932, 61727 / 225920),
    ]
)
STIFF_RESPONSE = 3 / 20
"""The share of a wave that the embedded rule keeps, if it is so fast that the step drops it."""


def below_diagonal(*rows: list[float]) -> Real:
    return np.array([np.pad(row, (0, STAGES - len(row))) for row in ([], *rows)])


IMPLICIT = below_diagonal(
    [1 / 4],
    [8611 / 62500, -1743 / 31250],
    [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
    [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
    WEIGHTS[:-1].tolist(),
)
EXPLICIT = below_diagonal(
    [1 / 2],
    [13861 / 62500, 6889 / 62500],
    [
        *(-116923316275 / 2393684061468, -2731218467317 / 15368042101831),
        9408046702089 / 11113171139209,
    ],
    [
        *(-451086348788 / 2902428689909, -2682348792572 / 7519795681897),
        *(12662868775082 / 11960479115383, 3355817975965 / 11060851509271),
    ],
    [
        *(647845179188 / 3216320057751, 73281519250 / 8382639484533),
        *(552539513391 / 3454668386233, 3354512671639 / 8306763924573, 4040 / 17871),
    ],
)
TIMES = EXPLICIT.sum(axis=1)
"""Of the stages, as shares of the step."""
