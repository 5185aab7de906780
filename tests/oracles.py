"""Solutions that share nothing with the package: closed forms, and Fourier on a very large box."""

import math
from functools import reduce

import numpy as np
from scipy import fft, optimize, special


def gaussian(x, t, centre, width, k):
    """The free packet that starts as exp(−(x − centre)²/width² + ikx)."""
    z = 1 + 4j * t / width**2
    return np.exp(-((x - centre - 2 * k * t) ** 2) / (width**2 * z) + 1j * k * (x - k * t)) / z**0.5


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
