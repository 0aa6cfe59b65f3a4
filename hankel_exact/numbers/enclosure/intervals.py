"""Arithmetic on rational intervals and on complex boxes of them. Each result holds every true result."""

from fractions import Fraction

from flint import acb, arb

from hankel_exact.numbers.balls import bounds, real_ball
from hankel_exact.numbers.gaussian import rational_square_root
from hankel_exact.numbers.precision import working_precision

Interval = tuple[Fraction, Fraction]
Box = tuple[Interval, Interval]
"""The real and the imaginary part."""

ZERO: Interval = (Fraction(0), Fraction(0))
_SPARE_BITS = 64
_LARGEST_EXPONENT = 2**26


def point(real: Fraction, imag: Fraction = Fraction(0)) -> Box:
    return (real, real), (imag, imag)


def _length(value: Fraction) -> int:
    return value.numerator.bit_length() - value.denominator.bit_length()


def _shortened(lower: Fraction, upper: Fraction) -> Interval:
    """Round outward by a trifle of the width, so that long chains of operations stay quick."""
    if lower == upper:
        return lower, upper
    unit = Fraction(2) ** (_length(upper - lower) - _SPARE_BITS)
    short = lower // unit * unit, -(-upper // unit) * unit
    return short[0] or lower, short[1] or upper


def _sum(a: Interval, b: Interval) -> Interval:
    return a[0] + b[0], a[1] + b[1]


def _product(a: Interval, b: Interval) -> Interval:
    corners = [x * y for x in a for y in b]
    return _shortened(min(corners), max(corners))


def _minus(a: Interval) -> Interval:
    return -a[1], -a[0]


def _size(a: Interval) -> Interval:
    return max(a[0], -a[1], Fraction(0)), max(-a[0], a[1])


def add(a: Box, b: Box) -> Box:
    return _sum(a[0], b[0]), _sum(a[1], b[1])


def subtract(a: Box, b: Box) -> Box:
    return add(a, (_minus(b[0]), _minus(b[1])))


def multiply(a: Box, b: Box) -> Box:
    real = _sum(_product(a[0], b[0]), _minus(_product(a[1], b[1])))
    return real, _sum(_product(a[0], b[1]), _product(a[1], b[0]))


def squared_modulus(a: Box) -> Interval:
    real, imag = map(_size, a)
    return real[0] ** 2 + imag[0] ** 2, real[1] ** 2 + imag[1] ** 2


def divide(a: Box, b: Box) -> Box:
    least, most = squared_modulus(b)
    if not least:
        raise ZeroDivisionError("division by a number that may be zero" if most else "division by zero")
    if b[1] == ZERO:
        return multiply(a, ((1 / b[0][1], 1 / b[0][0]), ZERO))
    return multiply(multiply(a, (b[0], _minus(b[1]))), ((1 / most, 1 / least), ZERO))


def modulus(a: Box, bits: int) -> Box:
    if a[1] == ZERO:
        return _size(a[0]), ZERO
    return power((squared_modulus(a), ZERO), point(Fraction(1, 2)), bits)


def power(base: Box, exponent: Box, bits: int) -> Box:
    """Return the principal value. Where it is not rational, `bits` of it are kept."""
    (low, high), (least, most) = base[0], exponent[0]
    is_real = base[1] == exponent[1] == ZERO
    if least == most and exponent[1] == ZERO:
        if least.denominator == 1:
            return _integer_power(base, least.numerator)
        is_square = is_real and least.denominator == 2 and 0 <= low == high
        if is_square and (root := rational_square_root(low)) is not None:
            return _integer_power(point(root), least.numerator)
    if is_real and low == 0 < least:  # A ball about zero has no logarithm.
        return (low, high and power(point(high), exponent, bits)[0][1]), ZERO
    with working_precision(bits + _SPARE_BITS):
        value = complex_ball(base) ** complex_ball(exponent)
        if not value.is_finite():
            raise ZeroDivisionError("this power of a number that may be zero has no bounds")
        if not abs(abs(value).upper().log()) < _LARGEST_EXPONENT:
            raise OverflowError("the power is too large or too small")
        return bounds(value.real), bounds(value.imag)


def _integer_power(base: Box, exponent: int) -> Box:
    if exponent < 0:
        return divide(point(Fraction(1)), _integer_power(base, -exponent))
    if exponent <= 1:
        return base if exponent else point(Fraction(1))
    half = _integer_power(base, exponent // 2)
    square = (_shortened(*squared_modulus(half)), ZERO) if half[1] == ZERO else multiply(half, half)
    return multiply(square, base) if exponent % 2 else square


def ball(a: Interval) -> arb:
    return real_ball(a[0]).union(real_ball(a[1]))


def complex_ball(a: Box) -> acb:
    return acb(ball(a[0]), ball(a[1]))
