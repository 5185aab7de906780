"""The right answers on a line, by transfer matrices and on a very large box."""

from functools import cache
from itertools import product

import numpy as np
from numpy.polynomial import legendre
from scipy import interpolate, sparse, special
from scipy.sparse.linalg import eigs, splu

from tests.combinations.cases import GRID, evaluated
from tests.combinations.statements import (
    ENERGIES,
    LEVELS,
    OBSERVABLE,
    SAMPLES_IN_GRID,
    SNAPSHOTS,
    WAVENUMBERS,
    inner_grid,
    normalised,
)

LEVEL_FROM = 24
"""No case's V changes beyond this distance from the origin."""
ABSORBED_FROM, LARGE_BOX = 26, 34
"""Only the faint, fast waves that a jump sends out get so far."""
PLAIN_DECAY = np.log(5) / (2 * np.pi)
"""Im k over Re k. The manual promises a state that falls to a fifth within a wavelength."""
PADE_POLES = 3 + 3**0.5 * 1j, 3 - 3**0.5 * 1j
"""e^z ≈ Π (p + z)/(p − z), to the fourth order."""


def has_truth(case):
    """Samples do not hold a singularity, and a force on a ring is no potential."""
    is_ring = case.edges[0][0] == "periodic"
    is_undefined = case.is_sampled and case.wall is not None
    is_undefined |= case.finds_modes and case.features["beyond"] == "with a Coulomb tail"
    return len(case.domain) == 1 and not is_undefined and not (is_ring and case.force != "0")


def ends_of(case):
    lower, upper = case.edges[0]
    if case.power:
        return "axis", upper
    return (lower, upper) if case.wall is None else ("wall", upper.replace("periodic", "wall"))


def last_samples(case):
    """Beyond them, a sampled V keeps their values."""
    return case.domain[0] + np.array([1, -1]) * GRID / SAMPLES_IN_GRID[1] / 2


def potential(case, x):
    x = x.clip(*last_samples(case)) if case.is_sampled else x
    return evaluated(case.static, X=x) + 0j * x


def mass(case, x):
    return evaluated(case.mass, X=x.clip(*last_samples(case)) if case.is_sampled else x) + 0.0 * x


def centrifugal(case, x):
    """With the mass that it is felt by."""
    barrier = case.momentum * (case.momentum + case.power - 1)
    return barrier / mass(case, x.real) / (x - case.domain[0][0]) ** 2 if case.power else 0 * x


def singular_end(case):
    return case.domain[0][0] if case.power else case.wall


def cuts(case, reach, width, layers):
    """Cells no wider than so much, which end at V's jumps and shrink towards its singularity."""
    (low, high), (lower, upper) = case.domain[0], ends_of(case)
    start = -reach if lower == "open" else low if case.wall is None else case.wall
    stop = reach if upper == "open" else high
    kinks = last_samples(case) if case.is_sampled else []
    fixed = np.unique(np.clip([start, stop, low, high, *case.jumps, *kinks], start, stop))
    if singular_end(case) is not None:
        fixed = np.union1d(fixed, singular_end(case) + layers)
    parts = np.r_[0, np.cumsum(np.ceil(np.diff(fixed) / width))]
    return np.interp(np.arange(parts[-1] + 1), parts, fixed)


