"""The manual's code runs, says what it prints, and its links lead somewhere."""

import os
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from scipy import constants

from scripts.gallery import blocks, gallery, run_page
from tests.mode_oracles import layer_resonance
from tests.support import ROOT
from tests.workflow.launching import launch

pytestmark = pytest.mark.filterwarnings("error::schrodinger_tbc.AccuracyWarning")
TUTORIAL, PAGES = ROOT / "docs/tutorial.md", [ROOT / "README.md", *ROOT.glob("docs/*.md")]
KINETIC, MASSES = 38.099821, [0.067, 0.087, 0.067, 0.087, 0.067]


def resonance(gap, guess):
    edges = [-gap / 2 - 3, -gap / 2, gap / 2, gap / 2 + 3]
    heights = np.array([0, 200, 0, 200, 0]) / KINETIC
    return KINETIC * layer_resonance(edges, heights, guess / KINETIC, MASSES)


def run_commands(tbc, page):
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines():
        program, command, *words = shlex.split(line)
        assert (program, tbc(command, *words)[0]) == (".venv/bin/tbc", 0)


@pytest.mark.usefixtures("tbc")
def test_in_the_readme_the_waves_leave():
    assert run_page(ROOT / "README.md")["run"].energy[-1] < 0.3


@pytest.mark.usefixtures("tbc")
def test_the_tutorials_python():
    names = run_page(TUTORIAL)
    assert abs(names["transmission"] - names["exact"]).max() < 1e-6
    assert names["resonance"] == pytest.approx(resonance(8, 40), rel=1e-6)
    assert names["peak"].values == pytest.approx([0.5, 1, 0.5], abs=0.06)


def test_the_tutorials_scan(tbc, monkeypatch):
    def snakemake(*words):
        status, output = launch(["snakemake", *words], Path.cwd(), dict(os.environ))
        assert status == 0, output
        return output

    (text,) = blocks(TUTORIAL, "yaml")
    init, cd, check, local, cluster = map(str.split, "".join(blocks(TUTORIAL, "sh")).splitlines())
    assert (init[0], check[0], local[0], cluster[0]) == ("tbc", "tbc", "snakemake", "snakemake")
    assert tbc(*init[1:])[0] == 0
    monkeypatch.chdir(cd[1])
    Path("gap.yaml").write_text(text)
    assert tbc(*check[1:])[0] == 0
    assert "Report: results/gap/report.md" in snakemake(*local[1:])
    assert "domain: [-12, 12]" in Path("results/gap/report.md").read_text(encoding="utf-8")

    found = xr.load_dataset("results/gap/scans/resonance.nc").isel(mode=0)
    right = [resonance(*pair) for pair in [(6, 60), (8, 40), (10, 30), (12, 23)]]
    assert (found.eigenvalue_real + 1j * found.eigenvalue_imag).values == pytest.approx(right)

    Path("gap.yaml").write_text(text.replace("last: 12, count: 4", "last: 14, count: 5"))
    assert snakemake(*cluster[1:], "--dry-run").count("rule solve:") == 1


@pytest.mark.parametrize(
    "page", ["own-problems", "potentials", "spectra", "modes", "beams", "lasers", "nonlinearity"]
)
def test_a_topics_run_meets_its_tolerance(tbc, page):
    run = run_page(page := ROOT / f"docs/{page}.md")["run"]
    assert run.error_estimate < run.tolerance
    run_commands(tbc, page)


def test_the_page_on_inputs(tbc):
    run_page(page := ROOT / "docs/inputs.md")
    run_commands(tbc, page)


@pytest.mark.usefixtures("tbc")
def test_the_page_on_units():
    kinetic = constants.hbar / (4 * np.pi * 0.504 * constants.m_u * constants.c) * 1e18
    quanta = 2 * 1.94 * (38290 * kinetic) ** 0.5 * (np.arange(4) + 0.5)
    found = run_page(ROOT / "docs/units.md")["found"]
    assert found.eigenvalue_real.values == pytest.approx(quanta - quanta**2 / (4 * 38290), rel=1e-5)


@pytest.mark.usefixtures("tbc")
def test_the_page_on_tables():
    found = run_page(ROOT / "docs/tables.md")["found"].eigenvalue_real.values
    heights, masses = np.array([300, 0, 120, 300]) / KINETIC, [0.092, 0.067, 0.077, 0.092]
    right = [layer_resonance([-5, 1, 7], heights, E / KINETIC, masses) for E in found.round()]
    assert found == pytest.approx(KINETIC * np.real(right), rel=1e-6)


def test_each_topic_starts_from_an_example_and_its_picture():
    topics = (ROOT / "README.md").read_text(encoding="utf-8").split("| topic |")[1].split("\n\n")[0]
    for name in re.findall(r"\((docs/.*?)\)", topics):
        text = (ROOT / name).read_text(encoding="utf-8")
        assert re.match(r"(?s)[^`]*(`[^`]+`[^`]*)*```.*?```.{,300}!\[", text), name


def test_the_page_on_tails(tbc):
    names = run_page(page := ROOT / "docs/tails.md")
    assert names["found"].eigenvalue_real.values == pytest.approx(-0.5 / np.arange(1, 6) ** 2)
    assert -2 * names["stark"].eigenvalue_imag.item() == pytest.approx(7.72e-5, abs=5e-8)
    run_commands(tbc, page)
    assert xr.load_dataset("bend.nc").loss.item() == pytest.approx(2.97e-4, rel=1e-2)


def test_the_page_on_round_geometries(tbc):
    page = ROOT / "docs/round.md"
    assert run_page(page)["run"].error_estimate < 1e-6
    run_commands(tbc, page)
    assert xr.load_dataset("even.nc").eigenvalue_real.item() == pytest.approx(-4)


def test_the_page_on_scattering(tbc):
    names = run_page(page := ROOT / "docs/scattering.md")
    assert names["conductance"].sel(E=88) == pytest.approx(1.8, abs=0.1)
    assert names["disc"].cross_section.values == pytest.approx([11.97, 5.008, 1.813], abs=0.01)
    run_commands(tbc, page)


@pytest.mark.usefixtures("tbc")
def test_the_page_on_a_mass_and_a_field():
    found = run_page(ROOT / "docs/mass-and-field.md")["found"]
    assert found.eigenvalue_real.values == pytest.approx([32, 126.3, 267.6], abs=0.05)


def test_the_gallery_shows_the_examples_as_they_are():
    assert (ROOT / "docs/gallery.md").read_text(encoding="utf-8") == gallery()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    text = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    for link in re.findall(r'(?:\]\(|src=")(?!https:)([^)"]+)', text):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
