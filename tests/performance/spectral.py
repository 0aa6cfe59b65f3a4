"""The spectral solver against Cadzow with a dense SVD: `python -m tests.performance.spectral [WORD...]`.

Each row runs in a fresh process with one BLAS thread, on the noisy decay with 53-bit entries, at 50 digits.
It gives the least process time of a few alternating runs.
"""

import multiprocessing
import os
import resource
import sys
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import hankel_exact as he
from proofs_checks.certificate import verify
from tests.performance.baselines import cadzow_dense
from tests.performance.inputs import hankel

ROWS = [
    ("real symmetric 200×200", (200, 200), False),
    ("real symmetric 600×600", (600, 600), False),
    ("real 50×80", (50, 80), False),
    ("complex 50×50", (50, 50), True),
    ("complex 50×80", (50, 80), True),
    ("real symmetric 1000×1000", (1000, 1000), False),
]
SECONDS = 4
"""A row is run again while it has taken less than this."""


def timed(call):
    start = time.process_time()
    value = call()
    return time.process_time() - start, value


def row(name, shape, is_complex):
    matrix, mine, other = hankel(*shape, kind="53-bit", is_complex=is_complex), [], []
    while len(mine) < 7 and sum(mine + other) < SECONDS:
        seconds, result = timed(lambda: he.approximate(matrix, norm="spectral", digits=50))
        mine.append(seconds)
        other.append(timed(lambda: cadzow_dense(matrix))[0])
    assert (result.status, result.solution_set) == ("optimal", "finite")
    memory, ratio = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024, min(mine) / min(other)
    writing, certificate = timed(result.certificate)
    checking = timed(lambda: verify(certificate))[0]
    times = (f"{float(f'{seconds:.2g}'):g} s" for seconds in (min(mine), min(other), writing, checking))
    cells = name, next(times), next(times), f"{ratio:.2g}", f"{memory / 1e6:.0f} MB", *times
    print(f"| {' | '.join(cells)} |", flush=True)


def main(words):
    print("| spectral problem | time | Cadzow | ratio | peak memory | writing a proof | checking it |")
    print("| --- " * 7 + "|", flush=True)
    for arguments in ROWS:
        if all(word in arguments[0] for word in words):
            process = multiprocessing.get_context("spawn").Process(target=row, args=arguments)
            process.start()
            process.join()
            if process.exitcode:
                sys.exit(f"{arguments[0]} failed")


if __name__ == "__main__":
    main(sys.argv[1:])
