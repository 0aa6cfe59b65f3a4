"""Rows beside and among the data that are not data: totals, settings and blanks."""

import re
from bisect import bisect_left

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import Kind, is_key, kind_of
from hankel_exact.inputs.tables.layout.stated_steps import stated_step
from hankel_exact.inputs.tables.rows import Rows

_TOTAL = re.compile(r"(?:(?:grand )?totals?|sum|mean|average|summe|gesamt|mittelwert):?", re.IGNORECASE)


def _is_counted(cell: str) -> bool:
    return kind_of(cell) in (Kind.NUMBER, Kind.DATE)


def drop_totals(rows: Rows, options: Options) -> None:
    """Drop the last rows if they sum up a table whose rows begin with numbers or dates."""
    start = len(rows)
    while start > 2 and _TOTAL.fullmatch(rows.cells(start - 1)[0]):
        start -= 1
    above = [rows.cells(index) for index in range(max(start - 2, 0), start)]
    if all(len(cells) > 1 and _is_counted(cells[0]) for cells in above) and not options.index_column:
        rows.drop_from(start, "totals")


def check_unread_labels(data: Rows, column: int, options: Options) -> None:
    """Refuse a last or first row whose label shows that it may be a summary or a setting.

    The first column is often not read, so nothing else would notice the word in it.
    """
    if options.index_column or len(data) < 3:
        return
    labels = [data.cells(index)[column] for index in (0, len(data) // 2, -1)]
    is_counted = _is_counted(labels[1]) or (
        kind_of(labels[1]) is Kind.MISSING and any(map(_is_counted, labels))
    )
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


def end_of_captions(rows: Rows, options: Options) -> int:
    """Count the first rows that are settings, each under its comment, as photon counters write them."""
    count = 0
    while count < len(rows) and rows.lines[count] - 1 in rows.comments:
        count += 1
    if not 2 < count < len(rows) - 1 or options.header is False:
        return 0
    widths = {len(rows.cells(index)) for index in range(count)}
    if len(widths) > 1 or stated_step(rows.above(rows.lines[count - 1])[1:]):
        return count - 1
    if widths == {1}:
        raise InputError(
            f"the first {count - 1} numbers each stand alone under a comment, and may be settings; "
            f"skip them with --skip-rows {rows.lines[count - 1] - 1}, or take them as data with --no-header"
        )
    return 0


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
