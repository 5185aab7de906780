"""Calls that each release answered. Its answers are in data/release-N, and are never regenerated.

Release 1 is commit 5eecaee, and release 2 is 06aec13.
"""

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

LINE = {"dimensions": 1, "initial": "exp(-(x + 4)^2 + 3*i*x)", "t_max": 1.5, "nt": 16}
FIXED_CALLS = {
    "matched-layer": PROFILE | {"method": "PML-EXP", "layer_points": 12, "nt": 9},
    "absorbing-potential": PROFILE | {"method": "CAP-FFT", "layer_points": 20, "nt": 9},
    "band": LINE | {"potential": "9*(abs(x) < 0.5)", "points": 160, "pade_scale": "band"},
    "driven-steps": LINE | {"potential": "4*exp(-x^2)*cos(3*t)", "points": 128, "nt": 201},
}
"""Release 2's, on given points."""
TOLERANCE_CALLS = {
    "tolerance": OWN | {"points": None, "potential": bump, "tolerance": 1e-5, "samples": (24, 20)},
    "line": LINE | {"potential": "where(abs(x) < 0.5, 9, 0)", "snapshots": 0.4, "samples": 90},
    "driven": LINE | {"potential": "(4 - i)*exp(-x^2)*cos(3*t)", "samples": 90},
    "edges": {
        "initial": "x*exp(-(x - 2)^2 + cos(pi*y))",
        "domain": [(0, 8), (0, 2)],
        "edges": ["wall,open", "periodic"],
        "t_max": 1,
        "nt": 9,
        "tolerance": 1e-4,
        "samples": 16,
    },
    "nonlinear": LINE
    | {"initial": "sech(x)*exp(i*x)", "nonlinearity": -2, "domain": (-20, 20), "samples": 90},
    "space": {
        "dimensions": 3,
        "initial": "exp(-(x1^2 + x2^2 + x3^2)/2 + i*x3)",
        "domain": (-6, 6),
        "t_max": 1,
        "nt": 5,
        "tolerance": 1e-4,
        "samples": 9,
    },
}
"""Release 2's, to a tolerance. The solver may choose other points, so they ask for `samples`."""
