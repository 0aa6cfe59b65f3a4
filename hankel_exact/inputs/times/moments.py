"""One date or timestamp, exactly, from text or from an object. Nothing here looks at a whole column."""

import datetime as dt
import re
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from dateutil import parser

DAY = 86400
NUMBERED_DATE = re.compile(
    r"(?:[A-Za-z]{3,9},? )?([0-9]{1,4})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{1,4})\.?(?![0-9])(.*)"
)
_MONTHS = [
    re.compile(pattern.replace("YEAR", "(?P<year>[0-9]{4})"), re.I)
    for pattern in (
        "YEAR(?:[-/]|[- ]?M|(?=[0-9]{2}))(?P<month>[0-9]{1,2})",
        "(?P<month>[0-9]{1,2})[-/.]YEAR",
        "YEAR[-/ :]?Q(?P<quarter>[1-4])",
        "Q(?P<quarter>[1-4])[-/ ]?YEAR",
        "YEAR",
    )
]
_FRACTION = re.compile(r"(?<=[0-9]:[0-9]{2}:[0-9]{2})[.,]([0-9]+)")
# dateutil reads GMT+1 as POSIX does, an hour west; people and programs who write it mean east.
_BEFORE_OFFSET = re.compile(r"(?:GMT|UTC)(?=[-+][0-9])| \([A-Za-z ]+\)$")
_DEFAULTS = dt.datetime(2000, 1, 1), dt.datetime(2004, 3, 3)
_LONGEST = 80
_EPOCH = dt.date(1970, 1, 1).toordinal() * DAY


class Moment(NamedTuple):
    wall: Fraction | int
    """Seconds on the local clock, counted as `toordinal` counts days."""
    offset: int | None = None
    """Seconds ahead of UTC, if that is stated."""
    months: int | None = None
    """What the spelling spans: so many months, 0 for a day, None for an instant."""
    zone: str = ""
    """A name such as EST, whose offset is not known."""
    has_year: bool = True

    @property
    def instant(self) -> Fraction | int:
        return self.wall - (self.offset or 0)

    @property
    def date(self) -> dt.date:
        return dt.date.fromordinal(self.wall // DAY)

    def text(self) -> str:
        if self.wall % DAY == 0:
            return self.date.isoformat()
        zone = None if self.offset is None else dt.timezone(dt.timedelta(seconds=self.offset))
        midnight = dt.datetime.combine(self.date, dt.time(), zone)
        return (midnight + dt.timedelta(seconds=float(self.wall % DAY))).isoformat()


class _FixedCentury(parser.parserinfo):  # type: ignore[misc]
    """dateutil's own choice of century moves with today's date."""

    def convertyear(self, year: int, century_specified: bool = False) -> int:
        return year if century_specified or year > 99 else full_year(year)


_WORDS = _FixedCentury()


def full_year(short: int) -> int:
    return short + (1900 if short >= 69 else 2000)


def month_number(name: str) -> int | None:
    number: int | None = _WORDS.month(name.rstrip("."))
    return number


def moment_of(value: Any) -> Moment | None:
    """Convert a date, a datetime or a datetime64. Return None for anything else."""
    wall: Fraction | int
    if isinstance(value, np.datetime64):
        unit = np.datetime_data(value.dtype)[0]
        months = {"Y": 12, "M": 1, "W": 0, "D": 0}.get(unit)
        wall = _EPOCH + seconds_in(
            (value if months is None else value.astype("M8[D]")) - np.datetime64(0, "D")
        )
        return Moment(wall, months=months) if DAY <= wall < (dt.date.max.toordinal() + 1) * DAY else None
    if isinstance(value, dt.datetime):
        offset = value.utcoffset()
        wall = value.toordinal() * DAY + seconds_of_day(value)
        return Moment(wall, None if offset is None else round(offset.total_seconds()))
    return Moment(value.toordinal() * DAY, months=0) if isinstance(value, dt.date) else None


def seconds_of_day(value: dt.datetime | dt.time) -> Fraction | int:
    whole, nanoseconds = 3600 * value.hour + 60 * value.minute + value.second, getattr(value, "nanosecond", 0)
    if not (value.microsecond or nanoseconds):
        return whole
    return whole + Fraction(1000 * value.microsecond + nanoseconds, 10**9)


def seconds_in(span: Any) -> Fraction:
    """Return the length of a timedelta of Python's, NumPy's or pandas'."""
    if isinstance(span, dt.timedelta):
        nanoseconds = 1000 * span.microseconds + getattr(span, "nanoseconds", 0)
        return span.days * DAY + span.seconds + Fraction(nanoseconds, 10**9)
    unit, multiple = np.datetime_data(span.dtype)
    whole = {"W": 7 * DAY, "D": DAY, "h": 3600, "m": 60, "s": 1}.get(unit)
    size = whole or Fraction(1, 1000 ** (1 + ["ms", "us", "ns", "ps", "fs", "as"].index(unit)))
    return Fraction(int(span.astype(np.int64)) * multiple * size)


def parse_moment(text: str, day_first: bool) -> Moment | None:
    """Return None if the text is no date. A year at the front is always followed by its month."""
    if len(text) > _LONGEST:
        return None
    try:
        if numbered := NUMBERED_DATE.fullmatch(text):
            return _parsed(_iso_date(numbered, day_first) + numbered[5])
        if period := next(filter(None, (pattern.fullmatch(text) for pattern in _MONTHS)), None):
            parts = {name: int(digits) for name, digits in period.groupdict().items()}
            month, months = parts.get("month", 1), 1 if "month" in parts else 12
            if "quarter" in parts:
                month, months = 3 * parts["quarter"] - 2, 3
            return Moment(dt.date(parts["year"], month, 1).toordinal() * DAY, months=months)
        return _parsed(text)
    except (ValueError, ArithmeticError):
        return None


def _iso_date(found: re.Match[str], day_first: bool) -> str:
    first, second, third = (int(found[group]) for group in (1, 3, 4))
    if len(found[1]) > 2:
        return dt.date(first, second, third).isoformat()
    day, month = (first, second) if day_first else (second, first)
    return dt.date(third if len(found[4]) > 2 else full_year(third), month, day).isoformat()


def _parsed(text: str) -> Moment | None:
    # Both parsers cut a second's digits at the sixth.
    digits = found[1] if (found := _FRACTION.search(text)) else ""
    text = _BEFORE_OFFSET.sub("", _FRACTION.sub("", text))
    try:
        value = other = dt.datetime.fromisoformat(text)
        zones: list[str] = []
    except ValueError:
        if not any(month_number(word) for word in re.findall("[A-Za-z]+", text)) and not NUMBERED_DATE.match(
            text
        ):
            return None  # dateutil would guess at the order of the numbers.
        zones = []

        def zone_of(name: str | None, offset: int | None) -> int | None:
            zones.append(name or "" if offset is None else "")
            return offset

        value, other = (parser.parse(text, _WORDS, default=start, tzinfos=zone_of) for start in _DEFAULTS)
    moment = moment_of(value)
    if moment is None or value.month != other.month:
        return None
    is_instant = ":" in text or moment.wall % DAY != 0
    return moment._replace(
        wall=moment.wall + Fraction(int(digits), 10 ** len(digits)) if digits else moment.wall,
        months=None if is_instant else int(value.day != other.day),
        zone=zones[0] if zones else "",
        has_year=value.year == other.year,
    )
