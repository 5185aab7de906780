"""All that determines a run, as its file's attributes. The writer and the checker share it."""

from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.runs.declaration import Attributes, Form
from schrodinger_tbc.runs.declared import SETTINGS, Settings
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.settings import RunSettings

OPTIONAL = (
    *(name for name, setting in SETTINGS.items() if setting.is_recorded),
    *(f"{name}_digest" for name, setting in SETTINGS.items() if setting.form is Form.SOURCE),
    *("profile", "speed", "tolerance", "most_points", "pade_choice", "near_real", "near_imag"),
)
"""The attributes whose absence says something too."""


def identity(settings: Settings) -> Attributes:
    attrs = run_attributes(settings) if isinstance(settings, RunSettings) else target(settings)
    if settings.points and "points" not in attrs:
        attrs["most_points"] = settings.points
    return settings.attributes | attrs


def run_attributes(settings: RunSettings) -> Attributes:
    """Return those that depend on the method, and on whether there is a tolerance."""
    method, attrs = METHODS[settings.method], Attributes(tolerance=settings.goal)
    if not settings.goal:
        attrs = {name: getattr(settings, name) for name in method.family.options}
        attrs["points"] = settings.most_points
    if "pade_scale" in attrs:
        scale = attrs.pop("pade_scale") or method.default_scale
        attrs["pade_choice" if isinstance(scale, str) else "pade_scale"] = scale
    if settings.profile_packets:
        attrs |= {"profile": settings.profile or "custom", "speed": settings.speed}
    return attrs


def target(settings: Settings) -> Attributes:
    near = settings.near if isinstance(settings, ModeSettings) else None
    return {} if near is None else {"near_real": near.real, "near_imag": near.imag}
