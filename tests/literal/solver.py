"""Time stepping on the Kronecker system, with the error taken at the LGL points."""

import numpy as np
from scipy.sparse import kron
from scipy.sparse.linalg import splu

from tests.literal.families import FAMILIES, OMEGA, pade
from tests.literal.lobatto import Axis
from tests.literal.profiles import exact


def factorise(family):
    a, b = family.axes
    edge1, edge2 = (family.half * x.mass + 0.5j * family.minus_half * x.stiffness for x in (a, b))
    matrix = (
        family.rho * kron(a.mass, b.mass)
        + 1j * (kron(a.stiffness, b.mass) + kron(a.mass, b.stiffness))
        + OMEGA * (kron(a.boundary, edge2) + kron(edge1, b.boundary))
        + 1j * family.corner * kron(a.boundary, b.boundary)
    )
    # The matrix is symmetric, and this ordering gives it far less fill than the default.
    return splu(
        matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
    )


def coefficients(name, scheme, axes, field, dt, nt, approximant):
    """Yield the Lobatto coefficients at levels 1, 2, …"""
    a, b = axes
    rho = {"BDF1": 1, "BDF2": 1.5, "TR": 2}[scheme] / dt
    family = FAMILIES[name](axes, scheme, rho, nt, approximant, field)
    lu, flux, older = factorise(family), family.first, None
    if scheme == "BDF2":
        older, field = field, next(coefficients(name, "TR", axes, field, dt, nt, approximant))
        family.record(field)
        yield field
    while True:
        known = ahead = family.histories()
        if scheme == "TR":
            now = family.traces_of(field)
            known = [(ahead[d] + flux[d] - family.instant(d, now[d])) / 2 for d in (0, 1)]
        predictor = (4 * field - older) / 3 if scheme == "BDF2" else field
        right = rho * (a.mass @ predictor @ b.mass)
        right[:2] -= OMEGA * known[0]
        right[:, :2] -= OMEGA * known[1].T
        stage = lu.solve(right.ravel()).reshape(field.shape)
        older, field = field, 2 * stage - field if scheme == "TR" else stage
        flux = [ahead[d] + family.instant(d, t) for d, t in enumerate(family.traces_of(field))]
        family.record(field)
        yield field


def fields(method, axes, initial, t_max, nt, pade_order=30, pade_scale=1):
    """Yield the values at the LGL points at all nt levels."""
    a, b = axes
    start = np.linalg.solve(a.values, np.linalg.solve(b.values, initial.T).T)
    approximant = pade(pade_order, pade_scale)
    steps = coefficients(*method.rsplit("-", 1), axes, start, t_max / (nt - 1), nt, approximant)
    yield initial
    for _ in range(nt - 1):
        yield a.values @ next(steps) @ b.values.T


def errors(method, profile, speed, nt, t_max, points, domain, pade_order=30):
    """Yield the relative error at each level."""
    a, b = axes = [Axis(*axis) for axis in zip(domain, points, strict=True)]
    initial = exact(profile, speed, a.points, b.points, 0)
    norm = a.weights @ abs(initial) ** 2 @ b.weights
    for level, field in enumerate(fields(method, axes, initial, t_max, nt, pade_order)):
        misfit = field - exact(profile, speed, a.points, b.points, level * t_max / (nt - 1))
        yield np.sqrt(a.weights @ abs(misfit) ** 2 @ b.weights / norm)
