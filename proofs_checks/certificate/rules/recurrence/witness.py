"""The upper bound, from a sequence that nearly satisfies a recurrence."""

from typing import Any

from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.numbers import Integer, Rational, root_above
from proofs_checks.certificate.core.polynomials import convolve
from proofs_checks.certificate.core.reading import integers, record, require, sequence
from proofs_checks.certificate.core.tables import common_denominator
from proofs_checks.certificate.core.vectors import dot, products
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.means import Means


def check_witness(problem: Problem, means: Means, upper: Rational, data: Any) -> None:
    report("checking the witness")
    listed, texts = record(data, "witness", "recurrence", "sequence")
    x, denominator = common_denominator(
        sequence(texts, "the witness's sequence", len(means.weights)), "witness"
    )
    unit = Rational(problem.entries.denominator, denominator)
    conjugate = [-part if k % means.parts else part for k, part in enumerate(x)]  # As the sums are.
    square = (
        means.total - 2 * dot(means.sums, conjugate) * unit + dot(means.weights, products(x, x)) * unit**2
    )
    repair = 0 if means.is_free else _repair(means, integers(listed, "the recurrence"), x) * unit

    # (W) √square + repair·√Σ weights ≤ upper·√scale, squared so that an exact witness needs no root.
    cost = repair**2 * sum(means.weights)
    room = upper**2 * means.scale - square - cost
    require(room >= 2 * root_above(square * cost, 32), "the witness's error is not shown to be within upper")


def _repair(means: Means, characteristic: list[int], x: list[int]) -> Rational:
    """Bound the change in each term that makes x satisfy the recurrence exactly."""
    parts = means.parts
    require(
        any(characteristic) and len(characteristic) % parts == 0,
        "the recurrence is zero, or has half a number",
    )
    require(len(characteristic) <= parts * (means.rank + 1), "the witness has too high a rank")
    p = means.recurrence(characteristic)
    order = len(p) // parts - 1
    backward = [part for k in reversed(range(order + 1)) for part in p[parts * k : parts * (k + 1)]]
    defects = convolve(backward, x, parts)[parts * order : len(x)]
    return Rational(
        Integer(2 * means.length) ** order * parts * max(map(abs, defects), default=0), max(map(abs, p))
    )
