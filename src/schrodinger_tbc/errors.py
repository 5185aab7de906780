"""What the package raises and warns of."""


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


class AccuracyWarning(UserWarning):
    """The run goes ahead, but its input limits its accuracy."""
