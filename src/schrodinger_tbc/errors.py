"""What the package raises and warns of."""

import errno
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

NO_DIGIT = 0.3
"""A number whose relative error is larger has no right digit."""

SHORTAGES = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.ENOMEM, errno.EMFILE, errno.ENFILE}
SHORTAGES |= {errno.EIO, errno.ESTALE, errno.EROFS, errno.ETIMEDOUT, errno.EAGAIN}
"""The system's errors that come from a lack of space or memory, or from a failing disk."""
RECORD: ContextVar[list[str]] = ContextVar("warnings")
IS_MUTED = ContextVar("muted", default=False)
Speller = Callable[[str, float, int], str]
SPELLER: ContextVar[Speller | None] = ContextVar("speller", default=None)


class InputError(ValueError):
    """A setting or a file that cannot be used. The message names the cause."""


class SettingError(InputError):
    """Bad input in one setting, which the command line reports as its option."""

    def __init__(self, setting: str, reason: str) -> None:
        super().__init__(setting, reason)
        self.setting, self.reason = setting, reason

    def __str__(self) -> str:
        return f"{self.setting}: {self.reason}"


class RunError(RuntimeError):
    """Valid work that could not be finished, such as a full disk or a non-finite result."""


class MachineError(RunError):
    """A fault of the machine and not of the problem, so that another try may succeed."""


def is_the_machines(error: BaseException) -> bool:
    return isinstance(error, MemoryError) or (
        isinstance(error, OSError) and error.errno in SHORTAGES
    )


class AccuracyWarning(UserWarning):
    """The run goes ahead, but something limits its accuracy."""


def print_line(line: str) -> None:
    """To stderr in one write, or the lines of jobs that share a terminal could run together."""
    print(f"{line}\n", end="", file=sys.stderr, flush=True)


def warn(message: str) -> None:
    if not IS_MUTED.get():
        RECORD.get([]).append(message)
        warnings.warn(message, AccuracyWarning, stacklevel=2)


def missed_tolerance(tolerance: float, subject: str, error: float, reason: str) -> str:
    """The warning for a relative error that is too large."""
    verdict = ", so the result has no right digit" * bool(error > NO_DIGIT)
    return (
        f"the tolerance {tolerance:g} was not reached{verdict}: {subject} is about {error:.1e}, "
        f"because {reason}"
    )


def spelt_as(kind: str, value: float, digits: int = 3) -> str:
    """A "time", an "energy" or an "eigenvalue" in a message, as the user would state it."""
    speller = SPELLER.get()
    return speller(kind, value, digits) if speller else f"{value:.{digits}g}"


@contextmanager
def spelling(speller: Speller | None) -> Iterator[None]:
    token = SPELLER.set(speller)
    try:
        yield
    finally:
        SPELLER.reset(token)


@contextmanager
def without_warnings() -> Iterator[None]:
    """For a solve that the user did not ask for."""
    token = IS_MUTED.set(True)
    try:
        yield
    finally:
        IS_MUTED.reset(token)


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """The messages that `warn` issues meanwhile, whatever the warning filters do with them."""
    token = RECORD.set([])
    try:
        yield RECORD.get()
    finally:
        RECORD.reset(token)


@contextmanager
def blaming(setting: str) -> Iterator[None]:
    """Lay bad input at one setting's door, unless it is there already."""
    try:
        yield
    except SettingError:
        raise
    except InputError as error:
        raise SettingError(setting, str(error)) from None
