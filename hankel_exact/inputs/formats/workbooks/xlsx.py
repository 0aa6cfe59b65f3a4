"""The sheets of an .xlsx workbook, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import starmap, zip_longest
from typing import Any
from xml.etree import ElementTree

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

_FORMULA = re.compile(rb"<(?:[\w.-]+:)?f[\s/>]")
_PREFIXED_CELL = re.compile(rb":(?:c|si)[\s/>]")
_CELL = re.compile(rb"""[<:]c (?:[st]=\S{1,12} ){0,2}r=["']([A-Z]{1,3})([0-9]{1,7})["']""")
_BLOCK = 2**20
_STRICT = "{http://purl.oclc.org/ooxml/"
_BOOLEANS = {"1": True, "true": True, "0": False, "false": False}
_REMEDY = "open the workbook in a spreadsheet and save it again"


def sheets(content: bytes, archive: zipfile.ZipFile, options: Options) -> dict[str, Variable]:
    with reading():
        has_formulas = _inspect(archive)
        settings = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        if settings.tag.startswith(_STRICT):
            raise InputError(
                "this is a Strict Open XML workbook; save it as an ordinary Excel Workbook or CSV"
            )
        book = _opened(content, values=True)
        formulas = _opened(content, values=False) if has_formulas else None
        # A writer that cannot calculate stores 0 for each formula, and asks for a calculation on loading.
        is_uncomputed = _setting(settings, "calcPr", "fullCalcOnLoad", default=False)
        is_1904 = _setting(settings, "workbookPr", "date1904", default=False)
        is_stale = has_formulas and not _setting(settings, "calcPr", "calcCompleted", default=True)
        return sheet_variables(
            {
                sheet.title: partial(
                    _values, sheet, formulas and formulas[sheet.title], is_uncomputed, is_1904
                )
                for sheet in book.worksheets
            },
            options,
            _REMEDY,
            ["the workbook was saved before its formulas were brought up to date"] * is_stale,
        )


def _setting(settings: ElementTree.Element, tag: str, name: str, *, default: bool) -> bool:
    """Read an attribute of the schema's type boolean, which has four spellings and may be padded."""
    found = (element.get(name) for element in settings.iterfind(f"{{*}}{tag}"))
    text = next(filter(None, found), None)
    return default if text is None else _BOOLEANS[text.strip().lower()]


def _opened(content: bytes, *, values: bool) -> Any:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    # With no formats of dates to go by, openpyxl leaves the numbers, which it would round to milliseconds.
    book.has_times, book._date_formats = bool(book._date_formats), set()
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some writers declare too few rows.
    return book


def _inspect(archive: zipfile.ZipFile) -> bool:
    """Refuse XML that could expand without bound or has too many cells; tell whether it has formulas."""
    has_formulas = False
    for name in archive.namelist():
        if not name.endswith((".xml", ".rels")):
            continue
        with archive.open(name) as stream:
            tail, cells, last = b"", 0, (0, 0, b"")
            while block := stream.read(_BLOCK).replace(b"\0", b""):  # It may be UTF-16.
                cells += block.count(b"<si>" if "sharedStrings" in name else b"<c")
                cells += len(_PREFIXED_CELL.findall(block)) // 2  # Each has a closing tag too.
                block = tail + block
                if b"<!DOCTYPE" in block:
                    raise InputError("the workbook declares XML entities, which are not expanded")
                check_cells(cells)
                if "worksheets/" in name:
                    last = _last_in_order(block, len(tail), last)
                if not has_formulas and "/charts/" not in name and b"f" in block:
                    has_formulas = _FORMULA.search(block) is not None
                tail = block[-64:]
    return has_formulas


def _last_in_order(block: bytes, seen: int, last: tuple[int, int, bytes]) -> tuple[int, int, bytes]:
    """Return the place of the last cell. openpyxl drops a cell that is out of order, without a word."""
    for cell in _CELL.finditer(block):
        if cell.end() > seen:
            place = int(cell[2]), len(cell[1]), cell[1]
            if place <= last:
                raise InputError(
                    f"cell {(cell[1] + cell[2]).decode()} is repeated or out of order; {_REMEDY}"
                )
            last = place
    return last


def _values(sheet: Any, formulas: Any, is_uncomputed: bool, is_1904: bool) -> Iterator[Sequence[object]]:
    from openpyxl.styles.numbers import is_date_format

    if formulas is None and not sheet.parent.has_times:
        yield from sheet.iter_rows(values_only=True)
        return
    is_time = cache(is_date_format)

    def value_of(cell: Any, formula: Any) -> object:
        if formula is not None and formula.data_type == "f" and _is_placeholder(cell, is_uncomputed):
            return UNCOMPUTED
        if type(cell.value) in (int, float) and cell.has_style and is_time(cell.number_format):
            return Serial(cell.value, cell.number_format, is_1904)
        return cell.value

    for row, written in zip_longest(
        sheet.iter_rows(), formulas.iter_rows() if formulas else (), fillvalue=()
    ):
        yield list(starmap(value_of, zip_longest(row, written)))


def _is_placeholder(cell: Any, is_uncomputed: bool) -> bool:
    if cell.value is None:
        return is_uncomputed or cell.data_type != "str"  # A formula may well give the empty text.
    return is_uncomputed and cell.value in (0, "0")
