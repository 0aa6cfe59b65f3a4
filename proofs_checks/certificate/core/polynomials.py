"""Polynomials as lists of integer coefficients, lowest power first."""

from collections.abc import Sequence
from itertools import accumulate
from math import isqrt

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage
from proofs_checks.certificate.core.numbers import Integer, Rational, bit_length
from proofs_checks.certificate.core.vectors import Parts, height, turned

Polynomial = list[int]


def packed(values: Sequence[int], size: int) -> int:
    """Return the polynomial's value at 256^size. Each coefficient must fit in `size` bytes, with its sign."""
    charge_storage(len(values), 8 * size)
    charge(8 * len(values), 8 * size, 0)
    offset = 1 << (8 * size - 1)  # Added to each slot, it makes the slot's content positive.
    slots = b"".join([(value + offset).to_bytes(size, "little") for value in values])
    return int.from_bytes(slots, "little") - _offsets(size, len(values))


def unpacked(value: int, size: int, count: int) -> Polynomial:
    charge(8 * count, 8 * size, 0)
    offset, slots = 1 << (8 * size - 1), (value + _offsets(size, count)).to_bytes(size * count, "little")
    return [int.from_bytes(slots[k : k + size], "little") - offset for k in range(0, len(slots), size)]


def _offsets(size: int, count: int) -> int:
    return int.from_bytes((bytes(size - 1) + b"\x80") * count, "little")


def multiply(first: Sequence[int], second: Sequence[int]) -> Polynomial:
    """Multiply by Kronecker's substitution, with room for every coefficient."""
    count = len(first) + len(second) - 1
    size = (height(first) + height(second) + count.bit_length()) // 8 + 1
    return unpacked(int(Integer(packed(first, size)) * packed(second, size)), size, count)


def convolve(short: Sequence[int], long: Sequence[int], parts: int) -> Polynomial:
    """Multiply term by term. With two `parts` the coefficients are complex, and their parts alternate."""
    charge_storage(len(long), height(short) + height(long))
    charge(2 * len(short) * len(long), height(short), height(long))
    total, sources = [0] * (len(short) + len(long) - parts), (long, turned(long) if parts == 2 else [])
    for index, factor in enumerate(short):
        span = slice(index - index % parts, index - index % parts + len(long))
        total[span] = [x + factor * y for x, y in zip(total[span], sources[index % parts], strict=True)]
    return total


def in_square(polynomial: Sequence[int]) -> Polynomial:
    """Return p(z²)."""
    spread = [0] * (2 * len(polynomial) - 1)
    spread[::2] = polynomial
    return spread


def evaluate(real: Sequence[int], imag: Sequence[int], x: int, y: int, q: int) -> tuple[int, int]:
    """Return both parts of qⁿ·p((x + iy)/q), for p = real + i·imag with n + 1 coefficients."""
    charge(4 * len(real) * len(real).bit_length(), height(real, imag), height([x, y, q]))
    charge(8 if y else 3, len(real) * height([x, y, q]) // 2)
    x, y, q = int(x), int(y), int(q)
    terms, padding = list(zip(real, imag, strict=True)), 0
    first_q, width = q, 1
    while len(terms) > 1:  # Join neighbours, so that the long products are few.
        if len(terms) % 2:
            terms.append((0, 0))
            padding += width
        pairs = zip(terms[::2], terms[1::2], strict=True)
        terms = [(a * q + c * x - d * y, b * q + c * y + d * x) for (a, b), (c, d) in pairs]
        if len(terms) > 1:
            x, y, q, width = x * x - y * y, 2 * x * y, q * q, 2 * width
    return _divide(terms[0][0], first_q, padding), _divide(terms[0][1], first_q, padding)


def _divide(value: int, base: int, exponent: int) -> int:
    """Divide by base**exponent; a shift is much faster where it serves."""
    if base & (base - 1) == 0:
        return Integer(value >> (base.bit_length() - 1) * exponent)
    return Integer(value // Integer(base) ** exponent)


def modulus_above(real: int, imag: int) -> int:
    """Return the least integer ≥ |real + i·imag|."""
    return isqrt(real * real + imag * imag - 1) + 1 if real or imag else 0


def moduli_above(parts: Parts, bits: int) -> Polynomial:
    """Return 2^bits times the modulus of each coefficient, rounded up."""
    (real, imag), bits = parts, int(bits)
    charge_storage(len(real), bits + height(real, imag))
    if not imag:
        return [abs(x) << bits for x in real]
    charge_division(4 * len(real), bits + height(real, imag))
    return [modulus_above(x << bits, y << bits) for x, y in zip(real, imag, strict=True)]


def rescaled(polynomial: Sequence[int], factor: Rational) -> Polynomial:
    """Return qⁿ·p(factor·z), where q is the factor's denominator."""
    (p, q), degree = factor.as_integer_ratio(), len(polynomial) - 1
    charge_storage(len(polynomial), degree * bit_length(factor))
    return [int(c * p**k * q ** (degree - k)) for k, c in enumerate(polynomial)]


def shifted(polynomial: Sequence[int], by: int) -> Polynomial:
    """Return p(z + by)."""
    bits, by = height(polynomial) + len(polynomial) * by.bit_length(), int(by)
    charge_storage(len(polynomial), bits)
    charge(len(polynomial) ** 2, bits // 2, by.bit_length())
    row, result = polynomial[::-1], []
    while row:
        row = list(accumulate(row, lambda total, value: total * by + value))
        result.append(row.pop())
    return result
