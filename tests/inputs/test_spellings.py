"""One field, however it is saved, gives one run. What has two readings is never read silently."""

import cmath
import warnings
from functools import cache

import hdf5storage
import numpy as np
import pytest
import xarray as xr
from scipy.io import savemat

from schrodinger_tbc import AccuracyWarning, InputError, open_run, solve
from tests.support import field, packet

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
AXIS_NAMES = [("x1", "x2", "x3"), ("x", "y", "z"), ("X", "Y", "Z"), ("xv", "yv", "zv")]
FIELD_NAMES = [
    ["psi"],
    ["U0"],
    ["beam"],
    ["psi_re", "psi_im"],
    ["u_real", "u_imag"],
    ["Re", "Im"],
    ["real_psi", "imag_psi"],
]
DOMAIN = [(-7, 9), (-8, 7), (-6.5, 7.5)]


def uneven(*xs):
    return np.exp(
        sum(-((x - 0.3 * j) ** 2) / (2 + j / 4) + 0.5j * x / (j + 1) for j, x in enumerate(xs))
    )


def bare(dataset):
    return {
        name: variable.values
        for name, variable in dataset.variables.items()
        if variable.dtype != int
    }


def save_npz(path, arrays):
    with path.open("wb") as file:
        np.savez(file, **arrays)


def save_hdf5(path, arrays):
    hdf5storage.savemat(str(path), arrays, appendmat=False, store_python_metadata=False)


FORMATS = {
    "netcdf": lambda path, data: data.to_netcdf(path, auto_complex=True),
    "npz": lambda path, data: save_npz(path, bare(data)),
    "mat": lambda path, data: savemat(path, bare(data), oned_as="column"),
    "struct": lambda path, data: savemat(path, {"data": bare(data)}),
    "v7.3": lambda path, data: save_hdf5(path, bare(data)),
    "v7.3 struct": lambda path, data: save_hdf5(path, {"data": bare(data)}),
    "xarray": lambda path, data: data,
    "mapping": lambda path, data: bare(data),
}


def quick_run(dimensions, **options):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(points|samples|reflects)")
        return solve(dimensions=dimensions, t_max=0.01, nt=2, points=20, pade_order=2, **options)


@cache
def from_the_function(dimensions):
    return quick_run(dimensions, initial=uneven, domain=DOMAIN[:dimensions])


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("form", FORMATS)
def test_any_format_naming_order_and_direction(form, seed, tmp_path):
    rng, dimensions = np.random.default_rng([seed, len(form)]), seed % 3 + 1
    names, as_meshes = AXIS_NAMES[rng.integers(4)][:dimensions], seed >= 6 or rng.random() < 0.3
    counts = [56] * dimensions if as_meshes else rng.permutation([52, 56, 61])[:dimensions]
    axes = [np.linspace(-1, 1, count) for count in counts]
    axes = [
        np.mean(e) + np.ptp(e) / 2 * (x + 0.1 * x**3) / 1.1
        for x, e in zip(axes, DOMAIN, strict=False)
    ]
    meshes = np.meshgrid(*(x[:: rng.choice([1, -1])] for x in axes), indexing="ij")
    u, parts = uneven(*meshes), FIELD_NAMES[rng.integers(len(FIELD_NAMES))]

    dims = ("a", "b", "c")[:dimensions] if as_meshes else names
    values = [u] if len(parts) == 1 else [u.real, u.imag]
    data = xr.Dataset({name: (dims, part) for name, part in zip(parts, values, strict=True)})
    for axis, (name, mesh) in enumerate(zip(names, meshes, strict=True)):
        line = np.moveaxis(mesh, axis, -1)[(0,) * (dimensions - 1)]
        data[name] = (dims, mesh) if as_meshes else line
    data = data.transpose(*rng.permutation(dims)).assign(wavelength=1.55)
    given = FORMATS[form](path := tmp_path / "saved.dat", data)

    run = quick_run(dimensions, initial=path if given is None else given)
    same = from_the_function(dimensions)
    np.testing.assert_allclose(run.domain, same.domain, rtol=1e-14)
    np.testing.assert_allclose(field(run), field(same), atol=1e-5)


X, Y = np.linspace(-7, 9, 120), np.linspace(-8, 7, 110)
U = packet(X[:, None], Y)
QUICK = {"t_max": 0.01, "nt": 2, "points": 100}


