"""Where the data of a table starts, and what its columns are called.

The rule throughout: a row that may be data with a slip in it is data, and is refused later for that
slip. Only rows that cannot be data are skipped.
"""

import re
from dataclasses import dataclass

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.options import Options
from hankel_exact.inputs.tables.cells import IMAGINARY_UNITS, Kind, kind_of, resembles_number
from hankel_exact.inputs.tables.layout.row_kinds import Judge, trimmed
from hankel_exact.inputs.tables.rows import Rows

_UNIT = re.compile(r"[(\[].*[)\]]")
_BARE_UNIT = re.compile(r"[fpnuµμmckMG]?(?:[smgVAWKJN]|Hz|Pa|eV|Bq|mol)|°[CF]|dB|rad|a\.u\.|counts|cps|ppm")
_NUMBERED = re.compile(r"[a-w][0-9]|[^\W\d][0-9]{2,}")
_USUAL_NAME = re.compile(r"[xy]|(?:value|sample|signal|count)s?|data|amplitude|\w+_\w+", re.IGNORECASE)
_NUMBERLIKE = ("l", "O", "e", "pi", "π")


@dataclass(frozen=True)
class Body:
    start: int
    names: list[list[str]]
    """Header rows as wide as the data, the best first."""


def ambiguous_header(rows: Rows, index: int, *, may_be_slip: bool = False) -> InputError:
    return InputError(
        f"{rows.where(index)} ({quoted(rows.text(index).strip())}) may be column names or data; "
        f"{'correct it if it is mistyped, or ' * may_be_slip}say which with --header or --no-header"
    )


def find_body(rows: Rows, options: Options, top: int, sample: list[list[str]]) -> Body:
    """The rows before `top` are no data, but may hold names."""
    if options.header is False:
        return Body(0, [])
    judge = Judge(rows, options, sample)
    searched = range(top, min(len(rows), limits.MAX_HEADER_ROWS + 1))
    plain = next(filter(judge.is_plain_data, searched), searched.stop)
    if plain > limits.MAX_HEADER_ROWS:
        raise InputError(
            f"there is no row of numbers within the limit of {limits.MAX_HEADER_ROWS:,} header rows"
        )
    named = {index: cells for index in range(top, plain) if (cells := judge.names(index))}
    start, last_named = plain, max(named, default=-1)
    for index in range(top, plain):
        under_names = index - 1 in named and judge.touches_next(index - 1) and judge.touches_next(index)
        if index not in named and judge.may_be_data(
            index, above_names=index < last_named, under_names=under_names and index + 1 == plain
        ):
            start = index
            break
    named = {index: cells for index, cells in named.items() if index < start}
    if start - 1 in named and not options.header:
        start -= _is_data_after_all(judge, named, start - 1)
        named.pop(start, None)
    if not (start - 1 in named and judge.touches_next(start - 1)):  # The names may be among the settings.
        for index in range(top):
            if (cells := judge.names(index)) and (judge.is_asked_for(cells) or index == top - 2 == start - 2):
                named[index] = cells
    if options.header and start < len(rows) and not any(all(n[1 : judge.width]) for n in named.values()):
        named[start] = rows.cells(start)
        start += 1
    names = _ranked(judge, named)
    if not names and start < len(rows):
        above = [number for number in rows.comments if number < rows.lines[start]][-5:]
        names = [
            cells for number in reversed(above) if (cells := judge.commented_names(rows.comments[number]))
        ]
    return Body(start, names)


def _ranked(judge: Judge, named: dict[int, list[str]]) -> list[list[str]]:
    """Return the rows of names, the best first."""

    def rank(index: int) -> tuple[bool, int, int]:
        return judge.is_asked_for(named[index]), _worth(named[index][: judge.padded_width]), index

    # "Instrument: X, serial 1" does not announce a second column.
    kept = [k for k in named if not judge.is_setting(k) or len(trimmed(named[k])) <= judge.width]
    return [named[k] for k in sorted(kept, key=rank, reverse=True)]


def _worth(cells: list[str]) -> int:
    """Count the names in a row. The empty corner above row labels is as good as one."""
    names = [cell for cell in cells if cell and not _UNIT.fullmatch(cell)]
    has_corner = not cells[0] and all(cells[1:2]) and not all(map(_BARE_UNIT.fullmatch, names))
    return len(names) + has_corner


def _is_data_after_all(judge: Judge, named: dict[int, list[str]], last: int) -> bool:
    """Look again at the row of names just above the data."""
    rows, cells = judge.rows, trimmed(named[last])
    if judge.is_asked_for(cells) or judge.is_setting(last) or _worth(cells) == 0:
        return False
    if all(cell in IMAGINARY_UNITS for cell in cells):
        if any(re.search("[ijIJ]", rows.text(index)) for index in range(last + 1, min(last + 50, len(rows)))):
            return True
        raise ambiguous_header(rows, last)
    above = named.get(last - 1) if last and judge.touches_next(last - 1) else None
    if all(cell in _NUMBERLIKE for cell in cells) or _may_be_mistyped(cells, is_under_names=bool(above)):
        raise ambiguous_header(rows, last, may_be_slip=True)
    if judge.width == 1:
        if above and _BARE_UNIT.fullmatch(cells[0]):
            return False
        if above and judge.is_asked_for(above):
            return True
        words = cells[0].split()
        numbers = [word for word in words if kind_of(word) is Kind.NUMBER]
        # Two single words may be a title and a name, or a name and a mistyped sample.
        is_second_name = above and re.fullmatch(r'"?[\w.]+"?(?: ?[(\[].*)?', above[0])
        if (
            (numbers and len(words) <= 2 and (above or not numbers[0].isdigit()))
            or (is_second_name and not _USUAL_NAME.fullmatch(cells[0]))
            or _NUMBERED.fullmatch(cells[0])
        ):
            raise ambiguous_header(rows, last, may_be_slip=True)
        return False
    numeric = [cell for cell, kind in zip(cells, judge.kinds, strict=False) if kind is Kind.NUMBER]
    if (
        any(kind_of(cell) is Kind.SLIP and cell[0].isdigit() for cell in numeric)
        and all(len(cell) <= 2 or kind_of(cell) is Kind.SLIP for cell in numeric)
        and above is not None
    ):
        return True
    # Under a header, "b,oops" among labelled rows is a row, not a second header.
    return (
        above is not None and Kind.WORD in judge.kinds and len(numeric) == 1 and all(above[1:]) and all(cells)
    )


def _may_be_mistyped(cells: list[str], *, is_under_names: bool) -> bool:
    """Whether letters may stand for digits throughout. "I1,I2" at the top is too usual a header to ask."""
    words = [word for cell in cells[:50] for word in cell.split()[:50]]
    is_suspect = len(words) == 1 or is_under_names or Kind.SLIP in map(kind_of, words)
    return is_suspect and all(kind_of(word) is Kind.NUMBER or resembles_number(word) for word in words)
