"""What the tests of local runs and of clusters share."""

import time

from hankel_exact.benchmarks.data import Data
from hankel_exact.benchmarks.scoring import answer_error

SMALL = {"size": (3, 4), "count": 6, "seed": 2}
ARGUMENTS = ["benchmark", "generate", "--family", "random", "--size", "3x4", "--seed", "2"]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def error_of(answer, matrix, *options):
    return answer_error.error_of(answer, Data(matrix), *options)[0]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)
