"""Each example meets its tolerance, shows what it says it does, and can be drawn."""

import runpy

import numpy as np
import pytest
from PIL import Image

from schrodinger_tbc import open_run
from tests.oracles import LargeBox, misfit, packets, rectangular_barrier
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")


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
    k, amplitude = np.linspace(0.01, 6, 6000), rectangular_barrier(12, 0.4)[2]
    through = np.average(abs(amplitude(k)) ** 2, weights=np.exp(-4.5 * (k - 3) ** 2))
    assert example("tunnelling")[0].outflow[1, -1] == pytest.approx(through, abs=2e-6)


def test_the_tapered_fibre(example):
    run, names = example("tapered_fibre")
    run, box = run.isel(snapshot=[0, 2]), LargeBox([80e-6] * 2, [160] * 2)
    initial = packets([(1, [(0, 5.5e-6, 0)] * 2)])
    assert misfit(run, box.truth(run, initial, names["taper"], 5e-13, moves=True)) < 1e-3


def test_scattering_in_three_dimensions(example):
    run, _ = example("scattering_3d")
    left = run.outflow[:, -1].to_series()
    assert left.sum() + run.energy[-1] == pytest.approx(1, abs=2e-4)
    assert left["x3-"] == pytest.approx(left["x3+"], abs=2e-4)
    assert left["x1+"] > left["x3+"] > 0.01
