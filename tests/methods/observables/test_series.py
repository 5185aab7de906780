"""Expectations and overlaps."""

import numpy as np
import pytest
from scipy import special

from schrodinger_tbc import AccuracyWarning, InputError, modes, solve
from schrodinger_tbc.methods.adaptive import planning
from schrodinger_tbc.methods.propagators.additive.propagator import Additive
from schrodinger_tbc.methods.propagators.krylov import Krylov
from schrodinger_tbc.methods.propagators.separable import Separable
from schrodinger_tbc.methods.propagators.splitting import Splitting

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")


def overlap(run, state):
    return (run.overlap_real + 1j * run.overlap_imag).sel(state=state).values


@pytest.mark.parametrize("kind", [Separable, Krylov, Splitting, Additive])
def test_a_coherent_state(monkeypatch, kind):
    """In V = x² it swings as 2 cos 2t. A term that depends on t alone only turns its phase."""
    monkeypatch.setattr(planning, "PROPAGATORS", [kind])
    drive = kind in (Splitting, Additive)
    run = solve(
        dimensions=1,
        initial="3*exp(-(x - 2)^2/2)",
        potential="x^2 + cos(t)" if drive else "x^2",
        t_max=3,
        nt=61,
        observables={"place": "x", "right": "x > 2", "square": lambda x: x**2, "all": 1},
        overlaps={"ground": "mode(0)", "first": lambda x: 1e-200j * x * np.exp(-(x**2) / 2)},
    )
    t = run.time.values
    centre, phase = 2 * np.cos(2 * t), np.exp(-1j * t - 1j * drive * np.sin(t))
    right = [centre / 10, special.erfc(2 - centre) / 2, (centre**2 + 0.5) / 100, 1 + 0 * t]
    assert run.propagator == kind.name
    assert run.observable.values.tolist() == ["place", "right", "square", "all"]
    assert abs(run.expectation / [[10], [1], [100], [1]] - right).max() < 2e-6
    assert abs(overlap(run, "ground") - phase / np.e).max() < 1e-6
    assert abs(overlap(run, "first") + 1j * 2**0.5 * phase * np.exp(-2j * t) / np.e).max() < 1e-6


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_fast_packet_crosses_a_corner(dimensions):
    """Its grid carries only its envelope."""
    run = solve(
        dimensions=dimensions,
        initial="exp(-x^2 - y^2 + 40*i*x)" + "*exp(-z^2)" * (dimensions == 3),
        domain=(-6, 6),
        t_max=0.04,
        nt=9,
        observables={"corner": "x > 1.3 and y > 0.2"},
        overlaps={"start": "exp(-x^2 - y^2 + 40*i*x)" + "*exp(-z^2)" * (dimensions == 3)},
    )
    t = run.time.values
    width, z = np.sqrt((1 + 16 * t**2) / 2), 1 + 2j * t
    right = special.erfc((1.3 - 80 * t) / width) * special.erfc(0.2 / width) / 4
    assert abs(run.expectation[0] - right).max() < 2e-6
    assert abs(overlap(run, "start") - np.exp(-1600j * t / z) / z ** (dimensions / 2)).max() < 1e-6


def test_a_disc_is_met_as_well_as_it_can_be_placed():
    options = {"initial": "exp(-x^2 - y^2)", "domain": (-5, 5), "t_max": 1, "nt": 11}
    options["observables"] = {"core": "x^2 + y^2 < 1"}
    run = solve(**options, tolerance=1e-4)
    right = 1 - np.exp(-2 / (1 + 16 * run.time**2))
    assert abs(run.expectation[0] - right).max() < 2e-4
    with pytest.warns(AccuracyWarning, match="curved edge"):
        run = solve(**options, tolerance=1e-9)
    assert abs(run.expectation[0] - right).max() < 2 * run.error_estimate


def test_a_state_may_be_an_array_a_dataset_or_a_file(tmp_path):
    well = {"potential": "-6*sech(x)^2", "dimensions": 1, "domain": (-20, 20)}
    found, x = modes(**well, count=2, tolerance=1e-10), np.linspace(-20, 20, 801)
    found.to_netcdf(tmp_path / "found.nc")
    states = {"array": np.cosh(x) ** -2, "dataset": found.isel(mode=0)}
    states |= {"file": f"{tmp_path}/found.nc:mode(1)"}
    run = solve(**well, initial="3*mode(0) + 4*mode(1)", t_max=1, overlaps=states, tolerance=1e-5)
    t = run.time.values
    right = [0.6 * np.exp(4j * t), 0.6 * np.exp(4j * t), 0.8 * np.exp(1j * t)]
    assert abs(run.overlap_real + 1j * run.overlap_imag - right).max() < 1e-5


def test_after_a_hard_aperture_the_series_are_over_the_whole_norm():
    options = {"dimensions": 1, "initial": "abs(x) < 1", "t_max": 1, "snapshots": [0.5], "nt": 3}
    with pytest.warns(AccuracyWarning, match="before the first snapshot, `expectation`"):
        run = solve(**options, observables={"all": 1}, overlaps={"bell": "exp(-x^2)"})
    z = 1 + 4j * run.time.values
    right = np.pi**0.5 * special.erf(z**-0.5) / (2 * np.pi) ** 0.25
    assert abs(overlap(run, "bell") - right).max() < 1e-6
    assert abs(run.expectation[0] - run.energy)[1:].max() < 2e-6
    with pytest.warns(AccuracyWarning, match="the overlap with start lacks"):
        solve(**options, overlaps={"start": "abs(x) < 1"}, tolerance=1e-4)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"observables": "x"}, "observables: must give each a name"),
        ({"observables": {"a": "x*t"}}, "observables.a: .*unknown name 't'"),
        ({"observables": {"a": "exp(i*x)"}}, "observables.a: must be real"),
        ({"observables": {"a": "log(x)"}}, "observables.a: the formula is nan"),
        ({"overlaps": {"a": "0*x"}}, "overlaps.a: the state is zero"),
        ({"overlaps": {"a": "mode(0)"}}, "overlaps.a: there is no mode"),
        ({"overlaps": {"a": np.ones((9, 9))}}, "overlaps.a: must be 1D"),
        ({"overlaps": {"": "x"}}, "one line of text"),
        ({"overlaps": {"a": "x"}, "nt": 10**6}, "nt: must be at most 100,000"),
    ],
)
def test_bad_input_names_its_entry(options, reason):
    with pytest.raises(InputError, match=reason):
        solve(dimensions=1, initial="exp(-x^2)", t_max=1, **options)
