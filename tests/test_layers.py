"""Imports point down the table in docs/architecture.md."""

import ast
import re

from schrodinger_tbc.digest import PACKAGE
from tests.support import ROOT


def test_no_part_imports_from_a_row_above_its_own():
    table = (ROOT / "docs/architecture.md").read_text(encoding="utf-8").split("\n## ")[0]
    rows = {
        place.removesuffix(".py").strip("/").replace("/", "."): row
        for row, cell in enumerate(re.findall(r"(?m)^\| (`.*?) \|", table))
        for place in re.findall("`(.*?)`", cell)
    }

    def row_of(module):
        (row,) = {row for place, row in rows.items() if f"{module}.".startswith(f"{place}.")}
        return row

    upwards = []
    for path in PACKAGE.rglob("[!_]*.py"):
        own = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(PACKAGE.name):
                names = (f"{node.module}.{each.name}".partition(".")[2] for each in node.names)
                upwards += [(own, name) for name in names if row_of(name) < row_of(own)]
    assert upwards == []
