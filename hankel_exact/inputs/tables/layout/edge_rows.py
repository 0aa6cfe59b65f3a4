"""The first and the last row of a block, which may be remarks in the shape of data.

Nothing proves them so. They are read, and named in a warning if they are written unlike all the rest.
"""

import re
from collections.abc import Callable

from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import Kind, is_key, kind_of, rough_numbers
from hankel_exact.inputs.tables.layout.row_kinds import trimmed
from hankel_exact.inputs.tables.rows import Rows

_JUDGED = 50


def doubts_of_edge_rows(data: Rows, options: Options, *, has_names: bool) -> list[str]:
    """Return the warnings. A row between the names and the data is no setting."""
    if len(data) < 3 or options.index_column or not options.series:
        return []
    indices = range(len(data))
    edges = {0: indices[1:_JUDGED], -1: indices[-_JUDGED:-1]}
    if options.wanted_times and is_key(data.cells(1)[0]):  # The labels are times, such as Nov.
        return []
    ends = [trimmed(data.cells(index)) for index in edges]
    if all(len(cells) == 2 and is_key(cells[0]) for cells in ends):  # Either may be a setting, unnoticed.
        data.notes.append(f"took the rows from {quoted(ends[0][0])} to {quoted(ends[1][0])}")
    doubted = [
        index
        for index, rest in edges.items()
        if _is_sentence(data, index, rest)
        or ((index or not has_names) and _is_setting(data, index, rest))
        or (not index and _is_count(data, rest))
    ]
    return [
        f"{data.where(index)} ({quoted(data.text(index).strip())}) is taken as data, but is unlike the rest; "
        f"if it is a remark, skip it with {data.flag_to_skip(index)}"
        for index in doubted
        if index or options.header is not False
    ]


def _is_sentence(data: Rows, index: int, rest: range) -> bool:
    """Whether half of the row is words above or below numbers, as in "24 Observations". BLQ is no word."""
    cells = data.cells(index)[:_JUDGED]
    kinds = [
        {*map(kind_of, column)} for column in zip(*(data.cells(k)[:_JUDGED] for k in rest), strict=False)
    ]
    words = sum(
        kind_of(cell) is Kind.WORD and not cell.isupper() and Kind.NUMBER in usual and Kind.WORD not in usual
        for cell, usual in zip(cells, kinds, strict=False)
    )
    return data.delimiter == BLANKS and 2 * words >= len(cells)


def _is_setting(data: Rows, index: int, rest: range) -> bool:
    """Whether a key and its value have other separators or decimals than the labelled rows all have."""
    key, *values = trimmed(data.cells(index)) or [""]
    if len(values) != 1 or not is_key(key) or kind_of(values[0]) is not Kind.NUMBER:
        return False
    if _stem(key) in {_stem(data.cells(k)[0]) for k in rest}:  # As in Day 1, Day 2
        return False
    own = data.text(index), values[0]
    others = [
        (data.text(k), cell) for k in rest for cell in data.cells(k)[1:2] if kind_of(cell) is Kind.NUMBER
    ]

    def is_odd(habit: Callable[[str, str], object]) -> bool:
        usual = {habit(*other) for other in others}
        return len(others) > 1 and len(usual) == 1 and habit(*own) not in usual

    is_shorter = all(_digits(values[0]) < _digits(cell) for _, cell in others)
    return (
        is_odd(lambda text, _: "\t" in text)
        or is_odd(lambda _, cell: _decimals(cell) > 0)
        or (is_shorter and is_odd(lambda _, cell: _decimals(cell)))
    )


def _is_count(data: Rows, rest: range) -> bool:
    """Whether a lone integer above decimals gives their number, or dwarfs them."""
    first, below = rough_numbers(data.cells(0)), [data.cells(k)[0] for k in rest]
    values = rough_numbers(below)
    if not (data.text(0).strip().isdigit() and first and values and all(map(_decimals, below))):
        return False
    return first[0] > 20 * max(map(abs, values)) or (first[0] == len(data) - 1 and first[0] > 4)


def _stem(label: str) -> str:
    return label.rstrip("0123456789")


def _decimals(cell: str) -> int:
    return len(found[1]) if (found := re.search("[.,]([0-9]*)", cell)) else 0


def _digits(cell: str) -> int:
    return len(re.sub("[^0-9]", "", cell).lstrip("0"))
