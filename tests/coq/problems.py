"""Certificates from the solvers, one for each path through the exporter."""

import random
from fractions import Fraction
from functools import cache

import hankel_exact as he
from tests.support import EXAMPLE_4_10

TOEPLITZ = [[1, "2.5", 7], [3, 4, "-1/3"], [0, 2, 5], [1, 1, 1]]
WEIGHTS = [[1, 2, "1/3"], [1, 0, 1], [2, 2, 2], [1, 5, 1]]


def noisy(count, signal):
    rng = random.Random(count)
    return [f"{signal(k) + rng.uniform(-0.003, 0.003):.4f}" for k in range(count)]


SOLVES = {
    "rank 1": lambda: he.approximate(EXAMPLE_4_10),
    "rank 2": lambda: he.approximate(EXAMPLE_4_10, rank=2),
    "rank 2, offset": lambda: he.fit_exponential(
        noisy(20, lambda k: 0.4 + 2 * 0.85**k - 1.5 * 0.6**k), rank=2, offset=True
    ),
    "rank 3": lambda: he.fit_exponential([3, 1, 4, 1, 5, 9, 2, 6], rank=3),
    "a rate with z < -1": lambda: he.fit_exponential(noisy(9, lambda k: 3 + 2 * (-1.2) ** k), offset=True),
    "a line is best": lambda: he.fit_exponential([2, 0, 4, 4, 4, 8, 6], offset=True),
    "a line fits exactly": lambda: he.fit_exponential([1, 2, 3, 4, 5, 6], offset=True),
    "weighted Toeplitz": lambda: he.approximate(TOEPLITZ, structure="toeplitz", weights=WEIGHTS),
    "z at infinity, error 1": lambda: he.fit_exponential([1, 0, 0, 0, 5]),
    "exact": lambda: he.fit_exponential([Fraction(2, 3) ** k for k in range(9)]),
    "full rank": lambda: he.approximate([[1, 2, 7], [3, 4, 1]], rank=2),
    "tiny": lambda: he.fit_exponential(["3e-300", "2e-300", "1e-300", "1e-300"]),
    "long": lambda: he.fit_exponential(noisy(300, lambda k: 2 * 0.99**k)),
}


@cache
def certificate(name):
    return SOLVES[name]().certificate()
