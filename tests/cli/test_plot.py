from pathlib import Path

from tests.support import SMALL_SOLVE


def test_a_run_without_snapshots_is_drawn_but_not_animated(tbc):
    tbc(f"{SMALL_SOLVE} --output run.nc")
    assert tbc("plot run.nc --output run.pdf") == (0, "")
    assert Path("run.pdf").read_bytes().startswith(b"%PDF")
    status, said = tbc("plot run.nc --output run.gif")
    assert status and "run.nc has no snapshots to animate. Solve it with --snapshots" in said
    assert ".png, .pdf or .gif" in tbc("plot run.nc --output run.txt")[1]
