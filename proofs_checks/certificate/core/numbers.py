"""Integers and rationals that pay for each operation before they do it.

Every number read from a certificate is of these types, and so is every result of an operator on one. So a
rule writes plain mathematics, and cannot forget the budget.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from proofs_checks.certificate.core.budget import charge, charge_division, charge_storage


def bit_length(value: int | Fraction) -> int:
    """Return the length of the numerator or the denominator, whichever is longer."""
    return max(value.numerator.bit_length(), value.denominator.bit_length())


if TYPE_CHECKING:  # They differ from these in nothing that a type can say.
    Integer = int
    Rational = Fraction
else:

    class Integer(int):
        __slots__ = ()

    class Rational(Fraction):
        __slots__ = ()

        def __new__(cls, numerator=0, denominator=1):
            _pay_gcd(numerator, denominator)
            return super().__new__(cls, _plain(numerator), _plain(denominator))

        def as_integer_ratio(self):
            return Integer(self.numerator), Integer(self.denominator)


Complex = tuple[Rational, Rational]
Payment = Callable[[Any, Any], None]


def _plain(value: Any) -> Any:
    return int(value) if type(value) is Integer else value


def _metered(value: Any) -> Any:
    if type(value) is Fraction:
        value.__class__ = Rational  # Cheaper than a copy, and nobody else has seen this one.
        return value
    return Integer(value) if type(value) is int else value


def _pay_sum(first: int, second: int) -> None:
    charge(8, max(first.bit_length(), second.bit_length()) // 32, 0)


def _pay_product(first: int | Fraction, second: int | Fraction) -> None:
    charge(1, bit_length(first), bit_length(second), overhead=8)


def _pay_quotient(first: int, second: int) -> None:
    charge_division(1, max(first.bit_length() - second.bit_length(), 0), second.bit_length(), overhead=8)


def _pay_gcd(first: int | Fraction, second: int | Fraction) -> None:
    charge_division(1, bit_length(first), bit_length(second), overhead=20)


def _pay_power(base: int | Fraction, exponent: int) -> None:
    bits = bit_length(base) * abs(int(exponent))
    charge_storage(1, bits)
    charge(2, bits // 2, overhead=8)


def _pay_shift(value: int, bits: int) -> None:
    charge_storage(1, value.bit_length() + max(int(bits), 0))


def _pay_rounding(value: Fraction, _: None) -> None:
    _pay_quotient(value.numerator, value.denominator)


def _meter(kind: type, names: str, pay: Payment) -> None:
    """Make these operators of `kind`, and their reflections, pay first and return a metered result."""
    base = kind.__mro__[1]

    def binary(operation: Any, is_reflected: bool) -> Any:
        def method(self: Any, other: Any) -> Any:
            if isinstance(other, (int, base)):
                pay(other, self) if is_reflected else pay(self, other)
            return _metered(operation(self, _plain(other)))

        return method

    def unary(operation: Any) -> Any:
        def method(self: Any) -> Any:
            pay(self, 0)
            return _metered(operation(self))

        return method

    for name in names.split():
        operation = getattr(base, f"__{name}__")
        is_unary = name in ("neg", "abs", "floor", "ceil", "round")
        setattr(kind, f"__{name}__", unary(operation) if is_unary else binary(operation, False))
        if not is_unary and hasattr(base, f"__r{name}__"):
            setattr(kind, f"__r{name}__", binary(getattr(base, f"__r{name}__"), True))


_meter(Integer, "add sub rshift neg abs", _pay_sum)
_meter(Integer, "mul", _pay_product)
_meter(Integer, "floordiv mod", _pay_quotient)
_meter(Integer, "pow", _pay_power)
_meter(Integer, "lshift", _pay_shift)
_meter(Rational, "add sub mul truediv floordiv mod neg abs", _pay_gcd)
_meter(Rational, "lt le gt ge", _pay_product)
_meter(Rational, "pow", _pay_power)
_meter(Rational, "floor ceil round", _pay_rounding)

ZERO, ONE = Rational(0), Rational(1)


def isqrt(value: int) -> int:
    charge_division(1, value.bit_length() // 2)
    return Integer(math.isqrt(value))


def lcm(first: int, second: int) -> int:
    charge_division(3, first.bit_length(), second.bit_length())
    return Integer(math.lcm(first, second))


def root_above(value: Rational | int, bits: int) -> Rational:
    """Return an upper bound on the root of max(value, 0), within the factor 1 + 2^-bits."""
    numerator, denominator = Integer(max(value.numerator, 0)), Integer(value.denominator)
    square = numerator * denominator << 2 * bits
    return Rational(isqrt(square - 1) + 1 if square else 0, denominator << bits)


def squared_modulus(z: Complex) -> Rational:
    return z[0] ** 2 + z[1] ** 2


def over_common_denominator(z: Complex) -> tuple[int, int, int]:
    """Return integers x, y and q > 0 with z = (x + iy) / q."""
    q = lcm(z[0].denominator, z[1].denominator)
    return z[0].numerator * (q // z[0].denominator), z[1].numerator * (q // z[1].denominator), q
