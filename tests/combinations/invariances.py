"""Pairs of problems that must agree: by a change of gauge, of geometry, or by a mirror.

Each draws its other features as any case does.
"""

import re
from dataclasses import replace

import numpy as np

from tests.combinations.cases import TERMS, drawn_case, drawn_features, evaluated
from tests.combinations.checks import (
    Verdict,
    attempted,
    compare_modes,
    compare_runs,
    excuses,
    is_trusted,
    verdict_on,
)
from tests.combinations.scattering import (
    onsagers_relation,
    optical_theorem,
    reciprocity,
    scattering_on_a_line,
)
from tests.combinations.statements import Statement, inner_grid
from tests.combinations.tables import a_table_against_its_formula

STATIC = {"drive": "none", "nonlinearity": "none", "geometry": "cartesian"}


def judged(first, second, compare):
    results, verdict = [attempted(first), attempted(second)], Verdict()
    if refusals := [each for each in results if isinstance(each, str)]:
        return Verdict(refusal=refusals[0])
    verdict.warnings = excuses(results[0])
    if all(map(is_trusted, results)):
        compare(verdict, *results)
    return verdict


def particle_units(seed):
    return drawn_features(seed)["units"].replace("beam", "particle")


def change_of_gauge(seed):
    """A + ∇χ has the same eigenvalues as A, and its fields are e^{iχ} times as large."""
    question = ("bound states", "nearest modes", "field")[seed % 3]
    fixed = {"dimensions": 2, "singularity": "none", "form": "formula", "force": "none"}
    case = drawn_case(seed, **STATIC, **fixed, question=question, units=particle_units(seed))
    field, size, rate = np.random.default_rng([seed, 3]).uniform([-3, 0.3, 0.5], [3, 1, 1]).round(2)
    spot = "exp(-X**2 - Y**2)"
    own = f"-{field}*Y*{spot}", f"{field}*X*{spot}"
    phase, slopes = f"{size}*sin({rate}*X + Y/2)", (size * rate, size / 2)
    other = [f"{a} + {s}*cos({rate}*X + Y/2)" for a, s in zip(own, slopes, strict=True)]
    if "periodic" in case.edges[0]:  # Then χ has to be periodic too.
        phase = f"{size}*{spot}"
        other = [f"{a} - 2*{x}*{phase}" for a, x in zip(own, "XY", strict=True)]
    first = replace(Statement.of(case), vector_potential=own)
    turned = replace(case, packet=f"{case.packet}*exp(i*{phase})")
    x, y = np.ix_(*inner_grid(case))
    back = np.exp(-1j * evaluated(phase, X=x, Y=y))

    def compare(verdict, one, two):
        if case.finds_modes:
            two.values["fields"] *= back
            return compare_modes(verdict, "changed by the gauge", one, two, False)
        field = two.values["field"] * back
        two.values["field"] = field * np.exp(
            1j * np.angle(np.vdot(field[0], one.values["field"][0]))
        )
        return compare_runs(verdict, "changed by the gauge", one, two, False)

    return judged(first, replace(first, case=turned, vector_potential=tuple(other)), compare)


def restated(case, place, **changes):
    """With X replaced by a formula in V, the mass and the packet."""
    texts = {name: getattr(case, name) for name in ("static", "drive", "mass", "packet")}
    return replace(
        case, **{name: re.sub(r"\bX\b", place, x) for name, x in texts.items()}, **changes
    )


def among(verdict, kind, part, whole):
    """Each eigenvalue of a part is one of the whole's, as far as those go."""
    others, errors = whole.values["eigenvalues"], whole.errors["eigenvalues"]
    for index, energy in enumerate(part.values["eigenvalues"]):
        if not index or energy.real < others.real.max(initial=-np.inf):
            allowed = part.errors["eigenvalues"][index] + errors + 2 * part.tolerance[index]
            verdict.require((abs(others - energy) <= allowed).any(), kind, f"{energy} for {others}")


