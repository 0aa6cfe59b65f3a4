"""From the rows of a text or a sheet to a grid."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Grid, ragged
from hankel_exact.inputs.objects.bulk import from_texts
from hankel_exact.inputs.objects.terms import Entries
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import Kind, kind_of
from hankel_exact.inputs.tables.decimal_marks import DecimalMarks
from hankel_exact.inputs.tables.delimiters import may_be_one_column
from hankel_exact.inputs.tables.footers import check_unread_labels, drop_closing_block
from hankel_exact.inputs.tables.headers import Body, find_body
from hankel_exact.inputs.tables.numbered_headers import with_numbered_header, with_short_header
from hankel_exact.inputs.tables.row_kinds import trimmed
from hankel_exact.inputs.tables.row_labels import are_labels, label_columns
from hankel_exact.inputs.tables.rows import Rows
from hankel_exact.inputs.tables.stated_steps import stated_step

_CELLS_AT_ONCE = 2**16
_ONE_COLUMN = "if the commas mark decimals, use --decimal comma"


def table_grid(rows: Rows, options: Options, *, exponent: int = 0) -> Grid:
    """Find the header, the labels and the data, which is multiplied by 10**exponent."""
    if options.wanted_row is not None:
        options = replace(
            options, header=options.header is not False, index_column=options.index_column is not False
        )
    drop_closing_block(rows, options)
    body = with_short_header(rows, with_numbered_header(rows, find_body(rows, options), options), options)
    if body.start == body.stop:
        raise InputError(f"there is no row of numbers, only text such as {rows.where(-1)}")
    top = range(rows.lines[0], rows.lines[body.start])
    rows.note_skipped([line for line in top if line not in rows.comments], "header")
    rows.note_skipped(rows.lines[body.stop :], "closing text")
    rows.note_skipped(rows.comments, "comments")
    is_open = rows.delimiter == "," and not any(len(names) > 1 for names in body.names)
    advice = _ONE_COLUMN if is_open and may_be_one_column(rows.items[body.start : body.stop]) else ""
    first = len(trimmed(rows.cells(body.start)))
    count = body.stop - body.start
    is_too_wide = not options.series and count * (first - 1) > limits.MAX_ENTRIES  # One may be labels.
    limits.check_shape((count, first) if is_too_wide else (count,), "table")
    data = replace(rows, items=rows.items[body.start : body.stop], lines=rows.lines[body.start : body.stop])
    columns = _used_columns(data, body, advice)
    step = stated_step(rows.above(body.start)) if options.series else None
    body = Body(0, len(data), body.names)
    labels = label_columns(data, body, columns, options)
    if labels or (options.series and len(columns) > 1):
        check_unread_labels(data, columns.start, options)
    best = body.names[0] if body.names else []
    label_names = (best + [""] * columns.stop)[columns.start : columns.start + labels]
    if labels:
        columns = columns[labels:]
        data.notes.append(f"skipped the first {f'{labels} columns' if labels > 1 else 'column'} (row labels)")
    if not columns:
        raise InputError("there is no column of data beside the row labels")
    if body.names and not options.series:
        columns = _without_remarks(data, columns)
    if len(columns) == 1 and options.header is not False:
        _check_captioned_settings(data)
    sample = [data.cells(index) for index in range(min(len(data), 50))]
    wordy = {k for k, column in enumerate(columns[:50]) if are_labels([row[column] for row in sample])}
    _settle_blank_rows(data, columns, options)
    return Grid(
        (len(data), len(columns)),
        lambda chosen: _converted(data, columns, chosen, options, exponent),
        names=[(names + [""] * columns.stop)[columns.start : columns.stop] for names in body.names],
        lines=data.lines,
        line_word=data.line_word,
        text_columns=wordy if len(wordy) < len(columns) else set(),
        notes=data.notes,
        advice=advice,
        texts=lambda column: [data.cells(index)[columns.start + column] for index in range(len(data))],
        label_names=label_names,
        stated_step=step,
    )


def _without_remarks(data: Rows, columns: range) -> range:
    """Leave out a named last column that holds only words."""
    cells = (data.cells(index)[columns[-1]] for index in range(len(data)))
    words = 0
    for cell in filter(None, cells):
        if kind_of(cell) is not Kind.WORD or len(cell) < 2 or cell.endswith(("pi", "Pi", ")")):
            return columns
        words += 1
    if words < 2 or len(columns) < 3:
        return columns
    data.notes.append("skipped the last column (text)")
    return columns[:-1]


def _check_captioned_settings(data: Rows) -> None:
    """Refuse a column that begins with lone numbers, each under a comment, as photon counters write."""
    count = 0
    while count < len(data) and data.lines[count] - 1 in data.comments:
        count += 1
    if 2 < count < len(data) - 1:
        raise InputError(
            f"the first {count - 1} numbers each stand alone under a comment, and may be settings; "
            f"skip them with --skip-rows {data.lines[count - 1] - 1}, or take them as data with --no-header"
        )


def _used_columns(data: Rows, body: Body, advice: str) -> range:
    """Return the columns less the empty, unnamed ones at either side. Refuse ragged rows."""
    lengths, used, margin = [], [], limits.MAX_SAMPLES
    for index in range(len(data)):
        cells = data.cells(index)
        lengths.append(len(cells))
        used.append(len(cells) if cells[-1] else len(trimmed(cells)))
        if margin and used[-1]:
            margin = min(margin, next(position for position, cell in enumerate(cells) if cell))
    width = max(1, *used)
    if width > 1 and 0 in used:  # A lone "" is a missing sample in one column, and blank in a wider table.
        data.blank_lines = sorted(
            data.blank_lines + [n for n, u in zip(data.lines, used, strict=True) if not u]
        )
        data.items, data.lines, lengths, used = (
            [value for value, count in zip(values, used, strict=True) if count]
            for values in (data.items, data.lines, lengths, used)
        )
    if min(lengths) < width:
        odd = next(index for index, length in enumerate(lengths) if length != lengths[0])
        usual = 0
        if odd == 1 and lengths[2:3] == lengths[1:2]:
            odd, usual = 0, 1
        if odd == 0 and data.line_word != "row":
            advice = advice or f"if it is not data, use --skip-rows {data.lines[0]}"
        elif odd == len(data) - 1 > 1:
            advice = advice or "if it is not data, drop it with --skip-footer N"
        if data.delimiter == "\t" and "\t\t" in data.text(odd) + data.text(usual):
            advice = "if several tabs only align the columns, use --delimiter space"
        message = ragged(data.where(odd), lengths[odd], data.where(usual), lengths[usual])
        raise InputError(f"{message}; {advice}" if advice else message)
    if body.names:
        named = [position for position, name in enumerate(body.names[0][: min(lengths)]) if name]
        if len(named) > 1 or (named and named[0] >= margin):
            margin, width = min(margin, named[0]), max(width, named[-1] + 1)
    margin = margin if margin < width else 0
    if (margin or width < max(lengths)) and data.delimiter != "|":
        data.notes.append("skipped empty columns at the edge")
    return range(margin, width)


def _settle_blank_rows(data: Rows, columns: range, options: Options) -> None:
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


def _converted(data: Rows, columns: range, chosen: range, options: Options, exponent: int) -> ExactArray:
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
