"""Columns of complex balls. In a real problem their imaginary parts stay exactly zero."""

import random
from collections.abc import Iterable, Sequence
from math import comb
from typing import Any, TypeAlias

import numpy as np
from flint import acb, acb_mat, arb, fmpz_mat

from hankel_exact.numbers.balls import binary_exponent, power_of_two, powers

Doubles: TypeAlias = Any
"""A NumPy array, real or complex."""


def adjoint(matrix: acb_mat) -> acb_mat:
    return matrix.conjugate().transpose()


def dot(first: acb_mat, second: acb_mat) -> acb:
    """Return first*·second for two single columns."""
    return (adjoint(first) * second)[0, 0]


def from_columns(columns: Sequence[Sequence[acb]]) -> acb_mat:
    return acb_mat(list(columns)).transpose()


def split(matrix: acb_mat) -> list[acb_mat]:
    return [from_columns([column]) for column in matrix.transpose().tolist()]


def length(matrix: acb_mat) -> arb:
    """Bound the Frobenius norm from above."""
    column = matrix if matrix.ncols() == 1 else from_columns([matrix.entries()])
    return dot(column, column).real.abs_upper().sqrt().upper()


def blurred(value: acb, radius: arb, is_real: bool) -> acb:
    error = arb(0, radius.abs_upper())
    return value + acb(error, 0 if is_real else error)


def taylor_columns(is_reversed: bool, z: acb, size: int, orders: int) -> list[list[acb]]:
    """Return the Taylor coefficients of (1, z, z², ...), upside down in the reversed chart."""
    values, zero = powers(z, size), acb(0)
    columns = [
        [comb(j, k) * values[j - k] if j >= k else zero for j in range(size)] for k in range(1, orders)
    ]
    return [column[::-1] if is_reversed else column for column in (values, *columns)]


def to_doubles(matrix: acb_mat) -> tuple[Doubles, arb]:
    """Return the midpoints in units of a power of two, which brings them to 1 at most, and that unit."""
    unit = power_of_two(binary_exponent(length(matrix)))
    values = np.array(list(map(complex, (matrix * (1 / unit)).entries()))).reshape(matrix.nrows(), -1)
    return values if values.imag.any() else np.ascontiguousarray(values.real), unit


def from_doubles(values: Doubles) -> acb_mat:
    return acb_mat(*values.shape, values.ravel().tolist())


def generic_vectors(size: int, count: int, seed: int) -> fmpz_mat:
    rng = random.Random(seed)
    return fmpz_mat(size, count, [rng.randint(-(2**20), 2**20) for _ in range(size * count)])


def antidiagonal_sums(rows: Sequence[Sequence[Any]]) -> list[Any]:
    """Return the coefficients of uᵀ·matrix·v."""
    sums = [0 * rows[0][0]] * (len(rows) + len(rows[0]) - 1)
    for j, row in enumerate(rows):
        sums[j : j + len(row)] = [a + b for a, b in zip(sums[j:], row, strict=False)]
    return sums


def is_finite(balls: Iterable[arb]) -> bool:
    return all(ball.is_finite() for ball in balls)
