"""Solutions that share nothing with the package: closed forms, and Fourier on a very large box."""

import math
from functools import reduce

import numpy as np
from scipy import fft, interpolate, optimize, special


def gaussian(x, t, centre, width, k):
    """The free packet that starts as exp(−(x − centre)²/width² + ikx)."""
    z = 1 + 4j * t / width**2
    return np.exp(-((x - centre - 2 * k * t) ** 2) / (width**2 * z) + 1j * k * (x - k * t)) / z**0.5


def gaussian_transform(k, t, centre, width, carrier):
    """That packet's unitary Fourier transform."""
    q = k - carrier
    return width / 2**0.5 * np.exp(-((q * width) ** 2) / 4 - 1j * q * centre - 1j * k**2 * t)


def packets(terms):
    """u(*x, t=…) for terms (amplitude, [(centre, width, k) on each axis])."""

    def solution(*x, t=0.0):
        return sum(
            amplitude * math.prod(gaussian(y, t, *p) for y, p in zip(x, axes, strict=True))
            for amplitude, axes in terms
        )

    return solution


def axes_of(run):
    return [run[name].values for name in run.u_real.dims[1:]]


def weights_of(run):
    return reduce(np.multiply.outer, [run[f"weight_{name}"].values for name in run.u_real.dims[1:]])


def misfit(run, truth):
    """The largest L² error over the snapshots. The first must be at t = 0, and gives the norm."""
    assert run.snapshot[0] == 0
    weights, fields = weights_of(run), run.u_real.values + 1j * run.u_imag.values
    squares = [(weights * abs(u - v) ** 2).sum() for u, v in zip(fields, truth, strict=True)]
    return (max(squares) / (weights * abs(truth[0]) ** 2).sum()) ** 0.5


def closed_form(run, solution):
    mesh = np.meshgrid(*axes_of(run), indexing="ij", sparse=True)
    return [solution(*mesh, t=t) for t in run.snapshot.values]


class LargeBox:
    """A periodic box, wide enough that nothing comes round."""

    def __init__(self, half_widths, counts):
        self.axes = [
            (np.arange(n) / n * 2 - 1) * w for w, n in zip(half_widths, counts, strict=True)
        ]
        self.ks = [2 * np.pi * fft.fftfreq(len(x), x[1] - x[0]) for x in self.axes]
        self.mesh = np.meshgrid(*self.axes, indexing="ij", sparse=True)
        self.kinetic = sum(k**2 for k in np.ix_(*self.ks))

    def at(self, u, axes):
        values = fft.fftn(u, norm="forward")
        for own, k, x in zip(self.axes, self.ks, axes, strict=True):
            values = np.tensordot(values, np.exp(1j * np.outer(k, x - own[0])), (0, 0))
        return values

    def evolve(self, initial, potential, times, step, nonlinearity=0, moves=False):
        """Yield u at the times, by Blanes and Moan's splitting of order 4 (J. CAM 142, 313)."""
        a = [0.0792036964311957, 0.353172906049774, -0.0420650803577195]
        b = [0.209515106613362, -0.143851773179818]
        kicks, drifts = [*a, 1 - 2 * sum(a), *a[::-1]], [*b, *[0.5 - sum(b)] * 2, *b[::-1]]
        u, now = initial(*self.mesh) + 0j * self.kinetic, 0.0
        static = None if moves else potential(*self.mesh)
        for time in times:
            count = math.ceil((time - now) / step)
            dt = (time - now) / max(count, 1)
            free = {share: np.exp(-1j * share * dt * self.kinetic) for share in drifts}
            kicked = {} if moves else {share: np.exp(-1j * share * dt * static) for share in kicks}
            for _ in range(count):
                for kick, drift in zip(kicks, [*drifts, None], strict=True):
                    if nonlinearity:
                        u *= np.exp(-1j * kick * dt * nonlinearity * abs(u) ** 2)
                    u *= (
                        np.exp(-1j * kick * dt * potential(*self.mesh, now))
                        if moves
                        else kicked[kick]
                    )
                    if drift is not None:
                        u = fft.ifftn(free[drift] * fft.fftn(u, overwrite_x=True), overwrite_x=True)
                        now += drift * dt
            now = time
            yield u.copy()

    def truth(self, run, *arguments, **options):
        initial, potential, step = arguments
        fields = self.evolve(initial, potential, run.snapshot.values, step, **options)
        return [self.at(u, axes_of(run)) for u in fields]


