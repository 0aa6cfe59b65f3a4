"""`format` for an interval. Digits that the interval does not prove are left out, never padded."""

import re
from decimal import Decimal
from fractions import Fraction

from hankel_exact.numbers.decimals import decimal_exponent, integer_text, round_to_place
from hankel_exact.numbers.enclosure.intervals import Box

_SPECIFICATION = re.compile(r"(?P<layout>.*?)(?:\.(?P<precision>[0-9]+))?(?P<kind>[eEfFgGn%]?)", re.DOTALL)
_LAYOUT = re.compile(r"(.?[<>^])?([-+ ])?([0-9]+)?(.*)", re.DOTALL)


def finest_place(lower: Fraction, upper: Fraction) -> int | None:
    """Return the last place at which the midpoint is within one unit of every value; None if exact."""
    return None if lower == upper else decimal_exponent(upper - lower) + 1


def formatted(lower: Fraction, upper: Fraction, usual_place: int, specification: str) -> str:
    """Format as `Decimal` does. `usual_place` is that of the last digit where no precision is given."""
    parts = _SPECIFICATION.fullmatch(specification)
    layout, precision, kind = parts.groups() if parts else ("", None, "")
    middle, shift = (lower + upper) / 2, 2 * (kind == "%")
    is_fixed = kind in ("f", "F", "%")
    if precision is None:
        place = usual_place
    elif is_fixed:
        place = -int(precision) - shift
    else:
        figures = int(precision) + 1 if kind in ("e", "E") else max(int(precision), 1)
        place = (decimal_exponent(middle) if middle else 0) - figures + 1
    finest = finest_place(lower, upper)
    is_cut = finest is not None and place < finest
    place = place if finest is None else max(place, finest)
    mantissa = round(middle / Fraction(10) ** place) if finest is None else round_to_place(middle, place)
    is_exact = finest is None and mantissa * Fraction(10) ** place == middle
    is_trimmed = precision is None or (is_exact and kind in ("", "g", "G", "n"))
    while is_trimmed and place < 0 and mantissa % 10 == 0:
        mantissa, place = mantissa // 10, place + 1
    value = Decimal(f"{integer_text(mantissa)}e{place}")
    if is_fixed and place + shift > 0 and not is_exact:  # Zeros before the point would pass for digits.
        return format(Decimal(f"{integer_text(mantissa)}e{place + shift}"), f"{layout}e") + "%" * bool(shift)
    return format(value, layout + kind if is_cut else specification)


def formatted_pair(box: Box, usual_place: int, specification: str) -> str:
    """Format a complex number as Python does, with j."""
    layout = _LAYOUT.match(specification)
    padding, sign, width, rest = layout.groups("") if layout else ("", "", "", specification)
    real, imag = (
        formatted(*part, usual_place, lead + rest) for part, lead in zip(box, (sign, "+"), strict=True)
    )
    return format(f"{real}{imag}j", (padding or ">") + width)
