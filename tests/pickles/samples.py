"""Whatever the public functions return. Store the pickles of a release, or of a version of the state, by

cd RELEASE && PYTHONPATH=. python PATH/TO/samples.py NAME
"""

import contextlib
import datetime
import gzip
import pickle
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np

import hankel_exact as he

MATRIX = [[3, 2, 1, 1], [2, 1, 1, 2], [1, 1, 2, 5], [1, 2, 5, 2]]
PAIR = [[1, "-1/2", -1], ["-1/2", -1, "-1/2"], [-1, "-1/2", 1]]
SERIES = [9, 6, 5, 2, None, 1, 2, 0, 1]
DATES = ["2021-03-01", "2021-03-08", "2021-03-22", "2021-03-29"]


def read(text, reader="read_series", **options):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        (path := Path("data.csv")).write_text(text)
        return getattr(he, reader)(path, **options)


def timed(times):
    return read(
        "t,y\n" + "\n".join(f"{t},{y}" for t, y in zip(times, (9, 4, 2, 1), strict=True)),
        time="t",
        column="y",
    )


def benchmark():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        generation = he.benchmarks.generate("random", "set", count=2, size=(2, 3), digits=6, jobs=1)
        problems = he.benchmarks.load("set")
        return generation, problems, list(problems), he.benchmarks.score(problems, lambda matrix: 0 * matrix)


SAMPLES = {
    "real": lambda: he.approximate(MATRIX, digits=8),
    "complex": lambda: he.approximate(PAIR, field="complex", digits=8),
    "doubles": lambda: he.approximate(np.array([[1.5, 0.1], [2j, 3]]), structure="toeplitz", digits=8),
    "whole doubles": lambda: he.approximate(np.array(MATRIX, float), weights=np.array(MATRIX), digits=8),
    "range": lambda: he.approximate([[2, 1, 1], [1, 1, 1], [1, 1, 2]], norm="spectral", digits=8),
    "infinity": lambda: he.approximate([[1, 0], [0, 3]], digits=8),
    "series": lambda: he.fit_exponential(SERIES, digits=8),
    "solution": lambda: he.approximate(PAIR, field="complex", digits=8).solutions[0],
    "number": lambda: he.approximate(MATRIX, digits=8).error,
    "cadzow": lambda: he.cadzow([[3, 2], [2, 1]], digits=6),
    "cadzow in doubles": lambda: he.cadzow([[3, 2], [2, 1]], digits=6, doubles=True),
    "textbook": lambda: he.textbook.approximate(MATRIX, digits=8),
    "bisection": lambda: he.textbook.approximate(MATRIX, norm="spectral", digits=4),
    "explanation": lambda: he.explain([[3, 2], [2, 1]]),
    "matrix": lambda: read("1,2\n3,1/3\n", "read_matrix"),
    "complex matrix": lambda: read("1+2i,2\n3,1/3\n", "read_matrix"),
    "entry": lambda: read("1+2i,2\n3,1/3\n", "read_matrix")[0][0],
    "read series": lambda: read("y\n9\n4\nNA\n1\n"),
    "numbers as times": lambda: timed(["1", "1.5", "2.5", "3"]),
    "benchmark": benchmark,
    "families": lambda: (dict(he.benchmarks.FAMILIES), dict(he.benchmarks.BASELINES)),
    "examples": lambda: [he.examples["4.10"], he.examples],
    # From 0.2.0 on.
    "ring": lambda: he.fit_exponential(SERIES, rank=2, offset=True, step="0.5", digits=8),
    "uneven": lambda: he.fit_exponential([9, 6, 5, 2], times=["0", "1", "3", "7.001"], offset=True, digits=8),
    "positive": lambda: he.fit_exponential([9, 6, 5, 2], step=2, positive=True, digits=8),
    "dated": lambda: he.fit_exponential([9, 4, 1, 1], times=DATES, digits=8),
    "mode": lambda: he.fit_exponential(SERIES, step="0.5", digits=8).modes[0],
    "cadzow at rank 2": lambda: he.cadzow([[2, 5, 13], [5, 13, 35], [13, 35, 97]], rank=2, digits=6),
    "dates": lambda: timed(DATES),
    "clock": lambda: timed(["23:58:00", "23:59:00", "00:01:00", "00:02:00"]),
    "months": lambda: timed(["Jan", "Feb", "Apr", "May"]),
    "durations": lambda: timed(["1 min", "2 min", "4 min", "5 min"]),
    "groups": lambda: read("g,t,y\na,0,4\na,1,2\nb,0,9\nb,2,1\n", "read_groups", by="g", time="t"),
    "spans": lambda: he.fit_exponential(
        [9, 4, 2], times=[datetime.timedelta(k) for k in (0, 1, 3)], digits=8
    ),
    # From the release after 0.2.0 on.
    "sigma": lambda: he.fit_exponential([9, 4, 1, 1], times=DATES, sigma=2, origin="2021-02-01", digits=8),
    "real rates": lambda: he.fit_exponential(
        SERIES, rates=(-9, 0), through=[(0, 9)], loss="poisson", digits=6
    ),
    "intervals": lambda: he.fit_exponential(SERIES, rates="decaying", digits=6).intervals(at=2),
    "statistics": lambda: he.fit_exponential(SERIES, digits=8).statistics,
    "comparison": lambda: he.compare_models(SERIES, digits=8),
}


def view(value):
    """What a user sees of a value, as plain data."""
    if isinstance(value, list | tuple):
        return list(map(view, value))
    if isinstance(value, dict):
        return {key: view(one) for key, one in value.items()}
    if hasattr(value, "account"):
        seen = {
            "values": str(value.tolist()),
            "account": value.account,
            "times": str(getattr(value, "times", 0)),
        }
        is_fitted = len(value.shape) == 1 and hasattr(he, "Mode")
        return seen | ({"fit": he.fit_exponential(value, digits=6).to_dict()} if is_fitted else {})
    if callable(value):
        return getattr(value, "__name__", "")
    seen = {}
    for name in ("to_dict", "certificate", "matrix", "markdown", "formula", "name", "real", "imag", "folder"):
        try:
            member = getattr(value, name)
            member = member() if callable(member) else member
        except (AttributeError, OSError, ValueError):
            continue
        seen[name] = (
            member
            if isinstance(member, dict | str)
            else np.array(member, complex).round(6).tolist()
            if name == "matrix"
            else str(member)
        )
    return seen


def main(name):
    pickles = {}
    warnings.simplefilter("ignore")
    for kind, make in SAMPLES.items():
        try:
            pickles[kind] = pickle.dumps(value := make(), protocol=4), view(value)
        except Exception as error:
            print(f"{name} has no {kind}: {error!r:.100}")
    Path(__file__).with_name(f"{name}.pickle.gz").write_bytes(
        gzip.compress(pickle.dumps(pickles, 4), mtime=0)
    )


if __name__ == "__main__":
    main(sys.argv[1])
