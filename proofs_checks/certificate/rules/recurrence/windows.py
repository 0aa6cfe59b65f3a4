"""A lower bound without a search: the windows of a recurrent sequence span few dimensions."""

from fractions import Fraction
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.reading import integer, integers, record, require, sequence
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded, Vector, dot, height, turned
from proofs_checks.certificate.rules.recurrence.witness import check_witness

MAX_SIDE = 200


def check_floor(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    """No Hankel matrix is nearer than that of the means."""
    record(proof, "proof", "method")
    means = Means(problem)
    check_witness(problem, means, claim.upper, witness)
    require(claim.lower**2 * means.scale <= means.floor, "the lower bound exceeds the distance to the means")


def check_windows(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    _, bits, listed, cut = record(proof, "proof", "method", "bits", "vectors", "threshold")
    means = Means(problem)
    check_witness(problem, means, claim.upper, witness)
    require(not means.is_free, "every Hankel matrix has this rank")
    report("bounding singular values")
    rounded, parts, threshold = Rounded(means, integer(bits, "bits")), means.parts, integer(cut, "threshold")
    rows = sequence(listed, "vectors")
    side = len(rows)
    require(0 < side <= MAX_SIDE and side % parts == 0 and threshold >= 0, "the windows are out of range")
    vectors = [[*integers(row, "vectors", len(sequence(rows[0], "vectors"))), 0] for row in rows]

    charge(3 * (side + 1) ** 2 * means.length, height(rounded.values))
    charge(side**2 * len(vectors[0]), max(map(height, vectors)))
    windows, uses = [], [0] * len(means.weights)
    for start in range(0, len(means.weights) - side + 1, parts):
        if all(means.weights[start : start + side]):
            window = rounded.values[start : start + side]
            windows += [window, turned(window)] if parts == 2 else [window]
            uses[start : start + side] = [count + parts for count in uses[start : start + side]]
    require(windows, "no window is free of gaps")
    columns = list(map(list, zip(*windows, strict=True)))

    # (K) With threshold·I + V·Vᵀ above the Gram matrix, any d directions hold d·threshold + |V|² at most.
    _require_definite(
        [
            [
                threshold * (j == k) + dot(vectors[j], vectors[k]) - dot(columns[j], columns[k])
                for k in range(j + 1)
            ]
            for j in range(side)
        ]
    )
    held = parts * (means.rank + problem.offset) * threshold + sum(dot(row, row) for row in vectors)
    missed = sum(dot(column, column) for column in columns) - held
    most = max(Fraction(count, weight) for count, weight in zip(uses, means.weights, strict=True) if count)
    require(
        missed >= rounded.level(claim.lower) * most * rounded.unit**2, "the windows do not give the bound"
    )


def _require_definite(rows: list[Vector]) -> None:
    """Sylvester's criterion on a lower triangle. Bareiss's elimination gives the leading minors."""
    previous = 1
    while rows:
        pivot, column = rows[0][0], [row[0] for row in rows[1:]]
        require(pivot > 0, "the vectors do not bound the windows")
        charge_division(2 * len(rows) ** 2, max(map(height, rows)))
        rows = [
            [(pivot * x - row[0] * y) // previous for x, y in zip(row[1:], column, strict=False)]
            for row in rows[1:]
        ]
        previous = pivot
