"""All that determines a run, as its file's attributes. The writer and the checker share it."""

import json
from collections.abc import Mapping
from typing import Any

from schrodinger_tbc.inputs.origins import origins
from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.runs.box import BoxSettings
from schrodinger_tbc.runs.mode_settings import ModeSettings
from schrodinger_tbc.runs.questions import ANSWERS
from schrodinger_tbc.runs.settings import RunSettings

OPTIONAL = (
    *("profile", "speed", "packets", "initial", "initial_digest", "potential", "potential_digest"),
    *("edges", "nonlinearity", "snapshots", "samples", "tolerance", "most_points", "pade_choice"),
    *("outside", "near_real", "near_imag", "units", "index", "index_digest", "force", *ANSWERS),
)
"""The attributes whose absence says something too."""


def identity(settings: RunSettings, sources: Mapping[str, str]) -> dict[str, Any]:
    method, goal = METHODS[settings.method], settings.goal
    attrs = {name: getattr(settings, name) for name in ("method", "nt", "t_max")}
    if goal:
        attrs |= {"tolerance": goal, "most_points": settings.points}
    else:
        attrs["points"] = settings.most_points
        attrs |= {name: getattr(settings, name) for name in method.family.options}
    if "pade_scale" in attrs:
        scale = attrs.pop("pade_scale") or method.default_scale
        attrs["pade_choice" if isinstance(scale, str) else "pade_scale"] = scale
    if settings.packets:
        attrs["packets"] = json.dumps([packet.model_dump() for packet in settings.packets])
    attrs |= {name: getattr(settings, name) for name in ("snapshots", "nonlinearity")}
    attrs |= box_identity(settings) | settings.question_attributes
    attrs = {name: value for name, value in attrs.items() if value}
    if settings.profile_packets:
        attrs |= {"profile": settings.profile or "custom", "speed": settings.speed}
    return attrs | dict(sources)


def modes_identity(settings: ModeSettings, sources: Mapping[str, str]) -> dict[str, Any]:
    attrs = {
        "count": settings.count,
        "tolerance": settings.tolerance,
        "most_points": settings.points,
    }
    attrs = {name: value for name, value in (attrs | box_identity(settings)).items() if value}
    if settings.near is not None:
        attrs |= {"near_real": settings.near.real, "near_imag": settings.near.imag}
    return attrs | dict(sources)


def box_identity(settings: BoxSettings) -> dict[str, Any]:
    attrs = {name: getattr(settings, name) for name in ("domain", "samples", "outside")}
    if any(ends != (OPEN, OPEN) for ends in settings.edges):
        attrs["edges"] = " ".join(",".join(dict.fromkeys(ends)) for ends in settings.edges)
    attrs["units"] = settings.units and settings.units.spelt
    return attrs | origins({} if settings.index is None else {"index": settings.index})
