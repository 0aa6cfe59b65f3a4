"""Proof, square by square, that U·D(|z|²) ≥ |a(z)|² on the whole plane."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from math import ceil, floor, isqrt

from proofs_checks.certificate.polynomials import Expander, Polynomial, modulus_above
from proofs_checks.certificate.reading import Complex, require, require_room
from proofs_checks.certificate.rules.line import ZERO, quadratic_holds, rounded

ORDER = 7
"""Taylor coefficients of a that are computed; the rest are bounded."""
MEMORY = 2**15
"""Points whose expansions are kept for their mirror images."""


def _modulus(real: Fraction, imag: Fraction, bits: int) -> Fraction:
    """Bound |real + i·imag| from above, to about `bits` binary places."""
    return Fraction(isqrt(ceil((real * real + imag * imag) * 4**bits)) + 1, 2**bits)


class _Chart:
    """The inequality on the closed unit disc."""

    def __init__(self, real: Polynomial, imag: Polynomial, weights: Polynomial, ceiling: Fraction) -> None:
        # Scaled up, so that rounding a modulus to a whole number loses next to nothing.
        real, imag = [x << 32 for x in real], [y << 32 for y in imag]
        self.ceiling = ceiling * 2**64
        self.a, self.weights = Expander(real, imag, MEMORY), Expander(weights, (), MEMORY)
        self.majorant = Expander(list(map(modulus_above, real, imag)))
        self.overhang = 1 + Fraction(2, len(real))
        self.guard = 64 + max(weights).bit_length() + 4 * len(real).bit_length()
        self.radial = cache(self._radial)

    def _radial(self, of: Expander, order: int, at: Fraction, bits: int) -> tuple[Fraction, Fraction]:
        [(value, _, error)] = of.at((at, ZERO), [order], bits)
        return Fraction(value - error, 2**bits), Fraction(value + error, 2**bits)

    def holds(self, z: Complex, radius: Fraction, bits: int) -> bool:
        """Decide positively that the inequality holds where the disc about z meets the unit disc."""
        bits += self.guard
        step = radius / 4
        steps = isqrt(floor((z[0] ** 2 + z[1] ** 2) / step**2))
        inner, outer = max(ZERO, steps * step - radius), (steps + 1) * step + radius
        if inner > 1:
            return True
        ceiling = Fraction(floor(self.ceiling * 2**bits), 2**bits)
        least = ceiling * self.radial(self.weights, 0, inner**2, bits)[0]
        if self.radial(self.majorant, 0, min(outer, Fraction(1)), bits)[1] ** 2 <= least:
            return True
        if outer > self.overhang:
            return False

        a = self.a.at(z, range(ORDER), bits)
        moduli = [Fraction(modulus_above(real, imag) + error, 2**bits) for real, imag, error in a]
        tail = self.radial(self.majorant, ORDER, outer, bits)[1]
        for modulus in reversed(moduli[3:]):
            tail = modulus + tail * radius
        m0, m1, m2 = moduli[:3]
        most = m0 + radius * (m1 + radius * (m2 + radius * tail))
        if most**2 <= least:
            return True

        # Second order: the difference is ≥ value - slope·t + (curvature - cubic·radius)·t² at distance t.
        (x, y), norm, unit = z, z[0] ** 2 + z[1] ** 2, 2**bits
        d = self.weights.at((norm, ZERO), range(3), bits)
        d0, d1, d2 = (ceiling * Fraction(value, unit) for value, _, _ in d)
        (r0, i0), (r1, i1), (r2, i2) = (
            (Fraction(real, unit), Fraction(imag, unit)) for real, imag, _ in a[:3]
        )
        stretch = 2 * outer  # |z + t|² differs from |z|² by at most stretch·|t|.
        a_error = sum(a[k][2] * radius**k for k in range(3)) / Fraction(unit)
        d_error = sum(d[k][2] * (stretch * radius) ** k for k in range(3)) / Fraction(unit)
        rounding = ceiling * d_error + 2 * a_error * most
        value = d0 - r0**2 - i0**2
        require(value + rounding >= -(d0 + 1) / 2**32, "the lower bound fails at a point of the plane")
        slope = 2 * _modulus(d1 * x - r0 * r1 - i0 * i1, d1 * y + r0 * i1 - i0 * r1, bits)
        twist = _modulus(d2 * (x * x - y * y) - r0 * r2 - i0 * i2, 2 * d2 * x * y + r0 * i2 - i0 * r2, bits)
        curvature = d1 + 2 * norm * d2 - r1**2 - i1**2 - 2 * twist
        cubic = ceiling * self.radial(self.weights, 3, outer**2, bits)[1] * stretch**3 + 6 * outer * abs(d2)
        cubic += 2 * (m0 * tail + m1 * m2) + radius * (m2**2 + 2 * m1 * tail)
        cubic += radius**2 * tail * (2 * m2 + radius * tail)
        return quadratic_holds(value - rounding, -slope * radius, (curvature - cubic * radius) * radius**2)


def cover_plane(
    real: Polynomial,
    imag: Polynomial,
    weights: Polynomial,
    ceiling: Fraction,
    hints: Sequence[Complex],
    cells: int,
    border: Fraction,
) -> None:
    """Return only if ceiling·D(|z|²) ≥ |a(z)|² everywhere, where a = real + i·imag and D = weights.

    `hints` are points where the margin is thin. The inside and the outside of the circle |z| = `border` may
    each take `cells` squares.
    """
    require(ceiling >= 0, "the lower bound exceeds the norm of the matrix")
    require(border > 0, "the border must be positive")
    if border != 1:  # Go over to the variable z/border, and clear the denominators.
        p, q = border.as_integer_ratio()
        require_room("the border", 2 * (len(weights) ** 2 + len(hints)), p, q)
        factors = [p**k * q ** (len(weights) - 1 - k) for k in range(len(weights))]
        real, imag = ([x * f for x, f in zip(part, factors, strict=True)] for part in (real, imag))
        weights = [d * f * f for d, f in zip(weights, factors, strict=True)]
    fine = ceiling.numerator.bit_length() + 96
    moved = ((x / border, y / border) for x, y in hints)  # One at a time: each is as long as the border.
    hints = [(rounded(x, fine), rounded(y, fine)) for x, y in moved if max(abs(x), abs(y)) < 2**fine]
    _cover_disc(_Chart(real, imag, weights, ceiling), hints, cells, fine)
    inverses = [(x / (x * x + y * y), -y / (x * x + y * y)) for x, y in hints if x or y]
    _cover_disc(_Chart(real[::-1], imag[::-1], weights[::-1], ceiling), inverses, cells, fine)


def _cover_disc(chart: _Chart, hints: Sequence[Complex], budget: int, fine: int) -> None:
    proved = []
    for hint in {(ZERO, ZERO), *((rounded(x, fine), rounded(y, fine)) for x, y in hints)}:
        radii = (Fraction(1, 2**depth) for depth in range(chart.a.length.bit_length(), 64))
        radius = next((radius for radius in radii if chart.holds(hint, radius, fine)), None)
        if radius is not None:
            proved.append((hint, radius))

    # Each square carries the proved discs that it may still fall into.
    squares = [(ZERO, ZERO, 0, proved)]
    while squares:
        x, y, depth, discs = squares.pop()
        half = Fraction(1, 2**depth)
        radius = half * Fraction(23, 16)  # More than half the diagonal.
        budget -= 1
        require(budget >= 0 and depth < 100, "the lower bound could not be proved on the plane")
        gaps = [(((x - z[0]) ** 2 + (y - z[1]) ** 2), z, size) for z, size in discs]
        if any(size >= radius and gap <= (size - radius) ** 2 for gap, _, size in gaps):
            continue
        if not chart.holds((x, y), radius, 2 * depth):
            near = [(z, size) for gap, z, size in gaps if gap <= (size + radius) ** 2]
            squares += [
                (x + i * half / 2, y + j * half / 2, depth + 1, near) for i in (-1, 1) for j in (-1, 1)
            ]
