"""The two readers: from a source to the matrix, or to the columns of a series."""

from typing import Literal

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.formats.detection import contents_of
from hankel_exact.inputs.grid import Contents, Grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.reading.account import (
    account,
    described_column,
    described_columns,
    line_of,
    missing_count,
    naming_source,
)
from hankel_exact.inputs.reading.choosing import (
    Column,
    column_index,
    column_name,
    default_column,
    variable_name,
)
from hankel_exact.inputs.reading.returned import MatrixData, SeriesData, values_of
from hankel_exact.inputs.sources import Source, open_source

_CORNER_ADVICE = "--header --index-column skips the first row and column as labels"


def read_matrix(
    source: Source,
    *,
    variable: str | None = None,
    allow_missing: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    index_column: bool | None = None,
    skip_rows: int = 0,
    skip_footer: int = 0,
    floats: Floats = "binary",
) -> MatrixData:
    """Read a matrix exactly from a path, an open file, "-" (standard input) or inline text.

    `variable` chooses among several arrays or sheets. `allow_missing` lets entries be missing.
    The other options settle what a file leaves open, and are needed only if a message asks:
    `delimiter` is "comma", "semicolon", "tab", "space" or a character; `decimal` is "point" or
    "comma"; `header` and `index_column` say whether the first row and column are labels;
    `skip_rows` and `skip_footer` drop lines from the top and the bottom. `floats="decimal"` reads
    the floats of a binary file as their shortest decimals.

    >>> matrix = read_matrix("3 2; 2 1/2")
    >>> matrix.account, matrix[1]
    ('Read a 2×2 matrix.', [Fraction(2, 1), Fraction(1, 2)])
    """
    options = Options(
        series=False,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        header=header,
        index_column=index_column,
        skip_rows=skip_rows,
        skip_footer=skip_footer,
        floats=floats,
    )
    given = open_source(source)
    notes: list[str] = []
    with naming_source(given, notes):
        contents = contents_of(given, options, notes)
        grid, chosen = _loaded(contents, variable)
        entries = grid.take(range(grid.shape[1]))
        corner = _CORNER_ADVICE if _has_empty_corner(grid, entries) else ""
        if entries.missing is not None and not allow_missing and min(grid.shape) > 1:
            row, column = np.argwhere(entries.missing)[0].tolist()
            raise InputError(
                f"the entry in row {row + 1}, column {column + 1}{line_of(grid, row)} is missing; "
                f"--allow-missing gives it weight zero{corner and f', and {corner}'}"
            )
        if corner:
            notes.append(f"took the empty corner as missing ({corner})")
    what = f"a {grid.shape[0]}×{grid.shape[1]} matrix{missing_count(entries)}"
    return MatrixData(entries, account(what, [chosen, given.name], [*notes, *grid.notes]))


