import pickle

import h5py
import numpy as np
import pytest
import xarray as xr
from scipy.io import savemat

from schrodinger_tbc import AccuracyWarning, InputError, solve
from schrodinger_tbc.inputs.tables import table_of
from tests.support import field, packet

X1, X2, DOMAIN = np.linspace(-7, 9, 150), np.linspace(-8, 7, 140), [(-7, 9), (-8, 7)]
U = packet(X1[:, None], X2)
ONE = xr.DataArray(U, {"x1": X1, "x2": X2}, name="psi")
PARTS = xr.Dataset({"u_real": ONE.real, "u_imag": ONE.imag})
QUICK = {"t_max": 0.1, "nt": 2, "points": 96}


def save_npy(path, values):
    with path.open("wb") as file:
        np.save(file, values)


WITH_COORDINATES = {
    "parts": PARTS.to_netcdf,
    "classic": lambda path: PARTS.to_netcdf(path, format="NETCDF3_CLASSIC"),
    "complex": lambda path: ONE.to_netcdf(path, auto_complex=True),
    "x and y": PARTS.rename(x1="x", x2="y").to_netcdf,
    "capitals": PARTS.rename(x1="X", x2="Y").to_netcdf,
    "transposed": PARTS.transpose().to_netcdf,
    "one part transposed": PARTS.assign(u_imag=ONE.imag.T).to_netcdf,
    "descending": PARTS.isel(x1=slice(None, None, -1), x2=slice(None, None, -1)).to_netcdf,
    "one snapshot": PARTS.expand_dims(snapshot=[0.0]).to_netcdf,
    "matlab meshgrid": lambda path: savemat(path, {"u": U.T, "x": X1, "y": X2, "note": "hi"}),
}
BARE = {
    "npy": lambda path: save_npy(path, U),
    "fortran big-endian": lambda path: save_npy(path, np.asfortranarray(U).astype(">c16")),
    "matlab": lambda path: savemat(path, {"u": U, "dt": 0.1}, do_compression=True),
    "matlab parts": lambda path: savemat(path, {"u_real": U.real, "u_imag": U.imag}),
    "no coordinates": PARTS.drop_vars(["x1", "x2"]).transpose().to_netcdf,
}


@pytest.fixture(scope="module")
def expected():
    return field(solve(initial=packet, domain=DOMAIN, **QUICK))


@pytest.mark.parametrize("form", WITH_COORDINATES | BARE)
def test_every_form_gives_the_same_run(form, tmp_path, expected):
    (WITH_COORDINATES | BARE)[form](path := tmp_path / "it's my field.dat")
    run = solve(initial=path, domain=DOMAIN if form in BARE else None, **QUICK)
    np.testing.assert_allclose(field(run), expected, atol=1e-7)
    assert run.domain.tolist() == [-7, 9, -8, 7]
    assert {"error", "energy_exact", "max_error"}.isdisjoint(run)


def test_arrays_in_memory(expected):
    for run in solve(initial=ONE.T, **QUICK), solve(initial=U, domain=DOMAIN, **QUICK):
        np.testing.assert_allclose(field(run), expected, atol=1e-7)


def test_coordinates_keep_their_meaning_in_another_domain():
    options = QUICK | {"domain": (-10, 10), "points": 128}
    found, wanted = (field(solve(initial=given, **options)) for given in (ONE, packet))
    np.testing.assert_allclose(found, wanted, atol=1e-7)
    two_packets = ONE + packet(X1[:, None] * 4 - 28, X2)
    with pytest.raises(InputError, match="beyond the boundary"):
        solve(initial=two_packets, domain=[(-7, 5), (-8, 7)], **QUICK)


def truncated(write):
    def cut(path):
        write(path)
        path.write_bytes(path.read_bytes()[:-2000])

    return cut


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (PARTS.rename(u_real="a", u_imag="b").to_netcdf, "several candidate variables: a, b"),
        (lambda path: savemat(path, {"a": U, "b": U}), "several candidate variables: a, b"),
        (PARTS.expand_dims(t=[0, 1]).to_netcdf, r"no 2D variable.*\(2, 150, 140\)"),
        (PARTS.rename(x1="lat", x2="lon").to_netcdf, "must be x1 and x2, or x and y"),
        (PARTS.assign_coords(x1=abs(X1)).to_netcdf, "ascend or descend"),
        (PARTS.where(ONE.x1 < 8).to_netcdf, "NaN"),
        (lambda path: path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(600)), "truncated or damaged"),
        (lambda path: save_npy(path, np.array([{}])), "pickled"),
        (lambda path: path.write_bytes(pickle.dumps(U)), "not a NetCDF, .npy, .npz or MATLAB"),
        (lambda path: None, "No such file"),
        *[(truncated(BARE[form]), "truncated") for form in ("npy", "matlab")],
        *[(truncated(WITH_COORDINATES[form]), "truncated") for form in ("parts", "classic")],
    ],
)
def test_a_file_that_cannot_be_used_names_the_cause(write, message, tmp_path):
    write(path := tmp_path / "field.dat")
    with pytest.raises(InputError, match=message):
        solve(initial=path, **QUICK)


def test_a_square_field_in_plain_hdf5_is_read_as_in_a_mat_file(tmp_path):
    x = np.linspace(-8, 8, 40)
    values = np.exp(-((x[:, None] - 1) ** 2) - x**2)
    with h5py.File(tmp_path / "field.h5", "w") as file:
        file["x"], file["y"], file["u"] = x, x, values
    with pytest.warns(AccuracyWarning, match="do not say which index is which"):
        table = table_of(tmp_path / "field.h5", "initial", 2, has_domain=False)
    np.testing.assert_array_equal(table.values, values)
