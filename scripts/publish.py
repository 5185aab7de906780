"""Copy finished studies to results/published/, with the commit that made them."""

import shutil
import subprocess
import sys
from pathlib import Path

PUBLISHED = Path("results/published")
MAX_BYTES = 20e6


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def current_files(name: str) -> list[Path]:
    """A study's report and all that it links to, if Snakemake finds nothing to redo."""
    snakemake = [sys.executable, "-m", "snakemake", "--configfile", f"config/{name}.yaml"]
    if "Nothing to be done" not in output_of(*snakemake, "--dry-run"):
        sys.exit(f"{name} is not up to date: run `make run CONFIG=config/{name}.yaml`")
    folder = Path("results", name)
    report = (folder / "report.md").read_text(encoding="utf-8")
    files = [folder / "summary.nc", folder / "slopes.csv", *sorted(folder.glob("figures/*.png"))]
    linked = [file for file in files if f"({file.relative_to(folder).as_posix()})" in report]
    return [folder / "report.md", *linked]


def publish(names: list[str]) -> None:
    if output_of("git", "status", "--porcelain", "--", ".", f":!{PUBLISHED}"):
        sys.exit("commit your changes first, so that a commit describes the results")
    commit = output_of("git", "rev-parse", "HEAD")
    files = [file for name in names for file in current_files(name)]
    if (size := sum(file.stat().st_size for file in files)) > MAX_BYTES:
        sys.exit(f"the results take {size / 1e6:.1f} MB, and the limit is {MAX_BYTES / 1e6:g} MB")
    for name in names:
        shutil.rmtree(PUBLISHED / name, ignore_errors=True)
        (PUBLISHED / name / "figures").mkdir(parents=True)
    for file in files:
        shutil.copyfile(file, PUBLISHED / file.relative_to("results"))
    for name in names:
        (PUBLISHED / name / "COMMIT").write_text(f"{commit}\n")
        with (PUBLISHED / name / "report.md").open("a", encoding="utf-8") as report:
            report.write(f"\nMade from `config/{name}.yaml` at commit `{commit}`.\n")
    print(f"Published {size / 1e6:.1f} MB in {PUBLISHED}")


if __name__ == "__main__":
    publish(sys.argv[1:])
