"""Polynomials as lists of whole coefficients, lowest power first."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import islice, repeat, zip_longest
from math import comb, isqrt
from operator import floordiv, mul, rshift

from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.reading import Complex, over_common_denominator, require

BLOCK = 128
"""Coefficients that share one list of powers. It is a power of 2."""
MEMORY = 1024
"""Expansions that are kept, for each polynomial."""

Polynomial = list[int]


def height(values: Sequence[int]) -> int:
    """Return the bits of the longest value."""
    return max(map(int.bit_length, values), default=0)


def combine(a: int, first: Sequence[int], b: int, second: Sequence[int]) -> Polynomial:
    """Return a·first + b·second."""
    charge(2 * max(len(first), len(second)), height([a, b]), max(height(first), height(second)))
    return [a * x + b * y for x, y in zip_longest(first, second, fillvalue=0)]


def multiply(first: Sequence[int], second: Sequence[int]) -> Polynomial:
    """Multiply by packing each polynomial into one long number, with room for every coefficient."""
    count = len(first) + len(second) - 1
    size = ((1 + max(map(abs, first))) * (1 + max(map(abs, second))) * count).bit_length() // 8 + 1
    charge(30 * count, 8 * size, 0)
    charge(1, 8 * size * len(first), 8 * size * len(second))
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
    charge(4 * len(real) * len(real).bit_length(), max(height(real), height(imag)), height([x, y, q]))
    charge(8 if y else 3, len(real) * height([x, y, q]) // 2)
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
    charge_division(1, value.bit_length() - (base.bit_length() - 1) * exponent, base.bit_length() * exponent)
    return int(value // base**exponent)


def modulus_above(real: int, imag: int) -> int:
    """Return the least whole number ≥ |real + i·imag|."""
    return isqrt(real * real + imag * imag - 1) + 1 if real or imag else 0


def powers(x: int, y: int, q: int, count: int, bits: int) -> tuple[Polynomial, Polynomial]:
    """Return both parts of 2^bits·z^k for k < count, with z = (x + iy)/q. Each step rounds by less than √2.

    The list ends early once the powers have fallen to 2 units. For real z the second part is empty.
    """
    charge_division(count * (3 if y else 1), bits, max(abs(x), abs(y), q).bit_length())
    reals: Polynomial = []
    imags: Polynomial = []
    real, imag = 1 << bits, 0
    divide, by = (floordiv, q) if q & (q - 1) else (rshift, q.bit_length() - 1)
    while len(reals) < count and abs(real) + abs(imag) > 2:
        reals.append(real)
        imags.append(imag)
        real, imag = divide(real * x - imag * y, by), divide(real * y + imag * x, by)
    return reals, imags if y else []


class Expander:
    """Encloses the Taylor coefficients of the polynomial real + i·imag about any point near the unit disc."""

    def __init__(self, real: Sequence[int], imag: Sequence[int] = ()) -> None:
        self.length = len(real)
        self._parts = (real, imag if any(imag) else ())
        self._bits = max(height(real), height(imag))
        self._derivative = cache(self._blocks)
        self._remembered = lru_cache(MEMORY)(self._expand)

    def _blocks(self, order: int) -> tuple[list[Polynomial], list[Polynomial], int]:
        """Return both parts of the derivative over order!, in blocks, and a bound on its summed moduli."""
        charge(6 * self.length, self._bits, 2000)  # Also pays for keeping it.
        binomials = list(map(comb, range(order, self.length), repeat(order)))
        real, imag = (list(map(mul, binomials, part[order:])) for part in self._parts)
        first, second = ([part[k : k + BLOCK] for k in range(0, len(part), BLOCK)] for part in (real, imag))
        return first, second, sum(map(abs, real + imag))

    def at(self, z: Complex, orders: Sequence[int], bits: int) -> list[tuple[int, int, int]]:
        """Return (real, imag, error) for each order: 2^bits times the coefficient is within `error` of it."""
        return self._remembered(z, tuple(orders), bits)

    def _expand(self, z: Complex, orders: tuple[int, ...], bits: int) -> list[tuple[int, int, int]]:
        x, y, q = over_common_denominator(z)
        require((x * x + y * y) * self.length**2 <= (q * (self.length + 8)) ** 2, "a point is too far out")
        # (Powers) With these places, z^(BLOCK·b)·z^j is within one unit of 2^-bits.
        places = bits + 26 + (self.length + 1).bit_length()
        near, far = powers(x, y, q, min(self.length, BLOCK), places), ([1 << places], [0])
        if self.length > BLOCK:
            charge(4, BLOCK * q.bit_length() // 2)
            for _ in range(BLOCK.bit_length() - 1):
                x, y, q = x * x - y * y, 2 * x * y, q * q
            far = powers(x, y, q, -(-self.length // BLOCK), places)
        products = len(orders) * sum(map(bool, self._parts)) * sum(map(bool, near))
        charge(products * len(near[0]) * len(far[0]), self._bits, places)
        charge(products * (len(far[0]) - 1), self._bits + places, places)
        charge(40 * len(orders) * len(far[0]), self._bits + places, 0)

        expansion = []
        for real, imag, total in map(self._derivative, orders):
            blocks = islice(zip_longest(real, imag, fillvalue=()), len(far[0]))
            sums = [_dot(block, near) for block in blocks]
            a, b = _dot(([a for a, _ in sums], [b for _, b in sums]), far)
            expansion.append((a >> 2 * places - bits, b >> 2 * places - bits, 3 * total))
        return expansion


def _dot(
    first: tuple[Sequence[int], Sequence[int]], second: tuple[Polynomial, Polynomial]
) -> tuple[int, int]:
    """Multiply two complex vectors, each given as its two parts. What one of them lacks is 0."""
    (a, b), (c, d) = first, second
    if not (b or d):
        return sum(map(mul, a, c)), 0
    return sum(map(mul, a, c)) - sum(map(mul, b, d)), sum(map(mul, a, d)) + sum(map(mul, b, c))
