"""The upper bound, from a sequence that nearly satisfies a recurrence."""

from fractions import Fraction
from operator import mul
from typing import Any

from proofs_checks.certificate.core.budget import charge
from proofs_checks.certificate.core.reading import integers, record, require, sequence
from proofs_checks.certificate.core.tables import whole_numbers
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.means import Means, convolve, dot, height, root_above


def check_witness(problem: Problem, means: Means, upper: Fraction, data: Any) -> None:
    listed, texts = record(data, "witness", "recurrence", "sequence")
    x, denominator = whole_numbers(sequence(texts, "the witness's sequence", len(means.weights)), "witness")
    unit = Fraction(problem.entries.denominator, denominator)
    charge(3 * len(x), height(x), height(x) + height(means.weights) + height(means.sums))
    conjugate = [-part if k % means.parts else part for k, part in enumerate(x)]  # As the sums are.
    square = (
        means.total
        - 2 * dot(means.sums, conjugate) * unit
        + dot(means.weights, list(map(mul, x, x))) * unit**2
    )
    repair = 0 if means.is_free else _repair(means, integers(listed, "the recurrence"), x) * unit

    # (W) √square + repair·√Σ weights ≤ upper·√scale, squared so that an exact witness needs no root.
    cost = repair**2 * sum(means.weights)
    room = upper**2 * means.scale - square - cost
    require(room >= 2 * root_above(square * cost, 32), "the witness's error exceeds upper")


def _repair(means: Means, factor: list[int], x: list[int]) -> Fraction:
    """Bound the change in each term that makes x satisfy the recurrence exactly."""
    parts = means.parts
    require(any(factor) and len(factor) % parts == 0, "the recurrence is zero, or has half a number")
    require(len(factor) <= parts * (means.rank + 1), "the witness has too high a rank")
    p = means.recurrence(factor)
    order = len(p) // parts - 1
    backward = [part for k in reversed(range(order + 1)) for part in p[parts * k : parts * (k + 1)]]
    defects = convolve(backward, x, parts)[parts * order : len(x)]
    charge(1, order * (2 * means.length).bit_length())
    return Fraction((2 * means.length) ** order * parts * max(map(abs, defects), default=0), max(map(abs, p)))
