"""Scans that ask for spectra and series."""

import numpy as np
import pytest
from PIL import Image

from schrodinger_tbc import InputError
from schrodinger_tbc.study.config import Study
from tests.oracles import gaussian_transform
from tests.support import gathered

pytestmark = pytest.mark.usefixtures("tbc")
FREE = {"dimensions": 1, "domain": [-8, 8], "initial": "exp(-x^2/4 + i*k*x)", "t_max": 6}
FREE |= {"parameters": {"k": [4, 5, 6]}}


def is_drawn(name):
    return np.asarray(Image.open(f"results/s/figures/{name}_a.png")).std() > 10


def test_every_answer_is_gathered_and_drawn():
    np.save("bell.npy", np.exp(-(np.linspace(-8, 8, 201) ** 2) / 4))
    scan = gathered(
        FREE
        | {
            "energies": {"first": 4, "last": 80, "count": 30, "scale": "log"},
            "wavenumbers": [-1, "4.5", 5],
            "observables": {"-$a_b, 'c'": "-k*(x > 0)"},
            "overlaps": {"start": "exp(-x^2/4 + i*k*x)", "bell": "bell.npy"},
        }
    )
    assert scan.E.values == pytest.approx(np.geomspace(4, 80, 30))
    right = np.exp(-2 * (scan.k - scan.E**0.5) ** 2) / (2 * np.pi * scan.E) ** 0.5
    assert abs(scan.outflow_spectrum.sel(side="x1+") - right).max() < 1e-6
    right = gaussian_transform(scan.k1, 6, 0, 2, scan.k)
    assert abs(scan.fourier_real + 1j * scan.fourier_imag - right).max() < 1e-6
    start = scan.isel(time=0)
    assert start.expectation.sel(observable="-$a_b, 'c'").values == pytest.approx([-2, -2.5, -3])
    assert abs(start.overlap_real.sel(state="start") - 1).max() < 1e-6
    assert abs(start.overlap_real.sel(state="bell") - np.exp(-(scan.k**2) / 2)).max() < 1e-6
    assert all(map(is_drawn, ["energies", "wavenumbers", "observables", "overlaps", "run"]))


def test_parameters_stand_in_the_ranges_the_force_and_the_duration():
    scan = gathered(
        {
            "domain": [-7, 7],
            "initial": "exp(-x^2/2 - y^2/2)",
            "t_max": "1/f",
            "force": ["-f", 0],
            "tolerance": 1e-4,
            "wavenumbers": [{"first": "-f", "last": 1, "count": "4*f"}, [0, 0.5]],
            "observables": {"place": "x"},
            "parameters": {"f": [0, 2, 3]},
        }
    )
    assert "count: must be a whole number" in scan.failure.values[0]
    scan = scan.isel(f=[1, 2])
    assert scan.expectation.values == pytest.approx(np.array([[-1 / 2], [-1 / 3]]), abs=1e-4)
    assert scan.k1_values.count("k1").values.tolist() == [8, 12]
    right = np.exp(-((scan.k1_values + 1) ** 2 + scan.k2_values**2) / 2)
    assert abs(np.hypot(scan.fourier_real, scan.fourier_imag) - right).max() < 1e-4
    assert all(map(is_drawn, ["wavenumbers", "observables"]))


@pytest.mark.parametrize(
    ("name", "question"),
    [
        ("E", {"energies": [1]}),
        ("k1", {"wavenumbers": [1]}),
        ("state", {"overlaps": {"a": 1}}),
        ("observable", {"observables": {"a": 1}}),
    ],
)
def test_a_parameter_may_have_the_name_of_a_dimension_only_if_that_is_not_in_use(name, question):
    scan = FREE | {"initial": f"exp(-x^2 + i*{name}*x)", "parameters": {name: [1, 2]}}
    assert Study.parse({"name": "s", "scans": {"a": scan}}).scans["a"].parameters == {name: [1, 2]}
    with pytest.raises(InputError, match=f"parameters.{name}: is the name of a dimension"):
        Study.parse({"name": "s", "scans": {"a": scan | question}})
