"""The Python interface. `tbc solve` takes the same two steps, `pose` and `simulate`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import xarray
from numpy.typing import ArrayLike

from schrodinger_tbc.accessor import Accessor
from schrodinger_tbc.digest import solver_digest
from schrodinger_tbc.inputs.sources import Given
from schrodinger_tbc.runs.comparison.case import Case as Case
from schrodinger_tbc.runs.posing import pose
from schrodinger_tbc.runs.run_file import read_run
from schrodinger_tbc.runs.simulate import simulate

solver_digest()  # That of the code which was imported, whatever is edited later.

Values = ArrayLike | Mapping[str, Any]
"""Numbers, or a range such as dict(first=1, last=100, count=50, scale="log")."""
Units = Literal["atomic"] | Mapping[str, Any]
Outside = Literal["level", "continue"]
Geometry = Literal["cartesian", "cylindrical", "spherical"]
Force = Given | float


def solve(
    *,
    initial: Given | None = None,
    potential: Given | None = None,
    profile: str | None = None,
    packets: Sequence[Mapping[str, Any]] | None = None,
    speed: float | None = None,
    method: str = "TBC-NP-EXP",
    nt: int = 256,
    t_max: float = 5.0,
    points: int | Sequence[int] | None = None,
    domain: ArrayLike | None = None,
    pade_order: int | None = None,
    pade_scale: float | Literal["auto", "band"] | None = None,
    snapshots: ArrayLike = (),
    tolerance: float | None = None,
    samples: int | Sequence[int] | None = None,
    dimensions: int = 2,
    edges: str | Sequence[str] = "open",
    nonlinearity: float = 0.0,
    layer_points: int | None = None,
    outside: Outside | None = None,
    energies: Values | None = None,
    wavenumbers: Sequence[Values] | Values | None = None,
    observables: Mapping[str, Given] | None = None,
    overlaps: Mapping[str, Given] | None = None,
    force: Force | Sequence[Force] | None = None,
    units: Units | None = None,
    index: Given | None = None,
    geometry: Geometry = "cartesian",
    angular_momentum: int = 0,
    mass: Given | None = None,
    vector_potential: Sequence[Given] | None = None,
    bend_radius: float | None = None,
) -> xarray.Dataset:
    """Solve i u_t + Δu = (V + g|u|² − f(t)·x)u in a box that waves leave freely.

    Parameters
    ----------
    initial
        The field at t = 0, which must vanish at open ends and walls. It is a formula, a function
        of one array for each axis, an array with the axis x1 first that spans the domain, an
        xarray or pandas object, or a file, which may be a text table. In a formula, `mode(n)` is a
        bound state of V.
    potential
        V, in any of those forms. A formula or a function may also use `t`, and `inf` is a hard
        wall. Outside the box, V keeps its boundary values unless `outside` says otherwise.
    profile, packets, speed
        In place of `initial`: the name of one of the paper's profiles or a list of your own
        Gaussian packets, and their speed. These have an exact solution to compare with.
    method
        One of those that `tbc methods` lists. All but the default need 2D, and V = 0 on the sides.
    nt
        The number of times, from 0 to t_max, at which the series are recorded. Without a
        tolerance these are the steps too.
    t_max
        The time at which the run ends.
    points
        On each axis, or one number for all. With a tolerance, the most that the result may have.
        Without one, a 2D run has 200.
    domain
        The box, as (low, high) for each axis or for all. By default it is the one that the
        coordinates of the input span, or else (−10, 10).
    pade_order, pade_scale
        Without a tolerance: the number of the boundary's extra unknowns a side, 30 by default, and
        the squared wavenumber at which the boundary is best, or "auto" or "band".
    snapshots
        The times at which to keep the field. Unless there is an exact solution, t_max is added.
    tolerance
        The L² error to reach, over the initial norm, from 1e-10 to 1e-1. The solver then chooses
        its own resolution. It is 1e-6 by default in 1D and 3D unless `points` is given, and with
        any of the arguments from `energies` to `force`, and from `geometry` on.
    samples
        Keep the snapshots on an even grid with so many points on each axis.
    dimensions
        1, 2 or 3.
    edges
        "open", "wall", "neumann" for a slope of zero, "periodic", or a pair of ends like
        "wall,open". One serves all axes, or give one for each.
    nonlinearity
        g.
    layer_points
        The extra unknowns on each side, for the absorbing methods PML-EXP and CAP-FFT.
    outside
        "continue" keeps V's tail: beyond an open end it goes on as its formula says. Otherwise it
        is level there, and you are warned if that matters, unless "level" says that it is meant.
    energies
        At which to give `outflow_spectrum`, the density in energy of what has left. They are
        numbers, or a range such as dict(first=1, last=100, count=50, scale="log").
    wavenumbers
        Numbers or a range for each axis, at which to give the Fourier transform of the last field
        over all space. That needs open sides, and one constant V outside the box.
    observables
        Real functions f by name, such as {"place": "x"}. `expectation` has ∫f|u|² for each.
    overlaps
        States by name, each in any form that `initial` may have. The result has ⟨state|u⟩.
    force
        f(t) for each axis: a number, a formula, a function of t, or a table of times and values.
        It acts in all space.
    units
        Those in which all other arguments and the result are: "atomic", a particle's
        dict(mass="0.067 m_e", length="nm", time="fs", energy="meV"), or a beam's
        dict(wavelength="1.55 um", index=1.444, length="um").
    index
        A beam's refractive index, in place of `potential` and in any form that it may have.
    geometry
        "cylindrical" makes x1 the radius, which is `r` in a formula, and in 2D x2 the axis `z`.
        "spherical" has only the radius. The field is ψ itself, and the weights include 2πr or 4πr².
    angular_momentum
        m or l, in those geometries.
    mass
        A positive function of space, in any form that V may have. It multiplies the mass of the
        units, and the kinetic term is −∇·(1/m)∇.
    vector_potential
        A1 and A2 in 2D, for the kinetic term (−i∇ − A)². With a particle's units they are in tesla
        times the unit of length. The magnetic field is zero outside the box.
    bend_radius
        That of a beam's guide, whose centre of curvature lies towards negative x1.

    Returns
    -------
    xarray.Dataset
        What `tbc solve` writes. `run.tbc.u` is the complex field, and `run.tbc.plot()` draws it.

    Raises
    ------
    InputError
        For input that cannot be used.
    RunError
        If the work cannot be finished.

    Warns
    -----
    AccuracyWarning
        Where something limits the accuracy.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    posed = pose(given)
    return simulate(posed, show_progress=bool(posed.settings.goal)).to_xarray()


