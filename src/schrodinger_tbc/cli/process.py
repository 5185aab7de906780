"""What makes a process that runs one command start and end sooner. A study starts thousands."""

import gc
import io
import os
import sys
from importlib import import_module
from types import ModuleType
from typing import Any, NoReturn

from schrodinger_tbc.threads import GENERAL_VARIABLES

UNUSED = "f2py", "testing"
"""Parts of NumPy that SciPy loads by `from numpy import *`, in as long as NumPy itself takes."""


class Deferred(ModuleType):
    """It stands for a module, and imports that when it is first used."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(self.__name__), name)


def set_variables() -> None:
    """The libraries read these once, when they load."""
    for variable in GENERAL_VARIABLES:
        os.environ.setdefault(variable, "1")
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"


def prepare(command: str) -> None:
    # Collections that walk the libraries' many long-lived objects would double a short solve.
    gc.set_threshold(1_000_000)
    if isinstance(sys.stdout, io.TextIOWrapper):  # A name may hold letters that the locale lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    set_variables()
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # It would read every package.
    if command in ("solve", "modes", "scatter", "plot", "stage"):
        import numpy

        vars(numpy).update({name: Deferred(f"numpy.{name}") for name in UNUSED})
    if command in ("plot", "stage"):  # They read no units, but xarray imports Pint if it can.
        sys.modules["pint"] = None  # type: ignore[assignment]


def leave(status: int) -> NoReturn:
    """Every file is closed by now, and Python would spend long on taking its modules apart."""
    try:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
    except OSError:
        sys.exit(status)  # Python then reports it, in the usual way.
    os._exit(status)
