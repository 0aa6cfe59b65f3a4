"""Rows beside and among the data that are not data: remarks, totals, settings and blanks."""

import re
from bisect import bisect_left

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import Kind, kind_of
from hankel_exact.inputs.tables.rows import Rows

_LONGEST_BLOCK = 500
_TOTAL = re.compile(r"(?:(?:grand )?totals?|sum|mean|average|summe|gesamt|mittelwert):?", re.IGNORECASE)
_FRAME_SIZE = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]|(?:Name: .*, )?dtype: \w+")


def is_key(cell: str) -> bool:
    """Whether a cell is too much of a word to be a mistyped number."""
    return kind_of(cell) is Kind.WORD and re.search(r"[^\W\d]{3}", cell) is not None


def _is_counted(cell: str) -> bool:
    return kind_of(cell) in (Kind.NUMBER, Kind.DATE)


def drop_closing_block(rows: Rows, options: Options) -> None:
    """Drop the last rows if they begin with words where the data begins with numbers, and stand apart."""
    if options.skip_footer:
        return
    if len(rows) > 1 and _FRAME_SIZE.fullmatch(rows.text(-1)[:200].strip()):
        rows.drop_from(len(rows) - 1, "closing text")
    if options.index_column:
        return
    start = len(rows)
    while start > max(0, len(rows) - _LONGEST_BLOCK) and is_key(rows.cells(start - 1)[0]):
        start -= 1
    if start == len(rows) or start < 2 or not all(_is_counted(rows.cells(start - k)[0]) for k in (1, 2)):
        return
    width, block = len(rows.cells(start - 1)), [rows.cells(index) for index in range(start, len(rows))]
    before, last, first = rows.lines[start - 2 : start + 1]
    is_one_row = len(block) == 1 and len(block[0]) == width
    is_apart = first - last > last - before and not is_one_row
    values = [sum(kind_of(cell) is Kind.NUMBER for cell in cells[:50]) for cells in block]
    if width > 1 and all(_TOTAL.fullmatch(cells[0]) for cells in block):
        rows.drop_from(start, "totals")
    elif is_apart and max(values) <= 1:
        rows.drop_from(start, "closing text")


def check_unread_labels(data: Rows, column: int, options: Options) -> None:
    """Refuse a last or first row whose label shows that it may be a summary or a setting.

    The first column is often not read, so nothing else would notice the word in it.
    """
    if options.index_column or len(data) < 3:
        return
    labels = [data.cells(index)[column] for index in (0, len(data) // 2, -1)]
    is_counted = _is_counted(labels[1])
    if is_counted and is_key(labels[0]) and options.header is not False:
        index = 0
    elif is_key(labels[2]) and (is_counted or _TOTAL.fullmatch(labels[2])):
        index = -1
    else:
        return
    raise InputError(
        f"{data.where(index)} begins with {quoted(labels[index])}, and may not be data; "
        f"{'take it as names with --header, ' * (index == 0)}skip it with {data.flag_to_skip(index)}, "
        "or keep it with --index-column, which takes the first column as labels and numbers the rest from 1"
    )


def check_captioned_settings(data: Rows) -> None:
    """Refuse a column that begins with lone numbers, each under a comment, as photon counters write."""
    count = 0
    while count < len(data) and data.lines[count] - 1 in data.comments:
        count += 1
    if 2 < count < len(data) - 1:
        raise InputError(
            f"the first {count - 1} numbers each stand alone under a comment, and may be settings; "
            f"skip them with --skip-rows {data.lines[count - 1] - 1}, or take them as data with --no-header"
        )


def settle_blank_rows(data: Rows, columns: range, options: Options) -> None:
    blanks = data.blank_lines
    inner = blanks[bisect_left(blanks, data.lines[0]) : bisect_left(blanks, data.lines[-1])]
    if not inner:
        return
    if options.blank_rows == "missing":
        limits.check_shape((len(data) + len(inner),), "table")
        empty = [""] * columns.stop if data.delimiter is None else data.delimiter.join(['""'] * columns.stop)
        merged = dict.fromkeys(inner, empty) | dict(zip(data.lines, data.items, strict=True))
        data.lines = sorted(merged)
        data.items = [merged[line] for line in data.lines]
    elif (
        options.blank_rows is None
        and options.series
        and data.delimiter is None
        and columns.stop - columns.start == 1
    ):
        raise InputError(
            f"{data.line_word} {inner[0]} is empty, and may be a missing sample; "
            "say what it is with --blank-rows missing or --blank-rows skip"
        )
    else:
        data.note_skipped(
            inner, "blank; --blank-rows missing makes gaps of them" if options.series else "blank"
        )
