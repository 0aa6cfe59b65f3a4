"""Units of time, and lengths of time that come with one: 30 min, a timedelta, a quantity."""

import datetime as dt
import re
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.libraries import without_unit

DAY = 86400
SECONDS_IN = {
    "femtosecond": Fraction(1, 10**15),
    "picosecond": Fraction(1, 10**12),
    "nanosecond": Fraction(1, 10**9),
    "microsecond": Fraction(1, 10**6),
    "millisecond": Fraction(1, 10**3),
    "second": Fraction(1),
    "minute": Fraction(60),
    "hour": Fraction(3600),
    "day": Fraction(DAY),
    "week": Fraction(7 * DAY),
}
_MONTHS_IN = {"month": Fraction(1), "year": Fraction(12)}
UNITS = (*SECONDS_IN, *_MONTHS_IN)
_SHORT_UNITS = {
    "fs": "femtosecond",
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
_NUMBER = r"(?P<number>-?[0-9]{1,15}(?:[.,](?![0-9]{3}(?![0-9]))[0-9]{1,15}|\.[0-9]{3})?)"
_UNIT = r"(?P<unit>[^\W\d_]{1,12})"
_DURATIONS = re.compile(f"{_NUMBER} ?{_UNIT}"), re.compile(f"{_UNIT}[ _]?{_NUMBER}")
_DAYS_AND_CLOCK = re.compile(
    r"(-?[0-9]{1,9}) days?,? \+?([0-9]{1,2}):([0-5][0-9]):([0-5][0-9](?:\.[0-9]{1,9})?)"
)

Timedelta = dt.timedelta | np.timedelta64
Duration = tuple[Fraction, str]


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


def full_name(unit: str | None) -> str | None:
    """Spell out a unit of time, such as ms. Any other unit stays as it is."""
    return (unit_in(f"t ({unit})") or unit) if unit else None


def converted(duration: Duration, unit: str | None, name: str) -> Fraction:
    """Count a duration in another unit. A month has no fixed number of days."""
    value, own = duration
    for sizes in (SECONDS_IN, _MONTHS_IN):
        if own in sizes and unit is not None and unit in sizes:
            return value * sizes[own] / sizes[unit]
    if own != unit:
        raise InputError(
            f"{name} is in the unit {own}, but the times "
            + (f"count in the {unit}, which is no fixed multiple of it" if unit else "have no unit")
            + "; give a number"
        )
    return value


def duration_in(text: str) -> Duration | None:
    """Return the number and its unit. A letter in front, as in s1 and s2, is only a name.

    >>> duration_in("1.5h"), duration_in("Day 3"), duration_in("s1")
    ((Fraction(3, 2), 'hour'), (Fraction(3, 1), 'day'), None)
    """
    if days := _DAYS_AND_CLOCK.fullmatch(text):
        parts = zip(days.groups(), (DAY, 3600, 60, 1), strict=True)
        return sum((Fraction(part) * size for part, size in parts), Fraction(0)), "second"
    after, before = (form.fullmatch(text) for form in _DURATIONS)
    found = after or before
    unit = found and unit_in(f"t ({found['unit']})" if after else found["unit"])
    return (Fraction(found["number"].replace(",", ".")), unit) if found and unit else None


def duration_of(given: Any, floats: Floats, name: str) -> Duration | None:
    """Convert a timedelta, a quantity or a text such as 30 min. Return None for anything else."""
    value, unit = without_unit(given, name)
    if isinstance(value, str):
        return duration_in(value.strip())
    if isinstance(value, Timedelta):
        code = np.datetime_data(value.dtype)[0] if isinstance(value, np.timedelta64) else "s"
        if code == "generic" or value != value:
            raise InputError(f"{name} holds a timedelta without a unit or a value")
        if isinstance(value, np.timedelta64) and code in ("Y", "M"):
            return Fraction(
                int(value.astype(f"m8[{code}]").astype(np.int64))
            ), "year" if code == "Y" else "month"
        seconds = seconds_in(value)
        return (seconds, "second") if seconds % DAY else (seconds / DAY, "day")
    number, unit = real_value(value, floats) if unit else None, full_name(unit)
    return None if number is None or unit is None else (number, unit)


def seconds_in(span: Any) -> Fraction:
    """Return the length of a timedelta of Python's, NumPy's or pandas', or a datetime64's time since 1970."""
    if isinstance(span, dt.timedelta):
        nanoseconds = 1000 * span.microseconds + getattr(span, "nanoseconds", 0)
        return span.days * DAY + span.seconds + Fraction(nanoseconds, 10**9)
    unit, multiple = np.datetime_data(span.dtype)
    whole = {"W": 7 * DAY, "D": DAY, "h": 3600, "m": 60, "s": 1}.get(unit)
    size = whole or Fraction(1, 1000 ** (1 + ["ms", "us", "ns", "ps", "fs", "as"].index(unit)))
    return Fraction(int(span.astype(np.int64)) * multiple * size)


def real_value(value: object, floats: Floats) -> Fraction | None:
    try:
        number = exact_array([value], dimensions=1, floats=floats, name="time").entry(0)
    except InputError:
        return None
    return None if number is None or number.imag else number.real
