"""Sums of real decays, their intervals and counts, at 30 digits. Times are CPU seconds.

`python -m tests.performance.decays [FOLDER]` takes indometh.csv and Atto550_DNA_tail.txt from a folder, and
else series drawn to be like them.
"""

import json
import math
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import lmfit
import numpy as np
from scipy.optimize import least_squares

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.performance.speed import best_time
from tests.real_rates.problems import HOURS, PLASMA

MAX_CHECKED = 5000
"""Samples. More take minutes, since the checker's tables no longer fit its cache."""
THREE = [(3, -9), (2, -1.3), (1, -0.12)]
FOUR = [(2, -30), (3, -6), (2, -1), (1, -0.1)]


def cpu_time(call):
    return best_time(call, time.process_time)


def spaced(count, terms):
    times = np.geomspace(0.02, 20, count)
    noise = 0.005 * np.random.default_rng(count).normal(size=count)
    return times, sum(a * np.exp(s * times) for a, s in terms) + noise


def drug(folder):
    if folder is None:
        return np.array(HOURS, float), np.array(PLASMA, float)
    table = np.genfromtxt(folder / "indometh.csv", delimiter=",", skip_header=1)[:11]
    return table[:, -2], table[:, -1]


def photons(folder):
    k = np.arange(1024)
    if folder is None:
        return k, np.random.default_rng(0).poisson(6000 * np.exp(-k / 160) + 3000 * np.exp(-k / 85) + 5)
    return k, np.loadtxt(folder / "Atto550_DNA_tail.txt", skiprows=10)[:, -1]


def variable_projection(times, y, rank):
    def residual(rates):
        columns = np.exp(np.outer(times, np.minimum(rates, 1)))
        return y - columns @ np.linalg.lstsq(columns, y)[0]

    starts = -(10 ** np.random.default_rng(0).uniform(-1.5, 1.5, (20, rank)))
    return min(least_squares(residual, start).cost for start in starts)


def lmfit_intervals(times, y):
    def residual(p):
        return p["a"] * np.exp(p["s"] * times) + p["b"] * np.exp(p["r"] * times) - y

    minimizer = lmfit.Minimizer(residual, lmfit.create_params(a=2, s=-2, b=0.2, r=-0.2))
    return lmfit.conf_interval(minimizer, minimizer.minimize(), sigmas=[0.95])


def _measure(times, y, options):
    seconds, result = cpu_time(lambda: he.fit_exponential(y, times=times, **{"rates": "decaying"} | options))
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    text = json.dumps(certificate := result.certificate())
    check = cpu_time(lambda: verify(certificate))[0] if len(y) <= MAX_CHECKED else math.nan
    return result.status, text.count('"clusters"'), seconds, memory, len(text) / 1000, check


def main(folder):
    channels, counts = photons(folder)
    rows = {
        "11 samples, rank 2": (*drug(folder), {"rank": 2}),
        "200 samples, rank 3": (*spaced(200, THREE), {"rank": 3}),
        "2,000 samples, rank 3": (*spaced(2000, THREE), {"rank": 3}),
        "20,000 samples, rank 3": (*spaced(20_000, THREE), {"rank": 3}),
        "200 samples, rank 4": (*spaced(200, FOUR), {"rank": 4}),
        "the same, positive amplitudes": (*spaced(200, FOUR), {"rank": 4, "amplitudes": "positive"}),
        "1,024 counts, weighted": (channels, counts, {"rank": 2, "offset": True, "weights": 1 / counts}),
        "1,024 counts, Poisson": (channels, counts, {"rank": 2, "offset": True, "loss": "poisson"}),
    }
    print(
        "| problem | status | cells | time | peak memory | certificate | checking it |\n" + "| --- " * 7 + "|"
    )
    solves, checks = [], []
    for name, task in rows.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            status, cells, seconds, memory, size, check = pool.submit(_measure, *task).result()
        costs = f"{seconds:.2g} s | {memory:.0f} MB | {size:,.0f} kB | " + f"{check:.2g} s" * (check > 0)
        print(f"| {name} | {status} | {cells} | {costs} |", flush=True)
        solves.append(seconds)
        checks.append(check)

    times, y = drug(folder)
    fit = he.fit_exponential(y, times=times, rank=2, rates="decaying")
    intervals = cpu_time(fit.intervals)[0]
    print("\n| time of | over that of | ratio |\n" + "| --- " * 3 + "|")
    for name, mine, label, other in [
        (
            "11 samples",
            solves[0],
            "variable projection",
            cpu_time(lambda: variable_projection(times, y, 2))[0],
        ),
        (
            "200 samples",
            solves[1],
            "variable projection",
            cpu_time(lambda: variable_projection(*spaced(200, THREE), 3))[0],
        ),
        ("2,000 samples", solves[2], "200 samples", solves[1]),
        ("checking 200 samples", checks[1], "solving it", solves[1]),
        ("all intervals of 11 samples", intervals, "the fit", solves[0]),
        (
            "all intervals of 11 samples",
            intervals,
            "lmfit's `conf_interval`",
            cpu_time(lambda: lmfit_intervals(times, y))[0],
        ),
        ("the Poisson fit", solves[7], "the weighted fit", solves[6]),
    ]:
        print(f"| {name} | {label}, {other:.2g} s | {mine / other:.2g} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