def expansion(states, initial, x, times, k_max, bound=None):
    """A 1D field from its eigenfunctions: states(k, x) of energy k², normalised to 2πδ(k − k').

    `bound` is the energy and the function of a bound state. `initial` must vanish beyond ±40.
    """
    y, dy = np.linspace(-40, 40, 4001, retstep=True)
    panels = np.linspace(-k_max, k_max, 2 * math.ceil(k_max * (k_max * max(times) + 60) / 12) + 1)
    nodes, weights = np.polynomial.legendre.leggauss(24)
    half = (panels[1] - panels[0]) / 2
    k, dk = (
        (panels[:-1, None] + half * (1 + nodes)).ravel(),
        np.tile(half * weights, len(panels) - 1),
    )
    kept = abs(initial(y)) > 1e-17
    y, u = y[kept], initial(y[kept])
    fields = np.zeros((len(times), len(x)), complex)
    for part in np.array_split(np.arange(len(k)), math.ceil(len(k) / 2000)):
        amplitudes = states(k[part, None], y).conj() @ u * dy * dk[part] / (2 * np.pi)
        fields += (amplitudes * np.exp(-1j * np.outer(times, k[part] ** 2))) @ states(
            k[part, None], x
        )
    if bound:
        energy, state = bound
        fields += np.outer(np.exp(-1j * energy * np.asarray(times)), state(x)) * (state(y) @ u * dy)
    return fields


def reflectionless_well(kappa):
    """V = −2κ² sech² κx, with its eigenfunctions for `expansion`."""

    def states(k, x):
        return np.exp(1j * k * x) * (k + 1j * kappa * np.tanh(kappa * x)) / (k + 1j * kappa)

    bound = -(kappa**2), lambda x: (kappa / 2) ** 0.5 / np.cosh(kappa * x)
    return lambda x: -2 * (kappa / np.cosh(kappa * x)) ** 2, states, bound


def rectangular_barrier(height, half_width):
    """V = height on |x| < half_width, with its eigenfunctions and its transmission amplitude."""

    def amplitudes(k):
        q, a = np.sqrt(k**2 - height + 0j), half_width
        through = 1 / (np.cos(2 * q * a) - 0.5j * (k / q + q / k) * np.sin(2 * q * a))
        return q, through * np.exp(-2j * k * a), 0.5j * (q / k - k / q) * np.sin(2 * q * a)

    def states(k, x):
        k, x = abs(k), np.sign(k) * x
        q, through, ratio = amplitudes(k)
        depth = x.clip(-half_width, half_width) - half_width
        within = (
            through
            * np.exp(1j * k * half_width)
            * (np.cos(q * depth) + 1j * k / q * np.sin(q * depth))
        )
        wave = np.exp(1j * k * x)
        outside = np.where(x < 0, wave + ratio * through / wave, through * wave)
        return np.where(abs(x) < half_width, within, outside)

    return lambda x: height * (abs(x) < half_width), states, lambda k: amplitudes(k)[1]


def fibre_mode(depth, radius=1.0):
    """The ground state of V = −depth in a disc, as u(x1, x2, t=…)."""

    def rates(inner):
        return inner, np.sqrt(depth - inner**2)

    def mismatch(inner):
        a, b = np.multiply(rates(inner), radius)
        return a * special.j1(a) * special.k0(b) - b * special.k1(b) * special.j0(a)

    inner, outer = rates(optimize.brentq(mismatch, 1e-9, min(2.4 / radius, depth**0.5 - 1e-9)))

    def mode(x1, x2, t=0.0):
        r = np.hypot(x1, x2)
        tail = special.k0(outer * np.maximum(r, radius)) / special.k0(outer * radius)
        core = special.j0(inner * r) / special.j0(inner * radius)
        return np.where(r < radius, core, tail) * np.exp(1j * outer**2 * t)

    return mode


def soliton(speed, start=0.0):
    """Of i u_t + u_xx = −2|u|²u."""

    def solution(x, t=0.0):
        phase = speed * x / 2 + (1 - speed**2 / 4) * t
        return np.exp(1j * phase) / np.cosh(x - start - speed * t)

    return solution


