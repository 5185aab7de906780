"""A study on one Markdown page: findings, scans, warnings, claims, slopes, figures and settings."""

from collections import defaultdict
from pathlib import Path
from urllib.parse import quote

import yaml
from xarray import Dataset

from schrodinger_tbc.files import netcdf
from schrodinger_tbc.study.comparison import findings
from schrodinger_tbc.study.comparison.claims import judge
from schrodinger_tbc.study.config import Study
from schrodinger_tbc.study.gallery import gallery, scan_exhibits
from schrodinger_tbc.study.jobs import Jobs, scan_path, summary_path
from schrodinger_tbc.study.markdown import escape, table
from schrodinger_tbc.study.scans.section import cells, scan_section
from schrodinger_tbc.version import __version__

AGAINST_NT = "convergence", "work_precision", "cost"
"""The figures whose curves are single dots in a study with one nt."""


def report(study: Study) -> str:
    summary = netcdf.read(summary_path(study), "summary").to_xarray() if study.methods else None
    scans = {
        name: netcdf.read(Path(scan_path(study, name)), "scan").to_xarray() for name in study.scans
    }
    pictures = {
        name: f"![{escape(name)}](figures/{quote(name)}.png)\n\n{escape(exhibit.caption)}"
        for name, exhibit in gallery(study).items()
    }
    parts = [
        f"# Study: {escape(study.name)}",
        "Transparent boundary conditions for the Schrödinger equation, after "
        "[arXiv:2405.16291](https://arxiv.org/abs/2405.16291), computed by schrodinger-tbc "
        f"{__version__}.",
    ]
    warned = warnings_section(summary, scans)
    parts += ["**Some runs have [warnings](#warnings).**"] * bool(warned)
    if summary is not None:
        verdicts = judge(summary)
        parts += findings.findings_section(study, summary, verdicts)
        if "boundary_error" in summary:
            figures = [pictures.pop(f"boundary_{name}") for name in ("unknowns", "time")]
            parts += [*figures, *findings.boundaries_table(summary)]
        if len(study.convergence.nt) > 1:
            parts.append(pictures.pop("convergence"))
        else:
            pictures = {name: text for name, text in pictures.items() if name not in AGAINST_NT}
        parts += findings.references_section(summary)
        parts.append(Jobs(study).left_out or "")
    for name, scan in scans.items():
        parts += [*scan_section(scan), *map(pictures.pop, scan_exhibits(study, name))]
    parts += warned
    if summary is not None:
        parts += [*findings.claims_section(study, verdicts), *findings.slopes_section(summary)]
    parts += ["## Figures", *pictures.values()] if pictures else []
    parts += ["## Settings", f"```yaml\n{listing(study)}```"]
    return "\n\n".join(filter(None, parts)) + "\n"


def listing(study: Study) -> str:
    given = study.model_dump(mode="json", exclude_none=True)
    if not study.methods:
        given = {"scans": given["scans"]}
    elif not any(study.method(name).is_absorber for name in study.methods):
        del given["layer_points"]
    if not any(map(study.problem, study.custom_profiles)):
        given.pop("reference_tolerance", None)
    given["sweeps"] = {name: values for name, values in given.get("sweeps", {}).items() if values}
    settings = {"name": study.name} | {name: value for name, value in given.items() if value}
    return yaml.dump(
        settings, Dumper=Unquoted, default_flow_style=None, sort_keys=False, allow_unicode=True
    )


class Unquoted(yaml.SafeDumper):
    """A scan's numbers are kept as the text that was typed, which had no quotes."""

    def represent_scalar(self, tag: str, value: str, style: str | None = None) -> yaml.ScalarNode:
        guessed = self.resolve(yaml.ScalarNode, value, (True, False))
        is_number = guessed.endswith((":int", ":float"))
        return super().represent_scalar(guessed if is_number else tag, value, style)


def warnings_section(summary: Dataset | None, scans: dict[str, Dataset]) -> list[str]:
    runs = defaultdict(list)
    if summary is not None and "warning_text" in summary:
        for path, text in zip(summary.warned_run.values, summary.warning_text.values, strict=True):
            runs[text].append(path)
    for name, scan in scans.items():
        for place, texts in cells(scan.warnings):
            for text in texts.splitlines():
                runs[text].append(", ".join([name, *place]))
    if not runs:
        return []
    rows = [(escape(text), len(paths), escape(paths[0])) for text, paths in runs.items()]
    return [
        "## Warnings",
        "Something other than the method limits these runs, so read their errors and floors with "
        "care.",
        table(["warning", "runs", "the first of them"], rows),
    ]
