"""One table, however it is typed or saved, gives one function. A doubtful one is never silent."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from schrodinger_tbc import AccuracyWarning, InputError, modes, solve
from schrodinger_tbc.inputs.tables import table_of
from tests.support import field

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
X, V = [-1500, -2.5, 0, 1.25, 7], [0.5, -0.25, 3e-7, 12, 0.125]
GAAS = {"mass": "0.067 m_e", "length": "nm", "time": "fs", "energy": "meV"}


def rows(form="{} {}", x=X, v=V):
    return "".join(form.format(*pair) + "\n" for pair in zip(x, v, strict=True))


@pytest.fixture
def read(tmp_path):
    def table(content, setting="potential", dimensions=1):
        path = tmp_path / "my table.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return table_of(path, setting, dimensions, has_domain=False)

    return table


PLAIN = {
    "spaces": rows(),
    "aligned": rows("{:12} {:12}"),
    "aligned by tabs": rows("{}\t{}").replace("0\t", "0\t\t"),
    "commas": "x,V\n" + rows("{},{}"),
    "commas and spaces": rows("{}, {}"),
    "bars": "x | V\n" + rows("{} | {}"),
    "decimal commas": "x;V\n" + rows("{};{}").replace(".", ","),
    "decimal commas and spaces": rows().replace(".", ","),
    "decimal commas in quotes": rows('"{}","{}"').replace(".", ","),
    "a mark and Windows's lines": ("\ufeffx,V\n" + rows("{},{}")).replace("\n", "\r\n"),
    "UTF-16": ("x\tV\n" + rows("{}\t{}")).encode("utf-16"),
    "comments": "# made today\n% by hand\n" + rows("{} {}  # a row\n\n! and a remark"),
    "a title": "Run 3 of 12\n\nx V\n------\n" + rows(),
    "a title of two words": "Potential data\n" + rows(),
    "Excel": "sep=;\nA well;;\n;;\nx;V;\n" + rows("{};{};") + ";;\n;;\n",
    "an empty first column": ",x,V\n" + rows(",{},{}"),
    "columns the other way round": "V,x\n" + rows("{1},{0}"),
    "x and y": "x,y\n" + rows("{},{}"),
    "other names": "s,height\n" + rows("{},{}"),
    "descending": rows(x=X[::-1], v=V[::-1]),
    "any order": rows(x=X[2:] + X[:2], v=V[2:] + V[:2]),
    "twice over": rows() * 2,
    "Fortran": " 5\n" + rows("{:.6E} {:.6E}").replace("E", "D") + "END\n",
    "a typeset minus": rows().replace("-", "−"),
    "two long rows": " ".join(map(str, X)) + "\n" + " ".join(map(str, V)),
    "pandas": pd.DataFrame({"x": X, "V": V}).to_csv(),
    "pandas without names": pd.DataFrame(np.c_[X, V]).to_csv(),
    "pandas without names or an index": pd.DataFrame(np.c_[X, V]).to_csv(index=False),
}


@pytest.mark.parametrize("form", PLAIN)
def test_every_form_gives_the_same_table(read, form):
    table = read(PLAIN[form])
    assert (table.axes[0].tolist(), table.values.tolist()) == (X, V)
    assert (table.unused, table.units, table.axis_units) == ([], "", [""])


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("x (nm),V [eV]", "{},{}"),
        ("# x (nm) V (eV)", "{} {}"),
        ("# x in nm, V in eV", "{} {}"),
        ("# Columns: z/nm E/eV", "{} {}"),
        ("x nm V eV", "{} {}"),
        ("x_nm\tV_eV", "{}\t{}"),
        ("Position (nm)  Band edge (eV)", "{} {}"),
        ('"R (nm)","V(R) (eV)"', "{},{}"),
        ("Depth,Energy\nnm,eV", "{},{}"),
        ("# x V\n# [nm] [eV]", "{} {}"),
        ("# units: nm, eV", "{} {}"),
        ("Details,Values\nx（nm）,V（eV）", "{},{}"),
        ("% Nodes: 5\n% Length unit:   nm\n% x       V (eV) @ t=0", "{} {}"),
        ("% Length unit,nm\n% X,V (eV)", "{},{}"),
    ],
)
def test_units_in_a_header(read, header, form):
    table = read(f"{header}\n{rows(form)}")
    assert (table.axis_units, table.units, table.values.tolist()) == (["nm"], "eV", V)


def test_a_windows_code_page(read):
    assert read(("x (µm);V\n" + rows("{};{}")).encode("cp1252")).axis_units == ["μm"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,V\n0,1\n1,n/a\n2,3\n", "line 3 has 'n/a' in column 2"),
        ("x,V\n0,\n1,2\n2,3\n", "line 2 has nothing in column 2"),
        ("x,V\nO,1\n1,2\n2,3\n", "line 2 has 'O' in column 1"),
        ("x,V\n0,\n1,\n2,\n", "nothing in column 2"),
        ("0 1 5\n1 5\n2 3 5\n3 3 5\n", "line 2 has nothing in column 3"),
        ("x,V\n#DIV/0!,1\n1,2\n2,3\n", "line 2 has '#DIV/0!'"),
        ("x,V\n0,(1)\n1,2\n2,3\n", r"line 2 has '\(1\)'"),
        ("about 0 1\n1 2\n2 3\n", "line 1 has"),
        ("x,V\n0,1\n1,2\nTotal,3\n", "line 4 has 'Total'"),
        ("x,V\n0,1\n1,234.5,2\n2,3\n", "line 3 has more than 2 columns"),
        ("x,V\n0,5,1,5\n1,5,2,5\n", "decimal commas"),
        ("0;1.5\n1;2,5\n", "one decimal mark"),
        ("x,V\n", "no rows of numbers"),
        ("", "no rows of numbers"),
        ("x\n0\n1\n2\n3\n", "no column of values"),
        ("0 1\n", "two or more values"),
        ("0 1\n1 2\n2 3\n0 4\n1 5\n2 6\n", "only one curve"),
        ("x y V\n" + "".join(f"{n // 3} {n % 3} {n}\n" for n in range(9)), "dimensions to 2"),
        ("% Grid\n0 1\n0 1\n% Data\n1 2\n3 4\n", "format Spreadsheet"),
        (b"PK\x03\x04 xl/workbook.xml", "as CSV"),
    ],
)
def test_a_table_that_cannot_be_read_names_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize("content", [rows(), rows("{} {} 0"), "x V\n" + rows()])
def test_a_curves_columns_in_a_plane_suggest_a_line(read, content):
    with pytest.raises(InputError, match="set dimensions to 1"):
        read(content, dimensions=2)


@pytest.mark.parametrize(
    ("content", "finding"),
    [
        ("# All lengths are in nm.\n" + rows(), "seems to state units"),
        ("0\t1,444\n4\t1,450\n", "decimal"),
    ],
)
def test_what_may_be_misread_earns_a_warning(read, content, finding):
    with pytest.warns(AccuracyWarning, match=finding):
        read(content)


GRID = np.linspace(-6, 6, 81)
WELL = {"dimensions": 1, "edges": "wall"}


def test_a_column_that_no_setting_uses_is_named(tmp_path):
    frame = pd.DataFrame({"x": GRID, "m": 4.0, "V": GRID**2, "remark": "fine", "error": np.nan})
    frame.to_csv(path := tmp_path / "well.csv", index=False)
    for given in frame, path:
        with pytest.warns(AccuracyWarning, match="x, V are read, and remark, error are not used"):
            found = modes(**WELL, potential=given, mass=given)
        assert found.eigenvalue_real.item() == pytest.approx(0.5)


@pytest.mark.parametrize(
    "given",
    [
        np.c_[GRID, GRID**2],
        np.c_[GRID, GRID**2][np.random.default_rng(0).permutation(81)].tolist(),
        [GRID, GRID**2],
        pd.Series(GRID**2, GRID).sample(frac=1, random_state=0),
        {"V": np.roll(GRID, 7) ** 2, "x": np.roll(GRID, 7)},
    ],
    ids=["columns", "lists in any order", "rows", "series", "mapping"],
)
def test_tables_in_memory(given):
    assert modes(**WELL, potential=given).eigenvalue_real.item() == pytest.approx(1)


@pytest.mark.parametrize("header", ["x Re(psi) Im(psi)", "x u_re u_im", "x psi", ""])
def test_a_complex_field(tmp_path, header):
    u = np.exp(-(GRID**2) + 1j * GRID)
    columns = np.c_[GRID, u] if header == "x psi" else np.c_[GRID, u.real, u.imag]
    np.savetxt(path := tmp_path / "u.txt", columns, header=header)
    options = {"dimensions": 1, "domain": (-6, 6), "t_max": 0.2, "samples": 40}
    if header:
        run = solve(initial=path, **options)
    else:
        with pytest.warns(AccuracyWarning, match="the real and the imaginary part"):
            run = solve(initial=path, **options)
    assert abs(field(run) - field(solve(initial="exp(-x^2 + i*x)", **options))).max() < 2e-6


A, B = np.linspace(-3, 3, 7), np.linspace(0, 2, 5)
PLANE = A[:, None] ** 2 + 10 * B
POINTS = np.c_[np.repeat(A, 5), np.tile(B, 7), PLANE.ravel()]
FRAME = pd.DataFrame(PLANE, A, B)


def listed(points, separator=" "):
    return "".join(separator.join(map(repr, row)) + "\n" for row in points.tolist())


@pytest.mark.parametrize(
    "content",
    [
        listed(POINTS),
        "% Model: a.mph\n% Dimension: 2\n% x    y    V\n"
        + listed(POINTS[np.lexsort(POINTS.T[:2])]),
        "V,y,x\n" + listed(np.random.default_rng(0).permutation(POINTS)[:, ::-1], ","),
        "r z V\n" + listed(POINTS),
        "x y z\n" + listed(POINTS),
        FRAME.rename_axis("x").to_csv(),
        FRAME.T.rename_axis("y\\x").to_csv(sep="\t"),
    ],
)
def test_a_plane(read, content):
    table = read(content, dimensions=2)
    for found, right in zip((*table.axes, table.values), (A, B, PLANE), strict=True):
        np.testing.assert_array_equal(found, right)


@pytest.mark.parametrize(
    "content",
    [listed(PLANE), listed(PLANE, ";").replace(".", ","), pd.DataFrame(PLANE).to_csv()],
)
def test_a_bare_matrix_has_x1_first(read, content):
    table = read(content, dimensions=2)
    assert (table.axes, table.values.tolist()) == (None, PLANE.tolist())


def test_a_bare_matrix_whose_first_row_and_column_rise_has_no_coordinates(read):
    matrix = np.array([-1.5, 0, 1, 2.5, 3])[:, None] ** 2 - B
    assert read(listed(matrix), dimensions=2).values.tolist() == matrix.tolist()


@pytest.mark.parametrize("corner", ["", "5 "])
def test_a_matrix_with_unnamed_coordinates_says_how_it_is_read(read, corner):
    with pytest.warns(AccuracyWarning, match="taken for x1"):
        table = read(corner + listed(B[None]) + listed(np.c_[A, PLANE]), dimensions=2)
    assert (table.axes[1].tolist(), table.values.tolist()) == (B.tolist(), PLANE.tolist())


def test_the_nodes_of_a_mesh_keep_the_error_within_the_estimate():
    rng, rim = np.random.default_rng(0), np.linspace(-5, 5, 30)
    sides = [np.c_[rim, 0 * rim + end][:, ::order] for end in (-5, 5) for order in (1, -1)]
    x, y = np.vstack([rng.uniform(-5, 5, (4000, 2)), *sides]).T
    given = {"x": x, "y": y, "V": x**2 + 4 * y**2}
    found = modes(potential=given, edges="wall", tolerance=0.1)
    assert abs(found.eigenvalue_real.item() - 3) < found.eigenvalue_error.item() < 0.3
    assert found.domain.tolist() == [-5, 5, -5, 5]


def test_a_field_on_the_nodes_of_a_mesh():
    x, y = np.random.default_rng(0).uniform(-5, 5, (2, 20000))
    options = {"domain": (-5, 5), "t_max": 0.1, "tolerance": 1e-2, "samples": 41, "nt": 2}
    run = solve(initial=np.c_[x, y, np.exp(-(x**2) - y**2)], **options)
    assert abs(field(run) - field(solve(initial="exp(-x^2 - y^2)", **options))).max() < 1e-2
    with pytest.raises(InputError, match="must vanish at the boundary"):
        solve(initial=np.c_[x, y, np.exp(-(x**2))], **options)


N = 1.5 + 0.01 * np.exp(-(GRID**2)) * (1 + 0.1j)
SLAB = {"dimensions": 1, "units": {"wavelength": "1 um", "index": 1.5}, "near": 1.505}


@pytest.mark.parametrize(
    "given",
    [
        pd.DataFrame({"x": GRID, "n": N.real, "k": N.imag}),
        {"x": GRID, "k": N.imag, "n": N.real},
        {"x": GRID, "eps": N**2},
        {"x": GRID, "epsilon_re": (N**2).real, "epsilon_im": (N**2).imag},
        pd.DataFrame({"x (nm)": 1e3 * GRID, "eps1": (N**2).real, "eps2": (N**2).imag}),
        xr.DataArray(N**2, {"x": GRID}, name="Epsilon"),
        {"x": GRID, "n": N, "eps": N**2, "k": 2 * np.pi},
    ],
)
def test_an_index_from_its_parts_or_from_a_permittivity(given):
    found, right = (modes(**SLAB, index=n) for n in (given, np.c_[GRID, N]))
    assert found.tbc.eigenvalue.item() == pytest.approx(right.tbc.eigenvalue.item(), rel=1e-9)
    assert found.loss > 0


def test_a_difference_of_indices_is_no_index():
    with pytest.raises(InputError, match="Add the cladding's index"):
        modes(**SLAB, index={"x": GRID, "delta_n": N.real - 1.5})
