"""Text above a table that itself holds numbers, as reports and instruments write it."""

from hankel_exact.inputs import limits
from hankel_exact.inputs.tables.layout.margins import is_key
from hankel_exact.inputs.tables.layout.row_kinds import Judge, are_names
from hankel_exact.inputs.tables.rows import number_list

_SEARCHED_FOR_NAMES = 200
_SHORTEST_TABLE = 5
"""So many rows of numbers on end are a table of their own, and are not passed over unasked."""


def end_of_preamble(judge: Judge) -> int:
    """Return the first row that may belong to the table or its header."""
    top, rows = _row_asked_for(judge) or _row_above_last_block(judge), judge.rows
    if stray := number_list(rows.line_word, [rows.lines[k] for k in range(top) if judge.is_plain_data(k)]):
        rows.notes.append(f"took the numbers in {stray} as part of the header")
    return top


def _row_asked_for(judge: Judge) -> int:
    """Return the row of the names that the caller gave, if rows above it look like data."""
    rows = judge.rows
    for index in range(min(len(rows), _SEARCHED_FOR_NAMES) if judge.wanted else 0):
        cells = judge.names(index)
        if cells and judge.is_asked_for(cells) and are_names(cells):
            above = [text for number, text in rows.comments.items() if number < rows.lines[index]]
            if any(judge.is_asked_for(judge.commented_names(text) or []) for text in above[:50]):
                return 0
            plain = list(filter(judge.is_plain_data, range(index)))
            is_short = len(plain) < min(_SHORTEST_TABLE, len(rows) - index - 1)
            return index if plain and (is_short or (plain[0] and _stands_apart(judge, index))) else 0
    return 0


def _stands_apart(judge: Judge, index: int) -> bool:
    """Whether a row of words is not in the midst of data, where it may be a damaged row."""
    return not (judge.touches_next(index - 1) and judge.is_plain_data(index - 1))


def _last_block(judge: Judge) -> int:
    """Return where the rows of numbers begin that end the text, or that are many enough for a table."""
    start, count = 0, len(judge.rows)
    for index in range(min(count, limits.MAX_HEADER_ROWS)):
        if index - start == _SHORTEST_TABLE or (index - start > 1 and index == count - 1):
            break
        if not judge.is_plain_data(index):
            start = index + 1
    return start


def _row_above_last_block(judge: Judge) -> int:
    """Return where the words above the last block of numbers begin, if mostly text precedes them."""
    rows = judge.rows
    top = start = _last_block(judge) if judge.width > 1 else 0
    while top and (judge.is_rule(top - 1) or are_names(rows.cells(top - 1))):
        if top < start and (judge.is_setting(top - 1) or not judge.touches_next(top - 1)):
            break
        top -= 1
    wordy = sum(any(map(is_key, rows.text(index)[:200].replace(",", " ").split())) for index in range(start))
    if top in (0, start) or 2 * wordy <= start or not _stands_apart(judge, top):
        return 0
    names = list(filter(None, map(judge.names, range(top, start))))
    if any(
        cells in names or judge.is_asked_for(cells) for cells in filter(None, map(judge.names, range(top)))
    ):
        return 0
    if stray := sum(map(judge.is_plain_data, range(top))):
        return top if names and stray < len(rows) - start else 0
    # Names would end the preamble by themselves. Without them, its numbers must be of another width.
    others = [k for k in range(top) if not judge.names(k)]
    doubtful = [k for k in others if judge.may_be_data(k, above_names=False, under_names=False)]
    return top if doubtful and not names and not any(judge.fits(rows.cells(k)) for k in doubtful) else 0
