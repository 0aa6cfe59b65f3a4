"""Rationals as text, at any length: Python's own `str` stops at 4300 digits."""

import math
from fractions import Fraction
from typing import Literal

from flint import fmpz

Rounding = Literal["down", "nearest", "up"]


def integer_text(value: int) -> str:
    return str(fmpz(value))


def fraction_text(value: Fraction) -> str:
    """Return "p/q", or "p" for an integer."""
    text = integer_text(value.numerator)
    return text if value.denominator == 1 else f"{text}/{integer_text(value.denominator)}"


def _over_power_of_ten(value: Fraction, exponent: int) -> tuple[fmpz, fmpz]:
    power = fmpz(10) ** abs(exponent)
    if exponent < 0:
        return value.numerator * power, fmpz(value.denominator)
    return fmpz(value.numerator), value.denominator * power


def decimal_exponent(value: Fraction) -> int:
    """Return floor(log10 |value|) for a value other than zero."""
    exponent = math.floor((value.numerator.bit_length() - value.denominator.bit_length()) * math.log10(2)) + 1
    while True:
        numerator, denominator = _over_power_of_ten(value, exponent)
        if abs(numerator) >= denominator:
            return exponent
        exponent -= 1


def round_to_place(value: Fraction, place: int, rounding: Rounding = "nearest") -> int:
    """Return value / 10**place as an integer."""
    numerator, denominator = _over_power_of_ten(value, place)
    if rounding == "down":
        return int(numerator // denominator)
    if rounding == "up":
        return int(-(-numerator // denominator))
    return int((2 * numerator + denominator) // (2 * denominator))


def at_place(value: Fraction, place: int, rounding: Rounding = "nearest") -> Fraction:
    """Round a value to a multiple of 10**place."""
    return round_to_place(value, place, rounding) * Fraction(10) ** place


def scaled_text(mantissa: int, place: int, *, trim: bool = True) -> str:
    """Write mantissa · 10**place. With `trim`, zeros that end the fraction are left out.

    >>> scaled_text(-4500, -3), scaled_text(120, -11, trim=False), scaled_text(12, 40)
    ('-4.5', '1.20e-9', '1.2e+41')
    """
    if mantissa == 0:
        return "0"
    figures = integer_text(abs(mantissa))
    exponent = len(figures) + place - 1
    suffix = ""
    if place > 0 or exponent < -5:
        whole, fraction, suffix = figures[0], figures[1:], f"e{exponent:+d}"
    elif exponent < 0:
        whole, fraction = "0", "0" * (-exponent - 1) + figures
    else:
        whole, fraction = figures[: exponent + 1], figures[exponent + 1 :]
    if trim:
        fraction = fraction.rstrip("0")
    return f"{'-' if mantissa < 0 else ''}{whole}{'.' if fraction else ''}{fraction}{suffix}"


def decimal_text(value: Fraction, digits: int, rounding: Rounding = "nearest") -> str:
    """Write a value to `digits` significant digits.

    >>> decimal_text(Fraction(2, 3), 4, "down"), decimal_text(Fraction(-2, 3), 4, "down")
    ('0.6666', '-0.6667')
    """
    if value == 0:
        return "0"
    place = decimal_exponent(value) - digits + 1
    return scaled_text(round_to_place(value, place, rounding), place)


def round_decimal(value: Fraction, digits: int, rounding: Rounding = "nearest") -> Fraction:
    """Round a value to `digits` significant digits."""
    return value and at_place(value, decimal_exponent(value) - digits + 1, rounding)


def exact_text(value: Fraction) -> str:
    """Write a decimal if that is exact and not too long, and else a fraction."""
    return decimal_text(value, 60) if round_decimal(value, 60) == value else fraction_text(value)
