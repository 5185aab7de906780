"""A file of scattering: what goes out against the energy, under any states that were kept."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from xarray import DataArray, Dataset

from schrodinger_tbc.figures import answers, fields, style
from schrodinger_tbc.figures.scans import MISSED, scale_for

MAX_STATES, MAX_CURVES = 4, 6


def scattering_overview(found: Dataset) -> Figure:
    found, states = found.drop_duplicates("E").sortby("E"), shown_states(found)
    figure = Figure(figsize=(10, 4 + 3 * bool(states)))
    worst = float(found.error_estimate.max())
    figure.suptitle(
        f"Scattering, with error estimates up to {worst:.1e} for the tolerance {found.tolerance:g}"
    )
    *above, below = figure.subfigures(1 + bool(states), 1, False).ravel()
    for place in above:
        (draw_planes if "x2" in found.dims else draw_curves)(place, states)
    first, *rest = below.subplots(1, 1 + ("angle" in found.dims), squeeze=False)[0]
    label, curves = main_curves(found)
    for name, curve in curves.items():
        first.plot(found.E, curve, label=name, marker=answers.marker(found.E))
    if (missed := found.error_estimate > found.tolerance).any():
        heights = next(iter(curves.values()))[missed]
        first.plot(found.E[missed], heights, label="missed its tolerance", **MISSED)
    first.set(xlabel=energy_label(found), ylabel=label)
    first.set_xscale(**scale_for(found.E.values))
    first.grid(True)
    first.legend(fontsize="small", handlelength=1.5)
    for axes in rest:
        draw_angles(axes, found)
    return figure


def energy_label(found: Dataset) -> str:
    return style.labelled("energy $E$", found.E if "E" in found else found.E_values)


def side_symbol(side: str) -> str:
    return f"$x_{side[1]}{side[2]}$"


def main_curves(found: Dataset) -> tuple[str, dict[str, DataArray]]:
    """Return what an axis shows, and its curves by their names. The most telling comes first.

    Those of leads are for the first side through which a wave comes in.
    """
    if "cross_section" in found:
        curves = {
            "scattered": found.cross_section,
            "absorbed": found.get("absorption_cross_section"),
        }
        label = style.labelled("cross section", found.cross_section)
        return label, {name: curve for name, curve in curves.items() if curve is not None}
    if "phase_shift" in found:
        return "phase shift (rad)", {r"$\delta$": found.phase_shift}
    sides = [s for s in found.from_side.values if found.open_channels.sel(from_side=s).max() > 0]
    start, own = sides[0], found.sel(from_side=sides[0])
    curves = {f"to {side_symbol(s)}": own.transmission.sel(to_side=s) for s in sides[1:]}
    curves["reflected"] = own.transmission.sel(to_side=start)
    if (abs(own.loss) > own.open_channels * own.error_estimate + own.tolerance).any():
        curves["absorbed or radiated"] = own.loss
    return f"flux from {side_symbol(start)}", curves


def draw_angles(axes: Axes, found: Dataset) -> None:
    shown = np.unique(np.linspace(0, found.sizes["E"] - 1, MAX_CURVES).round().astype(int))
    found = found.isel(E=shown).sortby("angle")
    powers, unit = found.amplitude_real**2 + found.amplitude_imag**2, style.unit_of(found.E)
    colours = colormaps["plasma"](np.linspace(0, 0.85, len(shown)))
    names = style.distinct_numbers(found.E.values.tolist())
    for power, name, colour in zip(powers, names, colours, strict=True):
        label = f"$E$ = {name} {unit}".strip()
        axes.plot(found.angle, power, color=colour, label=label, marker=answers.marker(found.angle))
    axes.set(xlabel="angle (degrees)", ylabel=style.labelled("$|f|^2$", found.cross_section))
    axes.set_yscale(style.scale_of(powers.values))
    axes.grid(True)
    axes.legend(fontsize="small", handlelength=1.5)


def shown_states(found: Dataset) -> dict[str, Dataset]:
    """Return a few by their titles, each for the first channel that is open."""
    states: dict[str, Dataset] = {}
    count = found.sizes.get("state_energy", 0)
    for index in range(0, count, math.ceil(count / MAX_STATES) or 1):
        state = found[[name for name in found if "x1" in found[name].dims]].isel(state_energy=index)
        title = f"$E$ = {style.quantity(state.state_energy)}"
        if "from_channel" in state.dims:
            is_open = state.u_real.isnull().sum(set(state.u_real.dims) - {"from_channel"}) == 0
            state = state.isel(from_channel=(channel := int(is_open.values.argmax())))
            title += f", from {side_symbol(found.channel_side[channel].item())}"
        if state.u_real.notnull().all():
            states[title] = state
    return states


def draw_curves(figure: SubFigure, states: dict[str, Dataset]) -> None:
    axes, sizes = figure.subplots(), {name: fields.modulus(state) for name, state in states.items()}
    fields.curve_painter(axes, states[max(sizes, key=lambda name: float(sizes[name].max()))])(0)
    colours = colormaps["plasma"](np.linspace(0, 0.85, len(sizes)))
    for (name, size), colour in zip(sizes.items(), colours, strict=True):
        axes.plot(size.x1, size, color=colour, linewidth=1.2, label=name)
    axes.legend(fontsize="small", handlelength=1)


def draw_planes(figure: SubFigure, states: dict[str, Dataset]) -> None:
    scale = fields.colours(max(float(fields.modulus(state).max()) for state in states.values()))
    for axes, (name, state) in zip(
        fields.panel_rows(figure, len(states)), states.items(), strict=True
    ):
        fields.draw_plane(axes, fields.modulus(state), fields.whole_potential(state), scale)
        axes.set_title(name, size="medium")
    fields.tidy_labels(figure, is_volume=False)
    figure.colorbar(scale, ax=figure.axes, label="$|u|$")
