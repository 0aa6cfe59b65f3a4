"""The first and the last row of a block, which may be remarks in the shape of data.

Nothing proves them so. They are read, and named in a warning if they are written unlike all the rest.
"""

import re

from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import Kind, is_key, kind_of
from hankel_exact.inputs.tables.layout.row_kinds import trimmed
from hankel_exact.inputs.tables.rows import Rows

_JUDGED = 50


def doubts_of_edge_rows(data: Rows, options: Options, *, has_names: bool) -> list[str]:
    """Return the warnings. A row between the names and the data is no remark."""
    if len(data) < 3 or options.index_column:
        return []
    indices = range(len(data))
    edges = {0: indices[1:_JUDGED], -1: indices[-_JUDGED:-1]}
    if has_names or options.header is False:
        del edges[0]
    return [
        f"{data.where(index)} ({quoted(data.text(index).strip())}) is taken as data, but is unlike the rest; "
        f"if it is a remark, skip it with {data.flag_to_skip(index)}"
        for index, rest in edges.items()
        if _is_sentence(data, index, rest) or _is_setting(data, index, rest)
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
    numbered = [k for k in rest if Kind.NUMBER in map(kind_of, data.cells(k)[1:2])]
    habits = zip(*(_habits(data, k) for k in (index, *numbered)), strict=True)
    return any(len(others) > 1 and len({*others}) == 1 and own not in others for own, *others in habits)


def _stem(label: str) -> str:
    return label.rstrip("0123456789")


def _habits(data: Rows, index: int) -> tuple[bool, bool, int]:
    """Return whether a row has a tab, whether its number has decimals, and how many."""
    decimals = re.search("[.,]([0-9]*)", data.cells(index)[1])
    return "\t" in data.text(index), bool(decimals), len(decimals[1]) if decimals else 0
