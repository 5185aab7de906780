"""Outflow spectra and far fields, against closed forms and a very large box."""

import numpy as np
import pytest
from scipy import fft, integrate

from schrodinger_tbc import AccuracyWarning, InputError, solve
from schrodinger_tbc.methods.adaptive import planning
from schrodinger_tbc.methods.propagators.additive.propagator import Additive
from schrodinger_tbc.methods.propagators.krylov import Krylov
from schrodinger_tbc.methods.propagators.splitting import Splitting
from tests.oracles import LargeBox, gaussian, gaussian_transform, packets, rectangular_barrier

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")


def incoming(k, width, carrier):
    """The density in E = k² of a Gaussian packet with the norm 1."""
    return width / (2 * np.pi) ** 0.5 * np.exp(-((k - carrier) ** 2) * width**2 / 2) / (2 * k)


def fourier(run):
    return run.fourier_real.values + 1j * run.fourier_imag.values


def relative_gap(found, right):
    return np.linalg.norm(found - right) / np.linalg.norm(right)


@pytest.fixture
def only(monkeypatch):
    return lambda kind: kind and monkeypatch.setattr(planning, "PROPAGATORS", [kind])


ECKART = {"dimensions": 1, "domain": (-38, 12), "initial": "exp(-(x + 20)^2/16 + 3*i*x)"}
ECKART |= {"potential": "9*sech(x)^2", "energies": np.linspace(4, 16, 300)}


@pytest.mark.parametrize("kind", [None, Krylov])
def test_eckarts_barrier(only, kind):
    only(kind)
    run = solve(**ECKART, t_max=36, tolerance=1e-7)
    k = run.E.values**0.5
    through = 1 / (1 + np.cosh(np.pi * 8.75**0.5) ** 2 / np.sinh(np.pi * k) ** 2)
    right = np.array([1 - through, through]) * incoming(k, 4, 3)
    assert abs(run.outflow_spectrum - right).max() < 1e-7 * right.max()


def test_a_flux_that_has_not_died_away_earns_a_warning():
    with pytest.warns(AccuracyWarning, match="flux through x1- has not died away"):
        solve(**ECKART, t_max=12)


def test_a_step_and_the_area_of_its_spectrum():
    energies = {"first": 1, "last": 80, "count": 2000}
    run = solve(
        dimensions=1,
        domain=(-26, 4),
        initial="exp(-(x + 13)^2/9 + 6*i*x)",
        potential="5*(x > 0)",
        t_max=12,
        energies=energies,
    )
    k, q = run.E.values**0.5, (run.E.values - 5).clip(min=0) ** 0.5
    through = 4 * k * q / (k + q) ** 2
    right = np.array([1 - through, through]) * incoming(k, 3, 6)
    assert abs(run.outflow_spectrum - right).max() < 1e-6 * right.max()
    assert run.outflow_spectrum.integrate("E").values == pytest.approx(run.outflow[:, -1], abs=2e-6)


def test_energies_keep_the_order_in_which_they_are_given():
    potential, _, amplitude = rectangular_barrier(12, 0.4)
    options = {"dimensions": 1, "domain": (-30, 3), "initial": "exp(-(x + 15)^2/9 + 4*i*x)"}
    run = solve(**options, potential=potential, t_max=30, energies=[20, 9, 16, 9, 1e4])
    k = np.array([20, 9, 16, 9, 1e4]) ** 0.5
    right = abs(amplitude(k[:4])) ** 2 * incoming(k[:4], 3, 4)
    assert run.outflow_spectrum[1].values == pytest.approx([*right, 0], abs=1e-7)


def test_a_waveguides_channels():
    """Each transverse mode has its own threshold, and meets the barrier with what is left."""
    run = solve(
        initial="exp(-(x + 15)^2/9 + 5*i*x)*(sin(y) + 2*sin(3*y))",
        potential="20*(abs(x) < 0.4)",
        domain=[(-30, 3), (0, np.pi)],
        edges=["open", "wall"],
        t_max=14,
        energies=np.linspace(10, 60, 200),
    )
    amplitude, right = rectangular_barrier(20, 0.4)[2], 0
    for threshold, share in [(1, 0.2), (9, 0.8)]:
        k = (run.E.values - threshold) ** 0.5
        right += share * abs(amplitude(k)) ** 2 * incoming(k, 3, 5)
    assert abs(run.outflow_spectrum.sel(side="x1+") - right).max() < 1e-6 * right.max()
    assert not run.outflow_spectrum[2:].any()


