"""From the cells of chosen columns to exact numbers."""

import re
from collections.abc import Iterator

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Blank
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects.bulk import from_texts
from hankel_exact.inputs.objects.terms import Entries
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import SPREADSHEET_ERROR, Kind, kind_of, resembles_number
from hankel_exact.inputs.tables.decimal_marks import DecimalMarks
from hankel_exact.inputs.tables.layout.row_kinds import are_names
from hankel_exact.inputs.tables.rows import Rows

_CELLS_AT_ONCE = 2**16


def converted(
    data: Rows,
    columns: range,
    options: Options,
    exponent: int,
    chosen: range,
    blank: Blank | None = None,
    *,
    is_named: bool,
) -> ExactArray:
    width, first = len(chosen), columns[chosen.start]
    limits.check_shape((len(data), width), "table")

    def place(index: int) -> str:
        row, column = divmod(index, width)
        position = f"row {row + 1}, column {chosen[column] + 1}"
        return position if data.lines[row] == row + 1 else f"{position} ({data.where(row)})"

    def all_cells() -> Iterator[str]:
        return (cell for index in range(len(data)) for cell in data.cells(index))

    marks = DecimalMarks(options.decimal, semicolons=data.delimiter == ";", all_cells=all_cells)
    pieces = []
    step = max(1, _CELLS_AT_ONCE // width)
    for start in range(0, len(data), step):
        cells = [cell for row in data.each(start, start + step) for cell in row[first : first + width]]
        if blank:
            cells = ["" if blank(start + index // width, cell) else cell for index, cell in enumerate(cells)]

        def place_here(index: int, offset: int = start * width) -> str:
            return place(offset + index)

        try:
            pieces.append(from_texts(marks.rewritten(cells, place_here), place_here))
        except InputError as error:
            if fault := re.match(r"row ([0-9]+), column ([0-9]+).* is not a number$", str(error)):
                advice = _advice_on(data, int(fault[1]) - 1, columns[int(fault[2]) - 1], is_named=is_named)
                raise InputError(f"{error}; {advice}") from None
            raise
    marks.check_groups()
    if marks.found_commas and "read decimal commas" not in data.notes:
        data.notes.append("read decimal commas")
    entries = Entries.joined(pieces)
    return (entries.times_ten_to(exponent) if exponent else entries).exact((len(data), width))


def _advice_on(data: Rows, row: int, column: int, *, is_named: bool) -> str:
    """Say what to do about a cell that is not a number. No flag is named that drops a mistyped sample."""
    cells, mend = data.cells(row), "correct it, or write NA if it is missing"
    cell = cells[column]
    if len(data) == 1 or data.line_word == "row":
        return mend
    has_digit = re.search("[0-9]", cell) is not None
    # A cell with digits, beside numbers, is a damaged number. Alone or among its like it may be a name.
    may_be_name = re.search(r"[^\W\d]", cell) and not re.match(SPREADSHEET_ERROR, cell)
    if row == 0 and not is_named and may_be_name and not (has_digit and Kind.NUMBER in map(kind_of, cells)):
        mend += "; if that row holds names, use --header"
    if kind_of(cell) is not Kind.WORD or resembles_number(cell) or (has_digit and not are_names(cells[:50])):
        return mend
    mend += f"; if it marks a missing value, say --missing {quoted(cell)}" * (
        not has_digit and (len(cells) == 1 or not are_names(cells))
    )
    if Kind.NUMBER in map(kind_of, cell.split()):  # As in "about 5"
        return mend
    if kind_of(cells[0]) in (Kind.NUMBER, Kind.DATE):  # It begins as a row of data does.
        return mend
    if row in (0, len(data) - 1):
        return f"{mend}; if that row is not data, use {data.flag_to_skip(-1 if row else 0)}"
    return mend
