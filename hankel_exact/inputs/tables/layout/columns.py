"""The columns that the rows of data fill, less empty edges and remarks."""

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.grid import ragged
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.tables.cells import Kind, is_key, kind_of, resembles_number
from hankel_exact.inputs.tables.layout.row_kinds import REMARKS, trimmed
from hankel_exact.inputs.tables.rows import Rows


def used_columns(data: Rows, names: list[list[str]], advice: str, *, is_series: bool) -> range:
    """Return the columns less the empty, unnamed ones at either side. Refuse ragged rows."""
    lengths, used, margin = [], [], limits.MAX_SAMPLES
    for cells in data.each(0, len(data)):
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
    if names and min(lengths) == width - 1 == len(names[0]) - 1 and REMARKS.fullmatch(names[0][-1]):
        width -= 1  # Only some rows have a remark, and the others end before it.
        data.notes.append("skipped the last column (text)")
        lengths = [width] * len(lengths)
    if min(lengths) < width:
        odd = next(index for index, length in enumerate(lengths) if length != lengths[0])
        usual = 0
        if odd == 1 and lengths[2:3] == lengths[1:2]:
            odd, usual = 0, 1
        text = data.text(odd).strip()
        if resembles_number(text) or Kind.SLIP in map(kind_of, data.cells(odd)[:200]):
            advice = advice or f"if {quoted(text)} is mistyped, correct it"
            if odd == len(data) - 1 > 1 and data.lines[odd] - 1 in data.blank_lines and lengths[odd] == 1:
                advice += f"; if it is not data, use {data.flag_to_skip(-1)}"
        elif not (
            any(map(is_key, data.cells(odd)[:200]))
            or (odd == 0 and not names and _states_size(data, lengths[usual]))
            or (odd and is_series and lengths[odd] < lengths[usual])  # A recording may be cut off.
        ):
            advice = advice or "correct it, and write NA for an entry that is missing"
        elif odd == 0 and data.line_word != "row":
            advice = advice or f"correct it, or if it is not data, use {data.flag_to_skip(0)}"
        elif odd == len(data) - 1 > 1:
            advice = advice or f"correct it, or if it is not data, use {data.flag_to_skip(-1)}"
        if data.delimiter == "\t" and "\t\t" in data.text(odd) + data.text(usual):
            advice = "if several tabs only align the columns, use --delimiter space"
        message = ragged(data.where(odd), lengths[odd], data.where(usual), lengths[usual])
        raise InputError(f"{message}; {advice}" if advice else message)
    if names:
        named = [position for position, name in enumerate(names[0][: min(lengths)]) if name]
        if len(named) > 1 or (named and named[0] >= margin):
            margin, width = min(margin, named[0]), max(width, named[-1] + 1)
    margin = margin if margin < width else 0
    if (margin or width < max(lengths)) and data.delimiter != "|":
        data.notes.append("skipped empty columns at the edge")
    return range(margin, width)


def _states_size(data: Rows, width: int) -> bool:
    """Whether the first row may give the number of rows below it, or of their columns."""
    return not {str(len(data) - 1), str(width)}.isdisjoint(data.cells(0)[:1])


def without_remarks(data: Rows, columns: range) -> range:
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
