"""All that determines a run, as its file's attributes. The writer and the checker share it."""

import json
from collections.abc import Mapping
from typing import Any

from schrodinger_tbc.methods.catalogue import METHODS
from schrodinger_tbc.problems.edges import OPEN
from schrodinger_tbc.runs.settings import RunSettings

OPTIONAL = (
    *("profile", "speed", "packets", "initial", "initial_digest", "potential", "potential_digest"),
    *("edges", "nonlinearity", "snapshots", "samples", "tolerance", "most_points", "pade_choice"),
    "outside",
)
"""The attributes whose absence says something too."""


def identity(settings: RunSettings, origins: Mapping[str, str]) -> dict[str, Any]:
    method, goal = METHODS[settings.method], settings.goal
    attrs = {name: getattr(settings, name) for name in ("method", "nt", "t_max", "domain")}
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
    if any(ends != (OPEN, OPEN) for ends in settings.edges):
        attrs["edges"] = " ".join(",".join(dict.fromkeys(ends)) for ends in settings.edges)
    attrs |= {
        name: getattr(settings, name)
        for name in ("snapshots", "samples", "nonlinearity", "outside")
    }
    attrs = {name: value for name, value in attrs.items() if value}
    if settings.profile_packets:
        attrs |= {"profile": settings.profile or "custom", "speed": settings.speed}
    return attrs | dict(origins)
