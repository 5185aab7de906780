"""Fuzzed formulas, their enclosures, and the detail that those find."""

import random

import numpy as np
import pytest
from scipy import special

from schrodinger_tbc import InputError
from schrodinger_tbc.inputs.enclosures.arithmetic import as_rectangle, enclose
from schrodinger_tbc.inputs.enclosures.intervals import Interval
from schrodinger_tbc.inputs.formulas import Formula
from schrodinger_tbc.inputs.functions import Function
from schrodinger_tbc.inputs.grammar import BINDING, FUNCTIONS

LINE, PLANE = ((-10.0, 10.0),), ((-10.0, 10.0),) * 2
LEAVES = ["x", "x", "y", "t", "i", "pi", "0", "1", "2", "3", "0.5", "1e-3", "40", "(-1)", "(-2)"]


def random_formula(rng, depth):
    if not depth or rng.random() < 0.15:
        return rng.choice(LEAVES)
    if rng.random() < 0.55:
        operator = rng.choice([*BINDING, *"+-*/^" * 2])
        return f"({random_formula(rng, depth - 1)} {operator} {random_formula(rng, depth - 1)})"
    if rng.random() < 0.1:
        return f"({rng.choice(['-', 'not '])}{random_formula(rng, depth - 1)})"
    name = rng.choice(list(FUNCTIONS))
    return f"{name}({', '.join(random_formula(rng, depth - 1) for _ in range(FUNCTIONS[name]))})"


@pytest.mark.parametrize("seed", range(4))
def test_any_text_gives_a_formula_or_an_input_error(seed):
    rng, accepted = random.Random(seed), 0
    for _ in range(150):
        text = list(random_formula(rng, 3))
        for _ in range(rng.randrange(3)):
            text[rng.randrange(len(text))] = rng.choice([*"()²⁻·×−πµ,.e9_ \t\0'\\{=<!é\ud800", ""])
        try:
            formula = Formula("".join(text), "potential", PLANE)
            values = formula(np.array([-1.0, 0.0, 2.0]), np.array([0.5, 3.0]), t=0.3)
        except InputError:
            continue
        accepted += 1
        assert values.shape == (3, 2) and np.isfinite(values).all()
        if accepted % 8 == 0:
            assert formula.analysed_as(PLANE, 1.0) in ("enclosed", "sampled")
    assert 20 < accepted < 140


@pytest.mark.parametrize("seed", range(8))
def test_an_enclosure_holds_every_sample(seed):
    rng, numbers, bounded = random.Random(seed), np.random.default_rng(seed), 0
    for _ in range(250):
        text = random_formula(rng, 3)
        expression, result = Formula(text, "potential", PLANE).expression
        order = expression.needed_for([result])
        lows = numbers.normal(0, 3, (3, 40, 1)).round(numbers.integers(4))
        highs = lows + 10 ** numbers.uniform(-9, 1, lows.shape)
        shares = np.c_["2", np.zeros_like(lows), numbers.random((3, 40, 10)), np.ones_like(lows)]
        points = (lows + shares * (highs - lows)).clip(lows, highs)
        try:
            steps = expression.sample(order, points)
        except InputError:
            continue
        cells = dict(enumerate(map(Interval, lows, highs)))
        enclosure = as_rectangle(enclose(expression, order, cells)[result])
        counts = np.all(np.broadcast_arrays(*map(np.isfinite, steps.values())), axis=0)
        for part, values in zip(enclosure, (steps[result].real, steps[result].imag), strict=True):
            assert (((part.low <= values) & (values <= part.high)) | ~counts).all(), text
        bounded += np.isfinite(enclosure.real.magnitude).mean() > 0.5
    assert bounded > 150


@pytest.mark.parametrize(
    ("text", "places", "times"),
    [
        ("3e5*(abs(x - 0.3) < 5e-9)", [0.3 - 5e-9, 0.3, 0.3 + 5e-9], []),
        ("exp(-x^2)*min(t/0.3, 1)", [], [0.3]),
        ("x + 1e-9*sign(x - 2)*(0.7004 < t < 0.70041)", [2], [0.7004, 0.70041]),
        ("floor(x/6) + mod(t, 0.8)", [-6, 0, 6], [0.8, 1.6]),
        ("sqrt((x - 1)^2)*max(sin(pi*t), 0)", [1], [1]),
    ],
)
def test_every_break_is_found(text, places, times):
    detail = Formula(text, "potential", LINE).detail(LINE, 2.0)
    np.testing.assert_allclose(detail.axes[0].breaks, places, rtol=0, atol=1e-13)
    np.testing.assert_allclose(detail.time.breaks, times, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    "spike",
    [
        "exp(-R/1e-12)",
        "1e-6/(1 + R/1e-12)",
        "(R < 1e-12)",
        "sech(1e6*sqrt(R))",
        "exp(-R/1e-12 + i*x)",
    ],
)
def test_a_spot_is_found_on_a_large_slope(spike):
    text = "100*x*y + " + spike.replace("R", "((x - 1.3)^2 + (y + 4.1)^2)")
    detail = Formula(text, "potential", PLANE).detail(PLANE)
    for partition, centre in zip(detail.axes, (1.3, -4.1), strict=True):
        assert abs(partition.edges - centre).min() < 2e-6
    assert not detail.sheet_width


def test_an_ordinary_formula_has_no_detail():
    text = "9/cosh(x)^2*cos(3*t) + exp(-((x - sin(t))^2 + y^2)/2 + 20*i*x) + x*y"
    detail = Formula(text, "potential", PLANE).detail(PLANE, 2.0)
    assert [partition.edges.size for partition in (*detail.axes, detail.time)] == [0, 0, 0]


def in_place(x):
    v = np.zeros_like(x)
    v += 3.0 * (x > 1)
    v *= 2
    return v


def by_index(x):
    v = np.zeros_like(x)
    v[x > 1] = 3
    return v


@pytest.mark.parametrize(
    ("function", "word"),
    [
        (lambda x: np.where((x > 1) & ~(x > 20), special.erf(x), np.sinc(x)), "traced"),
        (lambda x: np.clip(x, None, 1).real ** 2 + (x > 1).astype(float), "traced"),
        (lambda x: np.heaviside(x - 1, 0.5), "traced"),
        (in_place, "traced"),
        (by_index, "sampled"),
        (lambda x: 3 if x > 1 else 0, "sampled"),
        (lambda x: np.interp(x, [0, 1], [0, 1]), "sampled"),
        (lambda x: x.astype(int), "sampled"),
        (lambda x: (x > 1) + (x > 0), "sampled"),  # NumPy adds truths as `or`.
    ],
)
def test_a_function_is_traced_only_if_the_trace_gives_its_values(function, word):
    given = Function(function, "potential", LINE)
    assert given.analysed_as(LINE, 1.0) == word
    if word == "traced":
        np.testing.assert_allclose(given.detail(LINE).axes[0].breaks, [1])
