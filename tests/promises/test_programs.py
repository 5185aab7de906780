"""A program written against a release keeps working, and gets the same numbers."""

import inspect

import numpy as np
import pytest
import xarray as xr

import schrodinger_tbc
from schrodinger_tbc.runs.units.reading import quantity
from tests.promises.calls import CALLS, FIXED_CALLS, MODE_CALLS, QUESTION_CALLS, TOLERANCE_CALLS
from tests.support import DATA

KEYWORDS = (
    "initial potential profile packets speed method nt t_max points domain pade_order pade_scale "
    "snapshots tolerance samples dimensions edges nonlinearity layer_points outside energies "
    "wavenumbers observables overlaps force units index"
)
MODE_KEYWORDS = (
    "potential count near tolerance dimensions domain edges samples points outside units index"
)
GRID_FLAGS = "--points --domain --pade-order --pade-scale --output"
FLAGS = {
    "solve": f"--method --profile --speed --packets --initial --potential --nt --t-max --snapshots "
    f"--tolerance --dimensions --edges --nonlinearity --layer-points --samples {GRID_FLAGS} "
    "--outside --energies --wavenumbers --observables --overlaps --force --units --index",
    "modes": "--potential --index --units --dimensions --edges --outside --samples --count --near "
    "--tolerance --points --domain --output",
    "spectrum": f"--boundary {GRID_FLAGS}",
    "plot": "run --output",
    "show": "run",
    "init": "directory",
    "stage": "summary slopes figure report scan --study --figure --scan",
    "check": "FILE",
    "methods": "--help",
}
OF_THE_MOMENT = "package_version", "solver_digest", "solve_seconds", "cpu_seconds"
CHOSEN_LAYER = "layer_width", "layer_strength"
CHOSEN = "points", "pade_order", "time_step", "time_order", "error_estimate"


def test_the_public_names_and_keywords_remain():
    for name in (
        "AccuracyWarning",
        "InputError",
        "RunError",
        "__version__",
        "open_run",
        "solve",
        "modes",
    ):
        assert name in schrodinger_tbc.__all__
        assert getattr(schrodinger_tbc, name)
    assert set(KEYWORDS.split()) <= set(inspect.signature(schrodinger_tbc.solve).parameters)
    assert set(MODE_KEYWORDS.split()) <= set(inspect.signature(schrodinger_tbc.modes).parameters)


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_and_flags_remain(tbc, command):
    status, text = tbc(f"{command} --help")
    assert status == 0
    assert [flag for flag in FLAGS[command].split() if flag not in text] == []


def assert_keeps(released, run, atol, free=()):
    """All that the release gave is there, and is the same but for the names that are `free`."""
    for key, variable in released.variables.items():
        assert run[key].dims == variable.dims
        assert run[key].attrs.keys() >= variable.attrs.keys()
        if variable.dtype.kind != "f":
            np.testing.assert_array_equal(run[key], variable)
        elif key not in free:
            np.testing.assert_allclose(run[key], variable, rtol=0, atol=atol, err_msg=key)
    assert released.attrs.keys() <= run.attrs.keys()
    for key in released.attrs.keys() - {*OF_THE_MOMENT, *free}:
        if isinstance(value := released.attrs[key], str):
            assert run.attrs[key] == value
        else:
            np.testing.assert_allclose(run.attrs[key], value, rtol=1e-6, err_msg=key)


@pytest.mark.filterwarnings("ignore::schrodinger_tbc.AccuracyWarning")
@pytest.mark.parametrize("name", CALLS | FIXED_CALLS)
def test_a_call_keeps_its_points_variables_and_numbers(name):
    released = xr.load_dataset(DATA / f"release-{1 if name in CALLS else 2}/{name}.nc")
    assert_keeps(released, schrodinger_tbc.solve(**(CALLS | FIXED_CALLS)[name]), 1e-6, CHOSEN_LAYER)


@pytest.mark.filterwarnings("error", "ignore:.*samples cannot hold the wave")
@pytest.mark.parametrize("name", TOLERANCE_CALLS)
def test_a_call_with_a_tolerance_keeps_its_variables_and_its_answer(name):
    released = xr.load_dataset(DATA / f"release-2/{name}.nc")
    run = schrodinger_tbc.solve(**TOLERANCE_CALLS[name])
    assert run.error_estimate <= released.tolerance
    # Each is within 2E of the true series. The fields are compared by the same bound.
    assert_keeps(released, run, 4 * released.tolerance, free=CHOSEN)


@pytest.mark.filterwarnings("error", "ignore:the flux through")
@pytest.mark.parametrize("name", QUESTION_CALLS)
def test_a_call_with_questions_a_force_or_units_keeps_its_answers(name):
    released = xr.load_dataset(DATA / f"release-3/{name}.nc")
    run = schrodinger_tbc.solve(**QUESTION_CALLS[name])
    assert run.error_estimate <= released.tolerance
    assert_keeps(released, run, 4 * released.tolerance, free=(*CHOSEN, "propagator"))
    assert_same_units(released, run)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", MODE_CALLS)
def test_a_search_for_modes_keeps_its_variables_and_its_answer(name):
    released = xr.load_dataset(DATA / f"release-3/{name}.nc")
    found = schrodinger_tbc.modes(**MODE_CALLS[name])
    assert (found.error_estimate <= released.tolerance).all()
    np.testing.assert_allclose(found.tbc.eigenvalue, released.tbc.eigenvalue, released.tolerance)
    np.testing.assert_allclose(found.eigenvalue_imag, released.eigenvalue_imag, 1e-3)
    assert_keeps(released, found, 1e-5, free=(*CHOSEN, "eigenvalue_error", "field_error"))
    assert_same_units(released, found)


def assert_same_units(released, run):
    """A unit may be spelt otherwise, if it means the same."""
    for key, variable in released.variables.items():
        old, new = (each.attrs.get("units") for each in (variable, run[key]))
        assert old == new or quantity(old) == quantity(new), key


def test_a_stored_mode_starts_a_run():
    stored = DATA / "release-3/bound.nc"
    options = {"dimensions": 1, "potential": "-6*sech(x)^2", "t_max": 1, "tolerance": 1e-2}
    for initial in (f"{stored}:mode(1)", schrodinger_tbc.open_run(stored).isel(mode=1)):
        run = schrodinger_tbc.solve(initial=initial, overlaps={"own": "mode(1)"}, **options)
        assert run.tbc.overlap[0, -1] == pytest.approx(np.exp(1j), abs=1e-2)
