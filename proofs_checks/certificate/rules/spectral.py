"""Both bounds in the spectral norm, for a real matrix and real z."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor
from operator import mul
from typing import Any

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
from proofs_checks.certificate.core.tables import Matrix
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.line import cover_line
from proofs_checks.certificate.rules.one_mode import Witness

MAX_SIDE = 400


def _dot(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(map(mul, first, second))


def _transposed(matrix: Matrix) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def _gram(first: Matrix, second: Matrix) -> Matrix:
    """Return first · secondᵀ."""
    return [[_dot(row, other) for other in second] for row in first]


def _norm_above(matrix: Matrix) -> int:
    """Bound the spectral norm by the largest absolute row or column sum."""
    return max(sum(map(abs, line)) for line in matrix + _transposed(matrix))


def _shifted_gram(matrix: Matrix, level: Fraction) -> Matrix:
    """Return matrix · matrixᵀ - level·I, times the denominator of `level`."""
    return [
        [level.denominator * value - level.numerator * (j == k) for k, value in enumerate(row)]
        for j, row in enumerate(_gram(matrix, matrix))
    ]


def _form(matrix: Matrix, left: Sequence[int], right: Sequence[int]) -> int:
    return _dot(left, [_dot(row, right) for row in matrix])


def check(problem: Problem, lower: Fraction, upper: Fraction, witness: Witness, proof: Any) -> None:
    is_real = problem.field == "real" and not any(map(any, problem.entries.imag))
    require(is_real and problem.weights is None, "a spectral problem must be real and have no weights")
    require(max(problem.shape) <= MAX_SIDE, f"a spectral problem has at most {MAX_SIDE} rows and columns")
    lower_proof, upper_proof = record(proof, "proof", "lower", "upper")
    check_witness(problem, witness, upper, upper_proof)
    check_lower(problem, lower, lower_proof)


def check_witness(problem: Problem, witness: Witness, upper: Fraction, proof: Any) -> None:
    """Check that bound²·I - EEᵀ - LLᵀ is diagonally dominant, for the rounded error matrix E."""
    scale_text, factor_rows = record(proof, "the upper proof", "scale", "factor")
    (rows, columns), scale = problem.shape, integer(scale_text, "scale")
    require(scale > 0, "scale must be positive")
    factor = [
        integers(row, "a row of factor", j + 1) for j, row in enumerate(sequence(factor_rows, "factor", rows))
    ]

    unit, z = scale * problem.entries.denominator, witness.z[0]
    room, largest = max(rows, columns) ** 2, _norm_above(problem.entries.real)
    numerator, denominator = witness.amplitude[0].numerator * unit, witness.amplitude[0].denominator
    values, is_rounded = [], False
    for _ in range(rows + columns - 1):
        value, rest = divmod(numerator, denominator)
        require_room("the upper proof", room, scale, largest, value)
        values.append(value)
        is_rounded |= rest != 0
        numerator, denominator = numerator * z.numerator, denominator * z.denominator
    values = values[::-1] if witness.reversed else values
    error = [
        [scale * x - values[j + k] for k, x in enumerate(row)] for j, row in enumerate(problem.entries.real)
    ]

    bound = floor(upper * unit) - is_rounded * max(rows, columns)
    require(bound >= 0, "rounding the witness may cost more than upper")
    for j, (first, second) in enumerate(zip(_gram(error, error), _gram(factor, factor), strict=True)):
        off_diagonal = sum(abs(first[k] + second[k]) for k in range(rows) if k != j)
        require(bound**2 - first[j] - second[j] >= off_diagonal, "the witness's error may exceed upper")


def check_lower(problem: Problem, lower: Fraction, proof: Any) -> None:
    require(isinstance(proof, dict), "the lower proof must be an object")
    method = choice(
        proof.get("method"), "the method of a spectral proof", ("none", "eckart-young", "resolvent")
    )
    matrix, level = problem.entries.real, (lower * problem.entries.denominator) ** 2
    require_room("the lower proof", max(problem.shape) ** 2, *level.as_integer_ratio(), _norm_above(matrix))
    if method == "none":
        record(proof, "the lower proof", "method")
        require(lower == 0, "a lower bound above zero needs a proof")
    elif method == "eckart-young":
        _, vectors = record(proof, "the lower proof", "method", "vectors")
        x, y = (integers(vector, "a vector", len(matrix)) for vector in sequence(vectors, "vectors", 2))
        shifted = _shifted_gram(matrix, level)
        xx, xy, yy = _form(shifted, x, x), _form(shifted, x, y), _form(shifted, y, y)
        require(xx > 0 and xx * yy > xy * xy, "the second singular value is not shown to exceed lower")
    else:
        _, rows, columns, near = record(proof, "the lower proof", "method", "rows", "columns", "near")
        sides = [(matrix, rows), (_transposed(matrix), columns)]
        barriers = [barrier(_shifted_gram(side, level), hint) for side, hint in sides if hint is not None]
        require(barriers, "a resolvent proof needs rows or columns")
        cover_line(barriers, [rational(z, "near") for z in sequence(near, "near")])


def barrier(shifted: Matrix, hint: Any) -> Polynomial:
    """Return a polynomial that is ≥ 0 only at those z where no c gets the error below the level.

    With K = `shifted` and u = (1, z, z², ...), it is less than -scale · uᵀK⁻¹u.
    """
    direction_data, inverse_rows, scale_text = record(hint, "a side", "direction", "inverse", "scale")
    size, scale = len(shifted), integer(scale_text, "scale")
    direction = integers(direction_data, "direction", size)
    require(
        _form(shifted, direction, direction) > 0, "the largest singular value is not shown to exceed lower"
    )
    inverse = [integers(row, "a row of inverse", size) for row in sequence(inverse_rows, "inverse", size)]
    product = _gram(shifted, _transposed(inverse))
    residual = _norm_above(
        [[scale * (j == k) - x for k, x in enumerate(row)] for j, row in enumerate(product)]
    )
    require(residual < scale, "the approximate inverse is too poor")
    slack = _norm_above(inverse) * residual // (scale - residual) + 1
    polynomial = [0] * (2 * size - 1)
    for j, row in enumerate(inverse):
        polynomial[2 * j] -= slack
        for k, value in enumerate(row):
            polynomial[j + k] -= value
    return polynomial
