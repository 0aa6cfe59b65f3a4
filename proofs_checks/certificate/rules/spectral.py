"""Both bounds in the spectral norm, for a real matrix and real z."""

from collections.abc import Sequence
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.matrices import identity
from proofs_checks.certificate.core.numbers import Integer, Rational
from proofs_checks.certificate.core.polynomials import Polynomial
from proofs_checks.certificate.core.reading import (
    choice,
    integer,
    integers,
    rational,
    record,
    require,
    require_room,
    sequence,
)
from proofs_checks.certificate.core.vectors import Matrix, Parts, combine, dot, gram, transposed
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.line import cover_line
from proofs_checks.certificate.rules.one_mode import Witness, error_matrix, read_witness

MAX_SIDE = 400


def _norm_above(matrix: Matrix) -> int:
    """Bound the spectral norm by the largest absolute row or column sum."""
    return Integer(max(sum(map(abs, line)) for line in matrix + transposed(matrix)))


def _shifted_gram(matrix: Matrix, threshold: Rational) -> Matrix:
    """Return matrix · matrixᵀ - threshold·I, times the denominator of `threshold`."""
    numerator, denominator = threshold.as_integer_ratio()
    return _less(denominator, gram(matrix, matrix), numerator)


def _less(factor: int, matrix: Matrix, diagonal: int) -> Matrix:
    """Return factor·matrix - diagonal·I."""
    return [combine([factor, -diagonal], rows) for rows in zip(matrix, identity(len(matrix)), strict=True)]


def _form(matrix: Matrix, left: Sequence[int], right: Sequence[int]) -> int:
    return dot(left, gram([right], matrix)[0])


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    report("multiplying matrices")
    is_real = problem.field == "real" and not any(map(any, problem.entries.imag))
    require(is_real and problem.weights is None, "a spectral problem must be real and have no weights")
    require(max(problem.shape) <= MAX_SIDE, f"a spectral problem has at most {MAX_SIDE} rows and columns")
    lower_proof, upper_proof = record(proof, "proof", "lower", "upper")
    check_witness(problem, read_witness(witness, problem), claim.upper, upper_proof)
    check_lower(problem, claim.lower, lower_proof)


def check_witness(problem: Problem, witness: Witness, upper: Rational, proof: Any) -> None:
    """Check that bound²·I - EEᵀ - LLᵀ is diagonally dominant, for the rounded error matrix E."""
    scale, listed = record(proof, "the upper proof", "scale", "factor")
    rows: list[Parts] = [(row, ()) for row in problem.entries.real]
    factor = [
        integers(row, "a row of factor", j + 1) for j, row in enumerate(sequence(listed, "factor", len(rows)))
    ]
    error, bound = error_matrix(problem, rows, witness, upper, integer(scale, "scale"))
    joined = [[*real, *row] for (real, _), row in zip(error, factor, strict=True)]
    for j, row in enumerate(gram(joined, joined)):
        require(bound**2 >= row.pop(j) + sum(map(abs, row)), "the witness's error may exceed upper")


def check_lower(problem: Problem, lower: Rational, proof: Any) -> None:
    require(isinstance(proof, dict), "the lower proof must be an object")
    method = choice(
        proof.get("method"), "the method of a spectral proof", ("none", "eckart-young", "resolvent")
    )
    matrix, threshold = problem.entries.real, (lower * problem.entries.denominator) ** 2
    require_room(
        "the lower proof", max(problem.shape) ** 2, *threshold.as_integer_ratio(), _norm_above(matrix)
    )
    if method == "none":
        record(proof, "the lower proof", "method")
        require(lower == 0, "a lower bound above zero needs a proof")
    elif method == "eckart-young":
        _, vectors = record(proof, "the lower proof", "method", "vectors")
        x, y = (integers(vector, "a vector", len(matrix)) for vector in sequence(vectors, "vectors", 2))
        shifted = _shifted_gram(matrix, threshold)
        xx, xy, yy = _form(shifted, x, x), _form(shifted, x, y), _form(shifted, y, y)
        require(xx > 0 and xx * yy > xy * xy, "the second singular value is not shown to exceed lower")
    else:
        _, rows, columns, near = record(proof, "the lower proof", "method", "rows", "columns", "near")
        sides = [(matrix, rows), (transposed(matrix), columns)]
        barriers = [barrier(_shifted_gram(side, threshold), hint) for side, hint in sides if hint is not None]
        require(barriers, "a resolvent proof needs rows or columns")
        cover_line(barriers, [rational(z, "near") for z in sequence(near, "near")])


def barrier(shifted: Matrix, hint: Any) -> Polynomial:
    """Return a polynomial that is ≥ 0 only at those z where no c gets the error below the threshold.

    With K = `shifted` and u = (1, z, z², ...), it is less than -scale · uᵀK⁻¹u.
    """
    direction_data, inverse_rows, scale_text = record(hint, "a side", "direction", "inverse", "scale")
    size, scale = len(shifted), integer(scale_text, "scale")
    direction = integers(direction_data, "direction", size)
    require(
        _form(shifted, direction, direction) > 0, "the largest singular value is not shown to exceed lower"
    )
    inverse = [integers(row, "a row of inverse", size) for row in sequence(inverse_rows, "inverse", size)]
    residual = _norm_above(_less(1, gram(shifted, transposed(inverse)), scale))
    require(residual < scale, "the approximate inverse is too poor")
    slack = _norm_above(inverse) * residual // (scale - residual) + 1
    polynomial = [0] * (2 * size - 1)
    for j, row in enumerate(inverse):
        polynomial[2 * j] -= int(slack)
        for k, value in enumerate(row):
            polynomial[j + k] -= value
    return polynomial
