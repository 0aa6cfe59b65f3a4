"""The checker's time as a multiple of the solver's: `python -m tests.performance.checking [WORD...]`.

Each row gives the least process time of a few alternating runs, and the fraction of the default budget spent.
"""

import ast
import gzip
import json
import os
import sys
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import hankel_exact as he
import proofs_checks.certificate
from proofs_checks.certificate import verify
from tests.performance.inputs import hankel, series


def cosines(length, count):
    k, noise = np.arange(length), np.random.default_rng(length).normal(0, 30, length)
    terms = (np.exp(-2 * (j + 1) * k / length) * np.cos((0.3 + 0.8 * j) * k + j) for j in range(count))
    return np.round(1000 * sum(terms) + noise)


def tone(length):
    rng = np.random.default_rng(length)
    return np.exp(0.3j * np.arange(length)) + rng.normal(0, 0.01, length)


ROWS = [
    ("complex 200×200", lambda: hankel(200, is_complex=True), {}),
    ("real series, 100,000 samples", lambda: series(100_000), {}),
    ("complex series, 2,048 samples", lambda: series(2048, is_complex=True), {}),
    ("real 1000×1000", lambda: hankel(1000), {}),
    ("complex 1000×1000", lambda: hankel(1000, is_complex=True), {}),
    ("complex 200×200, noise", lambda: hankel(200, kind="noise", is_complex=True), {}),
    ("real series, 100,000 samples, noise", lambda: series(100_000, "noise"), {}),
    ("complex series, 2,048 samples, noise", lambda: series(2048, "noise", is_complex=True), {}),
    ("complex series, 100 samples, one weight 10⁶", lambda: tone(100), {"weights": [10**6] + [1] * 99}),
    ("rank 2, 2,000 samples", lambda: cosines(2000, 1), {"rank": 2}),
    ("rank 4, 200 samples", lambda: cosines(200, 2), {"rank": 4}),
]


PARTS = {
    "every rule: reading, the claim, arithmetic and the covering loop": ["*.py", "core/*.py"],
    "`none`, `line`, `majorant`, `plane`": [
        f"rules/{name}.py" for name in ("frobenius", "one_mode", "line", "barrier", "plane", "rings")
    ],
    "`resultant`, besides those": ["rules/resultant.py"],
    "`cones`, `means`, `windows`, `kernel`": ["rules/recurrence/*.py"],
    "`rates`": ["rules/rates/*.py"],
    "`signs`": ["rules/signs/*.py"],
    "`subspaces`": ["rules/subspaces/*.py"],
    "the spectral norm of version 1": ["rules/spectral.py"],
    "not trusted: searches in floating point": ["hints/*.py"],
}


def code_lines(path):
    """Count the lines that are not blank, a comment or a docstring."""
    text = path.read_text(encoding="utf-8")
    strings = (
        n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Expr) and isinstance(n.value, ast.Constant)
    )
    prose = {number for node in strings for number in range(node.lineno, node.end_lineno + 1)}
    return sum(
        k not in prose and line.strip()[:1] not in ("", "#") for k, line in enumerate(text.splitlines(), 1)
    )


def timed(call):
    start = time.process_time()
    value = call()
    return time.process_time() - start, value


def row(name, make, options):
    data, fractions, solving, checking = make(), [0], [], []
    solve = he.approximate if data.ndim == 2 else he.fit_exponential
    while len(checking) < 3 and sum(checking) < 15:
        for _ in range(2):
            seconds, result = timed(lambda: solve(data, digits=50, **options))
            solving.append(seconds)
        text = json.dumps(result.certificate())
        checking.append(
            timed(lambda t=text: verify(json.loads(t), progress=lambda _, s: fractions.append(s)))[0]
        )
    ratio = min(checking) / min(solving)
    sizes = (f"{len(content) / 1e3:,.0f} kB" for content in (text, gzip.compress(text.encode())))
    times = (f"{min(seconds):.2g} s" for seconds in (solving, checking))
    return f"| {' | '.join([name, *sizes, *times, f'{ratio:.0f}×', f'{max(fractions):.1%}'])} |"


def main(words):
    top = Path(proofs_checks.certificate.__file__).parent
    print("| needed by | lines |\n| --- | --- |")
    for name, patterns in PARTS.items():
        print(f"| {name} | {sum(code_lines(path) for pattern in patterns for path in top.glob(pattern))} |")
    print()
    print("| problem | certificate | gzip | solving | checking | ratio | budget |\n" + "| --- " * 7 + "|")
    for name, *rest in ROWS:
        if all(word in name for word in words):
            print(row(name, *rest), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