def modes(
    *,
    potential: Given | None = None,
    count: int = 1,
    near: complex | None = None,
    tolerance: float = 1e-6,
    dimensions: int = 2,
    domain: ArrayLike | None = None,
    edges: str | Sequence[str] = "open",
    samples: int | Sequence[int] | None = None,
    points: int | Sequence[int] | None = None,
    outside: Outside | None = None,
    units: Units | None = None,
    index: Given | None = None,
    geometry: Geometry = "cartesian",
    angular_momentum: int = 0,
    mass: Given | None = None,
    vector_potential: Sequence[Given] | None = None,
    force: float | Sequence[float] | None = None,
    bend_radius: float | None = None,
) -> xarray.Dataset:
    """Find solutions of −Δu + Vu = Eu that decay or radiate outside a box.

    Parameters
    ----------
    potential
        V, as for `solve`. It must not depend on t. The box need only hold it, and not the modes.
    count
        How many modes to find. If there are fewer, you get those, with a warning.
    near
        Find the modes nearest to this energy, bound or leaking, and the nearest first. Without it
        you get the lowest bound states, in rising order. For a beam it is an effective index.
    tolerance
        For each eigenvalue, as a share of |E|, or of its kinetic energy if that is larger.
    dimensions, domain, edges, samples, outside, units, index
        As for `solve`.
    geometry, angular_momentum, mass, vector_potential, bend_radius
        As for `solve`.
    force
        A constant force along each axis, which makes every state a resonance. Without `near`, you
        get those nearest to the lowest state that is bound without it.
    points
        The most that the result may have on an axis.

    Returns
    -------
    xarray.Dataset
        What `tbc modes` writes: `eigenvalue_real`, `eigenvalue_imag` and `error_estimate` for each
        `mode`, and its field as `u_real` and `u_imag`. It raises and warns as `solve` does.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    from schrodinger_tbc.runs.modes import pose_modes, search_modes  # A solve does without them.

    return search_modes(pose_modes(given)).to_xarray()


def scatter(
    *,
    energies: Values,
    potential: Given | None = None,
    angles: Values | None = None,
    states: Values | None = None,
    tolerance: float = 1e-6,
    dimensions: int = 2,
    domain: ArrayLike | None = None,
    edges: str | Sequence[str] = "open",
    samples: int | Sequence[int] | None = None,
    points: int | Sequence[int] | None = None,
    outside: Outside | None = None,
    units: Units | None = None,
    geometry: Geometry = "cartesian",
    angular_momentum: int = 0,
    mass: Given | None = None,
    vector_potential: Sequence[Given] | None = None,
    index: None = None,
    force: None = None,
    bend_radius: None = None,
) -> xarray.Dataset:
    """Find what becomes of a wave that comes into a box with a given energy, in 1D or 2D.

    Parameters
    ----------
    energies
        Numbers, or a range such as dict(first=1, last=100, count=200).
    potential
        V, as for `solve`. It may be complex, must not depend on t, and is level outside the box.
    angles
        In degrees from x1. With them a plane wave comes in along x1 through open space. Without
        them waves come in through the channels, which are the transverse modes of each open side.
    states
        The energies at which to keep the fields, for an incoming wave of the amplitude 1.
    tolerance
        For each entry of S, or for the amplitude f over its largest size, from 1e-12 to 1e-1.
    dimensions, domain, edges, samples, points, outside, units
        As for `modes`. The units must be a particle's, and `outside` can only be "level".
    geometry, angular_momentum, mass, vector_potential
        As for `modes`.
    index, force, bend_radius
        These are refused, as they belong to beams, or are not level outside the box.

    Returns
    -------
    xarray.Dataset
        What `tbc scatter` writes. For channels it has `transmission(E, to_side, from_side)`, and
        the matrix `found.tbc.s`. A round geometry in 1D adds `phase_shift`. With `angles` it has
        `cross_section` and `found.tbc.amplitude`. It raises and warns as `solve` does.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    from schrodinger_tbc.runs.scattering import pose_scattering, solve_scattering

    return solve_scattering(pose_scattering(given)).to_xarray()


def open_run(path: str | os.PathLike[str]) -> xarray.Dataset:
    """Load the file of a run, of modes or of scattering.

    Parameters
    ----------
    path
        A file that this package wrote, in this release or an earlier one.

    Returns
    -------
    xarray.Dataset
        Its contents. If they include a field, the variable `u` is added with its complex values.
    """
    run = read_run(Path(path)).to_xarray()
    if "u_real" in run:
        run["u"] = Accessor(run).u.assign_attrs(long_name="field")
    return run
