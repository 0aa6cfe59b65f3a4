"""Choosing the one pattern of a column of times. It is judged as a whole: one cell seldom tells.

The pattern is the caller's, or else the header's, or else the one among the usual that fits every cell.
Where two fit and count the times differently, the caller is asked.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_missing, is_number, quoted
from hankel_exact.inputs.times import patterns
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.counting import cyclic_axis, date_axis
from hankel_exact.inputs.times.directives import compiled, pattern_of
from hankel_exact.inputs.times.patterns import Pattern
from hankel_exact.inputs.times.readings import (
    NUMBER_LIKE,
    Reading,
    are_numbers,
    is_plausible,
    likeliest,
    read,
)
from hankel_exact.inputs.times.units import SECONDS_IN, UNITS, converted, duration_in
from hankel_exact.numbers.decimals import exact_text

_THOUSANDS = re.compile(r"[.,'’\s](?=[0-9]{3}(?![0-9]))")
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
        if not (isinstance(self.time_format, str) and re.fullmatch("(?=.*%).{2,200}", self.time_format)):
            raise InputError("--time-format must be a pattern of strptime, such as '%d/%m/%Y %H:%M'")
        compiled(patterns.stated(self.time_format).forms[0])


def spelt_axis(
    column: Sequence[str], rows: Sequence[int], name: Callable[[int], str], spelling: Spelling
) -> TimeAxis | None:
    """Read the cells of `rows`, or return None if they are plain numbers.

    The other cells still tell whether the day or the month comes first.
    """
    in_header = patterns.format_in(spelling.header)
    first = column[rows[0]].strip()
    is_numbers = is_number(_THOUSANDS.sub("", first).replace(",", "."))
    if is_numbers and not (spelling.time_format or in_header or NUMBER_LIKE.fullmatch(first)):
        return None
    cells = [column[row] for row in rows]
    texts = [cell.strip() for cell in cells]
    readings, groups = [], _rivals(spelling, in_header, texts, is_numbers=is_numbers)
    for group in groups:
        readings += [read(pattern, texts) for pattern in group]
        fitting = [own for own in readings if len(own.moments) == len(texts) and is_plausible(own, texts)]
        if not fitting:
            continue
        if len(fitting) > 1 and len(rows) < len(column):
            others = [text for cell in column if fitting[0].pattern.match(text := cell.strip())]
            fitting = [
                own for own in fitting if len(read(own.pattern, others).moments) == len(others)
            ] or fitting
        is_usual = is_numbers and fitting[0].pattern in itertools.chain(*patterns.RIVALS)
        if is_usual and are_numbers(
            fitting[0], column, texts, spelling.header, is_ordered=spelling.day_first is not None
        ):
            return None
        fitting = likeliest(fitting, texts, spelling.header)
        fitting += [] if spelling.time_format else _as_intervals(fitting[0], texts)
        axes = [_axis(own, texts, is_elapsed=Elapsed in map(type, cells)) for own in fitting]
        if len(axes) > 1 and (fitting[1].pattern.order or axes[0].values != axes[1].values):
            raise _question(fitting, axes, texts)
        return axes[0]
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
    if not is_numbers or all(map(NUMBER_LIKE.fullmatch, texts)):
        groups += map(list, patterns.RIVALS)
    ruled_out = {None: (), True: ("md", "ym"), False: ("dm", "ym")}[spelling.day_first]
    if all(text.count(":") > 1 for text in texts):  # Three fields are the same to a clock and a stopwatch.
        groups = [[pattern for pattern in group if pattern is not patterns.STOPWATCH] for group in groups]
    return [[pattern for pattern in group if pattern.order not in ruled_out] for group in groups]


def _as_intervals(reading: Reading, texts: Sequence[str]) -> list[Reading]:
    """Read 00:00-01:00 also as an hour, if what seems an offset from UTC moves with the time."""
    if len({moment.offset for moment in reading.moments}) < min(3, len(texts)):
        return []
    other = read(
        Pattern(patterns.stated(_patterns(reading.pattern, texts)[0].replace("%z", "-%R")).forms), texts
    )
    return [other] if len(other.moments) == len(texts) > 1 and other.moments != reading.moments else []


def _patterns(pattern: Pattern, texts: Sequence[str]) -> list[str]:
    """Return the patterns of `strptime` that the cells use, the fullest first."""
    shapes = {text.translate(_DIGITS_TO_ZERO): text for text in texts[:: 1 + len(texts) // 1000]}
    found = filter(None, map(pattern.match, shapes.values()))
    return sorted(dict.fromkeys(map(pattern_of, found)), key=len, reverse=True)


def _axis(reading: Reading, texts: Sequence[str], *, is_elapsed: bool) -> TimeAxis:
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


def _question(readings: list[Reading], axes: list[TimeAxis], texts: Sequence[str]) -> InputError:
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
    readings: list[Reading],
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
        read(own, texts[row : row + 1]).moments and not read(patterns.PLAIN, texts[:1]).moments
        for own in (patterns.DAY_FIRST, patterns.MONTH_FIRST)
        if own.match(texts[0])
    ):
        fault = "is in another order: some dates have the day first and some the month"
    else:
        fault = f"is no time like the first, {quoted(texts[0])}; correct it, or give --time-format"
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
