"""Vectors and matrices of integers. Each operation pays once for all its entries, which are plain `int`."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from operator import add, floordiv, mul

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.numbers import Integer

Vector = list[int]
Matrix = list[Vector]
Pair = tuple[int, int]
"""The two parts of a Gaussian integer."""
Parts = tuple[Sequence[int], Sequence[int]]
"""The two parts of a complex vector. The imaginary one may be empty."""


def height(*vectors: Sequence[int]) -> int:
    """Return the bits of the longest entry."""
    return max([max(map(int.bit_length, vector)) for vector in vectors if vector], default=0)


def unpaid_dot(first: Iterable[int], second: Iterable[int]) -> int:
    """Only for the operations in core/, which pay for many of these at once."""
    return sum(map(mul, first, second))


def dot(first: Sequence[int], second: Sequence[int]) -> int:
    """What the shorter vector lacks is 0."""
    charge(min(len(first), len(second)), height(first), height(second), overhead=20)
    return Integer(unpaid_dot(first, second))


def gram(first: Sequence[Sequence[int]], second: Sequence[Sequence[int]]) -> Matrix:
    """Return first · secondᵀ."""
    bits, other_bits = height(*first), height(*second)
    charge_storage(len(first) * len(second), bits + other_bits)
    charge(len(second) * sum(map(len, first)), bits, other_bits)
    return [[unpaid_dot(row, other) for other in second] for row in first]


def products(first: Sequence[int], second: Sequence[int], shift: int = 0) -> Vector:
    """Multiply entry by entry, as far as both reach, and divide by 2^shift, rounding down."""
    count, bits, other_bits = min(len(first), len(second)), height(first), height(second)
    charge_storage(count, bits + other_bits)
    charge(count, bits, other_bits)
    exact, shift = map(mul, first, second), int(shift)
    return [value >> shift for value in exact] if shift else list(exact)


def scaled(vector: Sequence[int], factor: int, shift: int = 0) -> Vector:
    """Multiply by factor / 2^shift, rounding down."""
    return products(vector, [int(factor)] * len(vector), shift)


def quotients(first: Sequence[int], second: Sequence[int]) -> Vector:
    """Divide entry by entry, rounding down."""
    shortest = min(map(int.bit_length, second), default=0)
    charge_division(len(first), max(height(first) - shortest, 0), height(second))
    return list(map(floordiv, first, map(int, second)))


def combine(factors: Sequence[int], rows: Sequence[Sequence[int]]) -> Vector:
    """Return Σ factors[k]·rows[k]. What a shorter row lacks is 0."""
    total, bits, other_bits = [0] * max(map(len, rows)), height(factors), height(*rows)
    charge_storage(len(total), bits + other_bits)
    charge(2 * sum(map(len, rows)), bits, other_bits)
    for factor, row in zip(factors, rows, strict=True):
        total[: len(row)] = map(add, total, map(mul, row, repeat(int(factor))))
    return total


def transposed(matrix: Sequence[Sequence[int]]) -> Matrix:
    charge(sum(map(len, matrix)))
    return list(map(list, zip(*matrix, strict=True)))
