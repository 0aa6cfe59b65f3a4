"""Answers as CSV: one row for each instance."""

import re
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_infinite, is_missing, parse_number, quoted
from hankel_exact.inputs.options import BLANKS
from hankel_exact.inputs.tables.delimiters import split_cells

_COLUMN = re.compile(r"(z|rate|amplitude|series)(?:_?([0-9]{1,9}))?(?:_(re|im))?")
_LAYOUT = "answers must be JSON, .npz or .mat, or CSV with columns named z, rate, amplitude or series_1, ..."
Columns = dict[str, dict[int, dict[str, int]]]
"""The column of each quantity, number and part."""


def _rows(text: str) -> list[list[str]]:
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith(("#", "%"))]
    if not lines:
        raise InputError(_LAYOUT)
    mark = next((mark for mark in "\t;," if mark in lines[0]), BLANKS if len(lines[0].split()) > 1 else ",")
    rows = [split_cells(line, mark) for line in lines]
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"row {number} has {len(row)} cell(s), but the first has {len(rows[0])}")
    # Where semicolons part the cells, a comma marks decimals.
    return [[cell.replace(",", ".") if mark == ";" else cell for cell in row] for row in rows]


def _is_number(cell: str) -> bool:
    try:
        return is_missing(cell) or is_infinite(cell) or parse_number(cell) is not None
    except InputError:
        return False


def _columns(header: list[str]) -> Columns:
    layout: Columns = {}
    for column, name in enumerate(header):
        if found := _COLUMN.fullmatch(name):
            parts = layout.setdefault(found[1], {}).setdefault(int(found[2] or -1), {})
            parts[found[3] or ""] = column
        elif name.startswith("amp"):
            raise InputError(f"the column {quoted(name)} must be named amplitude, or amplitude_1, ...")
        if (found or name == "name") and header.count(name) > 1:
            raise InputError(f"the column {quoted(name)} is repeated")
    for quantity, numbers in layout.items():
        if any(parts.keys() not in ({""}, {"re", "im"}) for parts in numbers.values()):
            raise InputError(f"each {quantity} needs one column, or two that end in _re and _im")
    quantities = layout.keys() - {"rate"}
    if quantities not in ({"z"}, {"z", "amplitude"}, {"series"}) and not (
        "rate" in layout and quantities <= {"amplitude"}
    ):
        raise InputError(_LAYOUT)
    return layout


def _answer(row: list[str], layout: Columns) -> dict[str, Any] | None:
    used = [column for numbers in layout.values() for parts in numbers.values() for column in parts.values()]
    if not any(row[column] for column in used):
        return None
    return {
        quantity: [
            row[parts[""]] if "" in parts else {part: row[column] for part, column in parts.items()}
            for _, parts in sorted(numbers.items())
        ]
        for quantity, numbers in layout.items()
    }


def table_answers(text: str, length: int) -> list[Any]:
    """Return an answer for each row. Without a header, a row is one z or a series of this length."""
    header, *rows = _rows(text)
    if all(map(_is_number, header)):
        # Two columns could be z and amplitude, two z, or the parts of one; or hold a decimal comma.
        if len(header) not in (1, length):
            raise InputError(f"its {len(header)} columns need names; {_LAYOUT}")
        return [header, *rows]
    header = [name.lower() for name in header]
    layout = _columns(header)
    if "name" not in header:
        return [_answer(row, layout) for row in rows]
    column = header.index("name")
    return [{"name": row[column], **answer} for row in rows if (answer := _answer(row, layout))]
