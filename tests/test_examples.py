"""Each example meets its tolerance, shows what it says it does, and can be drawn."""

import runpy

import numpy as np
import pytest
from PIL import Image
from scipy import constants

from schrodinger_tbc import open_run
from tests.oracles import LargeBox, layered, misfit, packets, rectangular_barrier
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")

GAAS = constants.hbar**2 / (2 * 0.067 * constants.m_e) / (1e-3 * constants.e) / 1e-18
"""ħ²/2m, in meV nm²."""


@pytest.fixture
def example(tbc):
    def run(name):
        names = runpy.run_path(ROOT / f"examples/{name}.py")
        result = open_run(f"{name}.nc")
        assert result.error_estimate <= result.tolerance
        assert tbc(f"plot {name}.nc --output whole.png")[0] == 0
        assert np.asarray(Image.open("whole.png")).std() > 10
        result.drop_vars("u").isel(snapshot=[0, 1, -1]).to_netcdf("few.nc")
        assert tbc("plot few.nc --output few.gif") == (0, "")
        assert Image.open("few.gif").n_frames == 3
        return result, names

    return run


def test_the_barrier(example):
    def ridge(x1, x2):
        return 10 * np.exp(-((x1 / 0.6) ** 2) - (x2 / 2) ** 2)

    run = example("barrier")[0].isel(snapshot=[0, 10, 20])
    initial = packets([(1, [(-4, 2**0.5, 3), (0, 2**0.5, 0)])])
    assert misfit(run, LargeBox([20, 14], [288, 144]).truth(run, initial, ridge, 0.005)) < 1e-6


def test_the_double_slit(example):
    run, _ = example("double_slit")
    screen = abs(run.u.sel(snapshot=0.84, x1=3, method="nearest"))
    centre, dark, bright = screen.sel(x2=[0, 1.15, 2.4], method="nearest")
    assert min(centre, bright) > 2 * dark
    assert abs(run.u.sel(x1=0, x2=4, method="nearest")).max() == 0


def test_tunnelling(example):
    k, amplitude = np.linspace(0.01, 1, 6000), rectangular_barrier(200 / GAAS, 2.4)[2]
    through = np.average(abs(amplitude(k)) ** 2, weights=np.exp(-162 * (k - 0.5) ** 2))
    run = example("tunnelling")[0]
    assert run.outflow[1, -1] == pytest.approx(through, abs=run.energy[-1].item())
    assert run.energy[-1] < 2e-4


def test_resonant_tunnelling(example):
    _, names = example("resonant_tunnelling")
    k = np.sqrt(names["transmission"].E.values / GAAS)
    states = layered([-6, -4, 4, 6], [250 / GAAS, 0, 250 / GAAS])[1]
    right = abs(states(k[:, None], np.array([7.0]))[:, 0]) ** 2
    assert abs(names["transmission"] - right).max() < 2e-4


def test_the_atoms_harmonics_end_at_the_cut_off(example):
    _, names = example("ionisation")
    cut_off, orders, power = (names[name] for name in ("cut_off", "orders", "power"))

    def strongest(low, high):
        return power[(low * cut_off < orders) & (orders < high * cut_off)].max()

    assert strongest(0.9, 1.1) > strongest(0.4, 0.6) / 10
    assert strongest(1.5, 2) < 1e-5 * strongest(0.9, 1.1)


def test_the_y_junction_parts_the_power_evenly(example):
    run, _ = example("y_junction")
    last = run.tbc.u[-1]
    assert abs(last.values - last.interp(x1=-last.x1).values).max() < 1e-3
    assert 0.495 < abs(run.tbc.overlap[0, -1]) ** 2 < run.energy[-1] / 2


@pytest.mark.usefixtures("tbc")
def test_half_a_flux_quantum_closes_the_ring():
    none, _, half = runpy.run_path(ROOT / "examples/aharonov_bohm_ring.py")["found"]
    assert half.transmission[:, 1, 0].max() < 1e-3 < 0.9 < none.transmission[:, 1, 0].max()


def test_the_tapered_fibre(example):
    run, names = example("tapered_fibre")
    k0, box = 2 * np.pi * 1.444 / 1.55, LargeBox([80] * 2, [160] * 2)
    run = run.isel(snapshot=[0, 2]).assign_coords(snapshot=lambda run: run.snapshot / (2 * k0))

    def potential(x, y, t):
        return k0**2 * (1 - (names["taper"](x, y, 2 * k0 * t) / 1.444) ** 2)

    initial = packets([(1, [(0, 5.5, 0)] * 2)])
    assert misfit(run, box.truth(run, initial, potential, 0.5, moves=True)) < 1e-3


def test_scattering_in_three_dimensions(example):
    run, _ = example("scattering_3d")
    left = run.outflow[:, -1].to_series()
    assert left.sum() + run.energy[-1] == pytest.approx(1, abs=2e-4)
    assert left["x3-"] == pytest.approx(left["x3+"], abs=2e-4)
    assert left["x1+"] > left["x3+"] > 0.01


@pytest.mark.usefixtures("tbc")
def test_the_quantum_dots_levels_are_fock_and_darwins():
    levels = runpy.run_path(ROOT / "examples/quantum_dot.py")["levels"]
    larmor = 1e3 * constants.hbar * levels.B.values[:, None] / (2 * 0.067 * constants.m_e)
    n, m = np.indices((8, 8)).reshape(2, -1)
    right = np.sort((n + m + 1) * np.hypot(4, larmor) - (n - m) * larmor)[:, :6]
    assert levels.values == pytest.approx(right, rel=1e-3)
