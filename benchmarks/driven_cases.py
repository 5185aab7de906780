"""Tapers, junctions and lasers, each as we state it and as a plain code solves it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from scipy import fft

from schrodinger_tbc.arrays import Complex, Real
from tests import plain_codes
from tests.plain_codes import Differences, SplitSteps, covered, covered_ring

Knobs = dict[str, float]
Answer = Callable[[xr.Dataset], Any]
"""A plain code's result, read off where a run of ours has its own. Reading is not timed."""


def last_field(run: xr.Dataset) -> Complex:
    return run.tbc.u[-1].values


def field_error(run: xr.Dataset, difference: Complex) -> float:
    weights = run.weight_x1 * run.get("weight_x2", 1)
    squares = (weights * abs(difference) ** 2).sum() / (weights * abs(run.tbc.u[0]) ** 2).sum()
    return float(squares**0.5)


@dataclass(frozen=True, eq=False)
class DrivenCase:
    name: str
    options: dict[str, Any]
    plain: Callable[..., Answer]
    truth: Answer
    answer: Answer = last_field
    error: Callable[[xr.Dataset, Any], float] = field_error
    """Of a difference of answers."""


def extrapolated(plain: Callable[..., Answer], doubled: list[str], **knobs: float) -> Answer:
    """Return the limit of a code of order 2, by Richardson's rule."""
    finer = knobs | {name: 2 * knobs[name] for name in doubled}
    return lambda run: (4 * plain(**finer)(run) - plain(**knobs)(run)) / 3


VACUUM, CLADDING, CORE_RADIUS = 2 * np.pi / 1.55, 1.444, 4.1
BEAM = {"units": {"wavelength": "1.55 um", "index": CLADDING, "length": "um"}}
Z_PER_T = 2 * VACUUM * CLADDING


def depth(index: float) -> float:
    return VACUUM**2 * (index**2 - CLADDING**2)


def junction(grid: Differences) -> Callable[[float], Real]:
    def at(z: float) -> Real:
        middle = 5 * (1 - np.cos(np.pi * z / 2000))
        inner, outer = max(middle - 2.5, 0), middle + 2.5
        return -depth(1.455) * covered(grid.x, grid.spacing, [(-outer, -inner), (inner, outer)])

    return at


def coupler(grid: Differences) -> Callable[[float], Real]:
    sections = [(-2.5, 2.5)], [(-12, 12)], [(-8.5, -3.5), (3.5, 8.5)]
    wells = [-depth(1.455) * covered(grid.x, grid.spacing, each) for each in sections]
    return lambda z: wells[int(z > 100) + int(z > 700)]


def grating(grid: Differences) -> Callable[[float], Real]:
    core = covered_ring(grid.x, grid.spacing, CORE_RADIUS)
    return lambda z: -depth(1.4492 + 2e-4 * np.sin(2 * np.pi * z / 500)) * core


def core_radius(z: float) -> float:
    return CORE_RADIUS * (1 - 0.65 * z / 2000)


def taper(grid: Differences) -> Callable[[float], Real]:
    return lambda z: -depth(1.4492) * covered_ring(grid.x, grid.spacing, core_radius(z))


def beam(r: Real) -> Real:
    return np.exp(-((r / 5.2) ** 2))


def crank_nicolson(guide: Callable, length: float, cells: float, steps: float, layer: float):
    """`cells` lie within 40 µm of the axis, and the matched layer is given in µm."""
    grid = Differences(40, 40 / round(cells), layer, is_round=guide in (grating, taper))
    index, t_max = guide(grid), length / Z_PER_T
    step = t_max / (10 * round(steps / 10))  # So a section ends with a step.
    (u,) = grid.frames(
        lambda t: index(Z_PER_T * t), [t_max], step, beam if guide is taper else None
    )
    if guide is taper:
        return lambda run: grid.at(u, np.hypot(run.x1, run.x2))
    return lambda run: grid.at(u, run.x1) / (2 * np.pi if guide is grating else 1) ** 0.5


def even_count(points: float) -> int:
    return 2 * fft.next_fast_len(round(points / 2))


def fft_beam_propagation(density: float, steps: float, layer: float, strength: float) -> Answer:
    """The core's edge is spread over a cell, and only the cells near the core are kicked."""
    box = SplitSteps([25, 25], layer, [even_count(2 * density * (25 + layer))] * 2, strength)
    r, spacing = np.hypot(*box.mesh), box.cell**0.5
    near = np.nonzero(r < CORE_RADIUS + spacing)

    def well(t: float) -> tuple[tuple, Real]:
        shares = (0.5 + (core_radius(Z_PER_T * t) - r[near]) / spacing).clip(0, 1)
        return near, -depth(1.4492) * shares

    u = box.with_potential(beam(r) + 0j, well, 2000 / Z_PER_T, round(steps))
    return lambda run: box.at(u, [run.x1.values, run.x2.values])


PHOTON, FIELD, ENERGIES = 0.05695, 0.05338, np.linspace(0.005, 1.2, 600)
"""800 nm and 1e14 W/cm², in atomic units. The plain codes' energies and rates are twice these."""
ATOM = {"units": "atomic", "outside": "continue", "initial": "mode(0)"}


def pulse(cycles: int) -> dict[str, Any]:
    length = cycles * 2 * np.pi / PHOTON
    return {"force": f"{FIELD}*sin({PHOTON}*t)*sin(pi*t/{length})^2", "t_max": length}


def ionised(box: SplitSteps, softening: float, cycles: int, steps: float) -> Complex:
    well, t_max = -2 / np.sqrt(sum(x**2 for x in box.mesh) + softening), cycles * np.pi / PHOTON

    def force(t: Real) -> Real:
        return 2 * FIELD * np.sin(2 * PHOTON * t) * np.sin(np.pi * t / t_max) ** 2

    return box.with_force(box.ground_state(well) + 0j, well, force, t_max, round(steps))


