"""Calls that each release answered. Its answers are in data/release-N, and are never regenerated.

Release 1 is commit 5eecaee, release 2 is 06aec13, and release 3 is 0394a79.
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

GAAS = {"mass": "0.067 m_e", "length": "nm", "time": "fs", "energy": "meV"}
GLASS = {"wavelength": "1.55 um", "index": 1.444, "length": "um"}
WELL = {"dimensions": 1, "potential": "-6*sech(x)^2", "domain": (-18, 18), "samples": 120}
SLAB = {"dimensions": 1, "units": GLASS, "index": "where(abs(x) < 3, 1.455, 1.444)", "samples": 120}
QUESTION_CALLS = {
    "spectra": LINE
    | {
        "potential": "9*sech(2*x)^2",
        "samples": 90,
        "energies": {"first": 2, "last": 20, "count": 10},
        "wavenumbers": [-3, -1, 0.5, 2, 4],
    },
    "series": WELL
    | {
        "initial": "mode(0)*exp(i*x)",
        "t_max": 1,
        "nt": 9,
        "observables": {"place": "x/18", "right": "x > 0"},
        "overlaps": {"ground": "mode(0)", "next": "mode(1)"},
    },
    "force": LINE | {"potential": "-2*sech(2*x)^2", "force": "sin(2*t)", "samples": 90},
    "particle": LINE
    | {
        "units": GAAS,
        "initial": "exp(-((x + 20)/6)^2 + 0.4*i*x)",
        "potential": "100*(abs(x - 6) < 1)",
        "domain": (-50, 20),
        "t_max": 60,
        "samples": 90,
    },
    "beam": SLAB
    | {"initial": "exp(-((x - 1)/4)^2)", "domain": (-20, 20), "t_max": 200, "nt": 5}
    | {"tolerance": 1e-4},
}
"""Release 3's solves."""
MODE_CALLS = {
    "bound": WELL | {"count": 2, "tolerance": 1e-8},
    "resonance": WELL | {"potential": "30*(1 < abs(x) < 1.4)", "domain": (-2, 2), "near": 2},
    "levels": WELL
    | {"units": GAAS, "potential": "300*(abs(x) > 5)", "domain": (-7, 7), "count": 3},
    "leaky-slab": SLAB
    | {"index": "where(3 < abs(x) < 6, 1.43, 1.444)", "domain": (-7, 7), "near": 1.44},
    "plane": {"potential": "x^2 + 2*y^2 + x*y", "domain": (-6, 6), "count": 2, "samples": 15},
}
"""Release 3's searches for modes."""