class TransferMatrices:
    """Magnus's rule of order 4 in each of many cells, for u and the flux r^d u′/m."""

    def __init__(self, case, width):
        self.case, self.ends = case, ends_of(case)
        reach = LEVEL_FROM if "X/4" in case.static and not case.is_sampled else 12
        x = cuts(case, reach, width, np.geomspace(2**-26, 1, round(8 / width)))
        x = x if singular_end(case) is None else x[1:]
        self.outside, self.masses = potential(case, x[[0, -1]]), mass(case, x[[0, -1]])
        # Level cells at an open end would only add the rounding of a wave that grows.
        middles = (x[1:, None] + x[:-1, None]) / 2
        felt = abs(potential(case, middles) - self.outside) > 1e-14
        felt |= abs(mass(case, middles) - self.masses) > 1e-14
        start, stop = (felt | np.not_equal(self.ends, "open")).T
        x = x[start.argmax() : len(x) - stop[::-1].argmax()]
        self.widths, self.x, self.force = np.diff(x)[:, None], x[[0, -1]], float(case.force)
        points = [(x[1:, None] + x[:-1, None]) / 2 + s * self.widths / 12**0.5 for s in (-1, 1)]
        self.heights = [potential(case, y) + centrifugal(case, y) - self.force * y for y in points]
        self.volumes = [case.widening(y) for y in points]
        self.inertias = [mass(case, y) / case.widening(y) for y in points]

    def across(self, energies):
        """From u and the flux at the lower end to those at the upper, on (row, column, energy)."""
        h, (a1, a2) = self.widths, self.inertias
        b1, b2 = (w * (v - energies) for w, v in zip(self.volumes, self.heights, strict=True))
        tilt, a, b = 3**0.5 / 12 * h**2 * (a2 * b1 - a1 * b2), h * (a1 + a2) / 2, h * (b1 + b2) / 2
        root = np.sqrt(tilt**2 + a * b)
        cosh, sinhc = np.cosh(root), np.sinc(1j * root / np.pi)
        cells = np.array([[cosh + sinhc * tilt, sinhc * a], [sinhc * b, cosh - sinhc * tilt]])
        while cells.shape[2] > 1:
            paired = cells.shape[2] // 2 * 2
            later, earlier = cells[:, :, 1:paired:2], cells[:, :, 0:paired:2]
            products = later[:, :1] * earlier[0] + later[:, 1:] * earlier[1]
            cells = np.concatenate([products, cells[:, :, paired:]], axis=2)
        return cells[:, :, 0]

    def wavenumbers(self, energies, decays):
        """Outside each end: of the wave that decays, or else of the one that leaves."""
        squares = self.masses[:, None] * (energies - self.outside[:, None])
        return np.where(decays, 1j * np.sqrt(-squares), np.sqrt(-1j * squares) * 1j**0.5)

    def mismatch(self, energies, decays):
        (a, b), (c, d) = self.across(energies)
        if self.ends[0] == "periodic":
            return a + d - 2
        case, flux = self.case, self.case.widening(self.x) / self.masses
        u, slope = (0, 1) if self.ends[0] == "wall" else (1, self.slope(0, energies, decays))
        if singular_end(case) is not None:  # There u ≈ r^s.
            half = (case.power - 1) / 2
            order = (case.pole[0] * self.masses[0] + (case.momentum + half) ** 2) ** 0.5
            u, slope = self.x[0] - singular_end(case), order - half
        u, current = a * u + b * flux[0] * slope, c * u + d * flux[0] * slope
        return (
            u if self.ends[1] == "wall" else current / flux[1] - self.slope(1, energies, decays) * u
        )

    def slope(self, side, energies, decays):
        """u′/u at an end: of a plane wave, of Hankel's function, or under a force of Airy's."""
        if self.ends[side] != "open":
            return 0
        k, case, outwards = self.wavenumbers(energies, decays)[side], self.case, 2 * side - 1
        if self.force:
            scale = (self.masses[side] * abs(self.force)) ** (1 / 3)
            scale = scale * (np.exp(2j * np.pi / 3) if outwards * self.force > 0 else 1)
            z = (
                scale
                * (self.outside[side] - self.force * self.x[side] - energies)
                / abs(self.force)
            )
            value, slope, _, _ = special.airye(z)
            return -np.sign(self.force) * scale * slope / value
        if not case.power:
            return 1j * outwards * k
        r, order = self.x[1] - case.domain[0][0], case.momentum + (case.power - 1) / 2
        ratio = special.hankel1e(order + 1, k * r) / special.hankel1e(order, k * r)
        return case.momentum / r - k * ratio

    def roots(self, starts, decays):
        """By Newton's method, with the size of its last step."""
        energies, steps = np.array(starts, complex), np.full(len(starts), np.inf)
        with np.errstate(all="ignore"):
            for _ in range(30):
                if not (left := steps > 1e-12).any():
                    break
                h = np.minimum(steps[left], 1e-6)
                values = self.mismatch(np.ravel(energies[left] + h * [[0], [1], [-1]]), decays)
                own, above, below = values.reshape(3, -1)
                energies[left] -= (step := 2 * h * own / (above - below))
                steps[left] = abs(step)
        return energies, np.nan_to_num(steps, nan=np.inf)


