"""From the cells of chosen columns to exact numbers."""

from collections.abc import Iterator

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects.bulk import from_texts
from hankel_exact.inputs.objects.terms import Entries
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.decimal_marks import DecimalMarks
from hankel_exact.inputs.tables.rows import Rows

_CELLS_AT_ONCE = 2**16


def converted(data: Rows, columns: range, options: Options, exponent: int, chosen: range) -> ExactArray:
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
        cells: list[str] = []
        for index in range(start, min(start + step, len(data))):
            cells += data.cells(index)[first : first + width]

        def place_here(index: int, offset: int = start * width) -> str:
            return place(offset + index)

        try:
            pieces.append(from_texts(marks.rewritten(cells, place_here), place_here))
        except InputError as error:
            raise InputError(f"{error}{_advice_on(str(error), data, options)}") from None
    marks.check_groups()
    if marks.found_commas and "read decimal commas" not in data.notes:
        data.notes.append("read decimal commas")
    entries = Entries.joined(pieces)
    return (entries.times_ten_to(exponent) if exponent else entries).exact((len(data), width))


def _advice_on(message: str, data: Rows, options: Options) -> str:
    """Name the flag that skips the row of an entry that is not a number, if it is near an end."""
    if not message.endswith("is not a number") or options.header is False or len(data) < 2:
        return ""
    row = int(message.removeprefix("row ").partition(",")[0])
    if row == 1:
        return f"; if that row is not data, use --header or --skip-rows {data.lines[0]}"
    if row == len(data):
        return f"; if that row is not data, use --skip-footer {options.skip_footer + 1}"
    return (
        f"; if the data starts below it, use --skip-rows {data.lines[row - 1]}" if row < len(data) / 2 else ""
    )