def aperture(x, t=0.0):
    """The free field that starts as 1 on |x| < 1."""
    if not t:
        return 1.0 * (abs(x) < 1)
    return (special.erf((1 - x) / np.sqrt(4j * t)) + special.erf((1 + x) / np.sqrt(4j * t))) / 2


def hankel_evolution(initial, angular, radial, orders, k_max, reach):
    """u(x1, x2, t=…) as a sum over angular modes of Hankel transforms.

    `angular(ν, θ)` are orthonormal, and `radial(ν, k, r)` have the energy k² and tend to
    √(2/πkr) cos(kr + δ). The initial field must vanish beyond the radius `reach`.
    """
    theta = (np.arange(768) + 0.5) * 2 * np.pi / 768
    r, dr = panel_rule(reach, math.ceil(k_max * reach / 12))
    samples = initial(np.outer(r, np.cos(theta)), np.outer(r, np.sin(theta)))
    parts = [samples @ np.conj(angular(order, theta)) * 2 * np.pi / 768 for order in orders]

    def solution(x1, x2, times):
        radii, angles = np.hypot(x1, x2), np.arctan2(x2, x1) % (2 * np.pi)
        k, dk = panel_rule(
            k_max, math.ceil(k_max * (k_max * max(times) + reach + radii.max()) / 25)
        )
        # Bessel's functions are slow, so each radial sum is tabulated, and then interpolated.
        table = (
            np.linspace(0, radii.max() ** 0.5, 400 + round(12 * k_max * radii.max() ** 0.5)) ** 2
        )
        fields = np.zeros((len(times), *radii.shape), complex)
        for order, part in zip(orders, parts, strict=True):
            amplitudes = radial(order, k[:, None], r) @ (part * r * dr) * k * dk
            waves = (amplitudes * np.exp(-1j * np.outer(times, k**2))) @ radial(
                order, k[:, None], table
            )
            spline = interpolate.make_interp_spline(table**0.5, waves, 5, axis=1)
            fields += spline(radii**0.5) * angular(order, angles)
        return fields

    return solution


def panel_rule(length, panels):
    nodes, weights = np.polynomial.legendre.leggauss(16)
    half = length / panels / 2
    return np.ravel(half * (2 * np.arange(panels)[:, None] + 1 + nodes)), np.tile(
        half * weights, panels
    )


def free_radial(order, k, r):
    """J(kr). SciPy's is slow, so away from the origin a spline stands in, to about 1e-11."""
    x = k * r
    table = np.arange(0.6, x.max() + 1, 0.03)
    spline = interpolate.make_interp_spline(table, special.jv(order, table), 5)
    values = interpolate.PPoly.from_spline(spline)(x)
    values[x < 1] = special.jv(order, x[x < 1])
    return values


def past_a_wedge(initial, highest_order, k_max, reach):
    """With a hard wall on the quadrant x1 > 0, x2 < 0."""

    def angular(order, theta):
        return np.sin(order * theta) * (theta < 1.5 * np.pi) / (0.75 * np.pi) ** 0.5

    orders = np.arange(2 / 3, highest_order, 2 / 3)
    return hankel_evolution(initial, angular, free_radial, orders, k_max, reach)


def past_a_disc(free, height, highest_order, k_max, reach):
    """With V = height on the unit disc, which may be inf. It leaves out any bound state.

    High orders pass the disc by, and are those of the `free` solution.
    """

    def radial(order, k, r):
        n, inner, outside = abs(order), 0, np.maximum(r, 1)
        value, slope = 0, 1
        if height < np.inf:
            q = np.sqrt(k**2 - height + 0j)
            scale = np.exp(-1j * n * np.angle(q)) / np.hypot(
                abs(special.jv(n, q)), abs(special.jvp(n, q))
            )
            value, slope = (scale * special.jv(n, q)).real, (scale * q * special.jvp(n, q)).real
            inner = np.zeros((len(k), len(r)))
            inner[:, r < 1] = (scale * special.jv(n, q * r[r < 1])).real
        # The Wronskian of J and Y is 2/πk.
        a = np.pi / 2 * (value * k * special.yvp(n, k) - slope * special.yn(n, k))
        b = np.pi / 2 * (slope * special.jv(n, k) - value * k * special.jvp(n, k))
        outer = a * free_radial(n, k, outside) + b * special.yn(n, k * outside)
        return np.where(r < 1, inner, outer) / np.hypot(a, b)

    def angular(order, theta):
        return np.exp(1j * order * theta) / (2 * np.pi) ** 0.5

    orders = range(-highest_order, highest_order + 1)
    scattered, undisturbed = (
        hankel_evolution(free, angular, each, orders, k_max, reach)
        for each in (radial, free_radial)
    )
    return lambda x1, x2, times: (
        free(x1, x2, t=np.reshape(times, (-1, 1, 1)))
        + scattered(x1, x2, times)
        - undisturbed(x1, x2, times)
    )


