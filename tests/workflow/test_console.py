"""What a running study shows, what it refuses, and what it lets run at once."""

import os
import re
import shutil
import subprocess
import sys
import termios

import pytest

from tests.support import ROOT


def test_a_study_shows_a_line_a_job_then_its_slopes_and_its_warnings(project):
    project.configure(methods="TBC-NP-TR", convergence={"nt": [32, 64, 128]}, points=48)
    lines = project.run_afresh("--cores", "2").splitlines()
    assert len(lines) < 45
    assert max(map(len, lines)) < 200
    assert sum("points resolve the initial field" in line for line in lines) == 3
    assert any(line.startswith("  TBC-NP-TR ") for line in lines)
    assert "Report: results/small/report.md (it lists warnings)" in lines

    (log,) = project.directory.glob(".snakemake/log/*.log")
    assert any(log.name in line for line in lines)
    assert log.read_text().count("rule solve:") == 3
    assert "48 × 48 points resolve" in (project.results / "report.md").read_text()
    assert "have warnings" in project.summary().note.item()


def test_a_terminal_gets_a_bar(project):
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    os.set_blocking(screen, False)
    command = [*project.command, project.summary_target, "--cores", "2"]
    subprocess.run(command, cwd=project.directory, stderr=terminal, check=True)
    shown = os.read(screen, 1 << 16)
    assert b" jobs" in shown
    assert b"[1/4]" not in shown


def test_a_packet_outside_the_domain_is_refused_by_a_dry_run(project):
    project.configure(custom_profiles={"mine": {"widths": 1, "centre": [6, 0]}}, profiles="mine")
    assert "for mine, the initial field must vanish" in project.run("--dry-run", fails=True)


def test_a_dry_run_imports_no_numerics(project):
    project.environment["PYTHONPROFILEIMPORTTIME"] = "1"
    imports = project.run_afresh("--dry-run")
    assert "schrodinger_tbc.rules" in imports
    assert not {"numba", "pint", "scipy", "xarray"} & set(imports.split())


def test_a_study_too_large_for_one_argument(project):
    packets = [
        {"widths": 1.2 + j / 3001, "centre": [j / 701, j / 903], "direction": j / 7}
        for j in range(256)
    ]
    project.configure(
        custom_profiles=dict.fromkeys("abcde", packets), methods="NP-EXP", profiles="a"
    )
    project.summarise()
    assert len(project.summary().config) > 2**17


def test_a_copy_without_snakemakes_records_does_not_mix_two_problems(project):
    options = {"methods": "NP-EXP", "profiles": "mine"}
    project.configure(custom_profiles={"mine": {"widths": 1.2}}, **options)
    project.summarise()
    shutil.rmtree(project.directory / ".snakemake")
    for nt in (32, [32, 40]):
        project.configure(
            custom_profiles={"mine": {"widths": 1.3}}, convergence={"nt": nt}, **options
        )
        assert "nt32.nc is another run: it has other packets" in project.run("-c2", fails=True)


@pytest.mark.parametrize("gigabytes", [5, 9])
def test_a_local_run_starts_no_more_than_memory_holds(project, gigabytes):
    """A scan in 3D asks for over 6 GB a run."""
    scan = {"dimensions": 3, "initial": "exp(-(x^2 + y^2 + z^2)/w)", "t_max": 0.1, "samples": 4}
    project.configure(methods=[], scans={"a": scan | {"parameters": {"w": [4, 5]}}})
    project.command[:0] = ["prlimit", f"--as={gigabytes * 10**9}"]
    project.run_afresh("results/small/scans/a.nc", "--cores", "2")
    (log,) = project.directory.glob(".snakemake/log/*.log")
    events = re.findall(r"(localrule solve:|\(Rule: solve\))", log.read_text())
    assert events == ["localrule solve:", "(Rule: solve)"] * 2


@pytest.mark.parametrize("way", ["default", "configfile", "make"])
def test_a_configuration_means_what_was_typed(project, way):
    text = "name: 2026.10\r\nspeeds: [010]\r\nmethods:\u00a0NP-EXP # Padé\r\n"
    default, mine = project.directory / "config/config.yaml", project.directory / "my $study.yaml"
    if way == "default":
        kept = [
            line
            for line in default.read_text().splitlines()
            if not line.startswith(("name", "speeds", "methods", "- 2", "- HF", "- TBC"))
        ]
        default.write_text("\n".join([*kept, text]), encoding="utf-16")
        plan = project.run("--dry-run")
    elif way == "configfile":
        mine.write_text(text.replace("\u00a0", " \u00a0"), encoding="utf-8-sig")
        plan = project.run("--dry-run", "--configfile", mine)
    else:
        mine.write_text(text, encoding="utf-16")
        settings = f"BIN={os.path.dirname(sys.executable)}", "READY=", "CORES=1 --dry-run"  # noqa: PTH120
        command = ["make", "-f", ROOT / "Makefile", "run", *settings, f"CONFIG={mine.name}"]
        plan = subprocess.check_output(command, cwd=project.directory, text=True)
        assert "2026.10: 1 solves" in plan
    assert "results/2026.10/runs/TBC-NP-EXP/CG-IIA/c10/nt32.nc" in plan
