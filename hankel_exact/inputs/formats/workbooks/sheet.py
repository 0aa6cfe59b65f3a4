"""From the values of a sheet's cells to a table, whichever format holds them."""

import contextlib
import datetime
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import Grid, Variable
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.pipeline import table_grid
from hankel_exact.inputs.tables.rows import Rows, is_comment

MOST_CELLS = limits.MAX_ENTRIES + limits.MAX_HEADER_ROWS
_LAST_ROW = 2**20

Values = Callable[[], Iterable[Sequence[object]]]
"""Goes through the rows of a sheet from its first."""

UNCOMPUTED = "=?"
"""Stands for a formula whose value is not stored."""


@contextlib.contextmanager
def reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # The libraries let through the errors of everything they call.
        raise InputError("the workbook is damaged; open it in a spreadsheet and save it again") from error


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"the size of the sheet is past the limit of {limits.MAX_ENTRIES:,} entries")


def sheet_variables(
    sheets: dict[str, Values], options: Options, remedy: str, notes: Sequence[str] = ()
) -> dict[str, Variable]:
    """`remedy` says what to do about a formula without a value."""
    return {
        name: Variable(
            partial(_grid, values, options, remedy, notes),
            is_array=len(sheets) == 1 or _has_digit(values),
            is_sheet=True,
        )
        for name, values in sheets.items()
    }


def _numbered(values: Values) -> Iterator[tuple[int, Sequence[object]]]:
    cells = 0
    for number, row in enumerate(values(), 1):
        cells += len(row)
        check_cells(cells)
        if number > _LAST_ROW:
            raise InputError(f"the sheet is past the limit of {_LAST_ROW:,} rows")
        yield number, row


def _has_digit(values: Values) -> bool:
    cells = (value for _, row in _numbered(values) for value in row if value is not None)
    return any(re.match(r"[=+−(.-]|\d", str(value)) for value in cells)


def _text(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = repr(float(value)).removesuffix(".0")
        return text.replace(".", ",") if decimal == "," else text
    if isinstance(value, datetime.timedelta) and value.days > 0:  # As the sheet shows it: 26:00:00
        hours, rest = str(value - datetime.timedelta(value.days)).split(":", 1)
        return f"{24 * value.days + int(hours)}:{rest}"
    return (
        value.isoformat()
        if isinstance(value, datetime.date | datetime.time)
        else " ".join(str(value).split())
    )


def _grid(values: Values, options: Options, remedy: str, notes: Sequence[str]) -> Grid:
    from openpyxl.utils import get_column_letter

    rows = Rows(line_word="sheet row", notes=list(notes))
    with reading():
        for number, row in _numbered(values):
            if number <= options.skip_rows:
                continue
            if UNCOMPUTED in row:
                cell = f"{get_column_letter(row.index(UNCOMPUTED) + 1)}{number}"
                raise InputError(f"cell {cell} has a formula whose value is not stored; {remedy}")
            cells = [_text(value, options.decimal) for value in row]
            if not any(cells):
                rows.blank_lines.append(number)
            elif is_comment(cells[0]) and not any(cells[1:]):
                rows.comments[number] = cells[0]
            else:
                rows.items.append(cells)
                rows.lines.append(number)
    rows.drop_ends(options)
    rows.note_skipped(range(1, options.skip_rows + 1), "--skip-rows")
    width = max(map(len, rows.items))
    check_cells(width * len(rows))
    margin = min(next(k for k, cell in enumerate(cells) if cell) for cells in rows.items)
    rows.items = [cells[margin:] + [""] * (width - len(cells)) for cells in rows.items]
    return table_grid(rows, options)
