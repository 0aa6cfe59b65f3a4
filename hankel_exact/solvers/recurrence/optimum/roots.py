"""The z of a recurrence, with their multiplicities."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import numpy as np
from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.balls import complex_ball, power_of_two
from hankel_exact.numbers.gaussian import Gaussian, rational_square_root
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.recurrence.recurrences import Array

MAX_EXACT_DEGREE = 10


@dataclass(frozen=True, eq=False)
class Root(ProjectivePoint):
    """The coordinate is z, unless z = ∞. In the real field, a real z has the imaginary part 0 exactly."""

    multiplicity: int = 1
    polynomial: fmpz_poly | None = None
    """The minimal polynomial, where it is known."""

    def exact_part(self, part: int) -> Algebraic:
        polynomial, is_real = self.polynomial, self.coordinate.imag.is_zero()
        if polynomial is None or (polynomial.degree() > MAX_EXACT_DEGREE and not is_real):
            raise ExactUnavailable("no exact form is known for this z; use its bounds")
        return Algebraic(partial(self._part, polynomial, part), partial(self._annihilator, polynomial, part))

    def _part(self, polynomial: fmpz_poly, part: int, bits: int) -> arb:
        found = [z for z, _ in polynomial.complex_roots() if z.overlaps(self.coordinate)]
        z = found[0] if len(found) == 1 else self.coordinate
        return z.imag if part else z.real

    def _annihilator(self, polynomial: fmpz_poly, part: int) -> fmpz_poly:
        """The parts of z are half a sum, and half a difference over i, of two roots."""
        if self.coordinate.imag.is_zero():
            return polynomial
        degree = polynomial.degree()
        one, companion = np.eye(degree, dtype=object), np.eye(degree, k=-1, dtype=object)
        companion[:, -1] = [fmpq(-c, polynomial[degree]) for c in polynomial.coeffs()[:-1]]
        half = fmpq_mat((np.kron(companion, one) + (-1) ** part * np.kron(one, companion)).tolist()) / 2
        return (-half * half).charpoly().numer().inflate(2) if part else half.charpoly().numer()


def _end_roots(is_zero: list[bool]) -> tuple[list[Root], slice]:
    low, high = is_zero.index(False), is_zero[::-1].index(False)
    ends = [
        replace(Root.at(Gaussian.of(0), end), multiplicity=count)
        for end, count in ((False, low), (True, high))
    ]
    return [root for root in ends if root.multiplicity], slice(low, len(is_zero) - high)


def simple_roots(characteristic: Array) -> list[Root] | None:
    """Return the roots of a polynomial in balls; None unless all but those at 0 and ∞ are proved simple."""
    roots, inner = _end_roots([x.is_zero() for x in characteristic])
    polynomial = acb_poly(list(characteristic[inner]))
    if polynomial[0].contains(0) or polynomial[polynomial.degree()].contains(0):
        return None
    try:
        rough = acb_poly([x.mid() for x in polynomial.coeffs()]).roots(maxprec=4 * ctx.prec)
    except ValueError:
        return None
    balls = [_enclosed(polynomial, z.mid()) for z in rough]
    if not all(z.is_finite() and sum(z.overlaps(other) for other in balls) == 1 for z in balls):
        return None
    if isinstance(characteristic[0], arb):  # The conjugate of a root is a root.
        mirrored = [[other for other in balls if other.overlaps(z.conjugate())] for z in balls]
        if any(len(found) != 1 for found in mirrored):
            return None
        balls = [acb(z.real) if other is z else z for z, [other] in zip(balls, mirrored, strict=True)]
    return roots + [Root.within(z) for z in balls]


def _enclosed(polynomial: acb_poly, z: acb) -> acb:
    """A polynomial of degree n has a root within n Newton steps of any point."""
    slope, middle = polynomial.derivative(), acb_poly([x.mid() for x in polynomial.coeffs()])
    for _ in range(2 * ctx.prec.bit_length()):
        step = (middle(z) / slope(z)).mid()
        z = (z - step).mid()
        if abs(step) < abs(z) * power_of_two(-ctx.prec // 2):
            break
    ball = arb(0, (polynomial.degree() * abs(polynomial(z) / slope(z))).upper())
    return z + acb(ball, ball)


def exact_roots(characteristic: Array, bits: int) -> list[Root]:
    """Return the roots of a polynomial given as rows of rational parts."""
    roots, inner = _end_roots([not tap.any() for tap in characteristic])
    real, imag = (
        fmpq_poly(list(part))
        for part in (characteristic[inner, 0], characteristic[inner, -1] * (characteristic.shape[1] - 1))
    )
    pieces = (real if imag.is_zero() else real * real + imag * imag).numer().factor()[1]
    precisions = doubling(bits)
    while True:
        with working_precision(next(precisions)):
            polynomial = acb_poly(real) + acb_poly(imag) * acb(0, 1)
            found = [
                replace(
                    Root.within(z),
                    rational=_rational(piece, z),
                    multiplicity=count if imag.is_zero() else _flat_derivatives(polynomial, z),
                    polynomial=piece,
                )
                for piece, count in pieces
                for z, _ in piece.complex_roots()
            ]
            # Each count is at least the multiplicity, so the right total proves them all.
            if sum(root.multiplicity for root in found) == inner.stop - inner.start - 1:
                return roots + [root for root in found if root.multiplicity]


def _flat_derivatives(polynomial: acb_poly, z: acb) -> int:
    count = 0
    while polynomial.degree() > 0 and polynomial(z).contains(0):
        polynomial, count = polynomial.derivative(), count + 1
    return count


def _rational(minimal: fmpz_poly, z: acb) -> Gaussian | None:
    if minimal.degree() > 2:
        return None
    c, b, a = (int(minimal[k]) for k in range(3))
    if not a:
        return Gaussian(Fraction(-c, b))
    height = rational_square_root(Fraction(4 * a * c - b * b, 4 * a * a)) if 4 * a * c > b * b else None
    if height is None:
        return None
    upper = Gaussian(Fraction(-b, 2 * a), height)
    return upper if z.imag > 0 or (not z.imag < 0 and complex_ball(upper).overlaps(z)) else upper.conjugate()
