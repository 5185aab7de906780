import inspect
import io

import numpy as np
import pytest
from PIL import Image

import schrodinger_tbc
from schrodinger_tbc import InputError, modes, open_run, solve
from tests.oracles import gaussian, gaussian_transform


def test_it_joins_the_parts_and_draws_what_the_command_does(tbc):
    run = solve(dimensions=1, initial="exp(-x^2 + i*x)", t_max=1, wavenumbers=[0, 1])
    assert abs(run.tbc.u[-1] - gaussian(run.x1, 1, 0, 1, 1)).max() < 1e-6
    assert abs(run.tbc.fourier - gaussian_transform(run.k1, 1, 0, 1, 1)).max() < 1e-6
    with pytest.raises(InputError, match="Solve with `overlaps`"):
        _ = run.tbc.overlap

    shown = run.tbc.plot("own.png")._repr_png_()
    run.to_netcdf("run.nc")
    assert open_run("run.nc").u.equals(run.tbc.u)
    assert tbc("plot run.nc --output run.png") == (0, "")
    assert np.array_equal(Image.open("own.png"), Image.open("run.png"))
    assert Image.open(io.BytesIO(shown)).size == Image.open("run.png").size


def test_it_serves_modes_too():
    found = modes(potential="x^2 + i", dimensions=1)
    assert found.tbc.eigenvalue.item() == pytest.approx(1 + 1j)
    assert found.tbc.plot().axes


@pytest.mark.parametrize("name", ["solve", "modes", "open_run"])
def test_every_public_argument_is_described(name):
    function = getattr(schrodinger_tbc, name)
    lines = inspect.getdoc(function).split("----------\n")[1].split("\n\n")[0].splitlines()
    described = {word for line in lines if line[0] != " " for word in line.split(", ")}
    assert described == set(inspect.signature(function).parameters)
