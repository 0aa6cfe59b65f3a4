"""A sieve for the plane: the values of a on whole circles clear most of the unit disc at once.

Each name in brackets is explained in docs/mathematics/certificates.md, under "Rings".
"""

from collections.abc import Sequence
from math import ceil, floor

from proofs_checks.certificate.core.cover import DOUBT_BITS, FixedDisc, cover
from proofs_checks.certificate.core.fourier import UNIT, Circles
from proofs_checks.certificate.core.numbers import ONE, Integer, Rational, isqrt
from proofs_checks.certificate.core.vectors import scaled
from proofs_checks.certificate.rules.barrier import Barrier

TURN = Rational(44, 7)
"""Above 2π."""
MAX_POINTS = 2**21
SHIFT = 32
"""Fractional bits of a, so that rounding to an integer loses next to nothing."""

Ring = tuple[Rational, Rational]


def doubtful_discs(a: Sequence[Sequence[int]], barrier: Barrier, threshold: Rational) -> list[FixedDisc]:
    """Return discs outside of which threshold·D(|z|²) ≥ |a(z)|² on the unit disc."""
    circles, length = Circles(*(scaled(part, 1 << SHIFT) for part in a)), len(a[0])
    found = [(0, 0, UNIT // 2)]

    def allowed(radius: Rational) -> int:
        """Bound √(threshold·D) from below, from this radius on."""
        return isqrt(floor(threshold * barrier.radial.below(*radius.as_integer_ratio(), 2 * SHIFT)))

    def majorant(radius: Rational, order: int) -> int:
        return Integer(barrier.squares[0].majorant(*radius.as_integer_ratio(), order, 0, SHIFT))

    # Where the terms of a hardly cancel, wider rings do. Their width decides only how much is cleared.
    growth = 3 if majorant(ONE, 0) <= 2 * allowed(ONE) else Rational(3, 2)

    def split(ring: Ring) -> list[Ring]:
        inner, outer = ring
        if majorant(outer, 0) <= (height := allowed(inner)):  # (Majorant)
            return []
        width, curvature = (
            (outer - inner) / inner,
            (outer * majorant(outer, 1) + 2 * outer**2 * majorant(outer, 2)) / 8,
        )
        is_wide = allowed(outer) ** 2 > growth * height**2 or 8 * curvature * width**2 > height
        if is_wide and 4 * length * width > 1:
            return [((inner + outer) / 2, outer), (inner, (inner + outer) / 2)]
        count = 4
        while count < min(16 * length, MAX_POINTS) and 4 * curvature * (TURN / count) ** 2 > height:
            count *= 2
        limit = floor(height - curvature * (width**2 + (TURN / count) ** 2))  # (Interpolation)
        found.extend(_cells_above(circles, inner, outer, count, limit))
        return []

    cover([(Rational(1, 2), ONE)], split)
    return found


def _cells_above(
    circles: Circles, inner: Rational, outer: Rational, count: int, limit: int
) -> list[FixedDisc]:
    """(Cell) Enclose each cell of a ring at a corner of which |a| may exceed the limit."""
    high = circles.above(outer, count, limit) | circles.above(inner, count, limit)
    radius, roots = ceil((outer - inner + TURN / count) * UNIT / 2) + 2**10, circles.roots(count)
    low, top = floor(inner * UNIT), floor(outer * UNIT)
    ends = ((roots[j - 1], roots[j]) for j in high | {(j + 1) % count for j in high})
    shift = DOUBT_BITS + 1
    return [(low * a + top * c >> shift, low * b + top * d >> shift, radius) for (a, b), (c, d) in ends]
