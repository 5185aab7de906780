"""Scattering from the shell, in units, in its file and in scans."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from schrodinger_tbc import InputError, open_run, scatter
from schrodinger_tbc.study.config import Study
from tests.scattering_oracles import layers
from tests.support import gathered

pytestmark = pytest.mark.usefixtures("tbc")
KINETIC = 38.099821 / 0.067
UNITS = {"mass": "0.067 m_e", "length": "nm", "energy": "meV"}
BARRIER = {"dimensions": 1, "domain": [-2, 2], "potential": "h*(abs(x) < 1)"}
COMMANDS = {
    "line": "--dimensions 1 --potential 9*(abs(x)<1)+(x>1) --domain -2 2 --states 0.5 3 -1",
    "wire": "--domain -1 1 0 2 --edges open wall --potential 9*y*(abs(x)<0.5) --states 3",
    "sphere": "--dimensions 1 --geometry spherical --potential -9*(r<1) --domain 0 2",
    "disc": "--potential -(3+i)*(x^2+y^2<1) --domain -2 2 --angles 0:180:7 --states 2 --samples 40",
}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_file_is_shown_drawn_and_opened(tbc, name):
    energies = "3 1 2" if name == "disc" else "0.5:9:30"
    line = f"scatter {COMMANDS[name]} --energies {energies} --tolerance 1e-2 --output s.nc"
    assert tbc(*line.split())[0] == tbc("show s.nc")[0] == tbc("plot s.nc --output s.png")[0] == 0
    found = open_run("s.nc")
    assert found.error_estimate.max() < 1e-2 and ("u" in found) == (name != "sphere")
    assert (
        found.tbc.plot("again.png") and Path("again.png").read_bytes() == Path("s.png").read_bytes()
    )
    assert tbc("plot s.nc --output s.gif")[0] == 2


def test_units():
    given = scatter(
        **BARRIER | {"potential": "900*(abs(x) < 1)"}, units=UNITS, energies=[300, 1500]
    )
    right = [layers(e / KINETIC, [-2, -1, 1, 2], [0, 900 / KINETIC, 0]) for e in (300, 1500)]
    assert given.tbc.s.values == pytest.approx(np.array(right), abs=1e-6)
    wire = scatter(domain=(0, 10), edges=["open", "wall"], units=UNITS, energies=100, states=100)
    assert wire.channel_threshold.values == pytest.approx([KINETIC * np.pi**2 / 100] * 2)
    assert wire.channel_threshold.units == wire.E.units == wire.state_energy.units == "meV"
    disc = {"domain": (-2, 2), "angles": 30, "tolerance": 1e-2}
    own = scatter(
        **disc, potential=f"{KINETIC}*(abs(x) < 1 and abs(y) < 1)", energies=KINETIC, units=UNITS
    )
    plain = scatter(**disc, potential="abs(x) < 1 and abs(y) < 1", energies=1)
    assert own.cross_section.item() == pytest.approx(plain.cross_section.item(), rel=1e-4)
    assert own.cross_section.units == "nm"


@pytest.mark.parametrize(
    ("energies", "heights"),
    [([3], [1, 4, 7]), ([3, 5, 9], [1, 4]), ([3, 5], list(range(1, 8))), (["h", "2*h"], [1, 4])],
)
def test_a_scan_gathers_the_transmission(energies, heights):
    scan = gathered(BARRIER | {"scatter": {"energies": energies}, "parameters": {"h": heights}})
    assert scan.transmission.dims == ("h", "E", "to_side", "from_side")
    values = scan.E_values if "h" in energies else xr.broadcast(scan.h, scan.E)[1]
    right = [
        [abs(layers(e, [-2, -1, 1, 2], [0, h, 0])) ** 2 for e in row]
        for h, row in zip(heights, values.values, strict=True)
    ]
    assert scan.transmission.values == pytest.approx(np.array(right), abs=1e-6)
    assert "All met it" in Path("results/s/report.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("energies", [["e"], ["e", "e + 0.5"], [-1, -2]])
def test_points_of_a_scan_that_fail(energies):
    well = {"dimensions": 1, "geometry": "spherical", "domain": [0, 2], "potential": "-e*(r < 1)"}
    scan = gathered(well | {"scatter": {"energies": energies}, "parameters": {"e": [-1, 2]}})
    assert "all lie below" in scan.failure[0].item()
    assert scan.error_estimate.notnull().all("E").values.tolist() == [False, "e" in energies]


def test_a_scan_in_open_space():
    square = {
        "domain": [-1, 1],
        "potential": "h*(abs(x) < 0.5 and abs(y) < 0.5)",
        "tolerance": 1e-2,
    }
    wanted = {"energies": [1, 2], "angles": {"first": 0, "last": 90, "count": 3}}
    scan = gathered(square | {"scatter": wanted, "parameters": {"h": [0.001, 0.002]}})
    assert scan.amplitude_real.dims == ("h", "E", "angle")
    born = scan.h / np.sqrt(8 * np.pi * scan.E**0.5)
    assert abs(scan.amplitude_real.sel(angle=0) * 2**0.5 / born + 1).max() < 1e-2


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"scatter": {}}, "scatter.energies: is required"),
        ({"t_max": 3}, "t_max: has no meaning beside `scatter`"),
        ({"modes": {"count": 1}}, "modes: cannot stand beside `scatter`"),
        ({"energies": [2]}, "energies: cannot stand beside `scatter`"),
        ({"parameters": {"h": [1], "loss": [1]}}, "parameters.loss: is the name"),
    ],
)
def test_a_scans_refusals(changes, words):
    scan = BARRIER | {"scatter": {"energies": 1}, "parameters": {"h": [1]}} | changes
    with pytest.raises(InputError, match=words):
        Study.parse({"name": "s", "scans": {"a": scan}})
