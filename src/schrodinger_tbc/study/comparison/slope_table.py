"""The summary's fits as slopes.csv."""

import csv
import io
import math
from itertools import product

from xarray import DataArray, Dataset

from schrodinger_tbc.values import text_of

NUMBERS = "order", "slope", "nt_first", "nt_last", "floor"
COLUMNS = "method", "profile", "speed", *NUMBERS, "note"


def expected_orders(summary: Dataset) -> DataArray:
    """Those of older summaries depend on the method alone."""
    return summary.get("expected_order", summary.order.fillna(math.inf))


def slope_rows(summary: Dataset) -> list[tuple]:
    summary = summary.assign(order=(orders := expected_orders(summary)).where(orders < math.inf))
    fits = summary[[*NUMBERS, "note"]].broadcast_like(summary.slope)
    curves = product(*(summary[dim].values.tolist() for dim in summary.slope.dims))
    columns = [fits[name].transpose(*summary.slope.dims).values.ravel() for name in COLUMNS[3:]]
    return [(*curve, *fit) for curve, *fit in zip(curves, *columns, strict=True)]


def slopes_csv(summary: Dataset) -> str:
    """Names start with a letter or a digit, so no spreadsheet takes a cell for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for method, profile, *numbers, note in slope_rows(summary):
        cells = ["NaN" if math.isnan(x) else text_of(x) for x in numbers]
        writer.writerow([method, profile, *cells, note])
    return text.getvalue()
