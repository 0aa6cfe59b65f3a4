"""Readings of a column by rival patterns, and the customs that decide between them.

Each custom leaves a reading out only if the other is far likelier. What remains in doubt is asked.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.times import patterns
from hankel_exact.inputs.times.directives import moment_in
from hankel_exact.inputs.times.patterns import Pattern
from hankel_exact.inputs.times.timestamps import Moment, Seconds
from hankel_exact.inputs.times.units import DAY, unit_in

_YEAR = "(?:19|20)[0-9]{2}"
NUMBER_LIKE = re.compile(
    rf"{_YEAR}(?:(?:[0-9]{{2}}){{1,5}}|/[0-9]{{1,4}})|[0-9]{{2}}[/.]{_YEAR}|[0-9]{{1,2}}/[0-9]{{1,2}}"
)
"""Numbers that may be dates."""


class Reading(NamedTuple):
    pattern: Pattern
    moments: list[Moment]
    """Of the cells before the first that does not fit."""

    @property
    def walls(self) -> list[Seconds]:
        return [moment.wall for moment in self.moments]


def read(pattern: Pattern, texts: Sequence[str]) -> Reading:
    moments = []
    for text in texts:
        try:
            if (found := pattern.match(text)) is None:
                break
            moments.append(moment_in(found))
        except ValueError:
            break
    return Reading(pattern, moments)


def is_plausible(reading: Reading, texts: Sequence[str]) -> bool:
    """Some patterns also say how their fields go on from one cell to the next."""
    pattern = reading.pattern
    if pattern is patterns.SEASON:  # 2016/17
        return all(int(text[-2:]) == (int(text[:4]) + 1) % 100 for text in texts)
    if pattern is patterns.MONTH_AND_YEAR:
        # Were 20 in Mar-20 the day, it would not move with the year alone.
        short_steps = sum(-365 * DAY < b - a < 365 * DAY for a, b in itertools.pairwise(reading.walls))
        return 2 * short_steps >= len(texts) or len(read(patterns.WITHOUT_YEAR, texts).moments) < len(texts)
    return True


def are_numbers(
    reading: Reading, column: Sequence[str], texts: Sequence[str], header: str | None, *, is_ordered: bool
) -> bool:
    """Whether cells such as 20200331, 11.2020 or 3/4 are to stay the numbers that they also are."""
    if texts[0].isdigit():  # While only the last field runs, the number counts as the date does.
        alike = [text for cell in column if NUMBER_LIKE.fullmatch(text := cell.strip())]
        return len({len(text) for text in texts}) > 1 or len({text[:-2] for text in alike}) == 1
    if any(re.search("(?:^|/)0[0-9]", text) for text in texts) or re.search("(?i)date|month", header or ""):
        return False
    if reading.pattern is patterns.PLAIN:
        return len({re.sub(_YEAR, "", text) for text in texts}) == 1 and not re.search(
            "(?:^|/)1[0-2](?:/|$)", texts[0]
        )
    if reading.pattern is patterns.SEASON or is_ordered:
        return False
    is_usual = texts[0].startswith("1/") and _is_rising([Fraction(text) for text in texts])
    if not is_usual and (_is_rising(reading.walls) or _is_rising(reading.walls[::-1])):
        raise InputError(
            f"times such as {quoted(texts[0])} may be fractions or dates; write fractions as decimals, "
            "or say --day-first or --month-first (day_first= in Python)"
        )
    return True


def _is_rising(values: Sequence[Seconds]) -> bool:
    return all(earlier <= later for earlier, later in itertools.pairwise(values))


def _span(reading: Reading) -> Seconds:
    return max(reading.walls) - min(reading.walls)


def likeliest(fitting: list[Reading], texts: Sequence[str], header: str | None) -> list[Reading]:
    """Return the different readings that neither the header nor custom rules out."""
    in_header = patterns.format_in(header)
    order = in_header and patterns.stated(in_header).order
    first = fitting[0]
    if first.pattern is patterns.CLOCK and len(fitting) > 1:
        fitting = _clock_or_stopwatch(fitting, texts, order, unit_in(header))
    elif agreeing := [own for own in fitting if own.pattern.order == order]:
        fitting = agreeing
    elif first.pattern in (patterns.DAY_FIRST, patterns.MONTH_FIRST):
        # A last field of two digits is the year, unless it runs as a day or a second would.
        years = [moment.date.year for moment in first.moments]
        doubts: dict[str, Callable[[Reading], bool]] = {
            "ym": lambda own: _span(own) < _span(first),
            "HMS": lambda _: len(set(years)) == len(years),
        }
        fitting = [own for own in fitting if doubts.get(own.pattern.order, bool)(own)]
    return [
        own for k, own in enumerate(fitting) if all(own.moments != other.moments for other in fitting[:k])
    ]


def _clock_or_stopwatch(
    both: list[Reading], texts: Sequence[str], order: str | None, unit: str | None
) -> list[Reading]:
    """Two fields are hours and minutes by custom, where nothing speaks against that."""
    if order in ("HM", "MS"):
        return [own for own in both if own.pattern.order == order]
    is_within_day = max(both[0].walls) <= DAY
    if any(text.count(":") > 1 for text in texts):
        rising = [own for own in both if _is_rising(own.walls)]
        return both if not rising or (is_within_day and rising[0] is both[1]) else rising
    is_usual = is_within_day and unit not in ("minute", "second")
    return both[:1] if is_usual or unit == "hour" else both
