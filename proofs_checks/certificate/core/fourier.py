"""A polynomial at evenly spaced points of circles about 0, by a fast Fourier transform in fixed point."""

from functools import lru_cache
from math import isqrt
from operator import add, sub

from proofs_checks.certificate.core.budget import charge
from proofs_checks.certificate.core.cover import DOUBT_BITS as BITS
from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.taylor import powers
from proofs_checks.certificate.core.vectors import Pair, Vector, products

UNIT = 1 << BITS


class Circles:
    """The polynomial real + i·imag on circles of radius 1 at most. Its values are within `error`."""

    def __init__(self, real: Vector, imag: Vector) -> None:
        self._parts, total = (real, imag), sum(map(abs, real + imag))
        self._bits, self.error = total.bit_length(), 5 * len(real) + (total >> 32) + 1  # (Transform)
        self._roots = [(UNIT, 0), (0, UNIT), (-UNIT, 0), (0, -UNIT)]
        self.values = lru_cache(2)(self._values)  # Neighbouring rings share a circle.

    def roots(self, count: int) -> list[Pair]:
        """(Roots) Return the roots of unity in turn, times UNIT, each within 256. `count` is a power of 2."""
        while len(old := self._roots) < count:
            charge(30 * len(old))
            self._roots = []
            for (a, b), (c, d) in zip(old, old[1:] + old[:1], strict=True):
                size = isqrt((a + c) ** 2 + (b + d) ** 2)
                self._roots += [(a, b), ((a + c << BITS) // size, (b + d << BITS) // size)]
        return self._roots[:: len(self._roots) // count]

    def above(self, radius: Rational, count: int, limit: int) -> set[int]:
        """Return the numbers of the points at which the modulus may exceed the limit."""
        charge(2 * count, self._bits)
        room = int((limit - self.error) * abs(limit - self.error))
        values = zip(*self.values(radius, count), strict=True)
        return {j for j, (x, y) in enumerate(values) if x * x + y * y > room}

    def _values(self, radius: Rational, count: int) -> tuple[Vector, Vector]:
        factors, _ = powers(radius.numerator, 0, radius.denominator, len(self._parts[0]), BITS)
        charge(4 * count * len(factors).bit_length() + 60 * len(factors), self._bits, BITS)
        real, imag = (products(part, factors, BITS) for part in self._parts)
        return _transform(real, imag, self.roots(count))


def _transform(real: Vector, imag: Vector, roots: list[Pair]) -> tuple[Vector, Vector]:
    """Evaluate at all the roots, by p(±w) = even(w²) ± w·odd(w²)."""
    if len(real) == 1 or len(roots) == 1:
        return [sum(real)] * len(roots), [sum(imag)] * len(roots)
    squares = roots[::2]
    even, odd = _transform(real[::2], imag[::2], squares), _transform(real[1::2], imag[1::2], squares)
    first = [c * x - d * y >> BITS for c, d, (x, y) in zip(*odd, roots, strict=False)]
    second = [c * y + d * x >> BITS for c, d, (x, y) in zip(*odd, roots, strict=False)]
    return (
        [*map(add, even[0], first), *map(sub, even[0], first)],
        [*map(add, even[1], second), *map(sub, even[1], second)],
    )