def eigenvalues_near(case, starts):
    """The nearest root to each, on either sheet, with its error."""
    coarse, fine = TransferMatrices(case, 1 / 32), TransferMatrices(case, 1 / 64)
    roots, errors = [], []
    least_gain = (
        15 if singular_end(case) is None else 3
    )  # Layers at a singularity are not halved exactly.
    sheets = (False, True)[: 1 + ("open" in coarse.ends and coarse.heights[0].imag.any())]
    for decays, offset in product(sheets, (-1e-2, 0, 1e-2)):  # Two roots may lie close together.
        rough, _ = coarse.roots(starts + offset, decays)
        better, steps = fine.roots(rough + offset, decays)
        roots.append(better + (better - rough) / 15)
        # A resonance grows outwards, and so does the rounding in the product of all the cells.
        rates = -fine.wavenumbers(better, decays).imag * np.equal(fine.ends, "open")[:, None]
        growth = np.nan_to_num(rates.clip(min=0).sum(axis=0) * np.ptp(fine.x)).clip(max=30)
        rounding = 1e-11 + np.finfo(float).eps * np.exp(growth)
        errors.append(abs(better - rough) / least_gain + 3 * steps + rounding)
    best = np.nan_to_num(abs(np.array(roots) - starts) + errors, nan=np.inf).argmin(axis=0)
    return np.choose(best, roots), np.choose(best, errors)


def plain_eigenvalues(case):
    """Those that no search may miss: of states that are well bound, and of narrow resonances."""
    matrices, found = TransferMatrices(case, 1 / 16), []
    is_open = np.equal(matrices.ends, "open")
    if case.force != "0" and is_open.any():  # Then no resonance is plainly narrow.
        return np.zeros(0, complex), np.inf
    for decays in (True, False)[: 1 + is_open.any()]:
        starts = np.linalg.eigvals(Elements(case, 5, 11, 0 if decays else 0.6).forced())
        starts = starts[(starts.real < 30) & (abs(starts.imag) < 6)]
        roots, steps = matrices.roots(starts, decays)
        k = matrices.wavenumbers(np.nan_to_num(roots, posinf=0, neginf=0), decays)[is_open]
        is_bound = k.imag > np.maximum(0.2, PLAIN_DECAY * abs(k.real))
        is_plain = is_bound | ((k.real > 0.7) & (abs(k.imag) < 0.1) & (not decays))
        found += roots[is_plain.all(axis=0) & (steps < 1e-6) & (roots.real < 30)].tolist()
    return np.array(found, complex), matrices.outside[is_open].real.min(initial=np.inf)


@cache
def lobatto(degree):
    """Its nodes on (0, 1), their weights, and the matrix of the derivative."""
    last = legendre.Legendre.basis(degree)
    x = np.r_[-1, last.deriv().roots().real, 1]
    slopes = last(x)[:, None] / last(x) / (x[:, None] - x + np.eye(len(x)))
    slopes -= np.diag(slopes.sum(axis=1))
    return (1 + x) / 2, 1 / (degree * (degree + 1) * last(x) ** 2), 2 * slopes