def line(density: float, half: float, layer: float, strength: float) -> SplitSteps:
    return SplitSteps([half], layer, [even_count(2 * density * (half + layer))], strength)


def atom(steps: float, **grid: float) -> Answer:
    u = ionised(box := line(**grid), 2, 6, steps)
    return lambda run: box.at(u, [run.x1.values])


def photoelectrons(steps: float, **grid: float) -> Answer:
    u = ionised(box := line(**grid), 2, 6, steps)
    spectrum = 2 * plain_codes.photoelectron_spectrum(box, u, 2 * ENERGIES)
    return lambda run: spectrum


def plane_atom(density: float, steps: float, half: float, layer: float, strength: float) -> Answer:
    counts = [even_count(2 * density * (each + layer)) for each in (half, 15)]
    u = ionised(box := SplitSteps([half, 15], layer, counts, strength), 0.64, 3, steps)
    return lambda run: box.at(u, [run.x1.values, run.x2.values])


def flat_topped_pulse(t: Real) -> Real:
    """The force of the example in the code SCID-TDSE, which is the rate of its momentum."""
    s, width = np.abs(t - 250), 3.5425304363e-5
    angle = np.pi * (np.clip(s, 170, 244.99) - 170) / 150
    tau = np.minimum(s, 170) + 150 / np.pi * np.tan(angle)
    rate = 2 * width * tau / np.cos(angle) ** 2 * np.cos(PHOTON * s) + PHOTON * np.sin(PHOTON * s)
    return -0.938582 * np.sign(t - 250) * np.exp(-width * tau**2) * rate


def partial_waves(steps: float, waves: float, density: float, radius: float) -> Answer:
    settings = round(steps), round(waves), density, radius
    survival = plain_codes.hydrogen_survival(flat_topped_pulse, 500, *settings)
    return lambda run: survival


def guide_case(name: str, guide: Callable, steps: int, **options: Any) -> DrivenCase:
    plain = partial(crank_nicolson, guide, options["t_max"])
    truth = extrapolated(plain, ["cells", "steps"], cells=800, steps=steps, layer=40)
    options = BEAM | {"dimensions": 1, "domain": (-40, 40), "initial": "mode(0)"} | options
    return DrivenCase(name, options, fft_beam_propagation if guide is taper else plain, truth)


LINE_ATOM = (
    ATOM | pulse(6) | {"dimensions": 1, "potential": "-1/sqrt(x^2 + 2)", "domain": (-30, 30)}
)
DRIVEN_CASES = [
    guide_case(
        *("Y-junction", junction, 4000),
        index="where(abs(abs(x) - 5*(1 - cos(pi*z/2000))) < 2.5, 1.455, 1.444)",
        t_max=2000,
        tolerance=3e-3,
    ),
    guide_case(
        *("multimode coupler", coupler, 10_000),
        index="1.444 + 0.011*where(z < 100, abs(x) < 2.5, "
        "where(z < 700, abs(x) < 12, abs(abs(x) - 6) < 2.5))",
        t_max=1000,
        tolerance=3e-3,
    ),
    guide_case(
        *("tapered fibre in 2D", taper, 4000),
        index=f"where(x^2 + y^2 < ({CORE_RADIUS}*(1 - 0.65*z/2000))^2, 1.4492, 1.444)",
        initial="exp(-(x^2 + y^2)/5.2^2)",
        dimensions=2,
        domain=(-25, 25),
        t_max=2000,
        tolerance=1e-3,
    ),
    guide_case(
        *("long-period grating", grating, 20_000),
        index=f"where(r < {CORE_RADIUS}, 1.4492 + 2e-4*sin(2*pi*z/500), 1.444)",
        geometry="cylindrical",
        domain=(0, 40),
        t_max=50_000,
        tolerance=1e-3,
    ),
    DrivenCase(
        "soft-core atom",
        LINE_ATOM | {"tolerance": 1e-4},
        atom,
        extrapolated(atom, ["steps"], steps=20_000, density=2.7, half=400, layer=240, strength=0.3),
    ),
    DrivenCase(
        "its photoelectrons",
        LINE_ATOM | {"tolerance": 1e-3, "energies": ENERGIES},
        photoelectrons,
        lambda run: photoelectrons(30_000, density=2.5, half=1400, layer=200, strength=0.3)(run),
        lambda run: run.outflow_spectrum.sum("side").values,
        lambda run, difference: float(np.trapezoid(abs(difference), ENERGIES)) / 2,
    ),
    DrivenCase(
        "the atom in 2D",
        ATOM
        | pulse(3)
        | {"potential": "-1/sqrt(x^2 + y^2 + 0.64)", "domain": (-15, 15), "tolerance": 1e-2}
        | {"force": [pulse(3)["force"], 0]},
        plane_atom,
        extrapolated(
            plane_atom, ["steps"], steps=3000, density=2.4, half=50, layer=50, strength=0.5
        ),
    ),
    DrivenCase(
        "hydrogen on (r, z)",
        ATOM
        | {"geometry": "cylindrical", "potential": "-1/hypot(r, z)", "domain": (-12, 12)}
        | {"force": [0, flat_topped_pulse], "t_max": 500, "tolerance": 1e-3}
        | {"overlaps": {"1s": "mode(0)"}},
        partial_waves,
        lambda run: 0.98923,
        lambda run: abs(run.tbc.overlap[0, -1].item()) ** 2,
        lambda run, difference: abs(difference),
    ),
]
