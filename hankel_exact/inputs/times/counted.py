"""A column of times, counted in one unit."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.numbers.decimals import exact_text

SECONDS_IN = {
    "picosecond": Fraction(1, 10**12),
    "nanosecond": Fraction(1, 10**9),
    "microsecond": Fraction(1, 10**6),
    "millisecond": Fraction(1, 10**3),
    "second": Fraction(1),
    "minute": Fraction(60),
    "hour": Fraction(3600),
    "day": Fraction(86400),
    "week": Fraction(7 * 86400),
}
UNITS = (*SECONDS_IN, "month", "year")
_SHORT_UNITS = {
    "ps": "picosecond",
    "ns": "nanosecond",
    "us": "microsecond",
    "µs": "microsecond",
    "μs": "microsecond",
    "ms": "millisecond",
    "msec": "millisecond",
    "s": "second",
    "sec": "second",
    "secs": "second",
    "min": "minute",
    "mins": "minute",
    "h": "hour",
    "hr": "hour",
    "hrs": "hour",
    "d": "day",
    "yr": "year",
}


def unit_in(name: str | None) -> str | None:
    """Return the unit of time that a column's name states.

    >>> unit_in("Time (ms)"), unit_in("hours"), unit_in("t_min"), unit_in("h"), unit_in("time of day")
    ('millisecond', 'hour', 'minute', None, None)
    """
    found = re.fullmatch(
        r"(?:(.*?)(?: ?[(\[/]|,? in |, ) ?|(t|time|elapsed)[ _.])?(\w+)[)\]]?", name or "", re.I
    )
    if not found or (len(found[3]) == 1 and not (found[1] or found[2])):
        return None
    word = found[3].lower().removesuffix("s")
    return word if word in UNITS else _SHORT_UNITS.get(found[3])


@dataclass(frozen=True, eq=False, kw_only=True)
class Times:
    """One time for each sample. Here they are plain numbers; subclasses count dates and clock times."""

    values: Sequence[Fraction]
    unit: str | None = None
    notes: tuple[str, ...] = ()
    """What was assumed in reading them."""
    floats: Floats = "binary"
    has_decimal_commas: bool = False

    is_numeric, is_spelt = True, False

    def text(self, row: int) -> str:
        return exact_text(self.values[row])

    def within(self, first: object, last: object) -> list[int]:
        """Return the rows from the time `first` to `last`, both included. None is no bound."""
        tests = [
            self._test(bound, flag, is_last=flag == "--to")
            for bound, flag in ((first, "--from"), (last, "--to"))
            if bound is not None
        ]
        return [row for row in range(len(self.values)) if all(test(row) for test in tests)]

    def _test(self, bound: object, flag: str, *, is_last: bool) -> Callable[[int], bool]:
        edge = self._value_of(bound, flag, is_last=is_last)
        return lambda row: self.values[row] <= edge if is_last else self.values[row] >= edge

    def _value_of(self, bound: object, flag: str, *, is_last: bool) -> Fraction:
        is_respelt = self.has_decimal_commas and isinstance(bound, str)
        value = real_value(str(bound).replace(",", ".") if is_respelt else bound, self.floats)
        if value is None:
            raise self._misspelt(bound, flag)
        return value

    def _misspelt(self, bound: object, flag: str) -> InputError:
        return InputError(
            f"{flag} must be written as the times are, such as {self.text(0)}, not {bound!r:.40}"
        )


def real_value(value: object, floats: Floats) -> Fraction | None:
    try:
        number = exact_array([value], dimensions=1, floats=floats, name="time").entry(0)
    except InputError:
        return None
    return None if number is None or number.imag else number.real
