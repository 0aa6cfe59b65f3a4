"""Higher ranks, offsets and uneven times, against local fits from random starts. All at 30 digits."""

import json
import os
import re
import resource
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from scipy.optimize import curve_fit, least_squares

from tests.performance.speed import best_time

STARTS = 20


def cosines(length, rank, is_complex=False):
    """Cosines or tones that decay by e², and one plain decay if the rank is odd, under noise of 0.1."""
    rng, k = np.random.default_rng(length), np.arange(length)
    if is_complex:
        terms = [np.exp(1j * turn * k) for turn in (0.7, -1.9)[:rank]]
        noise = rng.normal(size=length) + 1j * rng.normal(size=length)
    else:
        terms = [np.cos(turn * k + 1) for turn in (0.7, 1.9, 2.7)[: rank // 2]] + [1.0] * (rank % 2)
        noise = rng.normal(size=length)
    return np.exp(-2 * k / length) * sum(terms) + 0.1 * noise


def cooling(length):
    rng = np.random.default_rng(length)
    times = np.sort(rng.uniform(0, 10, length))
    return times, 20 + 60 * np.exp(-0.4 * times) + rng.normal(size=length)


def unevenly_weighted(seed):
    """A damped cosine of 20 to 60 samples, in noise of 0.05, 0.5 or 5, with weights over eight decades."""
    rng = np.random.default_rng(seed)
    k = np.arange(rng.integers(20, 61))
    y = 2 * 0.98**k * np.cos(rng.uniform(0.2, 3) * k + rng.uniform(0, 6))
    y += rng.normal(size=len(k)) * [0.05, 0.5, 5][seed % 3]
    return np.round(y, 3), 10 ** (rng.uniform(-4, 4, len(k)) if seed % 4 < 3 else np.linspace(-4, 4, len(k)))


def closed_under_uneven_weights(count=16):
    import hankel_exact as he

    problems = map(unevenly_weighted, range(count))
    return sum(
        he.fit_exponential(y, weights=w, rank=2, time_limit=10).status == "optimal" for y, w in problems
    )


def variable_projection(y, rank):
    rng, k = np.random.default_rng(0), np.arange(len(y))[:, None]

    def residual(x):
        columns = np.exp((np.minimum(x[::2], 0.05) + 1j * x[1::2]) * k)
        columns = np.hstack([columns.real, columns.imag])
        return y - columns @ np.linalg.lstsq(columns, y, rcond=None)[0]

    starts = rng.uniform([-0.1, 0] * (rank // 2), [0, np.pi] * (rank // 2), (STARTS, rank))
    return min(least_squares(residual, start).cost for start in starts)


def curve_fits(times, y):
    rng = np.random.default_rng(0)
    starts = rng.uniform([0, -2, 0], [100, 0, 100], (STARTS, 3))
    return [curve_fit(lambda t, a, s, b: a * np.exp(s * t) + b, times, y, start)[0] for start in starts]


def _measure(length, rank, kind, is_checked):
    import hankel_exact as he
    from proofs_checks.certificate import verify

    times, y = cooling(length) if kind == "times" else (None, cosines(length, rank, kind == "complex"))
    stages, options = [], {"rank": rank, "times": times, "offset": kind == "times"}
    seconds, result = best_time(lambda: he.fit_exponential(y, progress=stages.append, **options))
    figures = {"time": seconds, "status": result.status}
    figures["memory"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    proof = (certificate := result.certificate())["proof"]
    figures["size"] = len(json.dumps(certificate)) / 1000
    figures["cells"] = len(proof["branches"][0] if kind == "times" else re.findall("[cgnp]", proof["tree"]))
    if is_checked:
        figures["check"] = best_time(lambda: verify(certificate))[0]
    return figures


def measure(*task):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_measure, *task).result()


ROWS = {
    "rank 2, 200 samples": (200, 2, "real", True),
    "rank 2, 2,000 samples": (2000, 2, "real", True),
    "rank 2, 20,000 samples": (20_000, 2, "real", False),
    "rank 4, 200 samples": (200, 4, "real", True),
    "complex rank 2, 200 samples": (200, 2, "complex", True),
    "rank 5, 50 samples": (50, 5, "real", False),
    "rank 6, 50 samples": (50, 6, "real", False),
    "offset, 1,000 uneven times": (1000, 1, "times", True),
    "offset, 10,000 uneven times": (10_000, 1, "times", True),
}


def main():
    print(
        "| problem | status | cells | time | peak memory | certificate | checking it |\n" + "| --- " * 7 + "|"
    )
    found = {}
    for name, task in ROWS.items():
        row = found[task[:3]] = measure(*task)
        check = f"{row['check']:.2g} s" if "check" in row else ""
        cells = f"{row['cells']:,} | {row['time']:.3g} s | {row['memory']:.0f} MB | {row['size']:,.0f} kB"
        print(f"| {name} | {row['status']} | {cells} | {check} |", flush=True)

    first, uneven = found[200, 2, "real"], found[1000, 1, "times"]["time"]
    local = [best_time(lambda r=rank: variable_projection(cosines(200, r), r))[0] for rank in (2, 4)]
    print("\n| time of | over that of | ratio |\n" + "| --- " * 3 + "|")
    for name, label, mine, other in [
        ("rank 2, 200 samples", "variable projection", first["time"], local[0]),
        ("rank 4, 200 samples", "variable projection", found[200, 4, "real"]["time"], local[1]),
        ("rank 2, 2,000 samples", "200 samples", found[2000, 2, "real"]["time"], first["time"]),
        ("checking rank 2, 200 samples", "solving it", first["check"], first["time"]),
        ("1,000 uneven times", "`curve_fit`", uneven, best_time(lambda: curve_fits(*cooling(1000)))[0]),
        ("10,000 uneven times", "1,000 times", found[10_000, 1, "times"]["time"], uneven),
    ]:
        print(f"| {name} | {label}, {other:.2g} s | {mine / other:.2g} |")
    print(f"\nWith weights over eight decades, {closed_under_uneven_weights()} of 16 fits close in 10 s.")


if __name__ == "__main__":
    main()
