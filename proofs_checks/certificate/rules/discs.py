"""Tests of G(z) = U·D(|z|²) - |a(z)|² ≥ 0 on one small disc.

Each inequality has its name in docs/mathematics/certificates.md, under "One disc".
"""

from fractions import Fraction
from math import ceil, floor, isqrt
from typing import NamedTuple

from proofs_checks.certificate.core.budget import charge_division
from proofs_checks.certificate.core.polynomials import Expander, Polynomial, height, modulus_above
from proofs_checks.certificate.core.reading import Complex, require
from proofs_checks.certificate.rules.line import ZERO, quadratic_holds

UNIT = Fraction(1)
SHORT = 128
"""Up to this many antidiagonals, no short cut pays."""
SHIFT = 32
"""Binary places added to a, so that rounding to a whole number loses next to nothing."""


class Patch(NamedTuple):
    """The points z + t with |t| ≤ radius. Their moduli lie between `inner` and `outer`."""

    z: Complex
    radius: Fraction
    inner: Fraction
    outer: Fraction
    bits: int


class Expansion(NamedTuple):
    """a(z + t) = a₀ + a₁·t + a₂·t² + a rest of at most tail·|t|³, on a patch."""

    terms: list[Complex]
    error: Fraction
    """Of the rounded `terms`, summed at any t."""
    moduli: list[Fraction]
    """Above those of the true terms, and of the rounded ones."""
    tail: Fraction
    most: Fraction
    """Above |a| on the patch."""


