"""How a column spells its times. It is judged as a whole: one cell seldom tells."""

import datetime as dt
import itertools
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_missing, quoted
from hankel_exact.inputs.times.counted import Times
from hankel_exact.inputs.times.cycles import CYCLES, cyclic_times
from hankel_exact.inputs.times.dates import Dates, counted_dates
from hankel_exact.inputs.times.durations import duration, durations
from hankel_exact.inputs.times.moments import NUMBERED_DATE, Moment, full_year, month_number, parse_moment

RowName = Callable[[int], str]
_Parsed = TypeVar("_Parsed")

_MONTH_AND_TWO_DIGITS = re.compile(r"([A-Za-z]{3,9})[- ]'?([0-9]{2})")
_YEAR, _MONTH = "(?:19|20)[0-9]{2}", "(?:0[1-9]|1[0-2])"
_NUMBER_LIKE = re.compile(f"{_YEAR}/(?:0?[1-9]|1[0-2])|{_MONTH}[/.]{_YEAR}")
_RUN_TOGETHER = re.compile(f"({_YEAR}{_MONTH})[0-3][0-9]|({_YEAR}){_MONTH}")


def are_dates_not_numbers(texts: Sequence[str]) -> bool:
    """Whether numbers such as 2020/03 or 20200331 are dates. Within a month, the number counts days."""
    if all(_NUMBER_LIKE.fullmatch(text) for text in texts):
        return len({re.sub(_YEAR, "", text) for text in texts}) > 1
    periods = set()
    for text in texts:
        found = _RUN_TOGETHER.fullmatch(text)
        if not found or len(text) != len(texts[0]) or parse_moment(text, False) is None:
            return False
        periods.add(found[1] or found[2])
    return len(periods) > 1


def times_of_texts(
    column: Sequence[str], rows: Sequence[int], name: RowName, day_first: bool | None
) -> Times:
    """Read the cells of `rows`. The others still tell whether the day or the month comes first."""
    texts = [column[row].strip() for row in rows]
    for row, text in zip(rows, texts, strict=True):
        if is_missing(text):
            raise InputError(f"the time in {name(row)} is missing")
    if duration(texts[0]):
        return durations(_each(duration, texts, rows, name))
    notes, respell = [], _unchanged
    if _are_months_with_years(texts):
        notes.append(f"read {quoted(texts[0])} as a month and its year")
        respell = _with_full_year
    elif cycle := next((cycle for cycle in CYCLES if cycle.position(texts[0]) is not None), None):
        return cyclic_times(cycle, texts, _each(cycle.position, texts, rows, name))
    order = _day_comes_first([text.strip() for text in column], day_first)
    if order is not None:
        notes.append(f"read the dates with the {'day' if order else 'month'} first")

    def dated(text: str) -> Moment | None:
        moment = parse_moment(respell(text), bool(order))
        return moment if moment is not None and moment.has_year else None

    moments = _each(dated, texts, rows, name)
    values, unit = counted_dates(moments)
    return Dates(
        values=values, unit=unit, notes=tuple(notes), moments=moments, day_first=order, respell=respell
    )


def _each(
    parse: Callable[[str], _Parsed | None], texts: Sequence[str], rows: Sequence[int], name: RowName
) -> list[_Parsed]:
    parsed: list[_Parsed] = []
    for row, text in zip(rows, texts, strict=True):
        if (value := parse(text)) is None:
            kind = (
                f"no time like the first, {quoted(texts[0])}" if parsed else "no number, date or clock time"
            )
            raise InputError(f"the time {quoted(text)} in {name(row)} is {kind}")
        parsed.append(value)
    return parsed


def _unchanged(text: str) -> str:
    return text


def _with_full_year(text: str) -> str:
    found = _MONTH_AND_TWO_DIGITS.fullmatch(text)
    return f"{found[1]} {full_year(int(found[2]))}" if found else text


def _are_months_with_years(texts: Sequence[str]) -> bool:
    """A spreadsheet shows March 2020 as Mar-20. Were 20 the day, it would not move with the year alone."""
    found = [
        match for match in map(_MONTH_AND_TWO_DIGITS.fullmatch, texts) if match and month_number(match[1])
    ]
    if len(found) < len(texts):
        return False
    months = [12 * full_year(int(match[2])) + (month_number(match[1]) or 0) for match in found]
    steps = [abs(later - earlier) for earlier, later in itertools.pairwise(months)]
    return any(not 1 <= int(match[2]) <= 31 for match in found) or 2 * sum(step < 12 for step in steps) > len(
        steps
    )


def _day_comes_first(texts: Sequence[str], given: bool | None) -> bool | None:
    """Return None if no date has its day and month in front, in numbers."""
    found = [match for match in map(NUMBERED_DATE.fullmatch, texts) if match and len(match[1]) <= 2]
    if not found or given is not None:
        return given if found else None
    triples = [(int(match[1]), int(match[3]), int(match[4])) for match in found]
    fitting = [order for order in (True, False) if all(triple[int(order)] <= 12 for triple in triples)]
    example = quoted(next((match[0] for match in found if int(match[1]) != int(match[3])), found[0][0]))
    if not fitting:
        raise InputError("some dates have the day first and some the month; write them in one order")
    if len(fitting) == 2 and any(first != second for first, second, _ in triples):
        raise InputError(
            f"dates such as {example} may have the day or the month first; "
            "say which with --day-first or --month-first (day_first= in Python)"
        )
    is_short = all(len(match[4]) <= 2 for match in found)
    year_last = [
        (year, second, first) if fitting[0] else (year, first, second) for first, second, year in triples
    ]
    if is_short and _days_spanned(triples) < _days_spanned(year_last):
        raise InputError(
            f"dates such as {example} may have the year first or last; write it in four digits, "
            f"or if it is last say --{'day' if fitting[0] else 'month'}-first (day_first= in Python)"
        )
    return fitting[0]


def _days_spanned(triples: Sequence[tuple[int, int, int]]) -> float:
    try:
        dates = [dt.date(full_year(year), month, day) for year, month, day in triples]
    except ValueError:
        return float("inf")
    return (max(dates) - min(dates)).days
