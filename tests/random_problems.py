"""Seeded random problems with independent solutions, on which the error estimate is judged."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from tests.oracles import (
    LargeBox,
    aperture,
    axes_of,
    closed_form,
    expansion,
    layered,
    on_the_grid,
    packets,
    past_a_disc,
    past_a_wedge,
    rectangular_barrier,
    reflectionless_well,
)
from tests.plain_codes import Differences, covered

FIRST_TEST_SEED = 10_000
"""The benchmark's seeds start at 0, and stay below this."""


class Trial(NamedTuple):
    options: dict
    truth: Callable
    """From a run to the right fields at its snapshots."""


def settings(rng, domain, t_max, exponents):
    times = t_max * np.r_[0, 10 ** rng.uniform(-3, 0, 5), rng.uniform(0, 1, 5), 1]
    return {
        "dimensions": len(domain),
        "domain": domain,
        "t_max": t_max,
        "nt": int(rng.choice([2, 17, 256])),
        "snapshots": times,
        "tolerance": 10 ** rng.uniform(*exponents),
    }


def random_terms(rng, dimensions, speeds, offset=1.5):
    def axis(speed):
        return rng.uniform(-offset, offset), rng.uniform(0.7, 1.3), speed * rng.uniform(-1, 1)

    return [(rng.uniform(0.3, 1), [axis(speed) for _ in range(dimensions)]) for speed in speeds]


def free(rng, terms, domain, t_max, exponents=(-10, -1)):
    solution = packets(terms)
    options = settings(rng, domain, t_max, exponents) | {"initial": solution}
    return Trial(options, lambda run: closed_form(run, solution))


def box(rng, dimensions, least=8.5):
    return [
        (-rng.uniform(least, least + 2), rng.uniform(least, least + 2)) for _ in range(dimensions)
    ]


def long_times(rng):
    dimensions = rng.integers(1, 3)
    terms = random_terms(rng, dimensions, [1])
    return free(rng, terms, box(rng, dimensions), 10 ** rng.uniform(1.5, 4))


def slow_and_fast(rng):
    dimensions = rng.integers(1, 4)
    terms = random_terms(rng, dimensions, [0.3, 4 if dimensions == 3 else 14])
    return free(rng, terms, box(rng, dimensions), 10 ** rng.uniform(-0.5, 2))


def near_an_edge(rng):
    """The box cuts the packet off at about a fifth of the tolerance."""
    dimensions, exponent = rng.integers(1, 3), rng.uniform(-9, -3)
    terms, domain = random_terms(rng, dimensions, [4]), box(rng, dimensions)
    centre, width, _ = terms[0][1][0]
    domain[0] = domain[0][0], centre + width * np.sqrt(-np.log(10**exponent / 2))
    return free(rng, terms, domain, 10 ** rng.uniform(-1, 1.5), (exponent, exponent))


def hills(rng):
    dimensions, height = rng.integers(1, 3), 10 ** rng.uniform(0.5, 1.8)
    centre, widths = rng.uniform(-1, 1, dimensions), rng.uniform(0.8, 1.6, dimensions)
    initial, t_max = packets(random_terms(rng, dimensions, [2])), rng.uniform(0.4, 0.8)

    def hill(*x):
        return height * np.exp(
            -sum(((y - c) / w) ** 2 for y, c, w in zip(x, centre, widths, strict=True))
        )

    large = LargeBox([24] * dimensions, [320] * dimensions)
    options = settings(rng, box(rng, dimensions), t_max, (-8, -1))
    return Trial(
        options | {"initial": initial, "potential": hill},
        lambda run: large.truth(
            run, initial, hill, 0.03 / (height + 5) ** 0.75 * (options["tolerance"] / 1e-8) ** 0.15
        ),
    )


def shallow_wells(rng):
    """The bound state's tail reaches the boundary. In 2D, the well is a channel along x2."""
    dimensions, kappa, t_max = (
        rng.integers(1, 3),
        rng.uniform(0.4, 0.8),
        10 ** rng.uniform(1.5, 2.5),
    )
    well, states, bound = reflectionless_well(kappa)
    ((_, axes),) = random_terms(rng, dimensions, [0.7])
    options = settings(rng, [(-9 / kappa, 9 / kappa), *box(rng, dimensions - 1)], t_max, (-5, -2))

    def truth(run):
        (x, *across), times = axes_of(run), run.snapshot.values
        fields = expansion(states, packets([(1, axes[:1])]), x, times, 12, bound)
        if across:
            fields = fields[..., None] * packets([(1, axes[1:])])(across[0], t=times[:, None, None])
        return fields

    return Trial(
        options | {"initial": packets([(1, axes)]), "potential": lambda *x: well(x[0])}, truth
    )


def round_wells(rng):
    """Shallow and in 2D, so that the steps are split. A slow packet lingers in it."""
    depth, width, t_max = rng.uniform(0.1, 0.6), rng.uniform(1.5, 2), rng.uniform(10, 16)
    initial = packets([(1, [(rng.uniform(-1, 1), 2.5, rng.uniform(-0.2, 0.2)) for _ in range(2)])])

    def well(x1, x2):
        return -depth * np.exp(-(x1**2 + x2**2) / width**2)

    options = settings(rng, box(rng, 2, 11), t_max, (-5, -2)) | {
        "initial": initial,
        "potential": well,
    }
    return Trial(options, lambda run: LargeBox([72] * 2, [256] * 2).truth(run, initial, well, 0.15))