@pytest.mark.parametrize("dimensions", [1, 2, 3])
@pytest.mark.parametrize("level", [0, 3 - 0.2j])
def test_the_far_field_of_a_packet_that_is_halfway_out(dimensions, level):
    shapes = [(1, 1.5, 3), (-0.5, 1.2, -1), (0, 1.4, 0.5)][:dimensions]
    ks = [np.linspace(-7, 9, 40), np.linspace(-8, 6, 31), np.linspace(-6, 6, 20)][:dimensions]
    run = solve(
        dimensions=dimensions,
        domain=(-8, 8),
        initial=packets([(2, shapes)]),
        potential=str(level).strip("()") if level else None,
        t_max=1.2,
        wavenumbers=ks,
    )
    right = 2 * np.exp(-1.2j * level)
    for k, shape in zip(np.ix_(*ks), shapes, strict=True):
        right = right * gaussian_transform(k, 1.2, *shape)
    assert 0.2 < run.outflow[:, -1].sum() < 0.7
    assert run.fourier_real.dims == ("k1", "k2", "k3")[:dimensions]
    assert relative_gap(fourier(run), right) < 1e-6


@pytest.mark.parametrize("drive", [0, 2])
def test_a_faint_fast_packet_is_not_taken_for_a_slow_one(drive):
    def initial(x):
        return gaussian(x, 0, 0, 1, 1) + 1e-3 * gaussian(x, 0, 0, 2, 30)

    def potential(x, t):
        return drive * np.exp(-(x**2)) * np.sin(t)

    k, box = np.linspace(-5, 35, 200), LargeBox([96], [3072])
    options = {"dimensions": 1, "t_max": 1, "tolerance": 1e-5, "wavenumbers": k}
    run = solve(**options, initial=initial, potential=potential if drive else None)
    (u,) = box.evolve(initial, potential, [1], 5e-3, moves=True)
    right = np.exp(-1j * np.outer(k, box.axes[0])) @ u / 16 / (2 * np.pi) ** 0.5
    assert relative_gap(fourier(run), right) < 1e-5


