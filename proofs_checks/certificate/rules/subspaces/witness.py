"""The upper bound: bound²·I - EE* has a Cholesky factor, with room for its rounding."""

from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.matrices import is_below
from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import Pair, Parts, inner_products, split_parts
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.one_mode import Witness, error_matrix


def check_witness(problem: Problem, rows: list[Parts], witness: Witness, upper: Rational, scale: int) -> None:
    """`rows` are those of the matrix or of its transpose, which has the same witness and the same norm."""
    report("bounding the witness's error")
    error, bound = error_matrix(problem, rows, witness, upper, scale)
    if any(any(part) for row in error for part in row):
        is_hankel = problem.entries.is_by_antidiagonals
        gram = _hankel_gram(error) if is_hankel else inner_products(error, error, is_lower=True)
        require(is_below(gram, bound), "the witness's error may exceed upper")


def _hankel_gram(error: list[Parts]) -> list[list[Pair]]:
    """(Shift) Return the lower triangle of EE*. Each row of E is the one before, with a new last entry."""
    heads, tails = ([(real[k], imag[k] if imag else 0) for real, imag in error] for k in (0, -1))
    ends = list(zip(heads, tails[1:], strict=False))
    signed = [split_parts([(-x, -y), tail]) for (x, y), tail in ends]
    changes = inner_products(signed, list(map(split_parts, ends)), is_lower=True)
    rows = inner_products(error, error[:1])
    for above, row, change in zip(rows, rows[1:], changes, strict=False):
        row += [(a + c, b + d) for (a, b), (c, d) in zip(above, change, strict=True)]
    return rows
