"""The sheets of an Excel 97-2003 workbook, through xlrd."""

import io
import struct
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.formats.workbooks.sheet import (
    UNCOMPUTED,
    Serial,
    check_cells,
    reading,
    sheet_variables,
)
from hankel_exact.inputs.grid import Variable
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.sources import optional_library

_FORMULA, _END_OF_SHEET = 0x06, 0x0A
_CELL_RECORDS = (_FORMULA, 0xBD, 0xBE, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E)
_CALCULATE_ON_LOAD = 0x02
_REMEDY = "open the workbook in a spreadsheet and save it as .xlsx"


def sheets(content: bytes, options: Options) -> dict[str, Variable]:
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError("the workbook is encrypted; save it without a password")
    xlrd = optional_library("xlrd", "an .xls workbook", "save it as .xlsx or CSV")
    with reading():
        try:
            book = xlrd.open_workbook(
                file_contents=content,
                on_demand=True,
                formatting_info=True,
                ragged_rows=True,
                logfile=io.StringIO(),
            )
        except xlrd.XLRDError:
            raise InputError(
                "this is an encrypted or damaged .xls, or another Office file; save it as plain .xlsx or CSV"
            ) from None
        found = {name: partial(_values, xlrd, book, index) for index, name in enumerate(book.sheet_names())}
        return sheet_variables(dict(found), options, _REMEDY)


def _inspect(book: Any, index: int) -> set[tuple[int, int]]:
    """Refuse a sheet that is too large, and return the cells of formulas that may not have been computed.

    xlrd would build the sheet first, and does not tell a formula from a value. Writers that cannot
    calculate store the empty text, or 0 with a request to calculate.
    """
    position, kind = book._sh_abs_posn[index], None
    uncomputed: set[tuple[int, int]] = set()
    widths: dict[int, int] = {}
    while kind != _END_OF_SHEET:
        kind, size = struct.unpack_from("<HH", book.mem, position)
        if kind in _CELL_RECORDS:
            row, column = struct.unpack_from("<HH", book.mem, position + 4)
            widths[row] = max(widths.get(row, 0), column + 1)
        if kind == _FORMULA:
            value, flags = struct.unpack_from("<8sH", book.mem, position + 10)
            if (value[0], value[6:]) == (3, b"\xff\xff") or (not any(value) and flags & _CALCULATE_ON_LOAD):
                uncomputed.add((row, column))
        position += 4 + size
    check_cells(sum(widths.values()))
    return uncomputed


def _values(xlrd: Any, book: Any, index: int) -> Iterator[Sequence[object]]:
    def value_of(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return Serial(cell.value, shown, bool(book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    uncomputed = _inspect(book, index)
    for row, cells in enumerate(book.sheet_by_index(index).get_rows()):
        yield [UNCOMPUTED if (row, k) in uncomputed else value_of(cell) for k, cell in enumerate(cells)]
