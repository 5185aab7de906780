"""errors.json comes from a separate literal implementation of the ten schemes."""

import json

import numpy as np
import pytest

from schrodinger_tbc import solve
from tests.support import DATA

ROWS = json.loads((DATA / "errors.json").read_text())
SETTINGS = "method", "profile", "speed", "nt", "t_max", "points", "domain", "pade_order"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: "{method}-{profile}-nt{nt}".format(**row))
def test_reference_errors(row):
    run = solve(**{key: row[key] for key in SETTINGS})
    np.testing.assert_allclose(run.error[row["steps"]], row["error"], rtol=1e-6, atol=1e-10)
    np.testing.assert_allclose(run.max_error, row["max_error"], rtol=1e-6, atol=1e-10)