def round_aperture(radius):
    """The free field that starts as 1 on a disc, by Fresnel's integral over that disc."""

    def solution(x1, x2, t=0.0):
        r = np.hypot(x1, x2)
        if not t:
            return 1.0 * (r < radius)
        s, ds = panel_rule(radius, math.ceil(radius * (r.max() + radius) / t / 20))
        table = np.linspace(0, r.max(), 200 + round(4 * r.max() * radius / t))
        inner = special.j0(np.outer(table, s) / (2 * t)) @ (np.exp(0.25j * s**2 / t) * s * ds)
        return (
            interpolate.make_interp_spline(table, inner, 7)(r) * np.exp(0.25j * r**2 / t) / (2j * t)
        )

    return solution


def on_the_grid(solution):
    """From a run to the fields of a `hankel_evolution` at its snapshots."""
    return lambda run: solution(*np.meshgrid(*axes_of(run), indexing="ij"), run.snapshot.values)


def layered(edges, heights):
    """V = heights[j] between edges[j] and edges[j + 1], and 0 outside, by transfer matrices.

    It returns V and its eigenfunctions for `expansion`.
    """

    def potential(x):
        return sum(
            h * ((a < x) & (x < b)) for a, b, h in zip(edges, edges[1:], heights, strict=False)
        )

    def from_the_left(k, x, edges, heights):
        value, slope = np.exp(1j * k * edges[-1]), 1j * k * np.exp(1j * k * edges[-1])
        wave = np.exp(1j * k * x)
        for end, height in zip(edges[:0:-1], [*heights[::-1]], strict=True):
            q, start = np.sqrt(k**2 - height + 0j), max(e for e in edges if e < end)
            depth = x.clip(start, end) - end
            wave = np.where(
                x < end, value * np.cos(q * depth) + slope * np.sin(q * depth) / q, wave
            )
            turn = q * (start - end)
            value, slope = (
                value * np.cos(turn) + slope * np.sin(turn) / q,
                slope * np.cos(turn) - value * q * np.sin(turn),
            )
        before = value * np.cos(k * (x - edges[0])) + slope * np.sin(k * (x - edges[0])) / k
        incoming = (value + slope / (1j * k)) / 2 * np.exp(-1j * k * edges[0])
        return np.where(x < edges[0], before, wave) / incoming

    def states(k, x):
        rightwards = k[:, 0] > 0
        found = np.empty((len(k), len(x)), complex)
        found[rightwards] = from_the_left(k[rightwards], x, list(edges), heights)
        found[~rightwards] = from_the_left(
            -k[~rightwards], -x, [-e for e in edges[::-1]], heights[::-1]
        )
        return found

    return potential, states


def spreading_packet(x, t, k=0):
    """exp(−x² + ikx) at a later time."""
    z = 1 + 4j * t
    return np.exp(-((x - 2 * k * t) ** 2) / z + 1j * k * (x - k * t)) / np.sqrt(z)


def check_field(run, right, squared_norm=None):
    """The snapshots are within the estimate of a function, and the series keep the norm."""
    names = [name for name in ("x1", "x2") if name in run.dims]
    grid = np.meshgrid(*(run[name].values for name in names), indexing="ij")
    weights = np.prod(np.meshgrid(*(run[f"weight_{x}"].values for x in names), indexing="ij"), 0)
    size = squared_norm or np.sum(weights * abs(right(*grid, 0.0)) ** 2)
    for t, u in zip(run.snapshot.values, run.tbc.u.values, strict=True):
        assert np.sum(weights * abs(u - right(*grid, t)) ** 2) <= size * run.error_estimate**2
    assert run.error_estimate <= run.tolerance
    assert abs(run.energy + run.outflow.sum("side") - 1).max() <= 2 * run.tolerance