def half_against_whole(seed):
    """A problem with a slope of zero at one end is the even half of it and its mirror image."""
    question, ends = (
        ("bound states", "field")[seed % 2],
        {"edges": "wall,open", "closed ends": "neumann"},
    )
    fixed = {"dimensions": 1, "singularity": "none", "force": "none", "geometry": "cartesian"}
    case = drawn_case(seed, **ends, **fixed, form="formula", question=question)
    low, high = -1.0, case.domain[0][1]
    half = replace(case, domain=[(low, high)], carrier=0.0)
    half = replace(half, packet=f"{case.packet} + {re.sub('X', f'({2 * low} - X)', case.packet)}")
    half = replace(half, packet=f"({half.packet})")
    box = {"domain": [(2 * low - high, high)], "edges": [("open", "open")], "count": 2 * case.count}
    whole = restated(half, f"({low} + abs(X - {low}))", **box)

    def compare(verdict, one, two):
        if case.finds_modes:
            return among(verdict, "changed by the mirror", one, two)
        field = two.values["field"][:, -one.values["field"].shape[1] :]
        field = field * np.linalg.norm(one.values["field"][0]) / np.linalg.norm(field[0])
        two.values.update(field=field, outflow=two.values["outflow"] * [[0], [2]])
        return compare_runs(verdict, "changed by the mirror", one, two, False)

    return judged(Statement.of(half), Statement.of(whole), compare)


def round_against_cartesian(seed):
    """The states of a cylinder, whatever their angular momentum, are among those of the plane."""
    fixed = {"dimensions": 1, "singularity": "none", "force": "none", "form": "formula"}
    fixed |= {"edges": "open", "steps": "smooth", "shape": "wells", "geometry": "cylindrical"}
    case = drawn_case(seed, **fixed, question="bound states")
    (low, high), tolerance = case.domain[0], max(case.tolerance, 1e-3)
    # This makes V smooth on the axis.
    case = restated(case, f"({low} + sqrt((X - {low})**2 + 1))", tolerance=tolerance, count=1)
    features = case.features | {"geometry": "cartesian", "dimensions": 2}
    box = {"domain": [(low - high, high - low)] * 2, "edges": [("open", "open")] * 2}
    count = 1 + 2 * case.momentum
    plane = restated(
        case, f"({low} + sqrt(X**2 + Y**2))", **box, features=features, momentum=0, count=count
    )

    def compare(verdict, one, two):
        if len(one.values["eigenvalues"]) and (
            not case.momentum
            or one.values["eigenvalues"][0].real < two.values["eigenvalues"].real.max() + 1e-2
        ):
            among(verdict, "changed by the geometry", one, two)

    return judged(Statement.of(case), Statement.of(plane), compare)


def static_with_a_term(seed):
    """Few cases of the long sweep have a further term and nothing that is refused beside it."""
    return with_a_term(seed, drive="none", nonlinearity="none")


def driven_with_a_term(seed):
    """The same with a drive, a pulse or a nonlinearity."""
    changes = [
        {"drive": "smooth"},
        {"drive": "switched"},
        {"nonlinearity": "cubic"},
        {"force": "pulse"},
    ]
    question = ("field", "field of a mode", "observables", "overlaps", "energies")[seed // 7 % 5]
    return with_a_term(seed, question=question, **changes[seed // 6 % len(changes)])


def with_a_term(seed, **fixed):
    values = [(name, value) for name, values in TERMS.items() for value in [*values][1:]]
    name, value = values[seed % len(values)]
    fixed |= {"units": particle_units(seed), name: value}
    fixed |= {"force": "none"} if name == "geometry" else {}
    fixed |= {"form": "formula"} if name == "beyond" else {}
    return verdict_on(seed, **fixed | {"edges": ("open", "wall,open", "wall")[seed % 5 // 2]})


FURTHER = {
    static_with_a_term: 300,
    driven_with_a_term: 200,
    half_against_whole: 100,
    change_of_gauge: 60,
    round_against_cartesian: 60,
    scattering_on_a_line: 200,
    reciprocity: 60,
    onsagers_relation: 60,
    optical_theorem: 40,
    a_table_against_its_formula: 400,
}
"""The problems of each kind in the long sweep."""