class Elements:
    """−u″ + Vu at Lobatto's nodes. Beyond the box the coordinate may be turned by an angle."""

    def __init__(self, case, degree, reach, angle=0.0):
        self.cuts = cuts(case, reach, 1, 0.2 ** np.arange(1, 5))
        nodes, weights, self.slopes = lobatto(degree)
        lengths, middles = np.diff(self.cuts), (self.cuts[1:] + self.cuts[:-1]) / 2
        self.points = self.cuts[:-1, None] + np.outer(lengths, nodes)
        is_outside = middles.clip(*case.domain[0]) != middles
        lengths = lengths * np.where(is_outside, 2 * np.exp(1j * angle) if angle else 1, 1)
        turned = self.cuts[0] + (np.cumsum(lengths) - lengths)[:, None] + np.outer(lengths, nodes)
        self.weights = np.outer(lengths, weights) * case.widening(turned)
        self.spread = self.spreading(case, degree, len(lengths))
        """From the unknowns to each element's own values."""
        inner = self.points + 1e-12 * np.sign(middles[:, None] - self.points)
        slopes = sparse.kron(sparse.diags_array(1 / lengths), self.slopes) @ self.spread
        kinetic = slopes.T @ sparse.diags_array((self.weights / mass(case, inner)).ravel()) @ slopes
        self.x, self.case = self.mean(self.points).real, case
        self.mass = self.spread.T @ self.weights.ravel()
        self.matrix = sparse.diags_array(1 / self.mass) @ kinetic
        barrier = case.momentum * (case.momentum + case.power - 1) / mass(case, inner)
        heights = barrier / (turned - case.domain[0][0] + 1e-100) ** 2 if case.power else 0
        self.matrix += sparse.diags_array(self.mean(potential(case, inner) + heights))
        self.inside = self.weights * ~is_outside[:, None]

    def spreading(self, case, degree, elements):
        """The node on an axis has no weight, so it follows from the others of its element."""
        (lower, upper), count = ends_of(case), degree * elements + 1
        places = (degree * np.arange(elements)[:, None] + np.arange(degree + 1)).ravel()
        places %= count - (lower == "periodic")
        spread = sparse.lil_array(
            sparse.csr_array((np.ones(len(places)), (np.arange(len(places)), places)))
        )
        if lower == "axis" and not case.momentum:
            nodes = lobatto(degree)[0][1:]
            spread[0, 1 : degree + 1] = interpolate.BarycentricInterpolator(nodes, np.eye(degree))(
                0
            )
        free = "neumann", "periodic"
        return spread.tocsr()[:, int(lower not in free) : None if upper in free else -1]

    def forced(self):
        return self.matrix.toarray() - np.diag(float(self.case.force) * self.x)

    def mean(self, values):
        weighted, total = (self.spread.T @ (self.weights * each).ravel() for each in (values, 1))
        return weighted / total

    def own(self, u):
        return (self.spread @ u).reshape(self.points.shape)

    def interpolation(self, x, derivative=False):
        """The matrix that gives u or u′ at some points."""
        owners = np.searchsorted(self.cuts[1:-1], x)
        nodes, lengths = lobatto(len(self.slopes) - 1)[0], np.diff(self.cuts)[owners]
        cardinals = interpolate.BarycentricInterpolator(nodes, np.eye(len(nodes)))
        rows = cardinals((x - self.cuts[owners]) / lengths)
        matrix = np.zeros((len(x), *self.points.shape))
        matrix[np.arange(len(x)), owners] = (
            rows @ self.slopes / lengths[:, None] if derivative else rows
        )
        return matrix.reshape(len(x), -1) @ self.spread

    def ground_state(self):
        """With the norm 1 in the box."""
        shift, start = -100, np.ones(len(self.x))
        energies, states = eigs(self.matrix, 4, sigma=shift, v0=start, ncv=60, tol=1e-13)
        state = states[:, energies.real.argmin()]
        return state / np.sum(self.inside * abs(self.own(state)) ** 2) ** 0.5