def read_series(
    source: Source,
    *,
    column: Column | None = None,
    time: Column | None = None,
    variable: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    index_column: bool | None = None,
    skip_rows: int = 0,
    skip_footer: int = 0,
    blank_rows: Literal["skip", "missing"] | None = None,
    floats: Floats = "binary",
) -> SeriesData:
    """Read a series exactly: one row, one column, or a chosen column of a table.

    `column` and `time` are names, or numbers that count from 1 after any column of row labels.
    An empty entry, NA or NaN is a missing sample, and so is a blank row with
    `blank_rows="missing"`. The source and the other options are those of `read_matrix`.

    >>> series = read_series("t,y\\n0,8\\n0.5,NA\\n1,2", column="y", time="t")
    >>> series.tolist(), series.times[1], series.lines
    ([Fraction(8, 1), None, Fraction(2, 1)], Fraction(1, 2), (2, 3, 4))
    """
    options = Options(
        series=True,
        wanted_columns=tuple(str(name) for name in (column, time) if name is not None),
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        header=header,
        index_column=index_column,
        skip_rows=skip_rows,
        skip_footer=skip_footer,
        blank_rows=blank_rows,
        floats=floats,
    )
    given = open_source(source)
    notes: list[str] = []
    with naming_source(given, notes):
        contents = contents_of(given, options, notes)
        times, time_name, time_index = None, None, None
        if isinstance(contents, dict) and not any(held.is_sheet for held in contents.values()):
            # Arrays side by side in one file serve as columns.
            if variable is None and isinstance(column, str) and column in contents:
                variable, column = column, None
            if isinstance(time, str) and time in contents and time != variable and len(contents) > 1:
                times, time_name = _vector(contents[time].load(), time), time
                contents, time = {name: held for name, held in contents.items() if name != time}, None
                notes.append(f"times from {quoted(time_name)}")
        grid, chosen = _loaded(contents, variable)
        if time is not None:
            time_index = column_index(grid, time, "--time")
            _check_numbers(
                grid, time_index, "times must be numbers, and --step gives the spacing without them"
            )
            times, time_name = _column(grid, time_index), column_name(grid, time_index)
            notes.append(f"times from {described_column(grid, time_index)}")
        index = default_column(grid, time_index) if column is None else column_index(grid, column, "--column")
        if index is not None and index == time_index:
            raise InputError("--column and --time name the same column")
        if index is not None:
            _check_numbers(grid, index, "choose another with --column")
        samples = _vector(grid, "series") if index is None else _column(grid, index)
        if times is not None:
            _check_times(times, samples, grid)
    count = samples.shape[0]
    if index is not None and (others := [k for k in range(grid.shape[1]) if k not in (index, time_index)]):
        notes.append(f"skipped {described_columns(grid, others)}")
    name = None if index is None else column_name(grid, index)
    part = "" if index is None or (grid.shape[1] == 1 and not name) else described_column(grid, index)
    what = f"{count} sample{'s' * (count != 1)}{missing_count(samples)}"
    return SeriesData(
        samples,
        account(what, [part, chosen, given.name], [*notes, *grid.notes]),
        column=name,
        times=None if times is None else tuple(values_of(ExactArray(times.real, None, times.denominator))),
        time_column=time_name,
        lines=tuple(range(1, count + 1) if grid.lines is None or index is None else grid.lines),
    )


def _loaded(contents: Contents, variable: str | None) -> tuple[Grid, str]:
    if isinstance(contents, Grid):
        if variable is not None:
            raise InputError("there is a single array without a name, so --variable has nothing to choose")
        return contents, ""
    name = variable_name(contents, variable)
    return contents[name].load(), quoted(name)


def _has_empty_corner(grid: Grid, entries: ExactArray) -> bool:
    """Whether a table may have numbers as the labels of its rows and columns."""
    if entries.missing is None or grid.lines is None or grid.names or min(grid.shape) < 3:
        return False
    return bool(
        entries.missing[0, 0] and not entries.missing[0, 1:].any() and not entries.missing[1:, 0].any()
    )


def _check_numbers(grid: Grid, index: int, advice: str) -> None:
    if index in grid.text_columns:
        raise InputError(f"{described_column(grid, index)} holds dates or words; {advice}")


def _column(grid: Grid, index: int) -> ExactArray:
    return grid.take(range(index, index + 1)).rearranged(np.ravel)


def _vector(grid: Grid, name: str) -> ExactArray:
    if min(grid.shape) > 1:
        raise InputError(f"{quoted(name)} is {grid.shape[0]}×{grid.shape[1]}, not one row or one column")
    return grid.take(range(grid.shape[1])).rearranged(np.ravel)


def _check_times(times: ExactArray, samples: ExactArray, grid: Grid) -> None:
    if times.shape != samples.shape:
        raise InputError(f"there are {times.shape[0]} times for {samples.shape[0]} samples")
    for faults, fault in ((times.missing, "missing"), (times.imag, "not real")):
        if faults is not None and faults.any():
            row = int(np.flatnonzero(faults)[0])
            raise InputError(f"the time in row {row + 1}{line_of(grid, row)} is {fault}")
