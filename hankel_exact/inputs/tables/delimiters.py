"""Splitting lines into cells, and finding the delimiter that a table uses."""

import functools
import re
from collections.abc import Sequence
from itertools import pairwise

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import IMAGINARY_UNITS, Kind, kind_of

_BY_PREFERENCE = ("\t", ";", ",", "|", BLANKS)
_SAMPLED_LINES = 20
_SAMPLED_CHARACTERS = 2000

# As in MATLAB, "1 - 2i" is one number and "1 -2i" is two.
_LOOSE_OPERATOR = re.compile(r"(?<=[0-9.ijIfN)]) +([-+−*/]) +(?=[0-9.(ijIN])|(?<=[0-9.])([-+]) +(?=[0-9.])")
_COMMAS_OF_TWO_KINDS = re.compile(r"(?=.*[0-9],[0-9])-?[0-9]+(?:,[0-9]+)?(?:, +-?[0-9]+(?:,[0-9]+)?)+")
_ONLY_NUMBERS = re.compile(r'[\s"]*[-+]?\.?[0-9][-+0-9.eE:/\s,;|"]*')
_THOUSANDS_BLANK = r"(?<=[0-9])[\u00a0\u2009\u202f](?=[0-9]{3}(?![0-9]))"
_BLANK_SEPARATED = re.compile(rf'"((?:[^"]|"")*)"(?!\S)|((?:\S|{_THOUSANDS_BLANK})+)')


@functools.cache
def _cell_pattern(delimiter: str) -> re.Pattern[str]:
    mark = re.escape(delimiter)
    return re.compile(rf' *(?:"((?:[^"]|"")*)" *|([^{mark}]*)){mark}')


def split_cells(line: str, delimiter: str) -> list[str]:
    """Return a line's cells, without their quotes and the blanks around them."""
    if len(line) > limits.MAX_SAMPLES:
        _check_length(line, delimiter)
    if delimiter == BLANKS:
        if "+ " in line or "- " in line or "/ " in line or "* " in line or not line.isascii():
            line = _LOOSE_OPERATOR.sub(r"\1\2", line)
        if '"' not in line and line.isascii():
            return line.split()
        found = _BLANK_SEPARATED.findall(line)
    elif '"' in line:
        found = _cell_pattern(delimiter).findall(line + delimiter)
    elif " " in line or (delimiter != "\t" and "\t" in line) or not line.isascii():
        return [cell.strip() for cell in line.split(delimiter)]
    else:
        return line.split(delimiter)
    return [(inside.replace('""', '"') or bare).strip() for inside, bare in found]


def _check_length(line: str, delimiter: str) -> None:
    most = limits.MAX_SAMPLES
    # A complex number may take three words: 1 + 2i.
    words = 3 * most if " + " in line or " - " in line else most
    if len(line.split(None, words)) > words if delimiter == BLANKS else line.count(delimiter) > most:
        raise InputError(f"the length of a row is past the limit of {most:,} entries")


def _is_value(cell: str) -> bool:
    return kind_of(cell) in (Kind.NUMBER, Kind.MISSING) or cell in IMAGINARY_UNITS


def _fit(line: str, delimiter: str) -> float:
    """Score how well a delimiter explains a line of data."""
    cells = split_cells(line[:_SAMPLED_CHARACTERS], delimiter)
    if len(line) > _SAMPLED_CHARACTERS and len(cells) > 1:
        cells[-1] = "0"
    if len(cells) == 1:
        return 0 if not _is_value(cells[0]) else 1 if "," in line and '"' not in line else 2.5
    kinds = set(map(kind_of, cells))
    # A gap beside "1 Nov 2019" must not count for the blanks in the date.
    is_gap = Kind.MISSING in kinds and len(kinds) > 1 and Kind.SLIP not in kinds
    if Kind.NUMBER not in kinds and not is_gap:
        return 0
    others = (cell for cell in cells if not _is_value(cell) and f'"{cell}"' not in line)
    return 3 if all(map(_is_date_with_blanks, others)) else 2


def _is_date_with_blanks(cell: str) -> bool:
    """Not "2021-03-01 8", which may be a date and a number."""
    start, blank, end = cell.rpartition(" ")
    is_two = kind_of(start) is Kind.DATE and kind_of(end) is Kind.NUMBER
    return bool(blank) and kind_of(cell) is Kind.DATE and not is_two and not re.search("[\t;|]", cell)


