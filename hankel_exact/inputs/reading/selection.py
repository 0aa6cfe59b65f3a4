"""Choosing rows: by their values, in groups, or one by its name."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.grid import Grid
from hankel_exact.inputs.number_text import is_missing, is_number, parse_number, quoted
from hankel_exact.inputs.reading.choosing import column_of, listed, loosely
from hankel_exact.inputs.reading.import_log import described_column
from hankel_exact.inputs.tables.cells import Kind, kind_of
from hankel_exact.numbers.decimals import exact_text, round_decimal

HEADER = "header"
"""The `line_word` of a row that was turned into a column."""


def cells_of(grid: Grid, index: int) -> Sequence[str]:
    """Return a column as written; binary numbers as their shortest decimals."""
    texts = grid.texts(index)
    if texts is not None:
        return [text.strip() for text in texts]
    column = column_of(grid, index)
    values = (column.entry(row) for row in range(grid.shape[0]))
    return ["" if value is None else exact_text(round_decimal(value.real, 15)) for value in values]


def _number(text: str) -> Hashable:
    return parse_number(text) if is_number(text) and not is_missing(text) else None


def _matching(cells: Sequence[str], rows: Sequence[int], wanted: str) -> list[int]:
    """Match the text as it is; failing that, as a number, or without regard to case and blanks."""
    distinct = dict.fromkeys(cells[row] for row in rows)
    alike = (
        [wanted] if wanted in distinct else [cell for cell in distinct if loosely(cell) == loosely(wanted)]
    )
    if not alike and (value := _number(wanted)) is not None:
        alike = [cell for cell in distinct if _number(cell) == value]
    if len(alike) > 1:
        raise InputError(
            f"{quoted(wanted)} may be {listed(list(map(quoted, alike)))}; write it as the file does"
        )
    return [row for row in rows if cells[row] in alike]


def _offered(cells: Sequence[str], rows: Sequence[int]) -> str:
    return listed([quoted(cell) for cell in dict.fromkeys(cells[row] for row in rows)])


def condition(grid: Grid, index: int, value: object) -> str:
    return f"{quoted(str(value).strip())} in {described_column(grid, index)}"


def rows_where(grid: Grid, wanted: Mapping[int, object]) -> list[int] | None:
    """Return None if no row is left out."""
    rows = list(range(grid.shape[0])) if wanted else []
    for index, value in wanted.items():
        cells = cells_of(grid, index)
        if not (kept := _matching(cells, rows, str(value).strip())):
            raise InputError(
                f"no row has {condition(grid, index, value)}; --where can ask for {_offered(cells, rows)}"
            )
        rows = kept
    return rows or None


def groups_of(grid: Grid, index: int, rows: Sequence[int] | None) -> dict[str, list[int]]:
    cells = cells_of(grid, index)
    groups: dict[str, list[int]] = {}
    for row in range(len(cells)) if rows is None else rows:
        groups.setdefault(cells[row], []).append(row)
    return groups


def row_named(grid: Grid, name: str, among: Sequence[int] | None) -> tuple[int, str]:
    """Return the row, and its name as it is written."""
    naming = [*range(-len(grid.label_names), 0), *sorted(grid.text_columns)]
    if not naming or not grid.names:
        raise InputError("--row needs a table with a header, and a first column that names the rows")
    rows = range(grid.shape[0]) if among is None else among
    columns = [cells_of(grid, index) for index in naming]
    found = next(((cells, hits) for cells in columns if (hits := _matching(cells, rows, name.strip()))), None)
    if found is None:
        raise InputError(f"there is no row {quoted(name)}; --row can be {_offered(columns[0], rows)}")
    cells, (row, *others) = found
    if others:
        raise InputError(f"{len(others) + 1} rows are called {quoted(name)}; choose one with --where")
    return row, cells[row]


def row_as_column(grid: Grid, named: tuple[int, str]) -> Grid:
    """Return a row as a table of one column, whose row labels are the header."""
    row, name = named
    # Columns of words, and of numbers with words for names such as a latitude, come before the times.
    header = grid.names[0]
    kept = [k for k in range(grid.shape[1]) if k not in grid.text_columns and header[k].strip()]
    dated = [k for k in kept if any(letter.isdigit() for letter in header[k])] or kept
    if not dated:
        raise InputError("--row needs a header of times")
    columns = range(dated[0], dated[-1] + 1)
    try:
        whole = grid.take(columns)
    except InputError:
        whole = grid.blanked(lambda other, cell: other != row and kind_of(cell) is not Kind.NUMBER).take(
            columns
        )
    values = whole.taken((row, np.array(dated) - dated[0])).rearranged(lambda part: part[:, None])
    left_out = [quoted(header[k]) for k in kept if k not in dated]
    return Grid(
        (len(dated), 1),
        lambda _: values,
        names=[[name]],
        notes=[*grid.notes, *[f"skipped {listed(left_out)}"] * bool(left_out)],
        texts=lambda column: [header[k] for k in dated] if column < 0 else None,
        label_names=[""],
        line_word=HEADER,
    )


def upright(grid: Grid, name: str) -> Grid:
    """Return a vector as a table of one column. The header of a row becomes its labels."""
    if min(grid.shape) > 1:
        raise InputError(f"{quoted(name)} is {grid.shape[0]}×{grid.shape[1]}, not one row or one column")
    count = grid.shape[1]
    if count == 1:
        return grid

    def texts(column: int) -> Sequence[str] | None:
        if column < 0:
            return grid.names[0]
        return grid.texts(0) and [(grid.texts(own) or [""])[0] for own in range(count)]

    return Grid(
        (count, 1),
        lambda _: grid.take(range(count)).rearranged(np.transpose),
        text_columns=[0] * bool(grid.text_columns),
        notes=grid.notes,
        texts=texts,
        label_names=[""] * bool(grid.names),
        stated_step=grid.stated_step,
    )
