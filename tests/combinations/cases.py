"""Seeded problems whose features are drawn independently, so that they meet in every way.

A case is in the solver's own units. Its formulas have X, Y and T for the coordinates and the time,
and are valid both for the package and for Python.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

FEATURES = {
    "dimensions": {1: 19, 2: 1},
    "shape": {"wells": 2, "barriers": 2, "twin wells": 1},
    "steps": {"smooth": 3, "sharp": 2},
    "loss": {"none": 6, "in the box": 2, "with gain": 1, "outside too": 1},
    "singularity": {"none": 8, "Coulomb": 1, "centrifugal": 1},
    "outside": {"equal": 3, "unequal": 2, "going on": 1},
    "drive": {"none": 6, "smooth": 1, "switched": 1},
    "edges": {"open": 5, "wall,open": 2, "wall": 1, "periodic": 1},
    "form": {"formula": 3, "traced function": 1, "opaque function": 1, "array": 1},
    "units": {"none": 2, "atomic": 1, "particle": 1, "beam": 1},
    "force": {"none": 8, "constant": 1, "pulse": 1},
    "nonlinearity": {"none": 5, "cubic": 1},
    "question": {
        **{"bound states": 4, "nearest modes": 4, "field": 1, "field of a mode": 1},
        **{"energies": 1, "wavenumbers": 1, "observables": 1, "overlaps": 1},
    },
}
"""Each feature's values, with their weights."""
TERMS = {
    "mass": {"constant": 5, "varying": 1},
    "geometry": {"cartesian": 10, "cylindrical": 1, "spherical": 1},
    "beyond": {"as it comes": 10, "continued": 1, "with a Coulomb tail": 1},
    "closed ends": {"wall": 2, "neumann": 1},
}
"""Further features. A case without them has the first value of each."""
PLAIN = {name: next(iter(values)) for name, values in TERMS.items()}
FEATURES |= TERMS
MODE_QUESTIONS = "bound states", "nearest modes"
ONLY_FOR_RUNS = "drive", "nonlinearity"
LONG_SWEEP = range(2000)
GRID = 1 / 8
"""Ends and jumps lie at its multiples, so that all statements of a case share their samples."""
NAMES = {name: getattr(np, name) for name in ("exp", "sin", "cos", "tanh", "sqrt", "where", "inf")}


@cache
def compiled(formula):
    return compile(formula, "<case>", "eval")


def evaluated(formula, **variables):
    return eval(compiled(formula), {**NAMES, "i": 1j, **variables})


@dataclass(frozen=True)
class Case:
    features: dict
    domain: list
    edges: list
    static: str
    """V without its drive and its hard wall."""
    drive: str
    jumps: list
    """Along x1."""
    wall: float | None
    """Where V is singular. If that is not the box's end, V is inf below it."""
    pole: tuple
    """a and b, where V tends to a/r² + b/r at the distance r from that wall."""
    switch: float
    force: str
    nonlinearity: float
    packet: str
    carrier: float
    t_max: float
    near: complex
    count: int
    tolerance: float
    mass: str
    momentum: int
    """The angular one, in a round geometry. Its axis is the lower end of the box."""

    @property
    def power(self):
        return [*TERMS["geometry"]].index(self.features["geometry"])

    def widening(self, x):
        """The volume for each unit of length, over 2π or 4π."""
        return (x - self.domain[0][0]) ** self.power

    @property
    def question(self):
        return self.features["question"]

    @property
    def finds_modes(self):
        return self.question in MODE_QUESTIONS

    @property
    def has_inner_wall(self):
        return self.wall is not None and self.wall > self.domain[0][0]

    @property
    def is_sampled(self):
        """Whether V is given as an array, which one that changes in time cannot be."""
        return self.features["form"] == "array" and self.drive == "0"

    def impulse(self, t):
        """∫ f dt."""
        nodes, weights = np.polynomial.legendre.leggauss(24)
        return t / 2 * np.sum(weights * evaluated(self.force, T=t * (1 + nodes) / 2))


def drawn_features(seed, **fixed):
    """Those that a search for modes has no argument for are then set to "none"."""
    rng, features = np.random.default_rng([seed, 0]), {}
    for name, weights in FEATURES.items():
        shares = np.array([*weights.values()]) / sum(weights.values())
        features[name] = [*weights][rng.choice(len(weights), p=shares)]
    if (features := features | fixed)["question"] in MODE_QUESTIONS:
        features |= dict.fromkeys(ONLY_FOR_RUNS, "none")
        features["force"] = features["force"].replace("pulse", "constant")
    return features


