"""Write docs/gallery.md from the examples, and draw every picture of the manual again."""

import ast
import contextlib
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

import schrodinger_tbc

ROOT = Path(__file__).parents[1]
PICTURES, EXAMPLES = ROOT / "docs/pictures", sorted(ROOT.glob("examples/*.py"))
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SCANS = ROOT / "docs/scans.md"
WIDTH = 900
TITLES = {"aharonov_bohm_ring": "Aharonov–Bohm ring", "scattering_3d": "Scattering in 3D"}
"""Those that a file's name does not spell."""
OPENING = """# Gallery

Each example is a short script in `examples/`, which writes a NetCDF file of the same name.
Unless it draws its own, its picture is what `tbc plot` draws from that file. `make gallery` writes
this page and draws the pictures again.

```sh
.venv/bin/python examples/tunnelling.py
.venv/bin/tbc plot tunnelling.nc --output tunnelling.gif    # or .png, or .pdf
```
"""


def blocks(page: Path, language: str) -> list[str]:
    return re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text(encoding="utf-8"))


def run_page(page: Path) -> dict:
    """Its Python blocks, one after the other. It returns the names that they define."""
    exec("\n".join(blocks(page, "python")), names := {})
    return names


def section(example: Path) -> str:
    source = example.read_text(encoding="utf-8")
    title = TITLES.get(example.stem, example.stem.replace("_", " ").capitalize())
    code = source.split('"""', 2)[2].strip()
    return (
        f"## {title}\n\n{ast.get_docstring(ast.parse(source))}\n\n"
        f'<img src="pictures/{example.stem}.png" width="560" alt="{title}">\n\n'
        f"[`examples/{example.name}`](../examples/{example.name}):\n\n```python\n{code}\n```\n"
    )


def gallery() -> str:
    return "\n".join([OPENING, *map(section, EXAMPLES)])


def pages_with_pictures() -> list[Path]:
    """Those whose own Python draws them."""
    pages = (page for page in MANUAL if page.name != "gallery.md")
    return [page for page in pages if ".png" in "".join(blocks(page, "python"))]


def draw_studies() -> None:
    """Run the studies that two pages show, and take one figure of each."""
    subprocess.run([sys.executable, "-m", "schrodinger_tbc", "init", "study"], check=True)
    Path("study/eckart.yaml").write_text(*blocks(SCANS, "yaml"), encoding="utf-8")
    for config, figure, picture in (
        ("eckart.yaml", "eckart/figures/outflow_barrier.png", "scan.png"),
        ("config/own-method.yaml", "own-method/figures/convergence.png", "own_method.png"),
    ):
        snakemake = [sys.executable, "-m", "snakemake", "--cores", "all", "--configfile", config]
        subprocess.run(snakemake, cwd="study", check=True)
        shutil.copyfile(f"study/results/{figure}", picture)


def draw() -> None:
    with tempfile.TemporaryDirectory() as directory, contextlib.chdir(directory):
        for example in EXAMPLES:
            runpy.run_path(str(example))
            if not (picture := Path(f"{example.stem}.png")).exists():
                schrodinger_tbc.open_run(f"{example.stem}.nc").tbc.plot(picture)
        for page in pages_with_pictures():
            run_page(page)
        draw_studies()
        for path in Path().glob("*.png"):
            image = Image.open(path).convert("RGB")
            image.thumbnail((WIDTH, 2 * WIDTH), Image.Resampling.LANCZOS)
            small = image.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            small.save(PICTURES / path.name, optimize=True)


if __name__ == "__main__":
    (ROOT / "docs/gallery.md").write_text(gallery(), encoding="utf-8")
    draw()
