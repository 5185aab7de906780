"""Spectra, series and a force on the command line."""

import numpy as np
import pytest
from PIL import Image

from schrodinger_tbc import open_run, solve

PACKET = "solve --initial exp(-x^2-y^2+3*i*x) --domain -6 6 --t-max 0.6 --tolerance 1e-4 --nt 9"


@pytest.mark.filterwarnings("ignore:the flux through")
def test_the_words_mean_what_the_arguments_do(tbc):
    questions = (
        "--energies 1:100:5:log --wavenumbers -6:9:40 -1,0,2 --force -sin(t) t --observables"
    )
    more = "right=x >= 1", "place = x", "--overlaps", "start=exp(-x^2 - y^2)"
    assert tbc(f"{PACKET} --output run.nc {questions}", *more)[0] == 0
    run = solve(
        initial="exp(-x^2-y^2+3*i*x)",
        domain=(-6, 6),
        t_max=0.6,
        tolerance=1e-4,
        nt=9,
        energies={"first": 1, "last": 100, "count": 5, "scale": "log"},
        wavenumbers=[{"first": -6, "last": 9, "count": 40}, np.array([-1, 0, 2])],
        force=["-sin(t)", "t"],
        observables={"right": "x >= 1", "place": "x"},
        overlaps={"start": "exp(-x^2 - y^2)"},
    )
    assert open_run("run.nc").drop_vars("u").equals(run)
    assert f"last <place>     {run.expectation.values[1, -1]:.8g}" in tbc("show run.nc")[1]
    assert tbc("plot run.nc --output run.png") == (0, "")
    assert np.asarray(Image.open("run.png")).std() > 10


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--energies 1:2", "--energies: a range is FIRST:LAST:COUNT"),
        ("--energies 0:2:5:log", "--energies scale: log needs"),
        ("--observables x", "--observables: must be words such as"),
        ("--observables a=x a=y", "each with its own name"),
        ("--overlaps my_state=q", "--overlaps my_state: at character 1"),
        ("--force 1", "--force: must be a formula, a function or a table of t"),
    ],
)
def test_bad_words_are_refused(tbc, words, message):
    status, said = tbc(f"{PACKET} --output run.nc {words}")
    assert status == 2
    assert message in said
