"""A certificate's problem as the Coq library sees it, or the reason why it cannot."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from proofs_checks.certificate.problem import Problem
from proofs_checks.coq.errors import OutOfScope

MAX_TERMS = 2048  # The exact fit of the witness takes time that grows faster than the square of this.
MAX_ENTRIES = 250_000
MAX_LENGTH = 2000


@dataclass(frozen=True)
class Question:
    """The squared error of a sequence x is Σ weights·(means - x)² + spreads, over the antidiagonals."""

    weights: list[Fraction]
    means: list[Fraction]
    spreads: list[Fraction]
    order: int
    offset: bool

    @property
    def size(self) -> int:
        return len(self.means)


def times_z_minus_1(coefficients: list[Any]) -> list[Any]:
    return [a - b for a, b in pairwise([0, *coefficients, 0])]


def require_short(*numbers: int) -> None:
    if max(map(abs, numbers)) >= 10**MAX_LENGTH:
        raise OutOfScope(f"the Coq check does not cover numbers of more than {MAX_LENGTH} digits")


def _require_scope(problem: Problem) -> None:
    rows, columns = problem.shape
    for is_outside, kind in (
        (problem.norm != "frobenius", "the spectral norm"),
        (problem.field != "real", "the complex field"),
        (any(problem.entries.parts[1]), "complex entries"),
        (problem.times, "samples at times off a grid"),
        (problem.positive, "the restriction to z >= 0"),
        (rows + columns - 1 > MAX_TERMS, f"more than {MAX_TERMS} samples or antidiagonals"),
        (problem.rank > MAX_TERMS, f"a rank above {MAX_TERMS}"),
        (rows * columns > MAX_ENTRIES, f"more than {MAX_ENTRIES} entries"),
    ):
        if is_outside:
            raise OutOfScope(f"the Coq check does not cover {kind}")
    for table in filter(None, (problem.entries, problem.weights)):
        require_short(table.denominator, *table.parts[0])


def pose(problem: Problem) -> Question:
    _require_scope(problem)
    (rows, columns), size = problem.shape, sum(problem.shape) - 1
    weights, firsts, seconds = [0] * size, [0] * size, [0] * size
    for j in range(rows):
        row_weights = problem.weights.row(0, j) if problem.weights else [1] * columns
        for k, (weight, entry) in enumerate(zip(row_weights, problem.entries.row(0, j), strict=True), j):
            weights[k] += weight
            firsts[k] += weight * entry
            seconds[k] += weight * entry**2
    if 0 in weights:
        raise OutOfScope("the Coq check does not cover gaps: a sample or a whole diagonal has the weight 0")
    unit, weight_unit = problem.entries.denominator, problem.weights.denominator if problem.weights else 1
    sums = list(zip(weights, firsts, seconds, strict=True))
    return Question(
        [Fraction(w, weight_unit) for w in weights],
        [Fraction(h, w * unit) for w, h, _ in sums],
        [Fraction(w * t - h * h, w * weight_unit * unit**2) for w, h, t in sums],
        size if 1 < min(rows, columns) <= problem.rank else problem.rank,
        problem.offset,
    )