def shaken(rng):
    height, rate, t_max = rng.uniform(-8, 8), rng.uniform(1, 20), rng.uniform(1, 3)
    initial = packets(random_terms(rng, 1, [2]))

    def potential(x, t):
        return height * np.exp(-((x - np.sin(rate * t) / 2) ** 2))

    options = settings(rng, box(rng, 1), t_max, (-8, -2)) | {
        "initial": initial,
        "potential": potential,
    }
    large = LargeBox([96], [1536])
    return Trial(options, lambda run: large.truth(run, initial, potential, 0.002, moves=True))


def on_a_line(rng, potential, t_max, exponents, truth, **options):
    """A packet that comes from the left, and starts clear of V."""
    initial = packets([(1, [(rng.uniform(-5.5, -5), 1.0, rng.uniform(2, 3))])])
    given = settings(rng, [(-11, rng.uniform(6, 9))], t_max, exponents) | options
    return Trial(
        given | {"initial": initial, "potential": potential}, partial(truth, initial=initial)
    )


def by_fourier(potential, points, step, run, initial, **options):
    return LargeBox([32], [points]).truth(run, initial, potential, step, **options)


def lattices(rng):
    """Too fine for the grid that the packet itself needs."""
    k, height = rng.uniform(22, 32), rng.uniform(5, 40)

    def lattice(x):
        return (3 + height * np.cos(k * x)) * np.exp(-(x**2))

    return on_a_line(rng, lattice, 1.2, (-3.5, -2), partial(by_fourier, lattice, 1536, 1e-3))


def barrier(rng, height, half_width):
    potential, states, _ = rectangular_barrier(height, half_width)

    def truth(run, initial):
        return expansion(states, initial, run.x1.values, run.snapshot.values, 14)

    return on_a_line(rng, potential, rng.uniform(1, 2), (-7, -2), truth)


def thin_barriers(rng):
    width = 10 ** rng.uniform(-8, -2)
    return barrier(rng, rng.uniform(0.5, 8) / width, width / 2)


def sharp_edges(rng):
    return barrier(rng, 10 ** rng.uniform(0, 2), rng.uniform(0.1, 0.6))


def kinks_and_switches(rng):
    """A well is ramped up, a hill is switched on, and a short pulse strikes."""
    ramp, switch, strike = rng.uniform(0.1, 1.4, 3)
    height, length = 10 ** rng.uniform(-2, 1), 10 ** rng.uniform(-6, -2)

    def potential(x, t):
        pulse = (strike < t) * (t < strike + length) / length
        return (height * (t > switch) - 6 * np.minimum(t / ramp, 1) + pulse) * np.exp(-(x**2) / 2)

    def truth(run, initial):
        # The splitting looks at V at each step's ends, so each phase gets its own side's values.
        box, times, start = LargeBox([32], [512]), run.snapshot.values, 0.0
        u, fields = initial(*box.mesh), {0.0: initial(*box.mesh)}
        for stop in np.unique([*times[1:], ramp, switch, strike, strike + length]):

            def phase(x, t, start=start, stop=stop):
                return potential(x, np.clip(start + t, start + 1e-13, stop - 1e-13))

            step = min(2e-3, (stop - start) / 4)
            (u,) = box.evolve(lambda x, u=u: u, phase, [stop - start], step, moves=True)
            fields[start := stop] = u
        return [box.at(fields[t], axes_of(run)) for t in times]

    return on_a_line(rng, potential, 1.5, (-7, -2), truth)


def nonlinear(rng):
    """It focuses or spreads, and stays in the box."""
    strength, initial = rng.uniform(-8, 8), packets(random_terms(rng, 1, [1]))
    options = settings(rng, box(rng, 1, 14), rng.uniform(0.2, 0.6), (-7, -2))
    return Trial(
        options | {"initial": initial, "nonlinearity": strength},
        partial(by_fourier, np.zeros_like, 1024, 5e-4, initial=initial, nonlinearity=strength),
    )


def on_a_plane(rng, potential, exponents, oracle):
    """A packet that starts clear of an obstacle at the origin, and meets it."""
    across = rng.uniform(0, 0.8), 0.85, rng.uniform(-0.5, 0)
    initial = packets([(1, [(rng.uniform(-4, -3.8), 0.85, rng.uniform(1.5, 2.2)), across])])
    options = settings(
        rng, [(-7.3, rng.uniform(2, 4)), (-3.5, 4.3)], rng.uniform(0.6, 1), exponents
    )
    return Trial(
        options | {"initial": initial, "potential": potential}, on_the_grid(oracle(initial))
    )


def wedges(rng):
    oracle = partial(past_a_wedge, highest_order=34, k_max=10, reach=7)
    return on_a_plane(rng, "inf*(x > 0 and y < 0)", (-3.7, -1.3), oracle)


