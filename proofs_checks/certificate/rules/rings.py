"""A sieve for the plane: the values of a on whole circles clear most of the unit disc at once.

Each inequality has its name in docs/mathematics/certificates.md, under "Rings".
"""

from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, isqrt
from operator import add, sub

from proofs_checks.certificate.core.budget import charge
from proofs_checks.certificate.core.polynomials import powers
from proofs_checks.certificate.rules.discs import Chart

BITS = 60
ONE = 1 << BITS
TURN = Fraction(44, 7)
"""Above 2π."""
MAX_POINTS = 2**21

Pairs = list[tuple[int, int]]
Parts = tuple[list[int], list[int]]
Suspect = tuple[int, int, int]
"""The centre and the radius of a disc, times ONE."""


def suspects(chart: Chart) -> list[Suspect]:
    """Return discs outside of which G ≥ 0 on the unit disc."""
    circles, bits = Circles(chart.real, chart.imag), chart.guard
    found, rings = [(0, 0, ONE // 2)], [(Fraction(1, 2), Fraction(1))]
    while rings:
        inner, outer = rings.pop()
        m0, m1, m2 = (chart.majorant_above(order, outer, bits) for order in range(3))
        allowed = chart.allowed(inner, bits)
        if m0**2 <= allowed:  # (Majorant)
            continue
        height, width = isqrt(max(0, floor(allowed))), (outer - inner) / inner
        bend = (outer * m1 + 2 * outer**2 * m2) / 8

        # How fine the grid is decides only how much it clears.
        growth = 3 if chart.is_tight else Fraction(3, 2)
        is_wide = chart.allowed(outer, bits) > growth * allowed or 8 * bend * width**2 > height
        if is_wide and 4 * chart.length * width > 1:
            rings += [(inner, (inner + outer) / 2), ((inner + outer) / 2, outer)]
            continue
        count = 4
        while count < min(16 * chart.length, MAX_POINTS) and 4 * bend * (TURN / count) ** 2 > height:
            count *= 2

        limit = floor(height - bend * (width**2 + (TURN / count) ** 2))  # (Interpolation)
        found += _cells_above(circles, inner, outer, count, limit)
    return found


def _cells_above(
    circles: "Circles", inner: Fraction, outer: Fraction, count: int, limit: int
) -> list[Suspect]:
    """(Cell) Enclose each cell of a ring at a corner of which |a| may exceed the limit."""
    high = circles.above(outer, count, limit) | circles.above(inner, count, limit)
    charge(400 * len(high))  # Also pays for keeping them.
    radius, roots = ceil((outer - inner + TURN / count) * ONE / 2) + 2**10, circles.roots(count)
    low, top = floor(inner * ONE), floor(outer * ONE)
    ends = ((roots[j - 1], roots[j]) for j in high | {(j + 1) % count for j in high})
    return [
        ((low * a + top * c) >> BITS + 1, (low * b + top * d) >> BITS + 1, radius) for (a, b), (c, d) in ends
    ]


class Circles:
    """The polynomial real + i·imag at evenly spaced points of circles about 0, of radius 1 at most."""

    def __init__(self, real: list[int], imag: list[int]) -> None:
        self._parts, total = (real, imag), sum(map(abs, real + imag))
        self._bits, self.error = total.bit_length(), 5 * len(real) + (total >> 32) + 1  # (Transform)
        self._roots = [(ONE, 0), (0, ONE), (-ONE, 0), (0, -ONE)]
        self.values = lru_cache(2)(self._values)  # Neighbouring rings share a circle.

    def roots(self, count: int) -> Pairs:
        """(Roots) Return the roots of unity in turn, times ONE, each within 256. `count` is a power of 2."""
        while len(old := self._roots) < count:
            charge(30 * len(old))
            self._roots = []
            for (a, b), (c, d) in zip(old, old[1:] + old[:1], strict=True):
                size = isqrt((a + c) ** 2 + (b + d) ** 2)
                self._roots += [(a, b), ((a + c << BITS) // size, (b + d << BITS) // size)]
        return self._roots[:: len(self._roots) // count]

    def above(self, radius: Fraction, count: int, limit: int) -> set[int]:
        """Return the numbers of the points at which the modulus may exceed the limit."""
        room = (limit - self.error) * abs(limit - self.error)
        values = zip(*self.values(radius, count), strict=True)
        return {j for j, (x, y) in enumerate(values) if x * x + y * y > room}

    def _values(self, radius: Fraction, count: int) -> Parts:
        factors, _ = powers(radius.numerator, 0, radius.denominator, len(self._parts[0]), BITS)
        charge(4 * count * len(factors).bit_length() + 60 * len(factors), self._bits, BITS)
        charge(2 * count, self._bits)
        real, imag = ([c * f >> BITS for c, f in zip(part, factors, strict=False)] for part in self._parts)
        return _transform(real, imag, self.roots(count))


def _transform(real: list[int], imag: list[int], roots: Pairs) -> Parts:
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