def assert_is_the_packet(run):
    np.testing.assert_allclose(
        field(run), field(solve(initial=packet, domain=DOMAIN[:2], **QUICK)), atol=1e-5
    )


@pytest.mark.parametrize(
    "given",
    [
        {"u": U, "x": X, "z": Y},
        xr.DataArray(U.T[None], {"t": [0.0], "y": Y, "x": X}),
        xr.Dataset(
            {"u": (("x", "y"), U), "x_bnds": (("x", "nv"), np.c_[X - 0.1, X + 0.1])},
            {"x": X, "y": Y},
        ),
        {"psi": U, "V": abs(U), "x": X, "y": Y, "t": np.linspace(0, 1, 7)},
    ],
    ids=["x and z", "leading dimension", "bounds", "beside a potential"],
)
def test_what_has_one_reading_is_read(given):
    assert_is_the_packet(solve(initial=given, **QUICK))


@pytest.mark.parametrize("vectors", [{"x": X}, {"along": X, "across": Y}], ids=list)
def test_possible_coordinates_are_refused_by_name_or_warned_of(vectors, tmp_path):
    savemat(path := tmp_path / "u.mat", {"u": U} | vectors)
    with pytest.raises(InputError, match=", ".join(vectors)):
        solve(initial=path, **QUICK)
    with pytest.warns(AccuracyWarning, match="ignored"):
        assert_is_the_packet(solve(initial=path, domain=DOMAIN[:2], **QUICK))


def test_a_square_matrix_with_vectors_keeps_its_reading_and_says_so():
    y = np.linspace(-8, 7, len(X))
    with pytest.warns(AccuracyWarning, match="meshgrid"):
        assert_is_the_packet(solve(initial={"u": packet(X[:, None], y), "x": X, "y": y}, **QUICK))


@pytest.mark.parametrize("snapshots", [[], [0]], ids=str)
def test_a_run_goes_on_from_its_last_snapshot(snapshots, tmp_path):
    options = {"potential": "3*exp(-x^2 - y^2)", "tolerance": 1e-4, "t_max": 0.1, "nt": 2}
    first = solve(
        initial=packet, domain=DOMAIN[:2], snapshots=snapshots, samples=(120, 110), **options
    )
    first.to_netcdf(path := tmp_path / "run.nc")
    for given in path, open_run(path), open_run(path).u:
        run = solve(initial=given, snapshots=0, samples=(120, 110), **options)
        assert run.time[0] == 0
        np.testing.assert_allclose(field(run)[0], field(first)[-1], atol=1e-4)


def test_coarse_samples_invent_no_wave_and_take_the_blame():
    x = np.linspace(-8, 8, 16)
    with pytest.warns(AccuracyWarning) as caught:
        run = solve(
            initial=np.exp(-(x[:, None] ** 2) - x**2), domain=(-8, 8), snapshots=0, t_max=0.01
        )
    assert "Sample it more finely" in str(caught[0].message)
    assert abs(field(run)[0])[abs(run.x1) > 5].max() < 1e-3


def test_a_classic_file_with_a_long_header(tmp_path):
    x = np.linspace(-4, 4, 24)
    data = xr.DataArray(np.exp(-(x[:, None] ** 2) - x**2), {"x": x, "y": x}).to_dataset(name="u")
    data.assign_attrs(history="h" * 5000).to_netcdf(
        path := tmp_path / "u.nc", format="NETCDF3_CLASSIC"
    )
    np.testing.assert_array_equal(
        field(quick_run(2, initial=path)), field(quick_run(2, initial=data))
    )


def test_a_potential_that_is_complex_by_rounding_alone():
    potential = abs(U) ** 2
    plain, rounded = (
        solve(initial=packet, potential=v, domain=DOMAIN[:2], **QUICK)
        for v in (potential, np.fft.ifft2(np.fft.fft2(potential)))
    )
    np.testing.assert_allclose(field(rounded), field(plain), atol=1e-12)
    assert "potential_imag" not in rounded


def test_a_function_of_single_numbers_works_and_a_wrong_one_is_told_what_it_gets():
    def scalar(x):
        return cmath.exp(-x * x + 1j * x) if abs(x) < 9 else 0

    runs = [
        solve(dimensions=1, initial=u, t_max=0.1, points=128) for u in (scalar, "exp(-x^2+i*x)")
    ]
    np.testing.assert_allclose(*map(field, runs), atol=1e-12)
    with pytest.raises(InputError, match=r"is given the arrays \(x1, x2\)"):
        solve(initial=scalar)
