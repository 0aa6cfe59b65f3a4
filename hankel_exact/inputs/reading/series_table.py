"""The part of a table that a caller chose, as one series or as one for each group of rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Contents, Grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.reading import selection, time_columns
from hankel_exact.inputs.reading.account import account, described_column, described_columns, missing_count
from hankel_exact.inputs.reading.choosing import (
    Column,
    column_index,
    column_name,
    column_of,
    default_column,
    loaded,
    vector_of,
)
from hankel_exact.inputs.reading.returned import SeriesData
from hankel_exact.inputs.times.carried import Carried


@dataclass(frozen=True, kw_only=True)
class Choice:
    column: Column | None = None
    time: Column | None = None
    row: str | None = None
    where: Mapping[Column, object] | None = None
    by: Column | None = None
    day_first: bool | None = None
    variable: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.where, Mapping | None):
            raise InputError('where must map columns to values, as in where={"subject": "B"}')
        if not isinstance(self.day_first, bool | None):
            raise InputError("day_first must be True, False or None")
        if self.row is not None:
            object.__setattr__(self, "row", str(self.row))
            if self.column is not None or self.time is not None or self.by is not None:
                raise InputError("--row takes its times from the header; leave out --column, --time and --by")

    def columns(self) -> tuple[str, ...]:
        named = (self.column, self.time, self.by, *(self.where or ()))
        return tuple(str(name) for name in named if name is not None)


class SeriesTable:
    def __init__(
        self, contents: Contents, choice: Choice, source: str, notes: list[str], floats: Floats
    ) -> None:
        self._notes, self._floats = notes, floats
        self._time_source: tuple[Grid, int, str | None] | None = None
        if isinstance(contents, dict) and not any(held.is_sheet for held in contents.values()):
            contents, choice = self._arrays_as_columns(contents, choice)
        self._choice = choice
        self._grid, variable = loaded(contents, choice.variable)
        self._origin = [variable, source]

    def _arrays_as_columns(self, contents: Any, choice: Choice) -> tuple[Contents, Choice]:
        """Arrays side by side in one file serve as columns."""
        time = choice.time
        if choice.variable is None and isinstance(choice.column, str) and choice.column in contents:
            choice = replace(choice, variable=choice.column, column=None)
        if isinstance(time, str) and time in contents and time != choice.variable and len(contents) > 1:
            self._time_source = selection.upright(contents[time].load(), time), 0, time
            self._notes.append(f"times from {quoted(time)}")
            return {name: held for name, held in contents.items() if name != time}, replace(choice, time=None)
        return contents, choice

    def series(self) -> dict[str, SeriesData]:
        choice, grid = self._choice, self._grid
        wanted = {column_index(grid, name, "--where"): value for name, value in (choice.where or {}).items()}
        rows = selection.rows_where(grid, wanted)
        self._notes += [f"rows with {selection.condition(grid, *pair)}" for pair in wanted.items()]
        if choice.row is not None:
            grid = self._grid = selection.row_as_column(grid, choice.row, rows)
            self._time_source, rows, wanted = (grid, -1, None), None, {}
            self._notes.append("times from the header")
        used = set(wanted)
        if choice.time is not None:
            time = column_index(grid, choice.time, "--time")
            self._time_source = grid, time, column_name(grid, time)
            self._notes.append(f"times from {described_column(grid, time)}")
            used.add(time)
        by = None if choice.by is None else column_index(grid, choice.by, "--by")
        used |= set() if by is None else {by}
        index = self._column(used)
        samples = vector_of(grid, "series") if index is None else column_of(grid, index)
        if index is not None and (
            others := [k for k in range(grid.shape[1]) if k != index and k not in used]
        ):
            self._notes.append(f"skipped {described_columns(grid, others)}")
        groups = {"": rows} if by is None else selection.groups_of(grid, by, rows)
        reader = time_columns.TimeReader(
            grid, self._time_source, {*used, index}, choice.day_first, self._floats
        )
        return {name: self._series(samples, index, chosen, reader) for name, chosen in groups.items()}

    def _column(self, used: set[int]) -> int | None:
        """Return None if the series is a row."""
        if self._choice.column is None:
            return default_column(self._grid, used)
        index = column_index(self._grid, self._choice.column, "--column")
        if index in used:
            raise InputError("--column names the same column as --time, --where or --by")
        if index < 0 or index in self._grid.text_columns:
            raise InputError(
                f"{described_column(self._grid, index)} holds dates or words; choose another with --column"
            )
        return index

    def _series(
        self,
        column: ExactArray,
        index: int | None,
        rows: Sequence[int] | None,
        reader: time_columns.TimeReader,
    ) -> SeriesData:
        grid, total = self._grid, column.shape[0]
        carried, notes = reader.carried(rows, total)
        samples = column if rows is None else column.taken(np.array(rows))
        count, name = samples.shape[0], None if index is None else column_name(grid, index)
        part = "" if index is None or (grid.shape[1] == 1 and not name) else described_column(grid, index)
        if self._choice.row is not None:
            part = f"the row {quoted(name or '')}"
        lines = range(1, total + 1) if grid.lines is None or index is None else grid.lines
        lines = tuple(lines if rows is None else (lines[row] for row in rows))
        carried = replace(
            carried, value_name=name, lines=lines, chosen=None if rows is None else (rows, total)
        )
        what = f"{count} sample{'s' * (count != 1)}{missing_count(samples)}"
        return _series_data(
            samples, account(what, [part, *self._origin], [*self._notes, *notes, *grid.notes]), carried
        )


def _series_data(samples: ExactArray, told: str, carried: Carried) -> SeriesData:
    return SeriesData(
        samples,
        told,
        column=carried.value_name,
        times=None if carried.times is None else tuple(carried.times.values),
        time_column=carried.time_name,
        lines=carried.lines or (),
        _carried=carried,
    )
