"""What it adds to a solve to ask for spectra, far fields and series."""

import time
import warnings
from functools import partial

import numpy as np

import schrodinger_tbc
from benchmarks.cases import CASES, Case
from benchmarks.measure import header, row

TURNS, REPEATED_SECONDS = 15, 10


def questions(case: Case) -> dict[str, dict]:
    """The ranges hold all the waves of the initial field that have a thousandth of its norm."""
    x = np.linspace(-case.half_width, case.half_width, 1024)
    power = abs(np.fft.fft2(case.initial(*np.meshgrid(x, x, indexing="ij")))) ** 2
    k = 2 * np.pi * np.fft.fftfreq(len(x), x[1] - x[0])
    speeds = np.hypot(*np.ix_(k, k))[power > 1e-6 * power.max()]
    return {
        "nothing": {},
        "1000 energies": {"energies": np.linspace(speeds.min() ** 2, speeds.max() ** 2, 1000)},
        "128² wavenumbers": {"wavenumbers": np.linspace(-speeds.max(), speeds.max(), 128)},
        "an observable": {"observables": {"place": "x"}},
        "an overlap": {"overlaps": {"start": case.initial}},
    }


def answers() -> None:
    """Each is the ratio of the best times with and without the question."""
    header("case", "tolerance", "seconds", *list(questions(CASES[0]))[1:])
    warnings.filterwarnings("ignore", "the flux through")
    for case in (case for case in CASES if case.dimensions == 2):
        for tolerance in case.targets:
            solve = partial(
                schrodinger_tbc.solve,
                **case.options,
                initial=case.initial,
                potential=case.potential,
                tolerance=tolerance,
                outside="level",
            )
            asked = questions(case)
            times: dict[str, list[float]] = {name: [] for name in asked}
            while len(taken := times["nothing"]) < TURNS and sum(taken) < REPEATED_SECONDS / 5:
                for name, question in asked.items():
                    started = time.perf_counter()
                    solve(**question)
                    times[name].append(time.perf_counter() - started)
            plain, *others = map(min, times.values())
            row(
                case.name,
                f"{tolerance:.0e}",
                f"{plain:.2f}",
                *(f"{t / plain:.2f}×" for t in others),
            )
