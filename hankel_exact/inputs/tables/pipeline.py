"""The way of a table, one module a step.

bytes      ../sources            a file, a stream or an argument, unpacked
text       decoding              the encoding and the line ends
cells      rows, delimiters      comments, blank lines, quotes and the delimiter; a sheet joins here
table      layout/               the block of numbers, its header, its row labels: a `Grid`
selection  ../reading/           the columns that the caller wants
numbers    conversion            of those columns alone, with their decimal marks
"""

import re
from dataclasses import replace
from functools import partial

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import Grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import IMAGINARY_UNITS, Kind, kind_of
from hankel_exact.inputs.tables.conversion import converted
from hankel_exact.inputs.tables.delimiters import may_be_one_column
from hankel_exact.inputs.tables.layout.axes import doubts_of_first_row
from hankel_exact.inputs.tables.layout.blocks import keep_block
from hankel_exact.inputs.tables.layout.columns import used_columns, without_remarks
from hankel_exact.inputs.tables.layout.edge_rows import doubts_of_edge_rows
from hankel_exact.inputs.tables.layout.headers import find_body
from hankel_exact.inputs.tables.layout.margins import (
    check_unread_labels,
    drop_totals,
    end_of_captions,
    settle_blank_rows,
)
from hankel_exact.inputs.tables.layout.numbered_headers import with_numbered_header, with_short_header
from hankel_exact.inputs.tables.layout.row_kinds import trimmed
from hankel_exact.inputs.tables.layout.row_labels import label_columns, text_columns
from hankel_exact.inputs.tables.layout.stated_steps import stated_step
from hankel_exact.inputs.tables.rows import Column, Rows, is_comment, text_rows

_ONE_COLUMN = "if the commas mark decimals, use --decimal comma"


def text_table(lines: list[str], options: Options) -> Grid:
    filled = (line for line in lines if line.strip() and not is_comment(line))
    first = next(filled, None)
    if first is not None and next(filled, None) is None and not options.skip_rows:
        words = re.findall(r'[^\s,;|"]+', first) if len(first) < 2000 else []
        if words and all(kind_of(word) is Kind.WORD and word not in IMAGINARY_UNITS for word in words):
            raise InputError(f"there is no row of numbers, only the text {quoted(first.strip())}")
        # One line has no header and no labels: whatever is in it is an entry.
        options = replace(options, header=bool(options.header), index_column=bool(options.index_column))
        if options.delimiter != ";" and ";" in first:
            limits.check_shape((first.count(";"),), "text")
            rows = [row if row.strip() else '""' for row in first.strip().removesuffix(";").split(";")]
            return table_grid(replace(text_rows(rows, options), line_word="row"), options)
    return table_grid(text_rows(lines, options), options)


def table_grid(rows: Rows, options: Options, *, exponent: int = 0) -> Grid:
    """Find the header, the labels and the data, which is multiplied by 10**exponent."""
    if options.wanted_row is not None:
        options = replace(
            options, header=options.header is not False, index_column=options.index_column is not False
        )
    rows.markers = {marker for marker in options.missing if marker and kind_of(marker) is not Kind.NUMBER}
    whole = replace(rows, items=rows.items[:], lines=rows.lines[:])
    data, names = _rows_of_data(rows, options)
    is_open = rows.delimiter == "," and not any(len(header) > 1 for header in names)
    advice = _ONE_COLUMN if is_open and may_be_one_column(data.items) else ""
    labels, columns = _columns_of_data(data, names, options, advice)
    words = text_columns(data.cells(index)[columns.start : columns.stop] for index in range(len(data)))
    step = stated_step(whole.above(data.lines[0])) if options.series else None
    settle_blank_rows(data, columns, options)
    cautions = data.cautions + doubts_of_edge_rows(data, options, has_names=bool(names))
    if not names and options.header is not False:
        cautions += doubts_of_first_row(data, columns)
    padded = [header + [""] * columns.stop for header in names or [[]]]
    take = partial(converted, data, columns, options, exponent, is_named=bool(names))
    return Grid(
        (len(data), len(columns)),
        take,
        take_blanked=take,
        names=[header[columns.start : columns.stop] for header in padded[: len(names)]],
        lines=data.lines,
        line_word=data.line_word,
        text_columns=words,
        notes=data.notes,
        advice=advice,
        texts=lambda column: Column(data, columns.start + column),
        label_names=padded[0][columns.start - labels : columns.start],
        stated_step=step,
        cautions=cautions,
    )


def _rows_of_data(rows: Rows, options: Options) -> tuple[Rows, list[list[str]]]:
    """Return them with the header rows, the best first."""
    top, sample = keep_block(rows, options)
    drop_totals(rows, options)
    body = find_body(rows, options, max(top, end_of_captions(rows, options)), sample)
    body = with_numbered_header(rows, body, options)
    body = with_short_header(rows, body, options)
    if body.start == len(rows):
        raise InputError(f"there is no row of numbers, only text such as {rows.where(-1)}")
    above = range(rows.lines[0], rows.lines[body.start])
    rows.note_skipped([line for line in above if line not in rows.comments], "header")
    rows.note_skipped(rows.comments, "comments")
    return replace(rows, items=rows.items[body.start :], lines=rows.lines[body.start :]), body.names


def _columns_of_data(data: Rows, names: list[list[str]], options: Options, advice: str) -> tuple[int, range]:
    """Return the number of columns of row labels, and the columns of data that follow them."""
    first = len(trimmed(data.cells(0)))
    is_too_wide = not options.series and len(data) * (first - 1) > limits.MAX_ENTRIES  # One may be labels.
    limits.check_shape((len(data), first) if is_too_wide else (len(data),), "table")
    columns = used_columns(data, names, advice, is_series=options.series)
    labels = label_columns(data, names, columns, options)
    if labels or (options.series and len(columns) > 1):
        check_unread_labels(data, columns.start, options)
    if labels:
        data.notes.append(f"skipped the first {f'{labels} columns' if labels > 1 else 'column'} (row labels)")
    if not (columns := columns[labels:]):
        raise InputError("there is no column of data beside the row labels")
    return labels, without_remarks(data, columns) if names and not options.series else columns
