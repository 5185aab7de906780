"""A program written against release 1 keeps working, and gets the same numbers."""

import inspect

import numpy as np
import pytest
import xarray as xr

import schrodinger_tbc
from tests.promises.calls import CALLS
from tests.support import DATA

KEYWORDS = (
    "initial potential profile packets speed method nt t_max points domain pade_order pade_scale "
    "snapshots"
)
GRID_FLAGS = "--points --domain --pade-order --pade-scale --output"
FLAGS = {
    "solve": f"--method --profile --speed --packets --initial --potential --nt --t-max --snapshots "
    f"{GRID_FLAGS}",
    "spectrum": f"--boundary {GRID_FLAGS}",
    "plot": "run --output",
    "show": "run",
    "init": "directory",
    "stage": "summary slopes figure report --study --figure",
    "methods": "--help",
}


def test_the_public_names_and_keywords_remain():
    for name in ("AccuracyWarning", "InputError", "RunError", "__version__", "open_run", "solve"):
        assert name in schrodinger_tbc.__all__
        assert getattr(schrodinger_tbc, name)
    assert set(KEYWORDS.split()) <= set(inspect.signature(schrodinger_tbc.solve).parameters)


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_and_flags_remain(tbc, command):
    status, text = tbc(f"{command} --help")
    assert status == 0
    assert [flag for flag in FLAGS[command].split() if flag not in text] == []


@pytest.mark.filterwarnings("ignore::schrodinger_tbc.AccuracyWarning")
@pytest.mark.parametrize("name", CALLS)
def test_a_call_keeps_its_points_variables_and_numbers(name):
    released, run = (
        xr.load_dataset(DATA / f"release-1/{name}.nc"),
        schrodinger_tbc.solve(**CALLS[name]),
    )
    for key, variable in released.variables.items():
        assert run[key].dims == variable.dims
        np.testing.assert_allclose(run[key], variable, rtol=0, atol=1e-6, err_msg=key)
    for key, value in released.attrs.items():
        if isinstance(value, str):
            assert key == "package_version" or run.attrs[key] == value
        elif key != "solve_seconds":
            np.testing.assert_allclose(run.attrs[key], value, rtol=1e-6, err_msg=key)
