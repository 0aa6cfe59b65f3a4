"""A lower bound without a search: the windows of a recurrent sequence span few dimensions."""

from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.matrices import is_below
from proofs_checks.certificate.core.numbers import Rational, isqrt
from proofs_checks.certificate.core.reading import integer, integers, record, require, sequence
from proofs_checks.certificate.core.vectors import Matrix, dot, inner_products, scaled, transposed, turned
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded
from proofs_checks.certificate.rules.recurrence.witness import check_witness

MAX_SIDE = 200


def check_means(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    """No Hankel matrix is nearer than that of the means."""
    record(proof, "proof", "method")
    means = Means(problem)
    check_witness(problem, means, claim.upper, witness)
    require(claim.lower**2 * means.scale <= means.least, "the lower bound exceeds the distance to the means")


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

    windows, uses = [], [0] * len(means.weights)
    for start in range(0, len(means.weights) - side + 1, parts):
        window = scaled(rounded.values[start : start + side], 1)  # A copy that is paid for.
        if all(means.weights[start : start + side]):
            windows += [window, turned(window)] if parts == 2 else [window]
            uses[start : start + side] = [count + parts for count in uses[start : start + side]]
    require(windows, "no window is free of gaps")
    columns = transposed(windows)

    # (K) With threshold·I + V·Vᵀ above the Gram matrix, any d directions hold d·threshold + |V|² at most.
    require(_is_semidefinite(threshold, vectors, columns), "the vectors are not shown to bound the windows")
    held = parts * (means.rank + problem.offset) * threshold + sum(dot(row, row) for row in vectors)
    missed = sum(dot(column, column) for column in columns) - held
    most = max(Rational(count, weight) for count, weight in zip(uses, means.weights, strict=True) if count)
    is_enough = missed >= rounded.threshold(claim.lower) * most * rounded.unit**2
    require(is_enough or claim.lower**2 * means.scale <= means.least, "the windows do not give the bound")


def _is_semidefinite(threshold: int, vectors: Matrix, columns: Matrix) -> bool:
    """Decide positively that threshold·I + V·Vᵀ - G is. Scaled up, it loses next to nothing to rounding."""
    real_parts = ([(row, ()) for row in rows] for rows in (vectors, columns))
    added, taken = (inner_products(rows, rows, is_lower=True) for rows in real_parts)
    root = isqrt(threshold + max(row[-1][0] for row in added)) + 1
    scale = root << 64
    rows = [
        scaled([g - v for (v, _), (g, _) in zip(*pair, strict=True)], scale**2)
        for pair in zip(added, taken, strict=True)
    ]
    for row in rows:
        row[-1] += int((root**2 - threshold) * scale**2)
    return is_below([[(x, 0) for x in row] for row in rows], root * scale)