class Chart:
    """G on the closed unit disc. Where `imag` is empty, a is real and only real z count."""

    def __init__(self, real: Polynomial, imag: Polynomial, weights: Polynomial, ceiling: Fraction) -> None:
        self.real, self.imag = [x << SHIFT for x in real], [y << SHIFT for y in imag]
        self.ceiling, self.on_line, self.length = ceiling * 4**SHIFT, not imag, len(real)
        # A margin too thin for the line's few places is left to `cover_line`.
        self.guard = max(weights).bit_length() + (28 if self.on_line else 54 + 3 * self.length.bit_length())
        charge_division(3 * self.length, height(self.real + self.imag))
        self._a, self._weights = Expander(real, imag), Expander(weights)
        self._majorant = Expander(
            list(map(modulus_above, self.real, self.imag) if imag else map(abs, self.real))
        )
        # Where the terms of a hardly cancel, the majorant bounds its higher coefficients well enough.
        self.is_tight = self.majorant_above(0, UNIT, self.guard) ** 2 <= 4 * self.allowed(UNIT, self.guard)
        self._order = 3 if self.is_tight and self.length > SHORT else 7

    def majorant_above(self, order: int, at: Fraction, bits: int) -> Fraction:
        """Bound a Taylor coefficient of m, and with it that of a at any z with |z| ≤ at."""
        [(value, _, error)] = self._majorant.at((at, ZERO), (order,), bits)
        return Fraction(value + error, 2**bits)

    def allowed(self, modulus: Fraction, bits: int) -> Fraction:
        """Bound U·D(|z|²) from below, wherever |z| ≥ modulus."""
        [(value, _, error)] = self._weights.at((modulus**2, ZERO), (0,), bits)
        return self._ceiling_below(bits) * Fraction(value - error, 2**bits)

    def holds(self, z: Complex, radius: Fraction, bits: int) -> bool:
        """Decide positively that G ≥ 0 where the disc about z meets the unit disc."""
        patch = _patch(z, radius, bits + self.guard)
        if patch.inner > 1:
            return True
        charge_division(300, 200 + patch.bits + self.ceiling.numerator.bit_length() // 4, patch.bits)
        allowed = self.allowed(patch.inner, patch.bits)
        if self.majorant_above(0, min(patch.outer, UNIT), patch.bits) ** 2 <= allowed:  # (Majorant)
            return True
        if patch.outer > 1 + Fraction(2, self.length):
            return False
        a = self._expand(patch)
        return a.most**2 <= allowed or self._holds_to_second_order(patch, a)  # (Modulus), or (Quadratic)

    def _ceiling_below(self, bits: int) -> Fraction:
        return Fraction((self.ceiling.numerator << bits) // self.ceiling.denominator, 2**bits)

    def _expand(self, patch: Patch) -> Expansion:
        """(Tail) After the computed coefficients, the majorant at the outer modulus bounds the remainder."""
        r, unit = patch.radius, 2**patch.bits
        unshifted = self._a.at(patch.z, range(self._order), patch.bits)  # Short numbers multiply faster.
        terms = [[part << SHIFT for part in term] for term in unshifted]
        m0, m1, m2, *higher = (Fraction(modulus_above(x, y) + error, unit) for x, y, error in terms)
        tail = self.majorant_above(self._order, patch.outer, patch.bits)
        for modulus in reversed(higher):
            tail = modulus + tail * r
        return Expansion(
            terms=[(Fraction(x, unit), Fraction(y, unit)) for x, y, _ in terms[:3]],
            error=(terms[0][2] + r * (terms[1][2] + r * terms[2][2])) / unit,
            moduli=[m0, m1, m2],
            tail=tail,
            most=m0 + r * (m1 + r * (m2 + r * tail)),
        )

    def _holds_to_second_order(self, patch: Patch, a: Expansion) -> bool:
        """(Quadratic) G(z + t) ≥ value - rounding - slope·|t| + (bend - cubic·radius)·|t|²."""
        z, r, (a0, a1, a2) = patch.z, patch.radius, a.terms
        scale = self._ceiling_below(patch.bits) / 2**patch.bits
        d = self._weights.at((_norm(z), ZERO), (0, 1, 2), patch.bits)
        d0, d1, d2 = (scale * value for value, _, _ in d)

        value = d0 - _norm(a0)
        slope = 2 * _modulus(_difference(d1, z, a0, a1), patch.bits)
        twist = _difference(d2, (z[0] ** 2 - z[1] ** 2, 2 * z[0] * z[1]), a0, a2)
        least_twist = twist[0] if self.on_line else -_modulus(twist, patch.bits)
        bend = d1 + 2 * _norm(z) * d2 - _norm(a1) + 2 * least_twist

        stretch = 2 * patch.outer  # (Stretch) |z + t|² is within stretch·|t| of |z|².
        [(d3, _, d3_error)] = self._weights.at((patch.outer**2, ZERO), (3,), patch.bits)
        cubic = scale * (d3 + d3_error) * stretch**3 + 3 * stretch * abs(d2) + _cubic_of_square(a, r)
        d_error = d[0][2] + stretch * r * (d[1][2] + stretch * r * d[2][2])
        rounding = scale * d_error + 2 * a.error * a.most  # (Rounding)

        require(value + rounding >= -(d0 + 1) / 2**32, "the lower bound fails at a point")
        return quadratic_holds(value - rounding, -slope * r, (bend - cubic * r) * r**2)


def _patch(z: Complex, radius: Fraction, bits: int) -> Patch:
    """The moduli are multiples of radius/4, so that many patches share the polynomials' values there."""
    step = radius / 4
    steps = isqrt(floor(_norm(z) / step**2))
    return Patch(z, radius, max(ZERO, steps * step - radius), (steps + 1) * step + radius, bits)


def _cubic_of_square(a: Expansion, r: Fraction) -> Fraction:
    """(Cubic) Bound the terms of |a(z + t)|² beyond the second order, over |t|³."""
    (m0, m1, m2), tail = a.moduli, a.tail
    return 2 * (m0 * tail + m1 * m2) + r * (m2**2 + 2 * m1 * tail) + r**2 * tail * (2 * m2 + r * tail)


def _difference(factor: Fraction, z: Complex, u: Complex, v: Complex) -> Complex:
    """Return factor·z - u·conj(v)."""
    return factor * z[0] - u[0] * v[0] - u[1] * v[1], factor * z[1] + u[0] * v[1] - u[1] * v[0]


def _norm(z: Complex) -> Fraction:
    return z[0] ** 2 + z[1] ** 2


def _modulus(z: Complex, bits: int) -> Fraction:
    """Bound |z| from above, to about `bits` binary places."""
    return Fraction(isqrt(ceil(_norm(z) * 4**bits)) + 1, 2**bits)
