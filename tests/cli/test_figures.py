"""What the figures of runs and scans must show."""

import numpy as np
import pytest
from matplotlib.collections import QuadMesh
from matplotlib.contour import ContourSet

from schrodinger_tbc import solve
from schrodinger_tbc.figures.run import overview
from schrodinger_tbc.figures.scans import scale_for


def drawn(figure, kind):
    return [[each for each in axes.collections if isinstance(each, kind)] for axes in figure.axes]


def test_slices_pass_through_the_peak():
    packet = "exp(-2*((x - 4)^2 + (y - 4)^2 + (z - 4)^2))"
    run = solve(dimensions=3, initial=packet, domain=(-8, 8), t_max=0.01, tolerance=1e-2)
    assert all(mesh.get_array().max() > 0.7 for (mesh,) in drawn(overview(run), QuadMesh)[:3])


@pytest.mark.parametrize("factor", ["1", "(-i)"], ids=["real", "imaginary"])
def test_each_hill_has_an_outline(factor):
    hills = f"{factor}*(40*exp(-(x - 4)^2 - y^2) + 12*exp(-(x + 4)^2 - y^2))"
    run = solve(initial="exp(-x^2 - y^2)", potential=hills, t_max=0.01, tolerance=1e-2)
    (outline,) = drawn(overview(run), ContourSet)[0]
    x = np.concatenate([path.vertices[:, 0] for path in outline.get_paths()])
    assert x.min() < -4 and x.max() > 4


def test_close_snapshots_are_told_apart():
    run = solve(dimensions=1, initial="exp(-x^2)", t_max=100.2, snapshots=[100, 100.1])
    labels = overview(run).axes[0].get_legend_handles_labels()[1]
    assert labels == ["$t$ = 100", "$t$ = 100.1", "$t$ = 100.2"]


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        (np.geomspace(1e-3, 1e3, 7), "log"),
        ([0, 0.01, 0.1, 1, 10], "symlog"),
        (range(-3, 9), "linear"),
    ],
)
def test_a_parameter_that_spans_decades_gets_a_log_axis(values, scale):
    assert scale_for(np.array(values, float))["value"] == scale