class Draw:
    """The parts of one case's potential."""

    def __init__(self, seed, features):
        self.rng, self.jumps = np.random.default_rng([seed, 1]), []
        self.is_sharp, self.is_plane = features["steps"] == "sharp", features["dimensions"] == 2

    def number(self, low, high):
        return round(float(self.rng.uniform(low, high)), 3)

    def signed(self, low, high):
        return self.number(low, high) * int(self.rng.choice([-1, 1]))

    def place(self, low, high):
        return GRID * round(self.rng.uniform(low, high) / GRID)

    def bump(self, centre, half):
        if not self.is_sharp:
            return f"exp(-((X - {centre})/{half})**2{' - Y**2' * self.is_plane})"
        self.jumps += [centre - half, centre + half]
        return f"(abs(X - {centre}) < {half})" + "*(abs(Y) < 1)" * self.is_plane

    def any_bump(self):
        return self.bump(self.place(-1.5, 1.5), self.place(0.4, 0.8))

    def step(self):
        centre = self.place(-1, 1)
        self.jumps += [centre] * self.is_sharp
        return f"(X > {centre})" if self.is_sharp else f"(1 + tanh(3*(X - {centre})))/2"

    def shape(self, kind):
        if kind == "wells":
            return (
                f"-{self.number(3, 20)}*{self.any_bump()} + {self.signed(0, 8)}*{self.any_bump()}"
            )
        centre, half = self.place(1.2, 2.2), self.place(0.3, 0.6)
        heights = [self.number(5, 40) for _ in range(2)]
        if kind == "twin wells":
            heights = [-self.number(5, 60)] * 2
        sides = zip(heights, (-centre, centre), strict=True)
        return " + ".join(f"{height}*{self.bump(place, half)}" for height, place in sides)

    def loss(self, kind):
        strength = round(10 ** self.number(-4, 0.7), 6)
        if kind == "with gain":
            return f"{min(strength, 1)}*i*(1.0*{self.any_bump()} - {self.any_bump()})"
        shape = self.step() if kind == "outside too" else self.any_bump()
        return "0" if kind == "none" else f"-{strength}*i*{shape}"

    def outside(self, kind, end):
        if kind != "going on":
            return "0" if kind == "equal" else f"{self.signed(0.5, 6)}*{self.step()}"
        strength = round(self.signed(1, 3) * 10 ** self.number(-5, 0.5), 8)
        if self.rng.random() < 0.5:
            return f"{strength}*exp(-(X/4)**2)"
        return f"{strength}*{self.bump(end + self.place(1.5, 2.5), GRID * 2)}"


def tolerance_exponents(features):
    """Those at which a solve takes about a second. A run converges slowly if V is not smooth."""
    is_plane = features["dimensions"] == 2
    if features["question"] in MODE_QUESTIONS:
        return (-3, -1.5) if is_plane else (-9, -3)
    is_smooth = (features["steps"], features["singularity"]) == ("smooth", "none")
    is_smooth &= (features["edges"], features["outside"]) != ("periodic", "unequal")
    if is_smooth and features["drive"] != "switched":
        return (-3, -1.5) if is_plane else (-6, -2)
    is_static = {features[name] for name in (*ONLY_FOR_RUNS, "force")} == {"none"}
    is_static &= features["mass"] == "constant"
    return (-3, -1.7) if is_static and features["edges"] == "open" and not is_plane else (-1.7, -1)


def drawn_case(seed, **fixed):
    features = drawn_features(seed, **fixed)
    draw, finds_modes = Draw(seed, features), features["question"] in MODE_QUESTIONS
    least = 6.5 if not finds_modes else 3 if draw.is_sharp else 5
    low, high = -draw.place(least, least + 1), draw.place(least, least + 1)
    ends = features["edges"].split(",")
    is_round = features["geometry"] != "cartesian"
    if is_round and ends[0] != "periodic":
        ends, low = ["wall", ends[-1]], -2.0 if finds_modes else low
    closed = {"wall": features["closed ends"]}
    first = (
        ends[0] if is_round or features["singularity"] != "none" else closed.get(ends[0], ends[0])
    )
    last = closed.get(ends[-1], ends[-1])
    edges = [(first, last), *[(last, last)] * draw.is_plane]
    terms = [draw.shape(features["shape"]), draw.loss(features["loss"])]
    terms.append(draw.outside(features["outside"], high))
    wall, pole = None, (0, 0)
    if features["singularity"] != "none":
        wall, pole = low + (ends[0] != "wall") * GRID, (0, draw.signed(1, 6))
        if features["singularity"] == "centrifugal":
            pole = float(draw.rng.choice([0.75, 2, 6])), pole[1]
        r = f"(X - {wall})"
        terms.append(f"({f'{pole[0]}/{r}**2 + ' * bool(pole[0])}{pole[1]}/{r})*exp(-{r}**2)")
    t_max, strength = draw.number(0.4, 1), draw.signed(1, 6)
    switch = t_max * 3 / 10
    courses = {"smooth": f"sin({draw.number(2, 9)}*T)", "switched": f"(T > {switch})"}
    course, hill = courses.get(features["drive"]), f"exp(-(X - {draw.number(-2, 2)})**2)"
    forces = {"none": "0", "constant": f"{draw.signed(0.3, 2)}"}
    forces["pulse"] = f"{draw.signed(1, 4)}*sin({draw.number(3, 8)}*T)"
    packet = f"exp(-((X - {draw.number(-2, 2)})/{draw.number(0.7, 1)})**2)"
    near = complex(draw.number(-6, 16), -draw.number(0, 3) * (draw.rng.random() < 0.3))
    nonlinearity = draw.signed(1, 4) * (features["nonlinearity"] == "cubic")
    carrier, count = draw.number(-3, 3), int(draw.rng.integers(1, 4))
    tolerance, mass = 10 ** draw.number(*tolerance_exponents(features)), "1"
    if features["mass"] == "varying":
        mass = f"{draw.number(0.5, 1.5)}*(1 + {draw.number(-0.7, 2)}*{draw.any_bump()})"
    if features["beyond"] == "with a Coulomb tail":
        terms.insert(0, f"{draw.signed(0.5, 4)}/sqrt(X**2{' + Y**2' * draw.is_plane} + 2)")
    return Case(
        features,
        [(low, high), *[(-5.0, 4.5)] * draw.is_plane],
        edges,
        " + ".join(term for term in terms if term != "0"),
        f"{strength}*{hill}*{course}" if course else "0",
        sorted(set(draw.jumps)),
        wall,
        pole,
        switch,
        forces[features["force"]],
        nonlinearity,
        packet + "*exp(-Y**2)" * draw.is_plane,
        carrier,
        t_max,
        near,
        count,
        tolerance,
        mass,
        int(draw.rng.integers(3)) * is_round,
    )