def split_run(case, line, u, substeps):
    """Strang's steps between the static part and the rest. It returns the recorded fields, and
    the time, u and u′ at the box's ends after each step."""
    dt, x = case.t_max / (LEVELS - 1) / substeps, line.x
    absorber = 400 * ((abs(x) - ABSORBED_FROM).clip(min=0) / (LARGE_BOX - ABSORBED_FROM)) ** 3
    z = -1j * dt * line.matrix - sparse.diags_array(dt * absorber)
    solves = [splu((p * sparse.eye_array(len(x)) - z).tocsc()).solve for p in PADE_POLES]
    ends = np.clip(case.domain[0], *line.cuts[[0, -1]])
    probes = np.vstack([line.interpolation(ends, is_slope) for is_slope in (False, True)])
    probes, fields, traces = sparse.csr_array(probes), [u], [probes @ u]
    is_static = case.drive == case.force == "0" and not case.nonlinearity
    for step in range((LEVELS - 1) * substeps):
        if not is_static:
            driven = evaluated(f"{case.drive} - {case.force}*X", X=x, T=(step + 0.5) * dt)
            u = u * np.exp(-0.5j * dt * (driven + case.nonlinearity * abs(u) ** 2))
        for pole, solve in zip(PADE_POLES, solves, strict=True):
            u = 2 * pole * solve(u) - u
        if not is_static:
            u = u * np.exp(-0.5j * dt * (driven + case.nonlinearity * abs(u) ** 2))
        traces.append(probes @ u)
        fields += [u] * ((step + 1) % substeps == 0)
    return np.array(fields), dt, *np.array(traces).T.reshape(2, 2, -1)


def answers(case, line, substeps):
    x, asks_mode = line.points, case.question in ("field of a mode", "overlaps")
    ground = line.ground_state() if asks_mode else None
    start = evaluated(case.packet, X=line.x)
    if case.question == "field of a mode":  # A nonlinearity feels the 2π or 4π in its norm.
        start = ground / max(2 * np.pi * case.power, 1) ** 0.5
    fields, dt, u, slope = split_run(
        case, line, start * np.exp(1j * case.carrier * line.x), substeps
    )
    own = np.array([line.own(each) for each in fields])
    squares = line.inside * abs(own) ** 2
    size, outwards = squares[0].sum(), np.equal(ends_of(case), "open")[:, None] * [[-1], [1]]
    ends, grid = np.array(case.domain[0]), inner_grid(case)[0]
    outwards = outwards * (case.widening(ends) / mass(case, ends))[:, None]
    flux = 2 * outwards * (u.conj() * slope).imag / size
    values = {
        "field": fields[SNAPSHOTS] @ line.interpolation(grid).T * case.widening(grid) ** 0.5,
        "energy": squares.sum(axis=(1, 2)) / size,
        "outflow": dt * (np.cumsum(flux, axis=1) - (flux + flux[:, :1]) / 2)[:, ::substeps],
    }
    if case.question == "energies" and case.force == "0":  # Else they belong to a moving frame.
        phases = np.exp(1j * np.outer(ENERGIES, dt * np.arange(u.shape[1])))
        u, slope = (np.trapezoid(each[:, None] * phases, dx=dt) for each in (u, slope))
        values["spectrum"] = outwards * (u.conj() * slope).imag / np.pi / size
    if case.question == "wavenumbers":
        waves = np.exp(-1j * np.outer(WAVENUMBERS, line.x)) * line.mass
        values["fourier"] = waves @ fields[-1] / (2 * np.pi) ** 0.5
    if case.question == "observables":
        values["expectation"] = (squares * evaluated(OBSERVABLE, X=x)).sum(axis=(1, 2)) / size
    if case.question == "overlaps":
        weights = line.inside * line.own(ground).conj()
        values["overlap"] = abs((weights * own).sum(axis=(1, 2))) / size**0.5
    return normalised(case, values)


def large_box_answers(case, degree, substeps):
    """Extrapolated from two steps."""
    line = Elements(case, degree, LARGE_BOX)
    coarse, fine = (answers(case, line, count) for count in (substeps, 2 * substeps))
    return {name: (4 * fine[name] - coarse[name]) / 3 for name in fine}