def find_delimiter(lines: Sequence[str], options: Options) -> str:
    """Choose by the last lines, since titles and instrument headers come first."""
    sample = [line for line in lines[-10 * _SAMPLED_LINES :] if re.search("[0-9]", line)][-_SAMPLED_LINES:]
    # Where the data begins with numbers, a line that begins with a word says nothing about it.
    counted = [line for line in sample if not re.match(r'\s*"?[^\W\d]{3}', line)]
    sample = counted if sample[-1:] == counted[-1:] else sample
    sample = sample or list(lines[-_SAMPLED_LINES:])
    candidates = [mark for mark in _BY_PREFERENCE if mark != options.decimal or '"' in sample[-1]]

    def score(delimiter: str, fading: float = 0.7) -> tuple[float, bool]:
        fit = sum(_fit(line, delimiter) * fading**age for age, line in enumerate(reversed(sample)))
        return fit, delimiter == BLANKS or any(delimiter in line for line in sample)

    best = max(candidates, key=score)
    # Closing remarks, unlike labelled rows, are not as wide as each other or hold no number.
    closing = [split_cells(line[:_SAMPLED_CHARACTERS], best) for line in sample[-2:]]
    is_table = len({*map(len, closing)}) == 1 and all(any(map(_is_value, cells)) for cells in closing)
    if not is_table and sample[-1:] != counted[-1:]:
        numbered = [line for line in lines[-100 * _SAMPLED_LINES :] if _ONLY_NUMBERS.fullmatch(line[:200])]
        tabbed = [line for line in sample if "\t" in line]
        sample = next((some[-_SAMPLED_LINES:] for some in (numbered, tabbed) if len(some) > 1), sample)
        best = max(candidates, key=lambda mark: score(mark, fading=1))
    if best == BLANKS and _has_gap_between_tabs(sample):
        return "\t"
    if best == "," and options.decimal is None:
        if _is_one_column_with_decimal_commas(lines, options):
            return ";"
        _refuse_commas_between_blanks(lines, sample[-1])
        if all(_COMMAS_OF_TWO_KINDS.fullmatch(line[:_SAMPLED_CHARACTERS].strip()) for line in sample):
            raise InputError(
                "only every other comma has a blank after it; if the rest mark decimals, separate the "
                "entries with semicolons, and if not, use --delimiter comma"
            )
    return best


def _has_gap_between_tabs(lines: Sequence[str]) -> bool:
    """Whether the rows with several numbers are equally wide between tabs, and ragged between blanks."""
    heads = (line[:_SAMPLED_CHARACTERS] for line in lines)
    rows = [line for line in heads if [*map(kind_of, line.split())].count(Kind.NUMBER) > 1]
    tabs, words = {line.count("\t") for line in rows}, {len(line.split()) for line in rows}
    return len(tabs) == 1 < len(words) and any("\t\t" in line for line in rows)


def may_be_one_column(lines: Sequence[str]) -> bool:
    """Whether lines such as 1,5 could each be a single number."""
    return all(
        re.fullmatch(r"[+−-]?[0-9]+(?:,[0-9]+)?(?:[eE][+-]?[0-9]+)?|NA", line.strip())
        for line in lines[-200:]
    )


def _is_one_column_with_decimal_commas(lines: Sequence[str], options: Options) -> bool:
    """Whether lines such as 1,5 under a single name are a series, and not two columns of integers."""
    name, wanted = lines[0].strip(), options.wanted_columns
    is_named = kind_of(name) is Kind.WORD and "," not in name
    body = lines[is_named:]
    if not options.series or not any("," in line for line in body[-200:]) or not may_be_one_column(body):
        return False
    if is_named and name.strip('"') in wanted:
        return True
    if wanted in (("1",), ("#1",)) and (is_named or any(re.search(",0[0-9]", line) for line in body[:200])):
        raise _ambiguous_commas()
    if wanted or not is_named or " " in name:
        return False
    # Only R quotes a lone name. Under another, whole parts that rise may be a column of times.
    wholes = [int(whole[0]) for line in body[:200] if (whole := re.match("-?[0-9]{1,18}", line.strip()))]
    return name.startswith('"') or any(a >= b for a, b in pairwise(wholes))


def _ambiguous_commas() -> InputError:
    return InputError(
        "the commas may separate entries or mark decimals; "
        "say which with --delimiter comma or --decimal comma"
    )


def _refuse_commas_between_blanks(lines: Sequence[str], last: str) -> None:
    """Refuse "a 1,5", which may be 'a' and 1.5 or 'a 1' and 5, unless a header with commas tells."""
    words = last[:_SAMPLED_CHARACTERS].split()
    if (
        len(words) > 1
        and "," in last
        and _fit(last, ",") < 3
        and all(kind_of(word) is Kind.NUMBER for word in words if "," in word)
        and not any(re.search(r"[^0-9],|,[^0-9]", line) for line in lines[:100])
    ):
        raise _ambiguous_commas()
