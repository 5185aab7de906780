"""A method of your own: Crank–Nicolson differences with a simple absorbing condition.

At the sides it takes ∂u/∂n = iku, which is exact for one wave that leaves head-on. The option
`wavenumber` is that k. V acts as half a kick on each side of a step.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu


def second_difference(x, k):
    """Return d²/dx² on even points. The condition gives the value one step beyond each end."""
    h = x[1] - x[0]
    matrix = sparse.diags_array([1, -2 + 0j, 1], offsets=[-1, 0, 1], shape=(len(x),) * 2).tolil()
    matrix[0, 1] = matrix[-1, -2] = 2
    matrix[0, 0] = matrix[-1, -1] = -2 + 2j * k * h
    return matrix / h**2


def solve(case):
    x1, x2 = (np.linspace(*ends, n) for ends, n in zip(case.domain, case.points, strict=True))
    k, dt = case.options.get("wavenumber", 2), case.times[1]
    laplacian = sparse.kronsum(second_difference(x2, k), second_difference(x1, k))
    implicit = sparse.eye_array(x1.size * x2.size) - 0.5j * dt * laplacian
    factors = splu(implicit.tocsc(), permc_spec="MMD_AT_PLUS_A")

    u, kick = case.initial(x1, x2), None
    yield x1, x2, u
    for t in case.times[1:]:
        if kick is None or case.is_driven:
            kick = np.exp(-0.5j * dt * case.potential(x1, x2, t - dt / 2))
        u = kick * u
        u = kick * (2 * factors.solve(u.ravel()).reshape(u.shape) - u)
        yield x1, x2, u
