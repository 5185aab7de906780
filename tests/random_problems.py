"""Seeded random problems with independent solutions, on which the error estimate is judged."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tests.oracles import LargeBox, axes_of, closed_form, expansion, packets, reflectionless_well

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


KINDS = long_times, slow_and_fast, near_an_edge, hills, shallow_wells, round_wells, shaken


def random_problem(seed):
    return KINDS[seed % len(KINDS)](np.random.default_rng(seed))
