"""The part of a table that a caller chose, as one series or as one for each group of rows."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Contents, Grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.reading import selection
from hankel_exact.inputs.reading.choosing import (
    Column,
    column_index,
    column_name,
    column_of,
    default_column,
    loaded,
    without_sentinels,
)
from hankel_exact.inputs.reading.import_log import (
    described_column,
    described_columns,
    import_log,
    missing_count,
)
from hankel_exact.inputs.reading.returned import SeriesData
from hankel_exact.inputs.reading.time_columns import TimeReader
from hankel_exact.inputs.times.from_texts import Spelling
from hankel_exact.inputs.times.gathering import settled
from hankel_exact.inputs.times.metadata import Metadata


@dataclass(frozen=True, kw_only=True)
class Choice:
    column: Column | None = None
    time: Column | Sequence[Column] | None = None
    time_format: str | None = None
    row: str | None = None
    where: Mapping[Column, object] | None = None
    by: Column | None = None
    window: object = None
    step: object = None
    day_first: bool | None = None
    variable: str | None = None
    needed: Collection[int] | None = None
    """The rows that must be numbers, if another reading has settled that."""

    def __post_init__(self) -> None:
        if not isinstance(self.where, Mapping | None):
            raise InputError('where must map columns to values, as in where={"subject": "B"}')
        if self.row is not None:
            object.__setattr__(self, "row", str(self.row))
            if self.column is not None or self.times or self.by is not None:
                raise InputError("--row takes its times from the header; leave out --column, --time and --by")
        elif self.time_format is not None and not self.times:
            raise InputError("--time-format needs --time, to name the column of times")

    @property
    def times(self) -> tuple[Any, ...]:
        return (
            tuple(self.time)
            if isinstance(self.time, list | tuple)
            else (self.time,) * (self.time is not None)
        )

    def columns(self) -> tuple[str, ...]:
        named = (self.column, *self.times, self.by, *(self.where or ()))
        return tuple(str(name) for name in named if name is not None)


class SeriesTable:
    def __init__(
        self, contents: Contents, choice: Choice, source: str, notes: list[str], options: Options
    ) -> None:
        self._notes, self._options = notes, options
        self._spelling = Spelling(time_format=choice.time_format, day_first=choice.day_first)
        self._time_source: tuple[Grid, Sequence[int]] | None = None
        if isinstance(contents, dict) and not any(held.is_sheet for held in contents.values()):
            contents, choice = self._arrays_as_columns(contents, choice)
        self._choice = choice
        self._grid, variable = loaded(contents, choice.variable, options.missing)
        self._origin = [variable, source]

    def _arrays_as_columns(self, contents: Any, choice: Choice) -> tuple[Contents, Choice]:
        """Arrays side by side in one file serve as columns."""
        time = choice.times[0] if len(choice.times) == 1 else None
        if choice.variable is None and isinstance(choice.column, str) and choice.column in contents:
            choice = replace(choice, variable=choice.column, column=None)
        if isinstance(time, str) and time in contents and time != choice.variable and len(contents) > 1:
            self._time_source = replace(selection.upright(contents[time].load(), time), names=[[time]]), [0]
            self._notes.append(f"times from {quoted(time)}")
            choice = replace(choice, time=None, time_format=None)
            return {name: held for name, held in contents.items() if name != time}, choice
        return contents, choice

    def series(self) -> dict[str, SeriesData]:
        choice, grid = self._choice, self._grid
        wanted = {column_index(grid, name, "--where"): value for name, value in (choice.where or {}).items()}
        rows = selection.rows_where(grid, wanted)
        self._notes += [f"rows with {selection.condition(grid, *pair)}" for pair in wanted.items()]
        by_default = choice.column is None and choice.by is None and not wanted
        if choice.row is not None:
            grid = selection.row_as_column(grid, selection.row_named(grid, choice.row, rows))
            self._time_source, rows, wanted = (grid, [-1]), None, {}
            self._notes.append("times from the header")
        elif grid.shape[0] == 1 and by_default and choice.times in ((), (0,), ("0",)):
            grid = selection.upright(grid, "series")
        if times := [column_index(grid, name, "--time") for name in choice.times]:
            self._time_source = grid, times
            self._notes.append(f"times from {' and '.join(described_column(grid, own) for own in times)}")
        by = None if choice.by is None else column_index(grid, choice.by, "--by")
        used = {*wanted, *times} | (set() if by is None else {by})
        index = self._column(grid, used)
        if others := [k for k in range(grid.shape[1]) if k != index and k not in used]:
            self._notes.append(f"skipped {described_columns(grid, others)}")
        self._grid = grid
        groups = {"": rows} if by is None else selection.groups_of(grid, by, rows)
        used |= {index, *[-1] * (choice.row is not None)}
        reader = TimeReader(grid, self._time_source, used, rows, self._spelling, self._options.floats)
        found = {name: self._metadata(reader, index, chosen) for name, chosen in groups.items()}
        needed = choice.needed
        if choice.window is not None or rows is not None:
            needed = [row for metadata, _ in found.values() for row in rows_in_use(metadata)]
        samples = without_sentinels(column_of(grid, index, needed), self._options.missing)
        return {name: self._series(samples, index, *found[name]) for name in found}

    def _column(self, grid: Grid, used: set[int]) -> int:
        if self._choice.column is None:
            return default_column(grid, used)
        index = column_index(grid, self._choice.column, "--column")
        if index in used:
            raise InputError("--column names the same column as --time, --where or --by")
        if index < 0 or index in grid.text_columns:
            raise InputError(
                f"{described_column(grid, index)} holds dates or words; choose another with --column"
            )
        return index

    def _metadata(
        self, reader: TimeReader, index: int, rows: Sequence[int] | None
    ) -> tuple[Metadata, list[str]]:
        grid, total = self._grid, self._grid.shape[0]
        metadata, notes = reader.metadata(range(total) if rows is None else rows)
        lines = range(1, total + 1) if grid.lines is None else grid.lines
        return replace(
            metadata,
            cautions=tuple(grid.cautions),
            given_step=self._choice.step,
            window=self._choice.window,
            value_name=column_name(grid, index),
            lines=tuple(lines if rows is None else (lines[row] for row in rows)),
            chosen=None if rows is None else (rows, total),
        ), notes

    def _series(self, column: ExactArray, index: int, metadata: Metadata, notes: list[str]) -> SeriesData:
        grid, name = self._grid, metadata.value_name
        samples = column if metadata.chosen is None else column.taken(np.array(metadata.chosen[0]))
        part = "" if grid.shape[1] == 1 and not name else described_column(grid, index)
        if self._choice.row is not None:
            part = f"the row {quoted(name or '')}"
        what = f"{samples.shape[0]} sample{'s' * (samples.shape[0] != 1)}{missing_count(samples)}"
        return SeriesData(
            samples,
            import_log(what, [part, *self._origin], [*self._notes, *notes, *grid.notes]),
            column=name,
            times=None if metadata.axis is None else tuple(metadata.axis.values),
            time_column=metadata.time_name,
            lines=metadata.lines or (),
            _metadata_=metadata,
        )


def rows_in_use(metadata: Metadata) -> list[int]:
    """Return the rows of the table that were chosen and lie in the window."""
    rows = settled(metadata, len(metadata.lines or ())).rows
    return rows if metadata.chosen is None else [metadata.chosen[0][row] for row in rows]
