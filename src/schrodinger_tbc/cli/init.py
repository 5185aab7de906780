"""`tbc init`."""

from pathlib import Path

from schrodinger_tbc.digest import PACKAGE
from schrodinger_tbc.errors import InputError
from schrodinger_tbc.files.atomic import write_bytes

PARTS = "Snakefile", "workflow", "config"


def init(directory: Path) -> None:
    # A wheel carries the repository's files. An editable installation has them beside src/.
    template = PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parents[1]
    files = [
        path.relative_to(template)
        for part in PARTS
        for path in [template / part, *sorted((template / part).rglob("*"))]
        if path.is_file()
    ]
    try:
        for file in files:
            if (directory / file).exists() or (directory / file).is_symlink():
                raise InputError(f"{directory / file} exists, so nothing was written")
        for file in files:
            (directory / file).parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot create {error.filename}: {error.strerror}") from None
    for file in files:
        write_bytes(directory / file, (template / file).read_bytes())
    print(f"Wrote a study to {directory}. There, edit config/config.yaml and run:")
    print("  snakemake --cores all")
