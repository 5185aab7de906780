import runpy
from pathlib import Path

import pytest
from PIL import Image

from schrodinger_tbc import open_run
from tests.support import ROOT, SMALL_SOLVE


def test_a_run_without_snapshots_is_drawn_but_not_animated(tbc):
    tbc(f"{SMALL_SOLVE} --output run.nc")
    assert tbc("plot run.nc --output run.pdf") == (0, "")
    assert Path("run.pdf").read_bytes().startswith(b"%PDF")
    assert "--snapshots" in tbc("plot run.nc --output run.gif")[1]
    assert ".png, .pdf or .gif" in tbc("plot run.nc --output run.txt")[1]


@pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
def test_the_barrier_example_splits_the_packet(tbc):
    runpy.run_path(ROOT / "examples/barrier.py")
    final = abs(open_run("barrier.nc").u[-1].sel(x2=0, method="nearest"))
    left, middle, right = final.sel(x1=[-6, 0, 6], method="nearest")
    assert min(left, right) > 3 * middle
    assert tbc("plot barrier.nc --output barrier.png")[0] == 0
    assert Image.open("barrier.png").format == "PNG"


@pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
def test_the_double_slit_example_makes_fringes(tbc):
    runpy.run_path(ROOT / "examples/double_slit.py")
    screen = abs(open_run("double_slit.nc").u[-1].sel(x1=5, method="nearest"))
    centre, dark, bright = screen.sel(x2=[0, 1.5, 3.3], method="nearest")
    assert min(centre, bright) > 2 * dark
    assert tbc("plot double_slit.nc --output double_slit.gif")[0] == 0
    assert Image.open("double_slit.gif").n_frames == 36
