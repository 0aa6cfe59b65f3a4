"""From the values of a sheet's cells to a table, whichever format holds them."""

import contextlib
import datetime
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import Grid, Variable
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.pipeline import table_grid
from hankel_exact.inputs.tables.rows import Rows, is_comment
from hankel_exact.inputs.times.from_texts import Elapsed
from hankel_exact.inputs.times.units import DAY

MOST_CELLS = limits.MAX_ENTRIES + limits.MAX_HEADER_ROWS
_LAST_ROW = 2**20
_DAY_ZERO = datetime.date(1899, 12, 30).toordinal()
_LONGEST_CLOCK = 3650
"""In days. A larger number is a date, even if only its time of day is shown."""

Values = Callable[[], Iterable[Sequence[object]]]
"""Goes through the rows of a sheet from its first."""

UNCOMPUTED = "=?"
"""Stands for a formula whose value is not stored."""


class Serial(NamedTuple):
    """A number that is shown as a date or a time."""

    days: float
    number_format: str
    is_1904: bool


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
    return any(isinstance(value, Serial) or re.match(r"[=+−(.-]|\d", str(value)) for value in cells)


def _text(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = repr(float(value)).removesuffix(".0")
        return text.replace(".", ",") if decimal == "," else text
    return value.isoformat() if hasattr(value, "isoformat") else " ".join(str(value).split())


def _digits_of_seconds(days: Sequence[float]) -> int:
    """Return the decimals that a column of times needs, of which a sheet keeps 15 significant digits.

    Times that are filled down by a formula drift. Milliseconds serve if they move a time by little of a step.
    """
    seconds = np.array(days) * DAY
    noise, steps = 5e-15 * np.abs(seconds).max(), np.abs(np.diff(seconds))
    drift = np.median(steps) / 1000 if len(steps) else 1
    moved = ((digits, np.abs(seconds.round(digits) - seconds).max()) for digits in range(3, 18))
    return next((digits for digits, most in moved if most <= max(noise, drift * (digits == 3))), 18)


def _time_text(serial: Serial, digits: int) -> str:
    """Spell a number of days as a date, a time of day or a duration, as its format and its size suggest."""
    whole, part = divmod(round(Fraction(abs(serial.days)) * DAY * 10**digits), 10**digits)
    codes = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", serial.number_format.lower())
    fraction = f".{part:0{digits}}".rstrip("0").ljust(7, "0") * bool(part)
    rest = f":{whole // 60 % 60:02}:{whole % 60:02}{fraction}"
    is_clock = re.search("[hs]", codes) and not re.search("[dy]", codes) and serial.days < _LONGEST_CLOCK
    if "[" in codes or serial.days < 0 or (is_clock and whole >= DAY):
        return Elapsed(f"{'-' * (serial.days < 0)}{whole // 3600}{rest}")
    if whole < DAY:
        return f"{whole // 3600:02}{rest}"
    # Spreadsheets count a 29 February 1900.
    day = whole // DAY + (1462 if serial.is_1904 else serial.days < 60) + _DAY_ZERO
    if day > datetime.date.max.toordinal():
        return "#VALUE!"
    return f"{datetime.date.fromordinal(day)}T{whole // 3600 % 24:02}{rest}"


def _grid(values: Values, options: Options, remedy: str, notes: Sequence[str]) -> Grid:
    from openpyxl.utils import get_column_letter

    rows = Rows(line_word="sheet row", notes=list(notes))
    serials: dict[int, list[tuple[list[str], Serial]]] = {}
    with reading():
        for number, row in _numbered(values):
            if number <= options.skip_rows:
                continue
            if UNCOMPUTED in row:
                cell = f"{get_column_letter(row.index(UNCOMPUTED) + 1)}{number}"
                raise InputError(f"cell {cell} has a formula whose value is not stored; {remedy}")
            cells = [_text(value, options.decimal) for value in row]
            for column, value in enumerate(row if Serial in map(type, row) else ()):
                if isinstance(value, Serial):
                    serials.setdefault(column, []).append((cells, value))
            if not any(cells):
                rows.blank_lines.append(number)
            elif is_comment(cells[0]) and not any(cells[1:]):
                rows.comments[number] = cells[0]
            else:
                rows.items.append(cells)
                rows.lines.append(number)
        for column, found in serials.items():
            digits = _digits_of_seconds([serial.days for _, serial in found])
            for cells, serial in found:
                cells[column] = _time_text(serial, digits)
    rows.drop_ends(options)
    rows.note_skipped(range(1, options.skip_rows + 1), "--skip-rows")
    width = max(map(len, rows.items))
    check_cells(width * len(rows))
    margin = min(next(k for k, cell in enumerate(cells) if cell) for cells in rows.items)
    rows.items = [cells[margin:] + [""] * (width - len(cells)) for cells in rows.items]
    return table_grid(rows, options)
