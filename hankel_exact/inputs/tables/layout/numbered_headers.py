"""Headers that look like data: those of numbers, and those that lack the first name."""

import re
from collections.abc import Sequence
from itertools import pairwise

from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import IMAGINARY_UNITS, Kind, is_key, kind_of, rough_numbers
from hankel_exact.inputs.tables.layout.axes import may_be_axis
from hankel_exact.inputs.tables.layout.headers import Body, ambiguous_header
from hankel_exact.inputs.tables.layout.row_kinds import trimmed
from hankel_exact.inputs.tables.layout.row_labels import Sample, ambiguous_index, are_labels, counts_from
from hankel_exact.inputs.tables.rows import Rows


def with_numbered_header(rows: Rows, body: Body, options: Options) -> Body:
    """Take the first row of the body as its header if its numbers name the columns."""
    if options.header is not None or len(rows) - body.start < 2:
        return body
    if any(all(names[1:]) for names in body.names) and body.start:
        return body
    top, below = trimmed(rows.cells(body.start)), Sample.of(rows, body.start + 1, len(rows))
    names = _numbered_header(rows, body.start, top, below, options) if top else None
    return body if names is None else Body(body.start + 1, [names])


def _numbered_header(
    rows: Rows, index: int, top: list[str], below: Sample, options: Options
) -> list[str] | None:
    text = rows.text(index)
    has_index = counts_from(below.first_column, 0, 1) or are_labels(below.first_column)
    if (
        text.count('"') == 2 * len(top)
        and all(kind_of(cell) is not Kind.SLIP for cell in top)
        and all(
            line.count('"') <= 2 < 2 * len(row) for line, row in zip(below.texts, below.rows, strict=True)
        )
        and not any("," in cell for cell in top)
    ):
        return top if len(top) >= below.width else ["", *top]
    if len(top) == below.width - 1 and counts_from(top, 0) and has_index and text[0].isspace():
        return ["", *top]
    margin = next(position for position, cell in enumerate(top) if cell)
    if margin and all(not any(row[: margin - 1]) for row in below.rows):
        below = Sample.of(rows, index + 1, index + 1 + below.count, margin - 1)
        if are_labels(below.first_column):
            return top
        if any(below.first_column) and counts_from(top[margin:], 0, 1):
            from_zero = top[margin] == "0"
            if (
                counts_from(below.first_column, 0)
                if from_zero
                else below.has_decimals_throughout(1) and has_index
            ):
                return top
            if options.index_column:
                return top
            if from_zero or (counts_from(below.first_column, 1) and not options.series):
                raise ambiguous_header(rows, index)
    if top[0] == "Unnamed: 0":
        return top
    is_labelled = are_labels([top[0], *below.first_column]) or (
        kind_of(top[0]) is Kind.WORD and counts_from(below.first_column, 0)
    )
    if len(top) > 2 and counts_from(top[1:], 0) and is_labelled:
        raise ambiguous_header(rows, index)
    if options.index_column is not False and _heads_numbers(top, below, options):
        if any(cell in options.wanted_columns and len(cell) > 2 for cell in top):
            return top
        raise ambiguous_header(rows, index)
    if len(top) == below.width and counts_from(top, 0) and below.count > 1:
        return top if _is_pandas_header(rows, index, below, options) else None
    return None


def _heads_numbers(top: list[str], below: Sample, options: Options) -> bool:
    """Whether numbers after a word may be a header, and would else be read without a refusal."""
    if not 1 < len(top) == below.width or kind_of(top[0]) is not Kind.WORD or top[0] in IMAGINARY_UNITS:
        return False
    kinds = {*map(kind_of, below.first_column)} - {Kind.MISSING}
    if Kind.WORD in kinds:
        return are_labels(below.first_column) and may_be_axis(top, below.rows)
    is_setting = is_key(top[0]) and below.count > 1  # check_unread_labels asks about it.
    return not is_setting and (kinds == {Kind.DATE} or (options.series and kinds == {Kind.NUMBER}))


def _is_pandas_header(rows: Rows, index: int, below: Sample, options: Options) -> bool:
    """Judge a first row 0, 1, 2, …, which pandas writes above a frame without names."""
    decimals = below.has_decimals_throughout()
    if below.width == 1:
        is_data = not decimals
    elif options.series and _steps_evenly(["0", *below.first_column]):
        is_data = True
    elif decimals and rows.delimiter != BLANKS and _is_unlike_data(below):
        return True
    else:
        is_data = rows.delimiter == BLANKS and not decimals
    if not is_data:
        raise ambiguous_header(rows, index)
    rows.notes.append(f"took {rows.where(index)} as data (--header skips it)")
    return False


def _is_unlike_data(below: Sample) -> bool:
    """Whether 0, 1, 2, … would be odd as a row of these floats. "0,1" often begins a decay."""
    keeps_zeros = any(re.search("[.,]0$", cell) for row in below.rows for cell in row[:200])
    return keeps_zeros or below.count == below.width or 2 < below.width != below.count + 1


def _steps_evenly(cells: Sequence[str]) -> bool:
    steps = [b - a for a, b in pairwise(rough_numbers(cells[:3]))] or [0]
    return steps[0] > 0 and abs(steps[-1] - steps[0]) < steps[0] / 10


def with_short_header(rows: Rows, body: Body, options: Options) -> Body:
    """Recognise a header that has no cell above the row labels, as R's write.table and print make it."""
    if options.header is False or options.index_column is False or not 0 < body.start < len(rows):
        return body
    sample, top, text = (
        Sample.of(rows, body.start, len(rows)),
        rows.cells(body.start - 1),
        rows.text(body.start - 1),
    )
    kinds = {*map(kind_of, top)}
    is_pair = any(map(is_key, top)) and not kinds.isdisjoint({Kind.NUMBER, Kind.DATE})
    is_remark = (
        is_pair
        or any(cell.endswith((":", ",")) for cell in top)
        or {*kinds, kind_of(sample.rows[0][0])} == {Kind.DATE}
    )
    is_apart = rows.lines[body.start] - rows.lines[body.start - 1] > 1 and options.series and '"' not in text
    if len(top) != sample.width - 1 or not all(top) or is_remark or (is_apart and not options.wanted_names):
        return body
    counts = counts_from(sample.first_column, 0, 1)
    indented = rows.delimiter == BLANKS and text[0].isspace() and not sample.texts[-1][0].isspace()
    if (
        options.index_column
        or sample.has_quoted_labels()
        or are_labels(sample.first_column)
        or (
            counts and (indented or top[0] in ("V1", "X1") or not set(top).isdisjoint(options.wanted_columns))
        )
    ):
        is_prose = ", " in text and not any(", " in row for row in sample.texts)
        numbers = (column.lstrip("#") for column in options.wanted_columns)
        if is_prose and options.index_column is None and any(map(str.isdigit, numbers)):
            rows.cautions.append(
                f"{rows.where(body.start - 1)} is taken as the names of the columns after the first, which "
                f"are numbered from 1; if it is a title, skip it with {rows.flag_to_skip(body.start - 1)}"
            )
        return Body(body.start, [["", *top]])
    # Between blanks, the words of a title are as likely to be one fewer than the columns.
    is_title = rows.delimiter == BLANKS and sample.count == sample.width
    if counts and not body.names and not options.series and len(top) > 1 and not is_title:
        raise ambiguous_index()
    return body
