"""Choosing the one pattern of a column of times. It is judged as a whole: one cell seldom tells.

The pattern is the caller's, or else the header's, or else the one among the usual that fits every cell.
Where two fit and count the times differently, the caller is asked.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_missing, is_number, quoted
from hankel_exact.inputs.times import patterns
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.counting import cyclic_axis, date_axis
from hankel_exact.inputs.times.directives import compiled, moment_in, pattern_of
from hankel_exact.inputs.times.patterns import Pattern
from hankel_exact.inputs.times.timestamps import Moment
from hankel_exact.inputs.times.units import DAY, SECONDS_IN, UNITS, converted, duration_in, unit_in
from hankel_exact.numbers.decimals import exact_text

_YEAR = "(?:19|20)[0-9]{2}"
_NUMBER_LIKE = re.compile(
    rf"{_YEAR}(?:(?:[0-9]{{2}}){{1,5}}|/[0-9]{{1,4}})|[0-9]{{2}}[/.]{_YEAR}|[0-9]{{1,2}}/[0-9]{{1,2}}"
)
_DIGITS_TO_ZERO = str.maketrans("123456789", "000000000")
_DOUBTS = {
    "MS": "be hours:minutes or minutes:seconds",
    "ym": "have the year first or last",
    "md": "have the day or the month first",
}


class Elapsed(str):
    """A time such as 18:00:00 that a spreadsheet holds as a duration, so that it passes no midnight."""


@dataclass(frozen=True, kw_only=True)
class Spelling:
    """What the caller and the header say about a column."""

    time_format: str | None = None
    day_first: bool | None = None
    header: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.day_first, bool | None):
            raise InputError("day_first must be True, False or None")
        if self.time_format is None:
            return
        if (
            not isinstance(self.time_format, str)
            or "%" not in self.time_format
            or len(self.time_format) > 200
        ):
            raise InputError("--time-format must be a pattern of strptime, such as '%d/%m/%Y %H:%M'")
        compiled(patterns.stated(self.time_format).forms[0])


class _Reading(NamedTuple):
    pattern: Pattern
    moments: list[Moment]
    """Of the cells before the first that does not fit."""


def _read(pattern: Pattern, texts: Sequence[str]) -> _Reading:
    moments = []
    for text in texts:
        try:
            if (found := pattern.match(text)) is None:
                break
            moments.append(moment_in(found))
        except ValueError:
            break
    return _Reading(pattern, moments)


def spelt_axis(
    column: Sequence[str], rows: Sequence[int], name: Callable[[int], str], spelling: Spelling
) -> TimeAxis | None:
    """Read the cells of `rows`, or return None if they are plain numbers.

    The other cells still tell whether the day or the month comes first.
    """
    in_header = patterns.format_in(spelling.header)
    first = column[rows[0]].strip()
    is_numbers = is_number(first.replace(",", "."))
    if is_numbers and not (spelling.time_format or in_header or _NUMBER_LIKE.fullmatch(first)):
        return None
    texts = [column[row].strip() for row in rows]
    readings, groups = [], _rivals(spelling, in_header, texts, is_numbers=is_numbers)
    for group in groups:
        readings += [_read(pattern, texts) for pattern in group]
        fitting = [own for own in readings if len(own.moments) == len(texts) and _is_plausible(own, texts)]
        if not fitting:
            continue
        if len(fitting) > 1 and len(rows) < len(column):
            others = [text for cell in column if fitting[0].pattern.match(text := cell.strip())]
            fitting = [
                own for own in fitting if len(_read(own.pattern, others).moments) == len(others)
            ] or fitting
        is_elapsed = any(isinstance(column[row], Elapsed) for row in rows)
        is_stated = fitting[0].pattern not in itertools.chain(*patterns.RIVALS)
        if is_numbers and not is_stated and _are_numbers(fitting[0], column, texts, spelling):
            return None
        return _chosen(fitting, texts, spelling, in_header, is_elapsed=is_elapsed)
    is_half_stated = bool(in_header and readings and readings[0].pattern.match(first) and len(groups[0]) == 1)
    if is_numbers and not (spelling.time_format or is_half_stated):
        return None
    durations = [] if spelling.time_format else list(itertools.takewhile(bool, map(duration_in, texts)))
    if len(durations) == len(texts):
        return duration_axis([own for own in durations if own])
    raise _refusal(readings, len(durations), texts, lambda index: name(rows[index]), spelling)


def _rivals(
    spelling: Spelling, in_header: str | None, texts: list[str], *, is_numbers: bool
) -> list[Sequence[Pattern]]:
    if spelling.time_format:
        return [[patterns.stated(spelling.time_format)]]
    groups = [[patterns.stated(in_header)]] if in_header else []
    if not is_numbers or all(map(_NUMBER_LIKE.fullmatch, texts)):
        groups += map(list, patterns.RIVALS)
    ruled_out = {None: (), True: ("md", "ym"), False: ("dm", "ym")}[spelling.day_first]
    return [[pattern for pattern in group if pattern.order not in ruled_out] for group in groups]


def _is_plausible(reading: _Reading, texts: Sequence[str]) -> bool:
    """Some patterns also say how their fields go on from one cell to the next."""
    pattern, walls = reading.pattern, [moment.wall for moment in reading.moments]
    if pattern is patterns.SEASON:  # 2016/17
        return all(int(text[-2:]) == (int(text[:4]) + 1) % 100 for text in texts)
    if pattern is patterns.INTERVAL:  # An offset from UTC does not move with the time, as an end does.
        return all((a[-5:] == b[-5:]) == (a[11:16] == b[11:16]) for a, b in itertools.pairwise(texts))
    if (
        pattern is patterns.MONTH_AND_YEAR
    ):  # Were 20 in Mar-20 the day, it would not move with the year alone.
        short_steps = sum(-365 * DAY < b - a < 365 * DAY for a, b in itertools.pairwise(walls))
        return 2 * short_steps >= len(walls) or len(_read(patterns.WITHOUT_YEAR, texts).moments) < len(texts)
    return True


def _are_numbers(reading: _Reading, column: Sequence[str], texts: Sequence[str], spelling: Spelling) -> bool:
    """Whether cells such as 20200331, 11.2020 or 3/4 are to stay the numbers that they also are."""
    if texts[0].isdigit():  # While only the last field runs, the number counts as the date does.
        alike = [text for cell in column if _NUMBER_LIKE.fullmatch(text := cell.strip())]
        return len({len(text) for text in texts}) > 1 or len({text[:-2] for text in alike}) == 1
    if any(re.search("(?:^|/)0[0-9]", text) for text in texts) or re.search(
        "(?i)date", spelling.header or ""
    ):
        return False
    if reading.pattern is patterns.PLAIN:
        return len({re.sub(_YEAR, "", text) for text in texts}) == 1 and not re.search("/1[0-2]$", texts[0])
    if reading.pattern is patterns.SEASON or spelling.day_first is not None:
        return False
    walls = [own.wall for own in reading.moments]
    is_usual = texts[0].startswith("1/") and _is_rising([Fraction(text) for text in texts])
    if not is_usual and (_is_rising(walls) or _is_rising(walls[::-1])):
        raise InputError(
            f"times such as {quoted(texts[0])} may be fractions or dates; write fractions as decimals, "
            "or say --day-first or --month-first (day_first= in Python)"
        )
    return True


def _is_rising(values: Sequence[Fraction | int]) -> bool:
    return all(earlier <= later for earlier, later in itertools.pairwise(values))


def _span(reading: _Reading) -> Fraction | int:
    walls = [moment.wall for moment in reading.moments]
    return max(walls) - min(walls)


def _chosen(
    fitting: list[_Reading], texts: list[str], spelling: Spelling, in_header: str | None, *, is_elapsed: bool
) -> TimeAxis:
    order = in_header and patterns.stated(in_header).order
    first = fitting[0]
    if first.pattern is patterns.CLOCK and len(fitting) > 1:
        fitting = _clock_or_stopwatch(fitting, texts, order, unit_in(spelling.header))
    elif agreeing := [own for own in fitting if own.pattern.order == order]:
        fitting = agreeing
    elif first.pattern in (patterns.DAY_FIRST, patterns.MONTH_FIRST):
        # A last field of two digits is the year, unless it runs as a day or a second would.
        years = [moment.date.year for moment in first.moments]
        doubts: dict[str, Callable[[_Reading], bool]] = {
            "ym": lambda own: _span(own) < _span(first),
            "HMS": lambda _: len(set(years)) == len(years),
        }
        fitting = [own for own in fitting if doubts.get(own.pattern.order, bool)(own)]
    axes = [_axis(own, texts, is_elapsed=is_elapsed) for own in _distinct(fitting)]
    if len(axes) > 1 and not (first.pattern is patterns.PLAIN and axes[0].values == axes[1].values):
        raise _question(_distinct(fitting), axes, texts)
    return axes[0]


def _distinct(readings: list[_Reading]) -> list[_Reading]:
    return [
        own for k, own in enumerate(readings) if all(own.moments != other.moments for other in readings[:k])
    ]


def _clock_or_stopwatch(
    both: list[_Reading], texts: list[str], order: str | None, unit: str | None
) -> list[_Reading]:
    """Two fields are hours and minutes by custom, where nothing speaks against that."""
    if order in ("HM", "MS"):
        return [own for own in both if own.pattern.order == order]
    is_within_day = max(moment.wall for moment in both[0].moments) <= DAY
    if any(text.count(":") > 1 for text in texts):
        rising = [own for own in both if _is_rising([moment.wall for moment in own.moments])]
        return both if not rising or (is_within_day and rising[0] is both[1]) else rising
    is_usual = is_within_day and unit not in ("minute", "second")
    return both[:1] if is_usual or unit == "hour" else both


def _patterns(pattern: Pattern, texts: Sequence[str]) -> list[str]:
    """Return the patterns of `strptime` that the cells use, the fullest first."""
    shapes = {text.translate(_DIGITS_TO_ZERO): text for text in texts}
    found = filter(None, map(pattern.match, itertools.islice(shapes.values(), 1000)))
    return sorted(dict.fromkeys(map(pattern_of, found)), key=len, reverse=True)


def _axis(reading: _Reading, texts: Sequence[str], *, is_elapsed: bool) -> TimeAxis:
    pattern, moments = reading
    used = _patterns(pattern, texts)
    if re.search("%[YyGs]", used[0]):
        axis = date_axis(moments, pattern.forms)
    else:
        is_stopwatch = pattern is patterns.STOPWATCH or not re.search("%[HIdbmj]", used[0])
        axis = cyclic_axis(moments, texts, pattern.forms, turns=not (is_elapsed or is_stopwatch))
        falls = [a - b for a, b in itertools.pairwise(axis.values) if a > b] if is_stopwatch else []
        if falls and 3000 < min(falls) <= max(axis.values) < 3600 and len(set(axis.values)) == len(texts):
            raise InputError("the minutes start again, and may have passed the hour; write the hours too")
    note = f"read the times as {' or '.join(map(quoted, used[:3]))}"
    return replace(axis, notes=(note, *axis.notes))


def _question(readings: list[_Reading], axes: list[TimeAxis], texts: Sequence[str]) -> InputError:
    (one, other), orders = readings[:2], {own.pattern.order for own in readings}
    row = max(range(len(texts)), key=lambda k: (one.moments[k] != other.moments[k], axes[0].values[k] > 0))
    shown = [
        (axis.text(row) if axis.scale.kind == "date" else f"{exact_text(axis.values[row])} {axis.unit}s in")
        + f" by {quoted(_patterns(own.pattern, [texts[row]])[0])}"
        for own, axis in zip(readings, axes, strict=True)
    ]
    doubt = next((words for order, words in _DOUBTS.items() if order in orders), "be read in two ways")
    flags = ", or with --day-first or --month-first (day_first=)" * bool(orders & {"dm", "md"})
    return InputError(
        f"the times may {doubt}: {quoted(texts[row])} is {', or '.join(shown)}; "
        f"say which with --time-format (time_format= in Python){flags}"
    )


def _refusal(
    readings: list[_Reading],
    durations: int,
    texts: Sequence[str],
    name: Callable[[int], str],
    spelling: Spelling,
) -> InputError:
    """Name the first cell that the best pattern does not account for."""
    counts = [len(own.moments) for own in readings if len(own.moments) < len(texts)]
    row = max(durations, *counts, 0)
    if is_missing(texts[row]):
        return InputError(f"the time in {name(row)} is missing")
    if spelling.time_format:
        fault = f"does not fit --time-format {quoted(spelling.time_format)}"
    elif row == 0:
        fault = "is no number, date or clock time; --time-format can state its pattern"
    elif spelling.day_first is None and any(
        _read(own, texts[row : row + 1]).moments and not _read(patterns.PLAIN, texts[:1]).moments
        for own in (patterns.DAY_FIRST, patterns.MONTH_FIRST)
        if own.match(texts[0])
    ):
        fault = "is in another order: some dates have the day first and some the month"
    else:
        fault = f"is no time like the first, {quoted(texts[0])}"
    return InputError(f"the time {quoted(texts[row])} in {name(row)} {fault}")


def duration_axis(durations: Sequence[tuple[Fraction, str]]) -> TimeAxis:
    """Count them in the least of their units."""
    units = {unit for _, unit in durations}
    unit = min(units, key=UNITS.index)
    if len({own in SECONDS_IN for own in units}) > 1:
        raise InputError(f"months and years have no fixed number of {unit}s; write the times in one unit")
    return TimeAxis(
        [converted(own, unit, "a time") for own in durations], TimeScale(kind="duration", unit=unit)
    )
