"""Problems in their own units, against formulas in SI."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pint_xarray  # noqa: F401
import pytest
import xarray as xr
from scipy import constants

from schrodinger_tbc import AccuracyWarning, InputError, RunError, modes, open_run, solve
from tests.mode_oracles import layer_bound_states, layer_resonance
from tests.support import gathered

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")

GAAS = {"mass": "0.067 m_e", "length": "nm", "time": "fs", "energy": "meV"}
HBAR = constants.hbar / (1e-3 * constants.e) / 1e-15
MASS = 0.067 * constants.m_e / (1e-3 * constants.e) * (1e-9 / 1e-15) ** 2
"""In meV fs, and in meV fs²/nm²."""
GLASS = {"wavelength": "1.55 um", "index": 1.444, "length": "um"}
K = 2 * np.pi / 1.55
WELL = {"dimensions": 1, "domain": (-60, 60), "units": GAAS}


def test_a_packet_in_gallium_arsenide():
    energies, line = np.linspace(20, 160, 50), {"dimensions": 1, "domain": (-60, 60)}
    run = solve(
        **line,
        initial="exp(-x^2/200 + 0.4*i*x)",
        potential="30",
        units=GAAS,
        t_max=3000,
        nt=3001,
        snapshots=[0.1, 30],
        energies=energies + 30,
        tolerance=1e-4,
        observables={"place": "x"},
    )
    assert run.snapshot.values.tolist() == [0.1, 30, 3000]
    assert run.expectation.sel(time=30).item() == pytest.approx(30 * HBAR * 0.4 / MASS, rel=1e-5)
    assert run.potential.values == pytest.approx(30)
    k = np.sqrt(2 * MASS * energies) / HBAR
    density = np.exp(-100 * (k - 0.4) ** 2) * 10 / np.pi**0.5 * MASS / (HBAR**2 * k)
    assert abs(run.outflow_spectrum[1] - density).max() < 1e-4 * density.max()


@pytest.mark.parametrize("force", ["2*cos(t/20)", lambda t: 2 * np.cos(t / 20)])
def test_a_force_and_a_drive_follow_the_users_clock(force):
    options = {"initial": "exp(-x^2/100)", "t_max": 40, "nt": 9, "observables": {"place": "x"}}
    options |= {"force": force, "overlaps": {"start": options["initial"]}}
    run, free = solve(**WELL, **options, potential="5*(t > 12)"), solve(**WELL, **options)
    right = 2 / MASS * 400 * (1 - np.cos(run.time / 20))
    assert abs(run.expectation[0] - right).max() < 1e-4
    turned, plain = ((r.overlap_real + 1j * r.overlap_imag)[0, -1].item() for r in (run, free))
    assert turned / plain == pytest.approx(np.exp(-5j * 28 / HBAR), abs=1e-5)


def test_a_soliton_needs_its_nonlinearity_in_the_units_of_energy():
    strength = HBAR**2 / (MASS * 9)
    run = solve(**WELL, initial="sech(x/3)", nonlinearity=-strength, t_max=20, tolerance=1e-5)
    right = np.exp(0.5j * strength * 20 / HBAR) / np.cosh(run.x1 / 3)
    assert abs(run.u_real[0] + 1j * run.u_imag[0] - right).max() < 1e-5


def test_atomic_units_have_half_the_laplacian():
    found = modes(potential="x^2/2", dimensions=1, count=3, units="atomic")
    assert found.eigenvalue_real.values == pytest.approx([0.5, 1.5, 2.5], rel=1e-6)


@pytest.mark.parametrize(
    "mass", ["0.5 amu", "0.5 Da", "0.5 mu", 911.44424310, "8.302695345e-28 kg"]
)
def test_a_morse_oscillator(mass):
    options = {"dimensions": 1, "domain": (0, 8), "edges": "wall,open", "count": 4}
    found = modes(**options, potential="0.17*(1 - exp(1.4 - x))^2", units={"mass": mass})
    quanta = (2 * 0.17 * constants.m_e / (0.5 * constants.m_u)) ** 0.5 * (np.arange(4) + 0.5)
    assert found.eigenvalue_real.values == pytest.approx(quanta - quanta**2 / 0.68, rel=1e-6)
    assert found.eigenvalue_real.units == "hartree"


@pytest.mark.parametrize(("length", "unit"), [("µm", 1), ("m", 1e-6), ("Å", 1e4)])
def test_a_gaussian_beam_halves_its_intensity_in_its_rayleigh_length(length, unit):
    rayleigh = np.pi * 1.444 * 8**2 / 1.55 * unit
    run = solve(
        initial=f"exp(-(x^2 + y^2)/{8 * unit}^2)",
        units=GLASS | {"length": length},
        domain=(-36 * unit, 36 * unit),
        t_max=rayleigh,
        samples=65,
        tolerance=1e-6,
    )
    assert (run.u_real + 1j * run.u_imag)[0, 32, 32].item() == pytest.approx(1 / (1 + 1j), abs=1e-6)


@pytest.mark.parametrize(
    "index", ["1.444 + 0.001*i*(z < 50)", lambda x, z: 1.444 + 0.001j * (z < 50) + 0 * x]
)
def test_a_positive_imaginary_index_absorbs_along_z(index):
    beam = {"dimensions": 1, "domain": (-70, 70), "units": GLASS, "initial": "exp(-x^2/200)"}
    run = solve(**beam, index=index, t_max=80)
    assert abs(run.energy - np.exp(-2e-3 * K * run.time.clip(max=50))).max() < 2e-6


def test_a_slab_guide_against_its_transfer_matrix():
    """The contrast is that of silicon, where a paraxial index would be far off."""
    slab = {"dimensions": 1, "domain": (-0.5, 0.5), "units": GLASS, "tolerance": 1e-10}
    found = modes(**slab, index="where(abs(x) < 0.3, 3.48, where(x < 0, 1.444, 1))", count=3)
    squares = layer_bound_states([-0.3, 0.3], -((K * np.array([1.444, 3.48, 1])) ** 2))
    assert found.effective_index_real.values == pytest.approx(np.sqrt(np.negative(squares)) / K)
    assert not found.loss.any()
    assert found.threshold_index.item() == pytest.approx(1.444)


def test_a_leaky_slab_has_its_loss_in_decibels():
    slab = {"dimensions": 1, "domain": (-2, 1), "units": GLASS, "tolerance": 1e-10}
    found = modes(**slab, index="1.444 + 0.556*(abs(x) < 0.2 or x < -1.2)", near=1.75)
    heights = -((K * np.array([2, 1.444, 2, 1.444])) ** 2)
    n = np.sqrt(-layer_resonance([-1.2, -0.2, 0.2], heights, -((1.75 * K) ** 2))) / K
    assert found.effective_index_real.item() == pytest.approx(n.real, rel=1e-9)
    assert found.loss.item() == pytest.approx(10 * np.log10(np.exp(2 * K * n.imag)), rel=1e-5)
    assert found.loss > 0


@pytest.mark.parametrize(
    ("options", "finding"),
    [
        ({"initial": "exp(-x^2/0.3)"}, "angles are too wide"),
        ({"initial": "exp(-x^2/4 + 3*i*x)"}, "angles are too wide"),
        ({"initial": "exp(-x^2/4)", "force": 1}, "angles are too wide"),
        ({"initial": "exp(-x^2/4)", "index": 2}, "too far from the reference"),
    ],
)
def test_a_beam_that_is_not_paraxial_earns_a_warning(options, finding):
    with pytest.warns(AccuracyWarning, match=finding):
        solve(dimensions=1, units=GLASS, t_max=4, **options)


def test_messages_are_in_the_users_units():
    with pytest.warns(AccuracyWarning, match="outside the box from 250 meV on"):
        modes(**WELL, potential="250*(abs(x) > 1)", count=3)
    with pytest.raises(RunError, match=r"collapses near t = [\d.]+ fs"):
        solve(initial="3*exp(-x^2 - y^2)", nonlinearity=-2000, units=GAAS, t_max=2, points=96)


def test_pint_xarray_reads_the_files_and_the_commands_print_their_units(tbc):
    units = ["--units", "mass=0.067 m_e", "length=Å", "time=as", "energy=eV"]
    line = "--dimensions 1 --potential -sech(x/9)^2 --domain -500 500 --tolerance 1e-4"
    questions = "--energies 1 --wavenumbers 0 1 --observables place=x --overlaps a=mode(0)"
    command = f"solve {line} --initial mode(0) --t-max 300 {questions} --output run.nc"
    assert tbc(command, *units)[0] == 0
    run = open_run("run.nc").pint.quantify()
    assert run.potential.pint.to("meV").min().pint.magnitude == pytest.approx(-1000, rel=1e-2)
    assert str(run.outflow_spectrum.pint.units) == "1 / electron_volt"
    assert str(run.time.pint.units) == "attosecond"
    assert "300 as\n" in tbc("show run.nc")[1]
    assert tbc("plot run.nc --output run.png") == (0, "")

    slab = "modes --dimensions 1 --index 1.444+0.1*(abs(z)<1) --output slab.nc --units index=1.444"
    assert "must not depend" in tbc(slab, "wavelength=1550 nm")[1]
    assert "loss (dB/um)" in tbc(slab.replace("z", "x"), "wavelength=1.55 μm")[1]
    assert str(open_run("slab.nc").pint.quantify().u.pint.units) == "1 / micrometer ** 0.5"
    assert tbc("plot slab.nc --output slab.png") == (0, "")


X = np.linspace(-60, 60, 400)
BOHR, HARTREE = constants.value("Bohr radius") * 1e9, constants.value("Hartree energy in eV") * 1e3
JOULES = {
    "1/cm": constants.h * constants.c * 100,
    "cm-1": constants.h * constants.c * 100,
    "THz": constants.h * 1e12,
    "rad/ps": constants.hbar * 1e12,
    "K": constants.k,
    "kcal/mol": 4184 / constants.N_A,
    "kJ/mol": 1e3 / constants.N_A,
}
ENERGIES = {name: size / (1e-3 * constants.e) for name, size in JOULES.items()}
"""In meV."""


def samples(length="nm", energy="meV", x=1.0, v=1.0):
    axis = xr.Variable("x", x * X, {"units": length})
    return xr.DataArray(v * X**2 / 2, {"x": axis}, "x", "V", {"units": energy})


@pytest.mark.parametrize(
    "given",
    [
        samples(),
        samples("µm", "eV", 1e-3, 1e-3),
        samples("meters", "J", 1e-9, 1e-3 * constants.e),
        samples("angstrom", "eV", 10, 1e-3).pint.quantify(),
        {"x_um": X / 1e3, "V_eV": X**2 / 2e3},
        {"x": X / 1e3, "x_units": "um", "V": X**2 / 2},
        pd.DataFrame({"x (um)": X / 1e3, "V [eV]": X**2 / 2e3}),
        pd.Series(X**2 / 2e3, pd.Index(X * 10, name="x (A)"), name="V (eV)"),
        *(samples(name, "Ha", 1 / BOHR, 1 / HARTREE) for name in ("au", "a.u.", "Bohr", "a0")),
        samples(energy="a.u.", v=1 / HARTREE),
        *(samples(energy=name, v=1 / size) for name, size in ENERGIES.items()),
        "file",
    ],
)
def test_samples_are_converted_from_the_units_that_they_state(given, tmp_path):
    if isinstance(given, str):
        samples("Angstrom", "eV", 10, 1e-3).to_netcdf(given := tmp_path / "well.nc")
    found = modes(potential=given, dimensions=1, units=GAAS)
    assert found.domain == pytest.approx([-60, 60])
    assert found.eigenvalue_real.item() == pytest.approx(HBAR / MASS**0.5 / 2, rel=1e-6)


@pytest.mark.parametrize("unit", ENERGIES)
def test_the_other_measures_of_an_energy(unit):
    found = modes(**WELL | {"units": GAAS | {"energy": unit}}, potential=samples())
    right = HBAR / MASS**0.5 / 2 / ENERGIES[unit]
    assert found.eigenvalue_real.item() == pytest.approx(right, rel=1e-6)
    assert found.pint.quantify().eigenvalue_real.pint.to(
        unit.replace("-", "^-")
    ).pint.magnitude == pytest.approx(right)


@pytest.mark.skipif(not shutil.which("udunits2"), reason="needs UDUNITS's command-line tool")
@pytest.mark.parametrize("units", [GAAS, GAAS | {"length": "Å", "energy": "1/cm"}, GLASS, "atomic"])
def test_udunits_reads_a_files_units_as_pint_does_or_not_at_all(units):
    medium = {"index": "1.444 + 0.1*sech(x)"} if units is GLASS else {"potential": "-9e3*sech(x)"}
    found = modes(dimensions=1, units=units, outside="level", tolerance=1e-3, **medium)
    registry = pint.UnitRegistry()
    for unit in {variable.attrs.get("units") for variable in found.variables.values()} - {None}:
        base = registry.Quantity(1, unit).to_base_units() if "dB" not in unit else None
        said = subprocess.run(["udunits2", "-A", "-H", f"1 {unit}", "-W", ""], capture_output=True)
        if any(lacking in unit for lacking in ("/2)", "bohr", "hartree", "dB")):
            assert b"Don't recognize" in said.stderr
        else:
            size = re.match(rb"\s*([\d.e+-]+) ", said.stdout)
            assert float(size[1] if size else 1) == pytest.approx(base.magnitude, rel=1e-5)


@pytest.mark.parametrize(
    "guide",
    [
        {"index": "where(abs(x) < 0.25 and abs(y) < 0.11, 3.48, 1.444)", "domain": (-0.5, 0.5)},
        {"index": "where(r < 0.4, 1.444, 1)", "dimensions": 1, "geometry": "cylindrical"},
    ],
    ids=["silicon strip", "bare fibre"],
)
def test_a_high_contrast_earns_a_warning_of_polarisation(guide):
    with pytest.warns(AccuracyWarning, match="polarisation matters"):
        modes(**guide, units=GLASS, tolerance=1e-3)


def test_air_that_a_mode_does_not_reach_earns_none():
    index = "where(r < 4.1, 1.4492, where(r < 62.5, 1.444, 1))"
    modes(index=index, dimensions=1, geometry="cylindrical", domain=(0, 70), units=GLASS)


def test_a_mode_in_other_units_keeps_its_norm():
    found = modes(**WELL, potential="x^2/2", tolerance=1e-10).isel(mode=0)
    units = GAAS | {"length": "um", "energy": "eV"}
    run = solve(dimensions=1, initial=found, potential=found, units=units, t_max=9, tolerance=1e-3)
    density = run.u_real[-1] ** 2 + run.u_imag[-1] ** 2
    assert (density * run.weight_x1).sum().item() == pytest.approx(1, abs=2e-3)
    variance = (density * run.x1**2 * run.weight_x1).sum().item()
    assert variance == pytest.approx(1e-6 * HBAR / MASS**0.5 / 2, rel=3e-3)


def test_a_potential_with_units_earns_a_warning_in_a_problem_without():
    with pytest.warns(AccuracyWarning, match="states the units 'meV'"):
        modes(potential=samples(), dimensions=1)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"units": GAAS | {"time": "nm"}}, "units.time: must be a time"),
        ({"units": GAAS | {"mass": "0.067"}}, "units.mass: must be a mass"),
        ({"units": GAAS | {"mass": "0,067 m_e"}}, "units.mass: '0,067 m_e' is not"),
        ({"units": GAAS | {"mass": "-1 m_e"}}, "units.mass: must be positive"),
        ({"units": GAAS | {"length": "2 nm"}}, "units.length: must be a unit alone"),
        ({"units": GAAS | {"energy": "9**9**9**9 eV"}}, "units.energy: "),
        ({"units": GAAS | {"energy": "nm"}}, "units.energy: must be an energy"),
        ({"units": GAAS | {"energy": "1/ps"}}, "units.energy: must be an energy"),
        ({"units": GAAS | {"energy": "degC"}}, "units.energy: must be an energy"),
        ({"units": GAAS, "potential": samples(energy="eV*nm/au")}, "'eV.nm/au' is not"),
        ({"units": GLASS | {"wavelength": 1.55}}, "units.wavelength: must be a length"),
        ({"units": GLASS | {"time": "fs"}}, "units.time: is for a particle"),
        ({"units": {"lenght": "nm"}}, "Did you mean 'length'"),
        ({"units": "SI"}, "units: must be 'atomic', or"),
        ({"units": GLASS, "potential": "x"}, "potential: is for a particle"),
        ({"units": GAAS, "index": "1.5"}, "index: needs the units of a beam"),
        ({"units": GAAS, "potential": samples(energy="V")}, "potential: its values have the units"),
        ({"units": GAAS, "potential": samples(length="1")}, "potential: its x1 values have"),
        ({"units": GAAS, "potential": samples(length="cubits")}, "potential: 'cubits' is not"),
        ({"units": GLASS, "index": samples()}, "index: its values have the units"),
    ],
)
def test_a_wrong_unit_is_refused_by_its_key(options, reason):
    with pytest.raises(InputError, match=reason):
        modes(dimensions=1, **options)


def test_au_is_never_the_astronomical_unit():
    found = modes(potential="x^2/2", dimensions=1, units={"length": "au", "energy": "a.u."})
    assert found.eigenvalue_real.item() == pytest.approx(0.5)


def test_only_units_that_have_to_be_read_import_pint():
    code = (
        "import sys, schrodinger_tbc as s\n"
        "for units in None, 'atomic':\n"
        "    s.solve(dimensions=1, initial='exp(-x^2)', t_max=1, units=units)\n"
        "assert 'pint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.usefixtures("tbc")
def test_a_scan_of_the_wavelength():
    scan = gathered(
        {
            "dimensions": 1,
            "units": {"wavelength": "lam um", "index": "1.444"},
            "index": "1.444 + 0.05*(abs(x) < 1)",
            "modes": {},
            "parameters": {"lam": [1.3, 1.55]},
        }
    )
    for wavelength, n in zip(scan.lam.values, scan.effective_index_real.values[:, 0], strict=True):
        k = 2 * np.pi / wavelength
        energy = layer_bound_states([-1, 1], -((k * np.array([1.444, 1.494, 1.444])) ** 2))[0]
        assert n == pytest.approx((-energy) ** 0.5 / k, rel=1e-7)
    assert scan.loss.units == "dB/um"


@pytest.mark.usefixtures("tbc")
@pytest.mark.parametrize("units", ["atomic", GAAS])
def test_a_scan_of_runs_keeps_their_units(units):
    scan = {"dimensions": 1, "units": units, "initial": "exp(-x^2 + i*k*x)", "t_max": 0.1, "nt": 3}
    scan = gathered(scan | {"observables": {"place": "x"}, "parameters": {"k": [1, 2]}})
    speed, unit = (1, "atomic_unit_of_time") if units == "atomic" else (HBAR / MASS, "fs")
    assert scan.expectation.values[:, 0, -1] == pytest.approx([0.1 * speed, 0.2 * speed], abs=1e-5)
    assert scan.time.units == unit
    assert "Lengths are in" in Path("results/s/report.md").read_text()
