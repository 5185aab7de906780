"""The Schrödinger equation in a box with transparent boundaries, after arXiv:2405.16291."""

from typing import TYPE_CHECKING, Any

from schrodinger_tbc.errors import AccuracyWarning, InputError, RunError
from schrodinger_tbc.version import __version__

if TYPE_CHECKING:
    from schrodinger_tbc.api import Case, modes, open_run, scatter, solve

__all__ = [
    "AccuracyWarning",
    "Case",
    "InputError",
    "RunError",
    "__version__",
    "modes",
    "open_run",
    "scatter",
    "solve",
]


def __getattr__(name: str) -> Any:
    # The Snakefile imports this package in every cluster job, so the numerics wait for first use.
    if name in __all__:
        from schrodinger_tbc import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
