"""Modes as files, on the command line, and as the start of a run."""

import re

import numpy as np
import pytest
from PIL import Image

from schrodinger_tbc import AccuracyWarning, InputError, modes, open_run, solve
from tests.oracles import misfit
from tests.support import field

pytestmark = pytest.mark.filterwarnings("error")
WELL = {"potential": "-6*sech(x)^2", "dimensions": 1, "domain": (-20, 20)}
COMMAND = "modes --potential -6*sech(x)^2 --dimensions 1 --domain -20 20 --count 2"


def ground(x):
    return 0.75**0.5 / np.cosh(x) ** 2


def excited(x):
    return 1.5**0.5 * np.tanh(x) / np.cosh(x)


def test_the_command_its_file_and_its_figure(tbc):
    status, table = tbc(f"{COMMAND} --output well.nc")
    assert status == 0
    assert [round(float(line.split()[1]), 6) for line in table.splitlines()[1:]] == [-4, -1]
    assert tbc(COMMAND) == (0, table)
    assert table in tbc("show well.nc")[1]
    found = open_run("well.nc")
    assert found.u.dims == ("mode", "x1")
    np.testing.assert_array_equal(found.u, field(modes(count=2, **WELL)))
    assert tbc("plot well.nc --output well.png") == (0, "")
    assert np.asarray(Image.open("well.png")).std() > 10


def test_a_file_without_modes_is_whole_too(tbc):
    assert "only 0 of the 1" in tbc("modes --dimensions 1 --output none.nc")[1]
    assert open_run("none.nc").u.shape[0] == 0
    assert tbc("show none.nc")[0] == tbc("plot none.nc --output none.png")[0] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 0}, "count: must be a whole number from 1"),
        ({"near": "high"}, "near: must be a number"),
        ({"potential": "x^2*cos(t)"}, "potential: must not depend on t"),
        ({"potential": "mode(0)"}, "potential: .*unknown name 'mode'"),
        ({"potential": "inf*(x*y*z > 1)", "dimensions": 3}, "hard walls in 1D and 2D only"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        modes(**options)


def test_a_formula_of_modes_beats():
    run = solve(initial="mode(0) + i*mode(1)", t_max=2, snapshots=[0, 1], tolerance=1e-7, **WELL)
    x, t = run.x1.values, run.snapshot.values[:, None]
    truth = ground(x) * np.exp(4j * t) + 1j * excited(x) * np.exp(1j * t)
    assert misfit(run, truth) <= run.error_estimate <= 1e-7


def test_a_mode_is_that_of_the_potential_at_the_start():
    moving = WELL | {"potential": "-6*sech(x - 4*t)^2", "domain": (-9, 14)}
    run = solve(initial="mode(0)*exp(2*i*x)", t_max=1, snapshots=[0], **moving)
    x, t = run.x1.values, run.snapshot.values[:, None]
    assert misfit(run, ground(x - 4 * t) * np.exp(2j * x)) < 1e-6


def test_a_mode_in_a_plane_stands_still():
    run = solve(
        initial="mode(0)",
        potential="-20*exp(-x^2 - y^2)",
        domain=(-5, 5),
        t_max=0.5,
        snapshots=[0],
        tolerance=1e-5,
    )
    assert (
        misfit(run, field(run)[:1] * np.exp(12.08454408j * run.snapshot.values[:, None, None]))
        < 1e-5
    )


@pytest.mark.parametrize("way", ["dataset", "file", "one of a file"])
def test_one_mode_serves_as_the_initial_field(way, tmp_path):
    found = modes(count=2, tolerance=1e-8, **WELL)
    found.to_netcdf(both := tmp_path / "both.nc")
    found.isel(mode=1).to_netcdf(one := tmp_path / "one.nc")
    initial = {"dataset": found.isel(mode=1), "file": one, "one of a file": f"{both}:mode(1)"}[way]
    run = solve(initial=initial, potential=WELL["potential"], dimensions=1, t_max=1, snapshots=[0])
    assert misfit(run, excited(run.x1.values) * np.exp(1j * run.snapshot.values[:, None])) < 1e-6


def test_several_modes_are_never_taken_for_one_field():
    for dimensions in (1, 2):
        with pytest.raises(InputError, match="several modes"):
            solve(initial=modes(potential="x^2", dimensions=1, count=5), dimensions=dimensions)


@pytest.mark.parametrize(
    ("initial", "message"),
    [
        ("mode(2)", "no mode.2., as the potential has 2 bound states"),
        ("mode(x)", "write mode.n."),
        ("mode(-1)", "write mode.n."),
        ("mode(", "write mode.n."),
    ],
)
def test_a_mode_that_does_not_exist_is_refused(initial, message):
    with pytest.raises(InputError, match=f"initial: .*{message}"):
        solve(initial=initial, **WELL)


@pytest.mark.parametrize("from_dataset", [False, True])
def test_a_tail_that_reaches_an_end_is_told_how_wide_a_box_it_needs(from_dataset):
    def started(ends):
        box = WELL | {"domain": ends, "outside": "level"}
        initial = modes(count=2, **box).isel(mode=1) if from_dataset else "mode(1)"
        return solve(initial=initial, t_max=0.5, tolerance=1e-5, **box)

    with pytest.raises(InputError, match="Enlarge the domain to about") as refusal:
        started((-6, 6))
    with pytest.warns(AccuracyWarning, match="Enlarge the domain to about"):
        started((-9, 9))
    low, high = map(float, re.search(r"about (\S+) to (\S+),", str(refusal.value)).groups())
    assert high == -low < 25
    assert started((low, high)).error_estimate < 1e-5
