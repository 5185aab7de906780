"""Calls that release 1 answered. Its answers are in data/release-1, and are never regenerated."""

import numpy as np

from tests.support import packet

X1, X2 = np.linspace(-7, 9, 150), np.linspace(-8, 7, 140)
OWN = {"initial": packet, "domain": [(-7, 9), (-8, 7)], "points": (96, 81), "t_max": 1}
PROFILE = {"profile": "HG-IIB", "speed": 3, "domain": (-8, 8), "points": 84, "t_max": 2}


def bump(x1, x2):
    return 6 * np.exp(-((x1 - 2.5) ** 2) - x2**2 / 2)


CALLS = {
    "profile": PROFILE | {"nt": 21, "snapshots": 1.33},
    "unscaled": PROFILE | {"nt": 5, "pade_order": 6, "pade_scale": 1},
    "stepped": PROFILE | {"method": "HF-CP-BDF2", "nt": 50},
    "packets": {"packets": [{"widths": 1.5, "direction": 30}], "speed": 4, "points": 96, "nt": 9},
    "own": OWN | {"nt": 4},
    "own-stepped": OWN | {"method": "TBC-NP-TR", "nt": 101, "pade_scale": "auto"},
    "potential": OWN | {"potential": bump, "nt": 61},
    "samples": OWN | {"initial": packet(X1[:, None], X2), "potential": bump(X1[:, None], X2)},
}
