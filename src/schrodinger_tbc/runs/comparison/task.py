"""What a study asks of such a job, beside the settings of its solve. No numerics are imported."""

from typing import Any, Literal

from schrodinger_tbc.values import Model

REFERENCE, REFLECTION = "reference", "reflection"
COMPARED_STEPS = 64


class OwnFunction(Model):
    """A user's own method."""

    function: str
    """As in mine.py:solve or package.module:solve."""
    options: dict[str, Any] = {}  # noqa: RUF012
    digest: str = ""
    """That of its file."""


class Task(Model):
    kind: Literal["run", "reference", "reflection"] = "run"
    labels: dict[str, Any] = {}  # noqa: RUF012
    """Attributes for the file, which say what it is in the study."""
    reference: str | None = None
    """The file of the right answer, for a problem that has no exact solution."""
    custom: OwnFunction | None = None


def compared_levels(nt: int) -> list[int]:
    """Return the time levels at which a boundary's own error is recorded."""
    return sorted({round(j * (nt - 1) / COMPARED_STEPS) for j in range(COMPARED_STEPS + 1)})
