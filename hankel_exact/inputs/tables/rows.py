"""The rows of a text or a sheet, less its comments and blank rows."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import SPREADSHEET_ERROR, Kind, kind_of
from hankel_exact.inputs.tables.delimiters import find_delimiter, split_cells

_COMMENT = re.compile(rf"\s*(?:(?!{SPREADSHEET_ERROR})#|%|//|!\s|```|~~~)")
_TRAILING_COMMENT = re.compile(
    rf"(?<=[0-9.ijAN;,\]])(?: +(?!{SPREADSHEET_ERROR})#|(?<=[0-9])#\s|\t+#\s|\s+(?:%|//) ?(?=[^\W\d]))"
)
_BLANK = re.compile(r'[\s,;|]*|\s*(?:""\s*[,;|\t ]\s*)+(?:"")?\s*')
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\s]*', re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*$')
_CLOSING_QUOTE = re.compile(r'[^"]*"(?:[,;\t]|$)')
_MOST_LINES_IN_A_CELL = 20


@dataclass(eq=False)
class Rows:
    """Lines are split when they are looked at, so that a large table is never held as cells."""

    items: list[Any] = field(default_factory=list)
    """Lines of text, or for a sheet lists of cells."""
    lines: list[int] = field(default_factory=list)
    delimiter: str | None = None
    """None for a sheet."""
    line_word: str = "line"
    blank_lines: list[int] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """Doubts about the reading, for a warning."""
    markers: Collection[str] = ()
    """The caller's words for a missing value."""
    closing_rows: int = 0
    """How many were dropped from the end."""

    def __len__(self) -> int:
        return len(self.items)

    def cells(self, index: int) -> list[str]:
        item = self.items[index]
        cells = item if self.delimiter is None else split_cells(item, self.delimiter)
        return ["NA" if cell in self.markers else cell for cell in cells] if self.markers else cells

    def each(self, start: int, stop: int) -> Iterator[list[str]]:
        """Go through the cells of many rows. Where no quote or blank needs care, they are simply split."""
        items, mark = self.items[start:stop], self.delimiter
        if mark is not None and not self.markers and max(map(len, items)) < limits.MAX_SAMPLES:
            text = "".join(items)
            careful = ("+ ", "- ", "/ ", "* ") if mark == BLANKS else (" ", "\t" if mark != "\t" else " ")
            if text.isascii() and not any(part in text for part in ('"', *careful)):
                return (item.split(None if mark == BLANKS else mark) for item in items)
        return map(self.cells, range(start, start + len(items)))

    def text(self, index: int) -> str:
        item = self.items[index]
        text = item if isinstance(item, str) else "\t".join(item)
        return "NA" if text in self.markers else text

    def above(self, end: int) -> list[list[str]]:
        """Return the rows and comments above a line, in their order. Between blanks a row is one cell."""
        found = {line: [text] for line, text in self.comments.items() if line < end}
        for k in range(bisect_left(self.lines, end)):
            found[self.lines[k]] = [self.text(k)] if self.delimiter == BLANKS else self.cells(k)
        return [found[line] for line in sorted(found)]

    def where(self, index: int) -> str:
        return f"{self.line_word} {self.lines[index]}"

    def note_skipped(self, lines: Iterable[int], reason: str) -> None:
        if listed := number_list(self.line_word, sorted(lines)):
            self.notes.append(f"skipped {listed} ({reason})")

    def drop_from(self, start: int, reason: str) -> None:
        self.note_skipped(self.lines[start:], reason)
        self.closing_rows += len(self.lines[start:])
        del self.items[start:], self.lines[start:]

    def flag_to_skip(self, index: int) -> str:
        """Return the flag that skips a row with those above it, or for -1 the last row."""
        return f"--skip-footer {self.closing_rows + 1}" if index < 0 else f"--skip-rows {self.lines[index]}"

    def drop_ends(self, options: Options) -> None:
        """Apply --skip-footer, which counts rows that are neither blank nor comments."""
        if options.skip_footer:
            self.drop_from(-options.skip_footer, "--skip-footer")
        if not self.items:
            skipped = options.skip_rows or options.skip_footer
            raise InputError(
                "no data is left after the skipped rows" if skipped else "there is no data: it is empty"
            )


@dataclass(frozen=True, eq=False)
class Column(Sequence[str]):
    """The cells of one column, which are split off only when they are looked at."""

    rows: Rows
    position: int

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: Any) -> Any:
        return self.rows.cells(index)[self.position]


def number_list(word: str, numbers: Sequence[int]) -> str:
    """Name sorted numbers briefly.

    >>> number_list("line", [1, 2, 3, 7])
    'lines 1-3, 7'
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] + 1 == number:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    shown = ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs[:5])
    rest = sum(last - first + 1 for first, last in runs[5:])
    return shown and f"{word}{'s' * (len(numbers) > 1)} {shown}{f' and {rest} more' * bool(rest)}"


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def without_trailing_comment(line: str) -> str:
    comment = _TRAILING_COMMENT.search(line) if "#" in line or "%" in line or "//" in line else None
    return line if comment is None or line.count('"', 0, comment.start()) % 2 else line[: comment.start()]


def text_rows(lines: list[str], options: Options) -> Rows:
    """Sort the lines of a text into rows, comments and blanks, and find the delimiter."""
    rows = Rows(delimiter=options.delimiter)
    rows.note_skipped(range(1, min(options.skip_rows, len(lines)) + 1), "--skip-rows")
    position = options.skip_rows
    while position < len(lines):
        line, number = lines[position], position + 1
        position += 1
        if not line[:1].isdigit():
            if len(line) < 2**20 and _BLANK.fullmatch(line):
                rows.blank_lines.append(number)
                continue
            if line == '""' and _is_under_title(lines, position - 1):
                rows.blank_lines.append(number)
                continue
            if is_comment(line) and line.strip() not in options.missing:
                rows.comments[number] = line
                continue
            if not rows.items and (declared := _DECLARED_DELIMITER.fullmatch(line)):
                rows.delimiter = rows.delimiter or declared[1]
                continue
        if line.count('"') % 2:
            line, position = _with_continuation(lines, position)
        rows.items.append(without_trailing_comment(line))
        rows.lines.append(number)
    rows.drop_ends(options)
    if rows.delimiter is None:
        if all(line.rstrip().endswith(";") and line.count(";") == 1 for line in rows.items[:-1]) and (
            ";" not in rows.items[-1].rstrip()[:-1]
        ):
            rows.items = [line.rstrip("; ") for line in rows.items]  # MATLAB's row ends
        rows.delimiter = find_delimiter(rows.items, options)
    return rows


def _is_under_title(lines: list[str], index: int) -> bool:
    """Whether a line lies between a title of several words and a column's name."""
    around = lines[index - 1 : index + 2 : 2]
    return index < 10 and len(around) == 2 and " " in around[0] and {*map(kind_of, around)} == {Kind.WORD}


def _with_continuation(lines: list[str], after: int) -> tuple[str, int]:
    """Join the lines of a quoted cell that holds line breaks."""
    line, end = lines[after - 1], after
    while line.count('"') % 2 and _OPEN_QUOTE.search(line):
        following = range(end, min(after + _MOST_LINES_IN_A_CELL, len(lines)))
        closing = next((index for index in following if '"' in lines[index]), None)
        if closing is None or not _CLOSING_QUOTE.match(lines[closing]):
            break
        line, end = " ".join([line, *lines[end : closing + 1]]), closing + 1
    return line, end
