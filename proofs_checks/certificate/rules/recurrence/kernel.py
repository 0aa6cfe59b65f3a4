"""Where an exact fit lies: only recurrences near the witness's leave small equation errors."""

from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.matrices import identity, inverse
from proofs_checks.certificate.core.numbers import Rational, root_above
from proofs_checks.certificate.core.polynomials import convolve
from proofs_checks.certificate.core.reading import integer, integers, record, require
from proofs_checks.certificate.core.vectors import Vector, dot, gram
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded
from proofs_checks.certificate.rules.recurrence.root_discs import require_roots_in_discs
from proofs_checks.certificate.rules.recurrence.windows import check_means


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    _, bits = record(proof, "proof", "method", "bits")
    check_means(problem, claim, witness, {"method": "means"})
    report("locating the exact fit")
    means = Means(problem)
    require(not means.is_free, "every Hankel matrix has this rank")
    rounded, parts, size = Rounded(means, integer(bits, "bits")), means.parts, means.parts * (means.rank + 1)
    q = integers(witness["recurrence"], "the recurrence", size)
    pivot = max(range(size), key=lambda k: abs(q[k])) // parts
    units = [row for k, row in enumerate(identity(size)) if k // parts != pivot]
    own, *others = (_equation_errors(rounded, row) for row in [q, *units])
    require(own, "no window is free of gaps")

    # (Z) A multiple of any other recurrence is α·q + d, where d has no entry at the pivot.
    matrix = gram(others, others)
    adjoint = inverse(matrix, "the matrix of the windows")
    trace = Rational(sum(row[k] for k, row in enumerate(adjoint)), dot(matrix[0], adjoint[0]))
    spread = Rational(
        (means.rank + 1) * 4**problem.offset * rounded.unit**2, min(filter(None, means.weights))
    )
    noise, least = root_above(spread * rounded.threshold(claim.upper), 16), 1 / root_above(trace, 16)
    require(noise < least, "the windows are not shown to fix the recurrence")
    distance = (noise * root_above(dot(q, q), 16) + root_above(dot(own, own), 16)) / (least - noise)
    require_roots_in_discs([q, *units], distance, parts, claim.discs, list(range(len(claim.discs))))


def _equation_errors(rounded: Rounded, characteristic: Vector) -> Vector:
    """Return the conjugate of Σ p_i·y_(k+i) for each window without a gap."""
    parts, weights = rounded.means.parts, rounded.means.weights
    p = rounded.means.recurrence(characteristic)
    backward = [(-1) ** j * p[k + j] for k in reversed(range(0, len(p), parts)) for j in range(parts)]
    errors = convolve(backward, rounded.values, parts)[len(p) - parts :]
    starts = (k for k in range(0, len(weights) - len(p) + 1, parts) if all(weights[k : k + len(p)]))
    return [errors[k + j] for k in starts for j in range(parts)]
