"""Finding the sources of times in a table: the columns that were asked for, others, and a stated step."""

import contextlib
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.grid import Grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.reading.choosing import column_name, column_of
from hankel_exact.inputs.reading.import_log import described_column, line_of
from hankel_exact.inputs.reading.selection import HEADER, cells_of
from hankel_exact.inputs.tables.layout.row_labels import names_times
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.from_objects import numeric_axis
from hankel_exact.inputs.times.from_texts import Spelling, spelt_axis
from hankel_exact.inputs.times.gathering import with_stated_step
from hankel_exact.inputs.times.metadata import Metadata, Source, compared_rows, flaw_in, source_of
from hankel_exact.inputs.times.units import full_name, real_value, unit_in

_MOST_EXAMINED = 12
"""Of the unused columns."""
_DECORATED_YEAR = re.compile(r"(?:X|YR?|FY) ?([0-9]{4})|([0-9]{4}) \[YR\2\]")


class TimeReader:
    def __init__(
        self,
        grid: Grid,
        source: tuple[Grid, Sequence[int]] | None,
        used: Collection[int],
        needed: Collection[int] | None,
        spelling: Spelling,
        floats: Floats,
    ) -> None:
        """`source` is the table of the times, with their columns. Only the `needed` rows must have times."""
        self._grid, self._source, self._spelling, self._floats = grid, source, spelling, floats
        columns = range(-len(grid.label_names), min(grid.shape[1], _MOST_EXAMINED))
        self._unused = [index for index in columns if index not in used]
        self._texts, self._numbers = cache(_texts_of), cache(partial(column_of, needed=needed))

    def metadata(self, rows: Sequence[int]) -> tuple[Metadata, list[str]]:
        """Return what is known of the times of these rows, with notes for the import log."""
        metadata, notes, own = Metadata(), [], []
        if self._source is None:
            own = list(self._unasked(rows))
            metadata = Metadata(unused=tuple(source for source, _ in own))
        else:
            grid, columns = self._source
            if grid.shape[0] != self._grid.shape[0]:
                raise InputError(f"there are {grid.shape[0]} times for {self._grid.shape[0]} samples")
            axis = self._axis(grid, tuple(columns), rows, self._spelling)
            metadata = Metadata(
                axis=axis, time_name=_name(grid, columns), unused=tuple(self._beside(axis, rows))
            )
            notes = self._grouping(axis, rows)
        if stated := self._grid.stated_step:
            compared, name = compared_rows(len(rows)), quoted(stated.name)
            source = Source(
                name=f"the step that the file states ({name})",
                remedy="it serves only where there are no other times",
                key=name,
                rows=compared,
                values=[row * (stated.value or Fraction(0)) for row in compared],
                unit=full_name(stated.unit),
                step=stated.value,
            )
            metadata, note = with_stated_step(metadata, source, own)
            notes += filter(None, [note])
        return metadata, [*(metadata.axis.notes if metadata.axis else ()), *notes]

    def _axis(
        self, grid: Grid, columns: tuple[int, ...], rows: Sequence[int], spelling: Spelling
    ) -> TimeAxis:
        def row_name(row: int) -> str:
            return "the header" if grid.line_word == HEADER else f"row {row + 1}{line_of(grid, row)}"

        name, index = _name(grid, columns), columns[0]
        texts = self._texts(grid, columns, bool(spelling.time_format))
        if texts is not None and (axis := spelt_axis(texts, rows, row_name, replace(spelling, header=name))):
            return axis
        some = [texts[rows[k]] for k in compared_rows(len(rows))] if texts else []
        if texts is not None and (index < 0 or index in grid.text_columns):
            numbers = exact_array([_with_point(texts[row]) for row in rows], dimensions=1, name="times")
        else:
            numbers = self._numbers(grid, index).taken(np.array(rows))
        axis = numeric_axis(numbers, lambda row: row_name(rows[row]), TimeScale(unit=unit_in(name)))
        # A comma may also have grouped thousands; the value that was read tells.
        has_commas = any(
            "," in text and real_value(text.replace(",", "."), "decimal") == axis.values[row]
            for row, text in zip(compared_rows(len(rows)), some, strict=False)
        )
        return replace(axis, scale=replace(axis.scale, floats=self._floats, has_decimal_commas=has_commas))

    def _candidates(self) -> Iterator[tuple[int, bool, str, str]]:
        """Go through the unused columns that may be times. Say of each whether it is named so."""
        for index in self._unused:
            name = column_name(self._grid, index)
            if (is_named := names_times(name)) or index < 0 or index in self._grid.text_columns:
                flag = f"--time {quoted(name) if name else max(index + 1, 0)}"
                yield index, is_named, described_column(self._grid, index), flag

    def _readings(self, columns: tuple[int, ...], rows: Sequence[int]) -> list[TimeAxis]:
        """Nobody is asked about a column that is not used, so it may have two readings."""
        axes, given = [], self._spelling.day_first
        for order in (None, True, False) if given is None else (given,):
            with contextlib.suppress(InputError):
                axes.append(self._axis(self._grid, columns, rows, Spelling(day_first=order)))
                if order is None:
                    break
        return sorted(axes, key=lambda axis: (len(axes) > 1 and flaw_in(axis) is not None, max(axis.values)))

    def _unasked(self, rows: Sequence[int]) -> Iterator[tuple[Source, TimeAxis]]:
        for index, is_named, name, flag in self._candidates():
            for axis in self._readings((index,), rows)[:1]:
                # Numbered labels are bound to be uneven where rows were chosen.
                if is_named or not axis.is_numeric or (index < 0 and len(rows) == self._grid.shape[0]):
                    source = source_of(axis, name, f"{flag} uses it")
                    yield replace(source, key=column_name(self._grid, index)), axis

    def _beside(self, used: TimeAxis, rows: Sequence[int]) -> Iterator[Source]:
        """Go through the other times. A date beside a time of day is compared as the two joined."""
        compared = compared_rows(len(rows))
        some, own = [rows[row] for row in compared], tuple(self._source[1]) if self._source else ()
        for index, is_named, name, flag in self._candidates():
            for axis in self._readings((index,), some)[:1]:
                is_half = {used.scale.kind, axis.scale.kind} == {"date", "cycle"}
                for joined in self._readings((index, *own), some)[:1] if is_half else ():
                    source = source_of(
                        joined, name, f"add {flag} to join the date and the time of day", compared
                    )
                    yield replace(source, resolution=None)
                    break
                else:
                    # A clock may turn unseen between the rows, and a column may hold the day of the run.
                    is_times = (
                        is_named if axis.is_numeric else axis.scale.kind != "cycle" or some == list(rows)
                    )
                    if is_times and len(set(axis.values)) > 1:
                        yield source_of(axis, name, f"{flag} uses it", compared)

    def _grouping(self, axis: TimeAxis, rows: Sequence[int]) -> list[str]:
        """Name a column that tells apart the rows whose times repeat."""
        times = [value.as_integer_ratio() for value in axis.values] if self._unused else []
        for index in self._unused if len(set(times)) < len(times) else ():
            with contextlib.suppress(InputError):
                cells = cells_of(self._grid, index)
                groups = [cells[row] for row in rows]
                if 2 * len(set(groups)) <= len(rows) == len(set(zip(groups, times, strict=True))):
                    name = described_column(self._grid, index)
                    return [
                        f"the times repeat, and {name} groups the rows (--by fits each group, --where one)"
                    ]
        return []


def _name(grid: Grid, columns: Sequence[int]) -> str | None:
    return " ".join(filter(None, (column_name(grid, index) for index in columns))) or None


def _with_point(text: str) -> str:
    return text if re.search(",[0-9]{3}$", text) and text[0] != "0" else text.replace(",", ".")


def _texts_of(grid: Grid, columns: tuple[int, ...], is_stated: bool) -> Sequence[str] | None:
    if len(columns) > 1:  # A sheet's date is a midnight.
        parts = [[cell.removesuffix("T00:00:00") for cell in cells_of(grid, index)] for index in columns]
        return [" ".join(cells) if all(cells) else "" for cells in zip(*parts, strict=True)]
    texts = grid.texts(columns[0])
    if texts is None:
        return cells_of(grid, columns[0]) if is_stated else None
    if is_stated or not _DECORATED_YEAR.fullmatch(texts[-1].strip()):
        return texts
    # R writes the header 2001 as X2001, and the World Bank as 2001 [YR2001].
    return [_DECORATED_YEAR.sub(r"\1\2", text.strip()) for text in texts]
