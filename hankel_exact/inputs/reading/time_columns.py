"""The times of a table's rows: the column that was asked for, a stated step, and columns left unused."""

import contextlib
import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.grid import Grid
from hankel_exact.inputs.number_text import is_number, quoted
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.reading.account import described_column, line_of
from hankel_exact.inputs.reading.choosing import column_name, column_of
from hankel_exact.inputs.reading.selection import HEADER, cells_of
from hankel_exact.inputs.times.carried import Carried, flaw_in
from hankel_exact.inputs.times.counted import Times, real_value, unit_in
from hankel_exact.inputs.times.durations import duration
from hankel_exact.inputs.times.from_objects import numeric_times
from hankel_exact.inputs.times.spelling import are_dates_not_numbers, times_of_texts
from hankel_exact.numbers.decimals import exact_text

_MOST_EXAMINED = 12
"""Of the unused columns."""
_NAME_OF_TIMES = re.compile(r"(t|time|timestamp|date|datetime)\b", re.I)
_DECORATED_YEAR = re.compile(r"(?:X|YR?|FY)? ?([0-9]{4})(?: \[YR\1\])?")


class TimeReader:
    def __init__(
        self,
        grid: Grid,
        source: tuple[Grid, int, str | None] | None,
        used: Collection[int | None],
        day_first: bool | None,
        floats: Floats,
    ) -> None:
        """`source` is the table, the index and the name of the column of times."""
        self._grid, self._source, self._day_first, self._floats = grid, source, day_first, floats
        columns = range(-len(grid.label_names), min(grid.shape[1], _MOST_EXAMINED))
        self._unused = [] if None in used else [index for index in columns if index not in used]
        self._texts, self._numbers = cache(_texts_of), cache(column_of)

    def carried(self, rows: Sequence[int] | None, count: int) -> tuple[Carried, list[str]]:
        """Return the times of these rows, or of all `count`, with notes for the account."""
        chosen = range(count) if rows is None else rows
        if self._source is None:
            carried, notes = self._stated(None)
            return replace(carried, caution=self._caution(chosen) or carried.caution), notes
        grid, index, name = self._source
        if grid.shape[0] != count:
            raise InputError(f"there are {grid.shape[0]} times for {count} samples")
        times = self._times(grid, index, name, chosen, self._day_first)
        carried, notes = self._stated(times)
        return replace(carried, time_name=None if notes else name), [
            *times.notes,
            *notes,
            *self._grouping(times, chosen),
        ]

    def _times(
        self, grid: Grid, index: int, name: str | None, rows: Sequence[int], order: bool | None
    ) -> Times:
        def row_name(row: int) -> str:
            return "the header" if grid.line_word == HEADER else f"row {row + 1}{line_of(grid, row)}"

        texts = self._texts(grid, index)
        is_text = index < 0 or index in grid.text_columns
        if texts is not None and (
            (is_text and not is_number(texts[rows[0]]))
            or duration(texts[rows[0]])
            or are_dates_not_numbers(texts)
        ):
            return times_of_texts(texts, rows, row_name, order)
        if texts is not None and is_text:
            numbers = exact_array([texts[row] for row in rows], dimensions=1, name="times")
        else:
            numbers = self._numbers(grid, index).taken(np.array(rows))
        times = numeric_times(numbers, lambda row: row_name(rows[row]), unit_in(name), self._floats)
        return replace(times, has_decimal_commas=_has_decimal_commas(texts, rows, times))

    def _stated(self, times: Times | None) -> tuple[Carried, list[str]]:
        """Use an instrument's step, if there are no times or they only count."""
        stated = self._grid.stated_step
        if stated is None or (times is not None and not _only_counts(times)):
            return Carried(times=times), []
        if stated.value is None:
            if times is None:
                return Carried(
                    caution=f"the file states its step as {quoted(stated.name)}; give it with --step"
                ), []
            raise InputError(
                f"the times only count, and the step is stated as {quoted(stated.name)}; "
                "give --step in place of --time"
            )
        unit = stated.unit and (unit_in(f"t ({stated.unit})") or stated.unit)
        note = f"the step {exact_text(stated.value)} from {quoted(stated.name)}"
        if times is None:
            return Carried(step=stated.value, step_unit=unit or None), [note]
        scaled = replace(times, values=[count * stated.value for count in times.values], unit=unit or None)
        return Carried(times=scaled), [f"{note}, as the times only count"]

    def _caution(self, rows: Sequence[int]) -> str | None:
        for index in self._unused:
            name = column_name(self._grid, index)
            is_named = bool(unit_in(name) or _NAME_OF_TIMES.match(name or ""))
            if not (is_named or index < 0 or index in self._grid.text_columns):
                continue
            flaws = []
            for order in (None, True, False) if self._day_first is None else (self._day_first,):
                with contextlib.suppress(InputError):
                    times = self._times(self._grid, index, name, rows, order)
                    flaws.append(flaw_in(times) if is_named or not times.is_numeric else None)
                    if order is None:
                        break
            if flaws and all(flaws):
                flaw = "runs backward" if "runs backward" in flaws else flaws[0]
                return (
                    f"{described_column(self._grid, index)} {flaw}, "
                    "but the samples are taken as evenly spaced, "
                    "in the order of their rows; "
                    f"--time {quoted(name) if name else max(index + 1, 0)} uses it"
                )
        return None

    def _grouping(self, times: Times, rows: Sequence[int]) -> list[str]:
        """Name a column that tells apart the rows whose times repeat."""
        if not self._unused or len(set(times.values)) == len(rows):
            return []
        for index in self._unused:
            with contextlib.suppress(InputError):
                cells = cells_of(self._grid, index)
                groups = [cells[row] for row in rows]
                if 2 * len(set(groups)) <= len(rows) == len(set(zip(groups, times.values, strict=True))):
                    described = described_column(self._grid, index)
                    return [
                        "the times repeat, "
                        f"and {described} groups the rows (--by fits each group, --where one)"
                    ]
        return []


def _texts_of(grid: Grid, index: int) -> Sequence[str] | None:
    texts = grid.texts(index)
    if texts is None:
        return None
    # R writes the header 2001 as X2001, and the World Bank as 2001 [YR2001].
    return [
        found[1] if (found := _DECORATED_YEAR.fullmatch(text := cell.strip())) else text for cell in texts
    ]


def _has_decimal_commas(texts: Sequence[str] | None, rows: Sequence[int], times: Times) -> bool:
    """A comma may also have grouped thousands; the value that was read tells."""
    for row, value in zip(rows, times.values, strict=True):
        if texts and "," in texts[row]:
            return real_value(texts[row].replace(",", "."), "decimal") == value
    return False


def _only_counts(times: Times) -> bool:
    steps = [later - earlier for earlier, later in itertools.pairwise(times.values)]
    is_whole = times.is_numeric and not times.unit and all(value.denominator == 1 for value in times.values)
    return is_whole and 2 * steps.count(Fraction(1)) > len(steps)
