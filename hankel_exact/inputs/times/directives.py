"""The directives of `strptime`, matched against all of a text and evaluated exactly.

`strptime` itself keeps six digits of a second, depends on the locale, and has no hours beyond 23.
"""

import datetime as dt
import functools
import re
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.times.timestamps import Moment, Seconds, period, since_1970
from hankel_exact.inputs.times.units import DAY

LEAP_YEAR = 2000
"""Stands in where a date has no year."""

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_FIELDS = dict.fromkeys("mdIMS", "[0-9]{1,2}") | {
    "Y": "[0-9]{4}",
    "y": "[0-9]{2}",
    "q": "[1-4]",
    "b": "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t(?:ember)?)?"
    "|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?",
    "j": "[0-9]{1,3}",
    "G": "[0-9]{4}",
    "V": "[0-9]{2}",
    "u": "[1-7]",
    "a": r"[^\W\d_]{2,10}",
    "H": "[0-9]{1,6}",
    "p": r"[ap](?:\.? ?m\.?)?",
    "f": "[0-9]{1,30}",
    "z": "Z|[-+][0-9]{1,2}(?::?[0-5][0-9])?",
    "Z": "(?-i:[A-Z]{2,5})|utc|gmt|(?<=[(])[a-z ]+",
    "s": "[0-9]{1,12}",
}
_SYNONYMS = {"B": "%b", "A": "%a", "e": "%d", "F": "%Y-%m-%d", "D": "%m/%d/%y", "T": "%H:%M:%S", "R": "%H:%M"}
_DIRECTIVE = re.compile("%(.?)")


@functools.cache
def compiled(expression: str) -> re.Pattern[str]:
    """Compile a regular expression with directives. One that comes again is the end of an interval."""
    seen: list[str] = []

    def group(found: re.Match[str]) -> str:
        letter, before = found[1], expression[: found.start()]
        if letter == "%":
            return letter
        if letter not in _FIELDS:
            known = " ".join(f"%{own}" for own in sorted([*_FIELDS, *_SYNONYMS], key=str.lower))
            raise InputError(f"--time-format has {found[0]!r}, which is none of {known}")
        seen.append(letter)
        # After a point, 1.3 may have been 1.30; and 130 is 1:30.
        is_packed = re.search("%[YymdHIM]$", before) or (letter in "MS" and before.endswith("."))
        digits = "[0-9]{2}" if is_packed and letter in "mdHIMS" else _FIELDS[letter]
        return f"(?P<{letter}{'_' * (seen.count(letter) - 1)}>{digits})"

    return re.compile(_DIRECTIVE.sub(group, expression), re.IGNORECASE)


def expression_of(time_format: str) -> str:
    """Turn a pattern of `strptime` into an expression, in which all but the directives is literal."""
    spelt = _DIRECTIVE.sub(lambda found: _SYNONYMS.get(found[1], found[0]), time_format.strip())
    return re.sub(r"(?:\\ )+", " +", re.escape(spelt))


def pattern_of(found: re.Match[str]) -> str:
    """Return the pattern of `strptime` that spells a match."""
    text = found.string
    for name in sorted((name for name, part in found.groupdict().items() if part), key=found.start)[::-1]:
        letter = "I" if name[0] == "H" and found.groupdict().get("p") else name[0]
        text = f"{text[: found.start(name)]}%{letter}{text[found.end(name) :]}"
    return text


def moment_in(found: re.Match[str]) -> Moment:
    """Evaluate a match, or raise `ValueError` if there is no such time."""
    field = found.groupdict().get
    day = _day(*map(field, "YyqmbdjGVu"))
    hour, minute, second, digits, half = field("H") or field("I"), *map(field, "MSfp")
    if not (hour or minute or second or field("s")):
        if day is None:
            raise ValueError
        return day._replace(offset=_offset(field("z"))) if field("z") else day
    hours, minutes, seconds = int(hour or 0), int(minute or 0), int(second or field("s") or 0)
    if (hour and minutes > 59) or (minute and seconds > 59) or (half and hours > 12):
        raise ValueError
    if half:
        hours = hours % 12 + 12 * (half[0] in "pP")
    clock: Seconds = 3600 * hours + 60 * minutes + seconds
    if digits:
        clock = Fraction(clock * 10 ** len(digits) + int(digits), 10 ** len(digits))
    if day is not None and (clock > DAY or day.length != DAY):
        raise ValueError
    zone = (field("Z") or "").upper()
    offset = _offset(field("z") or ("Z" if zone in ("UTC", "GMT") else None))
    if field("s"):
        if (moment := since_1970(clock, 0)) is None:
            raise ValueError
        return moment
    return Moment(clock + (day.wall if day else 0), offset, 0, zone if offset is None else "")


@functools.lru_cache(maxsize=4096)
def _day(*fields: str | None) -> Moment | None:
    """Return the day, month or year that the fields spell, if any."""
    full, short, quarter, numbered, named, day, of_year, week_year, week, of_week = fields
    year = int(full) if full else int(short) + (1900 if int(short) >= 69 else 2000) if short else LEAP_YEAR
    month = int(numbered) if numbered else _MONTHS.index(named[:3].lower()) + 1 if named else None
    if week:
        date = dt.date.fromisocalendar(int(week_year or year), int(week), int(of_week or 1))
        return Moment(date.toordinal() * DAY, length=DAY if of_week else 7 * DAY)
    if week_year:
        raise ValueError
    if of_year:
        date = dt.date.fromordinal(dt.date(year, 1, 1).toordinal() + int(of_year) - 1)
    elif day:
        date = dt.date(year, 1 if month is None else month, int(day))
    elif quarter:
        return period(year, 3 * int(quarter) - 2, 3)
    else:
        return period(year, month, 1) if month is not None else period(year, 1, 12) if full or short else None
    if date.year != year:
        raise ValueError
    return Moment(date.toordinal() * DAY, length=DAY)


@functools.lru_cache(maxsize=256)
def _offset(text: str | None) -> int | None:
    if text is None or text in "zZ":
        return None if text is None else 0
    digits = text[1:].replace(":", "")
    hours, minutes = (int(digits[:-2]), int(digits[-2:])) if len(digits) > 2 else (int(digits), 0)
    if hours > 14:
        raise ValueError
    return int(f"{text[0]}1") * (3600 * hours + 60 * minutes)
