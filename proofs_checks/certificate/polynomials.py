"""Polynomials as lists of whole coefficients, lowest power first."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from math import comb, isqrt
from operator import mul

from proofs_checks.certificate.reading import Complex, over_common_denominator, require

Polynomial = list[int]
Halves = tuple[int, int]


def combine(a: int, first: Sequence[int], b: int, second: Sequence[int]) -> Polynomial:
    """Return a·first + b·second."""
    return [a * x + b * y for x, y in zip_longest(first, second, fillvalue=0)]


def multiply(first: Sequence[int], second: Sequence[int]) -> Polynomial:
    """Multiply by packing each polynomial into one long number, with room for every coefficient."""
    count = len(first) + len(second) - 1
    size = ((1 + max(map(abs, first))) * (1 + max(map(abs, second))) * count).bit_length() // 8 + 1
    offset = 1 << (8 * size - 1)  # Added to each slot, it makes the slot's content positive.

    def pack(values: Sequence[int]) -> int:
        return int.from_bytes(
            b"".join((value + offset).to_bytes(size, "little") for value in values), "little"
        )

    product = (pack(first) - pack([0] * len(first))) * (pack(second) - pack([0] * len(second)))
    slots = (product + pack([0] * count)).to_bytes(size * count, "little")
    return [int.from_bytes(slots[k * size : (k + 1) * size], "little") - offset for k in range(count)]


def in_square(polynomial: Sequence[int]) -> Polynomial:
    """Return p(z²)."""
    spread = [0] * (2 * len(polynomial) - 1)
    spread[::2] = polynomial
    return spread


def evaluate(real: Sequence[int], imag: Sequence[int], x: int, y: int, q: int) -> tuple[int, int]:
    """Return both parts of qⁿ·p((x + iy)/q), for p = real + i·imag with n + 1 coefficients."""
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
        return value >> (base.bit_length() - 1) * exponent
    return int(value // base**exponent)


def modulus_above(real: int, imag: int) -> int:
    """Return the least whole number ≥ |real + i·imag|."""
    return isqrt(real * real + imag * imag - 1) + 1 if real or imag else 0


class Expander:
    """Encloses the Taylor coefficients of the polynomial real + i·imag about any point near the unit disc."""

    def __init__(self, real: Sequence[int], imag: Sequence[int] = (), memory: int = 0) -> None:
        self.length = len(real)
        self._parts = (real, imag if any(imag) else ())
        self._derivatives: dict[int, tuple[Polynomial, Polynomial, int]] = {}
        self._products = lru_cache(memory)(self._dot_products)

    def _derivative(self, order: int) -> tuple[Polynomial, Polynomial, int]:
        """Return both parts of the derivative over order!, and a bound on its coefficients' summed moduli."""
        if order not in self._derivatives:
            real, imag = ([comb(k, order) * part[k] for k in range(order, len(part))] for part in self._parts)
            self._derivatives[order] = real, imag, sum(map(abs, real + imag))
        return self._derivatives[order]

    def _dot_products(self, x: int, y: int, q: int, orders: tuple[int, ...], bits: int) -> list[list[Halves]]:
        """For each order, multiply both parts of the derivative by both parts of the powers."""
        reals: list[int] = []
        imags: list[int] = []
        real, imag = 1 << bits, 0
        while len(reals) < self.length and abs(real) + abs(imag) > 2:
            reals.append(real)
            imags.append(imag)
            real, imag = (real * x - imag * y) // q, (real * y + imag * x) // q
        parts = reals, imags if y else []
        return [[_halves(c, p) for c in self._derivative(order)[:2] for p in parts] for order in orders]

    def at(self, z: Complex, orders: Sequence[int], bits: int) -> list[tuple[int, int, int]]:
        """Return (real, imag, error) for each order: 2^bits times the coefficient is within `error` of it."""
        x, y, q = over_common_denominator(z)
        require((x * x + y * y) * self.length**2 <= (q * (self.length + 8)) ** 2, "a point is too far out")
        # A step errs by less than √2, or by 2 where the powers are cut off, and later steps
        # enlarge an error less than (1 + 8/length)^length < 3000 times.
        power_error = 3000 * 2 * (self.length + 1)
        # z = sign·(|x| + turn·i·|y|)/q, so four mirror images share their products.
        sign, turn = -1 if x < 0 else 1, -1 if (x < 0) != (y < 0) else 1
        expansion = []
        for order, products in zip(
            orders, self._products(abs(x), abs(y), q, tuple(orders), bits), strict=True
        ):
            a_real, a_imag, b_real, b_imag = (even + sign * odd for even, odd in products)
            error = self._derivative(order)[2] * power_error
            expansion.append((a_real - turn * b_imag, b_real + turn * a_imag, error))
        return expansion


def _halves(first: Polynomial, second: Polynomial) -> Halves:
    """Return the even and the odd terms of a dot product, summed."""
    return sum(map(mul, first[::2], second[::2])), sum(map(mul, first[1::2], second[1::2]))