def discs(rng):
    height = rng.choice([10 ** rng.uniform(0.5, 3), np.inf], p=[0.7, 0.3])
    oracle = partial(past_a_disc, height=height, highest_order=11, k_max=9.5, reach=7)
    return on_a_plane(rng, f"{height}*(x^2 + y^2 < 1)", (-3 if height < 50 else -2, -1.3), oracle)


def late_snapshots(rng, exponents):
    t_max = rng.uniform(0.7, 2)
    times = t_max * np.r_[0, rng.uniform(0.3, 1, 3), 1]
    return settings(rng, box(rng, 1, 6), t_max, exponents) | {"snapshots": times}


def top_hats(rng):
    centre, half, k = rng.uniform(-2, 2), rng.uniform(0.3, 2), rng.uniform(-4, 4)

    def solution(x, t=0.0):
        at_rest = aperture((x - centre - 2 * k * t) / half, t / half**2)
        return at_rest * np.exp(1j * k * (x - k * t))

    options = late_snapshots(rng, (-8, -2)) | {"initial": solution}
    return Trial(options, lambda run: closed_form(run, solution))


def starts_on_layers(rng):
    """The field lies on V's jumps."""
    potential, states = layered(np.sort(rng.uniform(-1.5, 1.5, 3)), rng.uniform(0, 10, 2))
    initial = packets([(1, [(0, 1, rng.uniform(-2, 2))])])

    def truth(run):
        fields = expansion(states, initial, run.x1.values, run.snapshot.values[1:], 24)
        return [initial(run.x1.values), *fields]

    return Trial(
        late_snapshots(rng, (-4, -2)) | {"initial": initial, "potential": potential}, truth
    )


def by_differences(potential, initial, is_round, run, steps=1500):
    """Extrapolated from two spacings, each with its own step. `potential` takes the grid."""
    x, times, fields = run.x1.values, run.snapshot.values, []
    for spacing, count in ((1 / 32, steps), (1 / 64, 2 * steps)):
        grid = Differences(16, spacing, 8, is_round)
        found = grid.frames(potential(grid), times, run.t_max / count, initial)
        fields.append(np.array([grid.at(u, x) for u in found]))
    return (4 * fields[1] - fields[0]) / 3


def moving_edges(rng):
    """A guide that swings aside and changes its width, with a field that is not its mode."""
    depth, swing, rate, narrowing = rng.uniform([2, 0.3, 1, -0.5], [8, 1.2, 3, 0.5])
    initial, options = (
        packets([(1, [(0, 1.2, rng.uniform(-1, 1))])]),
        late_snapshots(rng, (-3.3, -1.7)),
    )

    def ends(t):
        half = 1 - narrowing * t / options["t_max"]
        return swing * np.sin(rate * t) - half, swing * np.sin(rate * t) + half

    def guide(x, t):
        return -depth * ((ends(t)[0] < x) & (x < ends(t)[1]))

    def on_grid(grid):
        return lambda t: -depth * covered(grid.x, grid.spacing, [ends(t)])

    truth = partial(by_differences, on_grid, initial, False)
    return Trial(options | {"initial": initial, "potential": guide}, truth)


def round_gratings(rng):
    """The depth of a fibre's core swings, on the fibre's radius."""
    depth, share, rate = rng.uniform([2, 0.1, 3], [8, 0.6, 20])
    options = late_snapshots(rng, (-3.3, -1.7)) | {"domain": (0, 6), "geometry": "cylindrical"}

    def initial(r):
        return np.exp(-(r**2) / 1.5)

    def core(r, t):
        return -depth * (1 + share * np.sin(rate * t)) * (r < 1)

    truth = partial(by_differences, lambda grid: partial(core, grid.x), initial, True)
    return Trial(options | {"initial": initial, "potential": core}, truth)


def lasers(rng):
    """A pulse of two cycles shakes a packet in a well with a Coulomb tail."""
    charge, strength, rate = rng.uniform([1, 0.3, 1.5], [4, 2, 4])
    t_max, initial = 4 * np.pi / rate, packets([(1, [(0, 1.6, rng.uniform(-0.5, 0.5))])])

    def force(t):
        return strength * np.sin(rate * t) * np.sin(np.pi * t / t_max) ** 2

    def well(x):
        return -charge / np.sqrt(x**2 + 2)

    def truth(run):
        box = LargeBox([140], [1024])
        return box.truth(run, initial, lambda x, t: well(x) - force(t) * x, 0.01, moves=True)

    options = settings(rng, box(rng, 1), t_max, (-6.5, -2)) | {"outside": "continue"}
    return Trial(options | {"initial": initial, "potential": well, "force": force}, truth)


KINDS = (
    *(long_times, slow_and_fast, near_an_edge, hills, shallow_wells, round_wells, shaken),
    *(lattices, thin_barriers, sharp_edges, kinks_and_switches, nonlinear),
    *(wedges, discs, top_hats, starts_on_layers, moving_edges, round_gratings, lasers),
)


def random_problem(seed):
    return KINDS[seed % len(KINDS)](np.random.default_rng(seed))
