"""Conversions between FLINT's balls and exact numbers, and long polynomials on balls.

A comparison of balls is False also when it is unknown, so only a True ever decides.
"""

import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, cast

from flint import acb, acb_mat, arb, arb_poly, fmpq

from hankel_exact.numbers.gaussian import Gaussian


def to_fmpq(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def from_fmpq(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def real_ball(value: Fraction) -> arb:
    return arb(to_fmpq(value))


def complex_ball(value: Gaussian) -> acb:
    return acb(real_ball(value.real), real_ball(value.imag))


@numbers.Rational.register
class _LowestTerms(NamedTuple):
    """`Fraction` copies this, and so spares a gcd that costs more than finding thousands of digits."""

    numerator: int
    denominator: int


def _dyadic(mantissa: int, exponent: int) -> Fraction:
    zeros = (mantissa & -mantissa).bit_length() - 1
    if not mantissa or exponent + zeros >= 0:
        return Fraction(mantissa and mantissa >> zeros << exponent + zeros)
    return Fraction(cast(Fraction, _LowestTerms(mantissa >> zeros, 1 << -exponent - zeros)))


def midpoint(ball: arb) -> Fraction:
    return _dyadic(*map(int, ball.mid().man_exp()))


def bounds(ball: arb) -> tuple[Fraction, Fraction]:
    """Return exact ends of a finite ball."""
    (centre, first), (radius, second) = (map(int, part.man_exp()) for part in (ball.mid(), ball.rad().mid()))
    exponent = min(first, second)
    centre, radius = centre << first - exponent, radius << second - exponent
    return _dyadic(centre - radius, exponent), _dyadic(centre + radius, exponent)


def scaled_integer(ball: arb, bits: int) -> int:
    """Return the midpoint times 2^bits, rounded down."""
    mantissa, exponent = ball.mid().man_exp()
    shift = int(exponent) + bits
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


def binary_exponent(ball: arb) -> int:
    """Return e with 2^(e-1) ≤ |midpoint| < 2^e, or 0 for a zero midpoint."""
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa.bit_length() + exponent)


def power_of_two(exponent: int) -> arb:
    return arb((1, exponent))


def widened(ball: arb, radius: arb) -> arb:
    return ball + arb(0, radius.abs_upper())


def rounded(ball: acb, bits: int) -> Gaussian:
    """Return the midpoint, with `bits` binary digits counted from its larger part."""
    fractional_bits = bits - binary_exponent(abs(ball.mid()))
    unit = Fraction(2) ** -fractional_bits
    return Gaussian(
        scaled_integer(ball.real, fractional_bits) * unit, scaled_integer(ball.imag, fractional_bits) * unit
    )


def is_accurate(ball: arb | acb, bits: int) -> bool:
    """Decide positively that a ball is exact, or narrower than 2^-bits of its modulus."""
    return bool(ball.is_finite() and ball.rad() * power_of_two(bits + 1) <= ball.abs_lower())


def squared_modulus(z: acb) -> arb:
    return z.real * z.real + z.imag * z.imag


def power(base: acb | arb, exponent: int) -> acb | arb:
    """Return base**exponent; FLINT's own power is NaN on a ball about zero."""
    if exponent <= 1:
        return base if exponent else type(base)(1)
    half = power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


def powers(base: acb | arb, count: int) -> list[acb | arb]:
    """Return 1, base, base², ..., each through few products, as complex boxes widen at every one."""
    values = [type(base)(1), base]
    for exponent in range(2, count):
        values.append(values[exponent // 2] * values[exponent - exponent // 2])
    return values[:count]


def geometric_sum(ratio: acb | arb, count: int) -> acb | arb:
    """Return 1 + ratio + ... + ratio^(count-1)."""
    if count == 1:
        return type(ratio)(1)
    if count % 2:
        return 1 + ratio * geometric_sum(ratio, count - 1)
    return (1 + ratio) * geometric_sum(ratio * ratio, count // 2)


class BallPolynomial:
    """A polynomial with Gaussian integer coefficients, for evaluation on balls.

    Horner's rule on a complex box can lose half a bit a step, so complex points go through blocks.
    """

    def __init__(self, real: Sequence[int], imag: Sequence[int] = ()) -> None:
        self._real = arb_poly(list(real))
        self._imag = arb_poly(list(imag)) if any(imag) else arb_poly()
        self._blocks: acb_mat | None = None

    def on_line(self, x: arb) -> acb:
        return acb(self._real(x), self._imag(x))

    def __call__(self, z: acb) -> acb:
        if z.imag.is_zero():
            return self.on_line(z.real)
        if self._blocks is None:
            side = math.isqrt(max(self._real.length(), self._imag.length())) + 1
            self._blocks = acb_mat(
                side, side, [acb(self._real[k], self._imag[k]) for k in range(side * side)]
            )
        side = self._blocks.nrows()
        *short, stride = powers(z, side + 1)
        return (acb_mat(1, side, powers(stride, side)) * (self._blocks * acb_mat(side, 1, short)))[0, 0]
