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


def unpaid_inner(first: Parts, second: Parts) -> Pair:
    """Return Σ first·conj(second), likewise."""
    (a, b), (c, d) = first, second
    if not (b or d):
        return unpaid_dot(a, c), 0
    return unpaid_dot(a, c) + unpaid_dot(b, d), unpaid_dot(b, c) - unpaid_dot(a, d)


def dot(first: Sequence[int], second: Sequence[int]) -> int:
    """What the shorter vector lacks is 0."""
    bits = height(first)
    charge(min(len(first), len(second)), bits, bits if second is first else height(second), overhead=20)
    return Integer(unpaid_dot(first, second))


def gram(first: Sequence[Sequence[int]], second: Sequence[Sequence[int]]) -> Matrix:
    """Return first · secondᵀ."""
    _pay_for_pairs(first, second)
    return [[unpaid_dot(row, other) for other in second] for row in first]


def inner_products(
    first: Sequence[Parts], second: Sequence[Parts], is_lower: bool = False
) -> list[list[Pair]]:
    """Return first · second*, or only its lower triangle."""
    _pay_for_pairs(*([part for row in rows for part in row if part] for rows in (first, second)))
    return [
        [unpaid_inner(row, other) for other in (second[: j + 1] if is_lower else second)]
        for j, row in enumerate(first)
    ]


def _pay_for_pairs(first: Sequence[Sequence[int]], second: Sequence[Sequence[int]]) -> None:
    bits, other_bits = height(*first), height(*second)
    charge_storage(len(first) * len(second), bits + other_bits)
    charge(len(second) * (sum(map(len, first)) + 4 * len(first)), bits, other_bits)


def split_parts(pairs: Sequence[Pair]) -> Parts:
    real, imag = zip(*pairs, strict=True)
    return real, imag if any(imag) else ()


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


def moments(terms: Sequence[int], points: Sequence[int], orders: range) -> Vector:
    """Return Σ terms·points^k for each k in `orders`."""
    bits, step_bits = height(terms) + orders.stop * height(points), max(orders.start, 1) * height(points)
    charge_storage(len(terms), bits)
    charge(2 * len(terms) * (len(orders) + 1), bits, step_bits)
    sums, factors = [], [point**orders.start for point in points]
    for _ in orders:
        terms, factors = list(map(mul, terms, factors)), list(points)
        sums.append(Integer(sum(terms)))
    return sums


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


def turned(vector: Sequence[int]) -> Vector:
    """Multiply by i a complex vector whose parts alternate."""
    return [part for real, imag in zip(vector[::2], vector[1::2], strict=True) for part in (-imag, real)]


def transposed(matrix: Sequence[Sequence[int]]) -> Matrix:
    charge(sum(map(len, matrix)))
    return list(map(list, zip(*matrix, strict=True)))
