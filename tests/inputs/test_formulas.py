import numpy as np
import pytest
from scipy import special

from schrodinger_tbc import InputError, open_run, solve
from schrodinger_tbc.inputs.formulas import Formula, constant
from schrodinger_tbc.inputs.grammar import FUNCTIONS, substituted
from tests.support import field

X1, X2 = np.linspace(-2, 2, 6), np.linspace(-1.3, 1.7, 5)
NAMES = {"x1": X1[:, None], "x": X1[:, None], "x2": X2, "y": X2, "t": 0.7, "pi": np.pi}
UNARY = {"sin": np.sin, "cos": np.cos, "tanh": np.tanh, "abs": abs, "atan": np.arctan}
BINARY = {"+": (1, np.add), "-": (1, np.subtract), "*": (2, np.multiply)}


def value(text):
    return Formula(text, "potential", ((-2, 2), (-1.3, 1.7)))(X1, X2, t=0.7)


def random_formula(rng, depth):
    """Its text with no needless brackets, how tightly that binds, and its value by NumPy."""

    def operand(binding):
        text, own, result = random_formula(rng, depth - 1)
        return text if own >= binding else f"({text})", result

    kind = rng.integers(2, 9) if depth else rng.integers(2)
    if kind == 0:
        return (name := rng.choice(list(NAMES))), 9, NAMES[name]
    if kind == 1:
        return (text := rng.choice(["2", ".5", "1.", "3e-1", "007", "1.5E+0"])), 9, float(text)
    if kind == 2:
        name, (text, a) = rng.choice(list(UNARY)), operand(0)
        return f"{name}({text})", 9, UNARY[name](a)
    if kind == 3:
        text, a = operand(3)
        return f"-{text}", 3, -a
    if kind == 4:
        text, a = operand(5)
        return f"{text}{rng.choice(['^', '**', ' ^ '])}2", 4, a**2
    if kind == 5:
        (p, a), (q, b), (r, c), (s, d) = (operand(1) for _ in range(4))
        truth = ((a < b) & (b >= c)) | ~np.greater(c, d)
        return f"where({p} < {q} >= {r} or not {r} > {s}, {p}, {s})", 9, np.where(truth, a, d)
    if kind == 6:
        (p, a), (q, b) = operand(2), operand(5)
        return f"{p}/(1 + {q}^2)", 2, a / (1 + b**2)
    sign = rng.choice(list(BINARY))
    binding, operation = BINARY[sign]
    (p, a), (q, b) = operand(binding), operand(binding + 1)
    return f"{p} {sign} {q}", binding, operation(a, b)


def test_random_formulas_agree_with_numpy():
    for seed in range(300):
        text, _, expected = random_formula(np.random.default_rng(seed), 3)
        np.testing.assert_allclose(value(text), expected + np.zeros((6, 5)), 1e-12, 1e-12, text)


def test_mangled_text_gives_finite_values_or_an_input_error():
    pieces = [*"()+-*/^,.<>=!'\"[]_\\;:\n\0 éi9", "**", "1e999", "lambda", "__import__", *FUNCTIONS]
    outcomes = set()
    for seed in range(2000):
        rng = np.random.default_rng(seed)
        text = random_formula(rng, 2)[0]
        for place in rng.integers(0, len(text) + 1, rng.integers(1, 3)):
            text = text[:place] + rng.choice(pieces) + text[place + rng.integers(3) :]
        try:
            outcomes.add(bool(np.isfinite(value(text)).all()))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("argument", ["0.5", "1.5", "x + 0.3*i", "x > 0"])
def test_every_function_takes_or_refuses_any_number(name, argument):
    try:
        assert value(f"{name}({', '.join([argument] * FUNCTIONS[name])})").shape == (6, 5)
    except InputError as error:
        assert "real numbers" in str(error) or "the formula is" in str(error)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1*4", 2),
        ("2^3*4", 32),
        ("2^3/4", 2),
        ("8/2/2", 2),
        ("(1 < 2) + (1 < 3) - -(2 < 3)", 3),
        ("1 < 3 < 2", 0),
        ("real(exp(i*pi)) + imag(2j + 1i)", 2),
        ("2\u00a0×\u202f3 − 1", 5),
        ("where(1 > 0, 3, log(-1))", 3),
        ("sech(1000) + erf(0.3) + besselj(0, 2)", special.erf(0.3) + special.j0(2)),
        ("+".join(["1"] * 1500), 1500),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_formula_means_what_a_reader_expects(text, expected):
    assert constant(text) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("exp(-x1^2) * hieght", r"character 14: unknown name 'hieght'.*\n.*\n {17}\^"),
        ("sinn(x)", "Did you mean 'sin'"),
        ("x3", "unknown name 'x3'"),
        ("2x", r"character 2: expected an operator such as \*"),
        ("exp(x", r"character 6: .*'\)'"),
        ("where(x, 1)", r"where\(a, b, c\)"),
        ("", "expected a number"),
        ("9^9^9^9", "the formula is inf"),
        ("sqrt(x) > 1", r"the formula is nan at \(-2, -1.3\)"),
        ("i*x < 1", "needs real numbers"),
        ("(" * 500 + "1" + ")" * 500, "nest 100 deep"),
        ("-" * 500 + "1", "nest 100 deep"),
        ("1+" * 3000 + "1", "4000 characters"),
        ("__import__('os').getcwd()", "unknown name"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_pointed_at(text, message):
    with pytest.raises(InputError, match=message):
        value(text)


def test_parameters_take_their_places_whole():
    assert constant(substituted("k^2 + kk*1e1 - e1", {"k": -3, "kk": 1e-30, "e1": 2})) == 7


def test_formulas_and_functions_give_the_same_run(tbc):
    options = {"dimensions": 1, "t_max": 1, "tolerance": 1e-7, "samples": 50}
    same = solve(
        initial=lambda x: np.exp(-(x**2) + 2j * x),
        potential=lambda x, t: -np.exp(-(x**2)) * np.cos(3 * t),
        **options,
    )
    command = "solve --dimensions 1 --t-max 1 --tolerance 1e-7 --samples 50 --output run.nc"
    formulas = "--initial", "exp(-x^2 + 2*i*x)", "--potential", "-exp(-x1**2)*cos(3*t)"
    assert tbc(command, *formulas) == (0, "")
    run = open_run("run.nc")
    np.testing.assert_allclose(field(run), field(same), atol=1e-9)
    assert run.attrs["potential"] == formulas[-1]
    assert "unknown name 't'" in tbc(command, "--initial", "exp(-t)")[1]
    assert "No such file" in tbc(command, "--initial", "x.NPY")[1]


def test_the_name_of_an_existing_file_is_no_formula(tbc):
    with open("x", "wb") as file:  # noqa: PTH123
        np.save(file, np.exp(-(np.linspace(-10, 10, 200) ** 2)))
    assert solve(dimensions=1, initial="x", t_max=0.1).initial_digest


@pytest.mark.parametrize(
    ("pasted", "plain"),
    [("x²/2", "x^2/2"), ("−2·π×x⁻¹", "-2*pi*x^(-1)"), ("(x + 1)²³ ÷ 𝑥", "(x + 1)^23/x")],
)
def test_a_pasted_formula_is_read_as_meant(pasted, plain):
    x, domain = np.array([0.5, 2.0]), ((0.0, 3.0),)
    values = [Formula(text, "potential", domain)(x) for text in (pasted, plain)]
    np.testing.assert_array_equal(*values)


def test_names_that_look_alike_are_one():
    assert substituted("\u00b5² + \u03bc*x", {"\u00b5": -2}) == "(-2)^(2) + (-2)*x"
