"""The sheets of an .xlsx workbook. A number means the shortest decimal of its value."""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import Grid, Variable
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.pipeline import table_grid
from hankel_exact.inputs.tables.rows import Rows, is_comment

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MOST_CELLS = limits.MAX_ENTRIES + limits.MAX_HEADER_ROWS
_LAST_ROW = 2**20
_BLOCK = 2**20


@contextlib.contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through the errors of everything it calls.
        raise InputError("the workbook is damaged; open it in a spreadsheet and save it again") from error


def _opened(content: bytes, *, values: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some writers declare too few rows.
    return book


def sheets(content: bytes, archive: zipfile.ZipFile, options: Options) -> dict[str, Variable]:
    with _reading():
        has_formulas = _inspect(archive)
        book = _opened(content, values=True)
        formulas = _opened(content, values=False) if has_formulas else None
        # A writer that cannot calculate stores 0 for each formula, and asks for a calculation on loading.
        zero_is_unknown = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
        return {
            sheet.title: Variable(
                partial(_grid, sheet, formulas and formulas[sheet.title], zero_is_unknown, options),
                is_array=len(book.worksheets) == 1 or _has_digit(sheet, formulas),
                is_sheet=True,
            )
            for sheet in book.worksheets
        }


def _inspect(archive: zipfile.ZipFile) -> bool:
    """Refuse XML that could expand without bound or has too many cells; tell whether it has formulas."""
    has_formulas = False
    for name in archive.namelist():
        if not name.endswith((".xml", ".rels")):
            continue
        with archive.open(name) as stream:
            tail, cells = b"", 0
            while block := stream.read(_BLOCK):
                cells += block.count(b"<si>" if "sharedStrings" in name else b"<c")
                block = tail + block
                if b"!" in block and b"<!DOCTYPE" in block.replace(b"\0", b""):
                    raise InputError("the workbook declares XML entities, which are not expanded")
                if cells > _MOST_CELLS:
                    raise _too_many_cells()
                if not has_formulas and "worksheets/" in name and b"f" in block:
                    has_formulas = _FORMULA.search(block) is not None
                tail = block[-32:]
    return has_formulas


def _too_many_cells() -> InputError:
    return InputError(f"the size of the sheet is past the limit of {limits.MAX_ENTRIES:,} entries")


def _bounded_rows(sheet: Any, *, values_only: bool = True) -> Iterator[tuple[Any, ...]]:
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=values_only), 1):
        cells += len(row)
        if cells > _MOST_CELLS or number > _LAST_ROW:
            raise _too_many_cells()
        yield row


def _has_digit(sheet: Any, formulas: Any) -> bool:
    rows = _bounded_rows(formulas[sheet.title] if formulas else sheet)
    return any(value is not None and re.match(r"[=+−(.-]|\d", str(value)) for row in rows for value in row)


def _check_formulas(sheet: Any, formulas: Any, zero_is_unknown: bool) -> None:
    for row, written in zip(_bounded_rows(sheet, values_only=False), formulas.iter_rows(), strict=False):
        for cell, formula in zip(row, written, strict=False):
            is_unknown = (cell.value is None and cell.data_type != "str") or (
                zero_is_unknown and cell.value == 0
            )
            if formula.data_type == "f" and is_unknown:
                raise InputError(
                    f"cell {formula.coordinate} has a formula whose value is not stored; "
                    "open the workbook in a spreadsheet and save it again"
                )


def _text(value: object, decimal: str | None) -> str:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        text = repr(float(value)).removesuffix(".0")
        return text.replace(".", ",") if decimal == "," else text
    return (
        value.isoformat()
        if isinstance(value, datetime.date | datetime.time)
        else " ".join(str(value).split())
    )


def _grid(sheet: Any, formulas: Any, zero_is_unknown: bool, options: Options) -> Grid:
    rows = Rows(line_word="sheet row")
    with _reading():
        if formulas is not None:
            _check_formulas(sheet, formulas, zero_is_unknown)
        for number, values in enumerate(_bounded_rows(sheet), 1):
            cells = [_text(value, options.decimal) for value in values]
            if number <= options.skip_rows:
                continue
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
    if width * len(rows) > _MOST_CELLS:
        raise _too_many_cells()
    margin = min(next(k for k, cell in enumerate(cells) if cell) for cells in rows.items)
    rows.items = [cells[margin:] + [""] * (width - len(cells)) for cells in rows.items]
    return table_grid(rows, options)
