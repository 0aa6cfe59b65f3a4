"""An instrument's export is blocks of numbers among remarks. This finds the one to read.

A block is a run of rows that hold numbers. Only a remark ends it: a row that may be data with a slip in it
stays in the block, and is refused later for that slip. Settings and short runs beside a larger block are
remarks themselves.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import Kind, is_key, kind_of
from hankel_exact.inputs.tables.layout.row_kinds import RULE, SETTING, are_names, kinds_of_words, trimmed
from hankel_exact.inputs.tables.rows import Rows, number_list

_SHORTEST_TABLE = 5
"""So many rows of numbers on end are never passed over unasked."""
_LEADING_NUMBER = re.compile(r'[\s",;|]*[-+]?\.?[0-9]')
_LATER_NUMBER = (
    r'(?![\s"]*[-+.]*[0-9]|[^,;|\t]*(?::(?![0-9]{2})|=))'  # A label, which is no "key:"
    r'.*?MARK[ "]*[-+.]*[0-9][0-9.,]*(?:[eE]|[ "]*(?:MARK|$))'
)
"""These two tell at little cost that a run goes on."""


@dataclass(frozen=True, eq=False)
class _Block:
    start: int
    stop: int
    usual: list[str]
    """A row of the commonest width and kind, since settings and totals may touch the table."""
    count: int
    """Of such rows."""
    header: list[str]
    sample: list[list[str]]
    """Of such rows, from the last up."""

    @classmethod
    def of(cls, rows: Rows, run: range) -> "_Block":
        sample = [rows.cells(index) for index in run[:: -1 - len(run) // 50]]
        alike = defaultdict(list)
        for cells in filter(_numbers, sample):
            alike[len(cells), _is_labelled(cells)].append(cells)
        most = max(alike.values(), key=lambda group: (len(group) > 1, not _is_labelled(group[0]), len(group)))
        usual = max(most, key=lambda cells: (len(trimmed(cells)), _numbers(cells)))
        above = trimmed(rows.cells(run.start - 1)) if run.start else []
        header = above if are_names(above) and len(above) >= len(trimmed(usual)) else []
        return cls(run.start, run.stop, usual, len(most) * len(run) // len(sample), header, most)

    @property
    def standing(self) -> tuple[bool, bool, int]:
        """Labelled rows may be a list of settings, and need names above them to outdo rows of numbers."""
        is_named = 0 < len(self.header) <= len(self.usual) + 1
        return self.count > 1, is_named or not _is_labelled(self.usual), self.count

    @property
    def is_setting(self) -> bool:
        return _is_labelled(self.usual) and _numbers(self.usual) < 2


def _numbers(cells: list[str]) -> int:
    return sum(kind_of(cell) is Kind.NUMBER for cell in cells[:50])


def _fits(cells: list[str], usual: list[str]) -> bool:
    return len(trimmed(cells)) <= len(usual) and len(cells) >= len(trimmed(usual))


def _is_labelled(cells: list[str]) -> bool:
    return kind_of(next(filter(None, cells), "")) is Kind.WORD


def _is_title(cells: list[str]) -> bool:
    """It may begin with a digit, as "2 by 3 test matrix" does."""
    return len(trimmed(cells)) == 1 and is_key(cells[0])


def _is_asked_for(cells: list[str], options: Options) -> bool:
    return any(cell.casefold() in options.wanted_names for cell in cells[:200])


def _is_remark(rows: Rows, run: range, index: int, options: Options) -> bool:
    """Whether a row below a run of numbers cannot be a damaged row of it."""
    cells, text, last = rows.cells(index), rows.text(index)[:2000], rows.cells(run[-1])
    if not last[-1]:  # A gap at its end does not make the table narrower.
        recent = [own for own in map(rows.cells, run[::-1][:_SHORTEST_TABLE]) if len(own) == len(last)]
        last = max(recent, key=lambda own: len(trimmed(own)))
    kinds, is_wide = kinds_of_words(text), len(last) > 1
    if RULE.fullmatch(text):
        return is_wide and len(trimmed(cells)) < len(trimmed(last))
    has_word = any(map(is_key, re.split(r"[\s,;|]+", text))) or (is_wide and are_names(cells))
    if not (has_word and (_is_labelled(cells) or text[0] == "[")):
        return False
    if SETTING.match(text.lstrip(",;|")) and not SETTING.match(rows.text(run[-1])):
        return True
    is_alike = _fits(cells, last) and (len(trimmed(cells)) > 1 if is_wide else len(kinds) == 1)
    if _is_labelled(last) and is_alike and (Kind.MISSING in map(kind_of, cells) or not are_names(cells)):
        return False
    spacing = min((rows.lines[k] - rows.lines[k - 1] for k in run[1:][-3:]), default=1)
    is_amid = index + 1 < len(rows) and _numbers(rows.cells(index + 1)) > 0 and are_names(cells)
    between = {*range(rows.lines[index - 1] + spacing, rows.lines[index])}
    is_apart = between - rows.comments.keys() if is_alike and is_amid else between
    if is_apart and not options.index_column:
        return not is_alike or index + 1 < len(rows)
    if is_alike:
        is_repeated = run.start > 0 and cells == rows.cells(run.start - 1)
        if is_repeated or _is_asked_for(cells, options):
            return True
        return (
            index > run.stop
            if _is_labelled(last)
            else is_amid and _is_labelled(rows.cells(index + 1)) and any(map(is_key, last))
        )
    return are_names(cells) and kinds.count(Kind.NUMBER) < max(len(trimmed(last)) - 1, 1)


def _runs(rows: Rows, options: Options) -> list[range]:
    later = re.compile(_LATER_NUMBER.replace("MARK", re.escape(rows.delimiter or "\t")))
    runs: list[range] = []
    start, stop, is_open, usual = 0, 0, False, _LEADING_NUMBER
    for index, item in enumerate(rows.items):
        if (
            is_open
            and stop == index
            and usual.match(item if rows.delimiter else rows.text(index))
            and (stop - start >= _SHORTEST_TABLE or not _is_title(rows.cells(index)))
        ):
            stop += 1
            continue
        cells = rows.cells(index)
        is_open = is_open and not _is_remark(rows, range(start, stop), index, options)
        is_setting = not is_open and SETTING.match(rows.text(index)) and not SETTING.match(rows.text(-1))
        if _numbers(cells) and not is_setting:
            if not (is_open and (stop == index or _fits(cells, rows.cells(stop - 1)))):
                runs.append(range(start, stop))
                start = index
                if len(runs) > limits.MAX_BLOCKS:
                    raise InputError(f"the blocks of numbers are past the limit of {limits.MAX_BLOCKS:,}")
            stop, is_open, usual = index + 1, True, later if _is_labelled(cells) else _LEADING_NUMBER
    return [run for run in (*runs, range(start, stop)) if run]


def _is_minor(block: _Block, main: _Block) -> bool:
    """Whether a run is only part of the remarks around the main one."""
    is_above, is_alike = block.start < main.start, _fits(block.usual, main.usual)
    is_short = block.count < min(_SHORTEST_TABLE, main.count + (is_above and main.count > 1))
    if main.is_setting and not block.is_setting and block.count > 1 and not is_above:
        return False
    if _is_labelled(block.usual) and not (is_alike and _is_labelled(main.usual)):
        return block.is_setting or is_short or (is_above and not _is_labelled(main.usual))
    first = int(_is_labelled(main.usual) and not _is_labelled(block.usual))  # Its labels are no sentence.
    is_sentence = any(map(is_key, block.usual)) and not any(map(is_key, main.usual[first:]))
    if not is_alike or is_sentence:
        return is_short and (block.count == 1 or is_above or len(block.header) < 2)
    has_own_names = len(main.header) > 1 and main.start - block.stop > 1 and block.header != main.header
    is_unnamed = not block.header or (block.is_setting and len(block.header) > len(block.usual))
    return is_short and is_above and has_own_names and (block.count == 1 or is_unnamed)


def keep_block(rows: Rows, options: Options) -> tuple[int, list[list[str]]]:
    """Drop all below the block to read, and any blocks above.

    Return the row before which nothing is data, and a sample of the data.
    """
    runs = [_Block.of(rows, run) for run in _runs(rows, options)]
    if not runs:
        return 0, [rows.cells(-1)]
    main = max(reversed(runs), key=lambda run: run.standing)
    blocks = [run for run in runs if run is main or not _is_minor(run, main)]
    block = _chosen(rows, blocks, options)
    limit = next((run.start for run in runs if run.start > block.start), len(rows))
    own = range(block.start, block.stop)
    end = next((index for index in range(block.stop, limit) if _is_remark(rows, own, index, options)), limit)
    if block.count < 2 and any(re.search("[0-9]", rows.text(index)) for index in range(end, len(rows))):
        end = end if options.block else len(rows)  # One row does not make remarks of all below it.
    rows.drop_from(end, "closing text" if block is blocks[-1] else "later blocks")
    earlier = [run for run in runs if run.start < block.start]
    first = max((run.stop for run in earlier if run in blocks), default=0)
    if options.header is False and options.block is not None:
        first = block.start
    strays = [line for run in earlier if run.start >= first for line in rows.lines[run.start : run.stop]]
    if (
        any(not _is_labelled(run.usual) for run in earlier if run.start >= first)
        and options.header is not False
    ):
        rows.notes.append(f"took the numbers in {number_list(rows.line_word, strays)} as part of the header")
    top = block.start if block.header and earlier else earlier[-1].stop if earlier else 0
    while earlier and top > earlier[-1].stop and are_names(rows.cells(top - 1)):
        top -= 1
    top = _end_of_settings(rows, block) or top
    rows.note_skipped(rows.lines[:first], "earlier blocks")
    del rows.items[:first], rows.lines[:first]
    return max(top - first, 0), block.sample


def _end_of_settings(rows: Rows, block: _Block) -> int:
    """Pass over rows such as Rate,1000 that touch the top of a table. One alone may be data, or names."""
    top, usual = block.start, block.usual
    settings: list[int] = []
    while not _is_labelled(usual):
        cells = rows.cells(top)
        if _numbers(cells) and is_key(cells[0]):
            settings.append(top)
        elif _numbers(cells) and (_fits(cells, usual) or not any(map(is_key, cells))):
            break
        top += 1
    if not settings:
        return 0
    last, width = trimmed(rows.cells(settings[-1])), len(trimmed(usual))
    above = rows.cells(settings[-1] - 1) if settings[-1] else [""]
    is_listed = is_key(above[0]) and len(trimmed(above)) == 2 and not are_names(above)
    is_pair = len(last) == 2 and (
        is_listed or len(settings) > 1 or rows.lines[top] - rows.lines[settings[-1]] > 1
    )
    return settings[-1] + 1 if is_pair or (len(last) > width > 1 and all(map(is_key, last[:width]))) else 0


def _chosen(rows: Rows, blocks: list[_Block], options: Options) -> _Block:
    """Take the only block, or the numbered one, or the last if only it has the names asked for."""
    named = [
        own for own in blocks if any(_is_asked_for(rows.cells(k), options) for k in range(own.start)[-3:])
    ]
    if options.block is None and (len(blocks) == 1 or named == blocks[-1:]):
        return blocks[-1]
    if options.block is not None and 1 <= options.block <= len(blocks):
        return blocks[options.block - 1]
    shown = [
        f"{number}: {number_list(rows.line_word, rows.lines[block.start : block.stop])}"
        + (f" under {quoted(rows.text(block.start - 1).strip())}" if block.start else "")
        for number, block in enumerate(blocks[:12], 1)
    ]
    count = f"are {len(blocks)} blocks" if len(blocks) > 1 else "is 1 block"
    raise InputError(
        f"there {count} of numbers ({'; '.join(shown)}); choose one with --block, "
        "or if they are one table, correct the text between them or begin it with #"
    )
