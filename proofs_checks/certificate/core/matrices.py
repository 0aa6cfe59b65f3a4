"""Exact linear algebra on integer matrices."""

from collections.abc import Sequence
from math import isqrt

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import (
    Matrix,
    Pair,
    Parts,
    Vector,
    combine,
    quotients,
    scaled,
    unpaid_inner,
)


def identity(size: int) -> Matrix:
    charge(8 * size * size)
    return [[int(j == k) for j in range(size)] for k in range(size)]


def inverse(matrix: Matrix, name: str) -> Matrix:
    """Return a positive multiple of the inverse, by Bareiss's elimination, or reject a singular matrix."""
    size, previous = len(matrix), 1
    rows = [row + unit for row, unit in zip(matrix, identity(size), strict=True)]
    for k in range(size):
        rows[k:] = sorted(rows[k:], key=lambda row: not row[k])
        require((pivot := rows[k])[k], f"{name} is singular")
        divisors, previous = [previous] * 2 * size, pivot[k]
        rows = [quotients(combine([pivot[k], -row[k]], [row, pivot]), divisors) for row in rows]
        rows[k] = pivot
    return [scaled(row[size:], 1 if previous > 0 else -1) for row in rows]


def is_below(lower_triangle: Sequence[Sequence[Pair]], bound: int) -> bool:
    """(Factor) Decide positively that bound²·I - M is semidefinite, for Hermitian M with a diagonal ≥ 0.

    A rounded Cholesky factor leaves residuals below 2·bound, and the diagonal sets aside a row of them.
    """
    count, bound, factor, pivots = len(lower_triangle), int(bound), list[Parts](), Vector()
    is_complex = any(imag for row in lower_triangle for _, imag in row)
    charge_storage(count * count, bound.bit_length())
    for j, entries in enumerate(lower_triangle):
        charge((4 if is_complex else 1) * j * j / 2, bound.bit_length())
        charge_division(3 * j + 2, max(bound, *(abs(x) + abs(y) for x, y in entries)).bit_length())
        row: tuple[Vector, Vector] = [], []
        radicand = bound * (bound - 2 * count) - entries[j][0]
        for (real, imag), other, pivot in zip(entries, factor, pivots, strict=False):
            x, y = unpaid_inner(row, other)
            x, y = (-real - x) // pivot, (-imag - y) // pivot
            if (radicand := radicand - x * x - y * y) <= 0:
                break
            row[0].append(x)
            row[1].extend([y] * is_complex)
        if radicand <= 0:
            return False
        factor.append(row)
        pivots.append(isqrt(radicand))
    return True
