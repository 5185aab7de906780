"""Which of some named arrays is the field, or the potential."""

import re

import numpy as np

from schrodinger_tbc.errors import InputError
from schrodinger_tbc.inputs.coordinates import axis_of, direction
from schrodinger_tbc.inputs.named import Array, Arrays, short
from schrodinger_tbc.inputs.numbers import MIN_SAMPLES, several_components

NAMES = {
    "initial": r"(u|psi|field|initial|wave_?function)_?0?",
    "potential": r"(v|pot|potential)_?0?",
    "index": r"(n|index|refractive_?index)_?0?",
    "observables": r"f|observable",
    "mass": r"m|mass|(m_?)?eff(ective)?(_?mass)?",
    "vector_potential": r"a_?[12xyrz]?|vector_?potential",
    "force": r"(f|force|e|field)_?[123xyzr]?",
}
PARTS = {"re": "im", "real": "imag", "r": "i"}
"""The marks of a real part, and of its imaginary one."""


def select(arrays: Arrays, setting: str, rank: int) -> tuple[str, Array, set[str]]:
    """Its name, its values, and the names of the arrays that it is made of."""
    numbers = {name: a for name, a in arrays.items() if a.values.dtype.kind in "biufc"}
    if "" in arrays:  # A bare array or a DataArray leaves no choice.
        numbers = {"": arrays[""]}
    whole = joined(numbers)
    data = {
        name: last_snapshot(a) if setting == "initial" else a
        for name, a in whole.items()
        if not (a.is_coordinate or re.search(r"_(bnds|bounds)$", name.lower()))
    }
    if setting == "initial" and any("mode" in (a.dims or ()) for a in data.values()):
        raise InputError(
            "it holds several modes, or none. Choose one, as in found.isel(mode=0), or for a file "
            "as in found.nc:mode(0)"
        )
    if (
        "snapshot" in arrays
        and "u" in data
        and setting == "initial"
        and data["u"].values.ndim != rank
    ):
        raise InputError(f"it is not a {rank}D run{hint({'u': data['u']}, rank)}")
    fitting = [name for name, a in data.items() if a.values.ndim == rank and not is_axis(name, a)]
    named = [name for name in fitting if re.fullmatch(NAMES[setting], short(name))]
    # A ramp may be a potential, but beside anything else it is more likely a coordinate.
    chosen = named or [name for name in fitting if not is_ramp(data[name])] or fitting
    shapes = ", ".join(f"{name or 'it'} has shape {a.values.shape}" for name, a in data.items())
    if not chosen:
        if "" in data:
            raise InputError(
                f"must be {rank}D, not of shape {data[''].values.shape}{hint(data, rank)}"
            )
        raise InputError(
            f"it has no {rank}D variable ({shapes or 'it holds no numbers'}){hint(data, rank)}"
        )
    if len(chosen) > 1:
        raise InputError(f"it has several candidate variables: {', '.join(chosen)}. Keep one")
    (name,) = chosen
    deeper = [other for other, a in data.items() if a.values.ndim > rank]
    is_other = (
        short(name) == "potential"
        if setting == "initial"
        else "snapshot" in arrays and short(name) == "u"
    )
    if name not in named and (deeper or is_other):
        wanted = {"initial": "field", "observables": "observable"}.get(setting, setting)
        raise InputError(
            f"its only {rank}D variable, {name}, may not be the {wanted} ({shapes}). Keep the "
            f"{wanted} alone"
        )
    return name, data[name], {name, *(numbers.keys() - whole.keys())}


def hint(data: Arrays, rank: int) -> str:
    shape = max((a.values.shape for a in data.values()), key=len, default=())
    if (found := len(shape)) == rank + 1 and min(shape) < MIN_SAMPLES:
        return f". It seems that it {several_components(min(shape))}"
    return (
        f". For a {found}D problem, set dimensions to {found}"
        if found != rank and 1 <= found <= 3
        else ""
    )


def is_ramp(array: Array) -> bool:
    return direction(array.values, strictly=True) is not None


def is_axis(name: str, array: Array) -> bool:
    """In 1D a badly ordered coordinate is still one, and earns its own message."""
    return axis_of(name) is not None and (
        is_ramp(array) or (array.values.ndim == 1 and short(name) in ("x", "x1"))
    )


def last_snapshot(array: Array) -> Array:
    """A run goes on from where it ended."""
    if array.dims and "snapshot" in array.dims and array.values.ndim > 1:
        values = array.values.take(-1, array.dims.index("snapshot"))
        return array._replace(values=values, dims=tuple(d for d in array.dims if d != "snapshot"))
    return array


def one_mode(arrays: Arrays, number: int) -> Arrays:
    numbers = np.ravel(arrays["mode"].values).tolist() if "mode" in arrays else []
    if number not in numbers:
        raise InputError(f"it has no such mode, but {len(numbers)}. They are counted from 0")

    def taken(array: Array, dims: tuple[str, ...]) -> Array:
        values = array.values.take(numbers.index(number), dims.index("mode"))
        return array._replace(values=values, dims=tuple(dim for dim in dims if dim != "mode"))

    return {
        name: taken(a, a.dims) if a.dims and "mode" in a.dims else a for name, a in arrays.items()
    }


def joined(arrays: Arrays) -> Arrays:
    """Real and imaginary parts, such as psi_re and psi_im, as one array under their stem."""
    result, lowered = dict(arrays), {name.lower(): name for name in arrays}
    for key, name in lowered.items():
        for stem, partner in partners(key):
            if partner in lowered and name in result and lowered[partner] in result:
                whole = combine(
                    name, result.pop(name), lowered[partner], result.pop(lowered[partner])
                )
                result.setdefault(stem or name, whole)
    for name in list(result):
        if lone := re.fullmatch(r"(?i)(.+)_(im|imag)", name):
            if lone[1] not in result or np.iscomplexobj(result[lone[1]].values):
                raise InputError(
                    f"it has {name} but no {lone[1]}_{'re' if len(lone[2]) == 2 else 'real'}"
                )
            result[lone[1]] = combine(lone[1], result[lone[1]], name, result.pop(name))
    return result


def partners(name: str) -> list[tuple[str, str]]:
    """If this names a real part: its stem, and its imaginary part's name."""
    path, _, last = name.rpartition(".")
    path, found = path and f"{path}.", []
    for real, imaginary in PARTS.items():
        if last.endswith(real) and (len(real) > 1 or len(last) > 1):
            stem = last.removesuffix(real)
            found.append(((path + stem).rstrip("_."), path + stem + imaginary))
        if last.startswith(real) and len(real) > 1:
            stem = last.removeprefix(real)
            found.append(((path + stem.lstrip("_")).rstrip("."), path + imaginary + stem))
    return found


def combine(real_name: str, real: Array, imaginary_name: str, imaginary: Array) -> Array:
    values = imaginary.values
    if real.dims and imaginary.dims:
        if sorted(real.dims) != sorted(imaginary.dims):
            raise InputError(f"{real_name} and {imaginary_name} are on different dimensions")
        if real.dims != imaginary.dims:
            values = values.transpose([imaginary.dims.index(dim) for dim in real.dims])
    if values.shape != real.values.shape:
        raise InputError(f"{real_name} and {imaginary_name} differ in shape")
    # Parts in two different units are in none that could be converted.
    units = " and ".join(dict.fromkeys(filter(None, (real.units, imaginary.units))))
    return Array(
        real.values + 1j * values, real.dims, units=units, fault=real.fault or imaginary.fault
    )