def in_a_large_box(box, initial, potential, t_max, step, **options):
    """Every so many of its wavenumbers, with the transform there."""
    (u,) = box.evolve(initial, potential, [t_max], step, **options)
    kept = [np.flatnonzero(abs(k) < 8)[:: len(k) // 128 + 1] for k in box.ks]
    transform = fft.fftn(u)[np.ix_(*kept)]
    ks = [k[indices] for k, indices in zip(box.ks, kept, strict=True)]
    for k, x in zip(np.ix_(*ks), box.axes, strict=True):
        transform = transform * np.exp(-1j * k * x[0]) * (x[1] - x[0]) / (2 * np.pi) ** 0.5
    return ks, transform


@pytest.mark.parametrize("kind", [Splitting, Krylov])
def test_the_far_field_of_a_hill(only, kind):
    def hill(x, y):
        return 6 * np.exp(-(x**2) - (y - 0.3) ** 2)

    only(kind)
    initial = packets([(1, [(-2, 1.3, 2.5), (0, 1.3, 0)])])
    ks, right = in_a_large_box(LargeBox([36, 30], [288, 240]), initial, hill, 1.5, 0.01)
    options = {"domain": (-7, 7), "t_max": 1.5, "tolerance": 1e-5}
    run = solve(initial=initial, potential=hill, **options, wavenumbers=ks)
    assert run.propagator == kind.name
    assert relative_gap(fourier(run), right) < 1e-5


def barrier(x, t):
    return (12 + 6 * np.sin(5 * t)) * np.exp(-(x**2))


@pytest.mark.parametrize("kind", [Splitting, Additive])
def test_the_far_field_of_a_driven_barrier(only, kind):
    only(kind)
    initial = packets([(1, [(-2, 1.5, 3)])])
    ks, right = in_a_large_box(LargeBox([60], [1024]), initial, barrier, 1.2, 0.004, moves=True)
    options = {"dimensions": 1, "domain": (-8, 5), "t_max": 1.2, "tolerance": 1e-4}
    run = solve(initial=initial, potential=barrier, **options, wavenumbers=ks)
    assert run.propagator == kind.name
    assert relative_gap(fourier(run), right) < 1e-4


def test_the_sidebands_of_a_driven_barrier():
    initial = packets([(1, [(-14, 3.5, 5)])])
    (k,), right = in_a_large_box(LargeBox([160], [2048]), initial, barrier, 6, 0.004, moves=True)
    k, right = k[(k > 3) & (k < 7)], right[(k > 3) & (k < 7)]
    options = {"dimensions": 1, "domain": (-30, 6), "t_max": 24, "tolerance": 1e-5}
    run = solve(initial=initial, potential=barrier, **options, energies=k**2)
    density = abs(right) ** 2 / (2 * k) / (3.5 * (np.pi / 2) ** 0.5)
    assert abs(run.outflow_spectrum[1] - density).max() < 2e-5 * density.max()


def test_the_far_field_of_a_slit_includes_the_waves_that_a_filter_would_remove():
    k = np.linspace(0.1, 60, 200)
    options = {"dimensions": 1, "initial": "abs(x) < 1", "t_max": 0.5, "tolerance": 1e-5}
    run = solve(**options, wavenumbers=k)
    assert run.filtered_share > 1e-4
    right = (2 / np.pi) ** 0.5 * np.sin(k) / k * np.exp(-0.5j * k**2)
    assert integrate.trapezoid(abs(fourier(run) - right) ** 2, k) ** 0.5 < 1e-5


def test_one_runs_coordinates_serve_as_anothers_questions():
    options = {"dimensions": 1, "initial": "exp(-x^2 + 9*i*x)", "t_max": 3}
    first = solve(**options, energies=[70, 80], wavenumbers=9)
    assert solve(**options, energies=first.E, wavenumbers=[first.k1]).equals(first)


def test_a_profile_has_a_far_field_and_its_error():
    k = np.linspace(-12, 12, 160)
    run = solve(profile="CG-IIB", speed=4, t_max=2, wavenumbers=k, snapshots=[0], tolerance=1e-5)
    start = (abs(run.u_real[0] + 1j * run.u_imag[0]) ** 2 * run.weight_x1 * run.weight_x2).sum()
    assert (abs(fourier(run)) ** 2).sum() * (k[1] - k[0]) ** 2 == pytest.approx(
        float(start), rel=2e-5
    )
    assert run.max_error < 1e-5


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"wavenumbers": [1], "potential": "x > 3"}, "one constant V outside"),
        ({"wavenumbers": [1], "potential": "sin(t)"}, "one constant V outside"),
        ({"wavenumbers": [1], "potential": "-5*(abs(y - 1) < 1e-4)"}, "one constant V outside"),
        ({"wavenumbers": [1], "edges": ["open", "wall,open"]}, "every side of the box to be open"),
        ({"wavenumbers": [[1], [2], [3]]}, "one for each of the 2 axes"),
        ({"wavenumbers": {"first": 0, "last": 1, "count": 5000}}, "values in all"),
        ({"wavenumbers": [1e12]}, "no grid holds shorter waves"),
        ({"energies": [1], "edges": "wall"}, "nothing leaves a closed box"),
        ({"energies": []}, "at least one"),
        ({"energies": [1, np.nan]}, "must be a number"),
        ({"energies": [1], "method": "TBC-NP-TR"}, "needs the method TBC-NP-EXP"),
    ],
)
def test_what_cannot_be_answered_is_refused(options, reason):
    with pytest.raises(InputError, match=reason):
        solve(initial="exp(-x^2 - y^2)", t_max=1, **options)


def test_a_levelled_tail_earns_a_warning_of_what_it_does_to_the_far_field():
    options = {"dimensions": 1, "initial": "exp(-x^2 + 4*i*x)", "t_max": 3}
    with pytest.warns(AccuracyWarning, match="changes the Fourier transform"):
        solve(**options, potential="-1/sqrt(1 + x^2)", wavenumbers=[4], tolerance=1e-3)
