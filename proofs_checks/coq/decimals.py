"""Rounding and writing numbers of any length."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal, InvalidOperation
from fractions import Fraction


def context(digits: int, rounding: str = ROUND_HALF_EVEN) -> Context:
    return Context(
        digits, rounding, MIN_EMIN, MAX_EMAX, capitals=0, clamp=0, flags=[], traps=[InvalidOperation]
    )


def rounded(value: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    return context(digits, rounding).divide(value.numerator, value.denominator)


def magnitude(value: Fraction) -> int:
    """Return log₁₀ of a positive number, within 1."""
    return rounded(value, 1).adjusted()


def integer_text(value: int) -> str:
    return str(Decimal(value))  # `str` refuses a long integer.
