"""Row labels, as pandas and R write them. They look like data."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from hankel_exact.errors import InputError
from hankel_exact.inputs.options import BLANKS, Options
from hankel_exact.inputs.tables.cells import IMAGINARY_UNITS, Kind, kind_of, rough_numbers
from hankel_exact.inputs.tables.layout.row_kinds import trimmed
from hankel_exact.inputs.tables.rows import Rows
from hankel_exact.inputs.times.units import unit_in

_SAMPLED_ROWS = 50
_INDEX_NAME = re.compile(r"|unnamed: 0(?:\.[0-9])?|\.\.\.1|row\.?names|row", re.IGNORECASE)
_COUNTER_NAME = re.compile(r"index|idx|id|nr\.?|no\.?|obs|#", re.IGNORECASE)
_NAME_OF_TIMES = re.compile(r"(?:t|time|timestamp|date|datetime|x_value)\b", re.IGNORECASE)


def names_times(name: str | None) -> bool:
    return bool(unit_in(name) or _NAME_OF_TIMES.match(name or ""))


@dataclass(frozen=True)
class Sample:
    """The first rows of a table's data."""

    rows: list[list[str]]
    texts: list[str]
    count: int

    @classmethod
    def of(cls, rows: Rows, start: int, stop: int, margin: int = 0) -> "Sample":
        indices = range(start, min(start + _SAMPLED_ROWS, stop))
        cells = [rows.cells(index)[margin:] or [""] for index in indices]
        return cls(cells, [rows.text(index) for index in indices], stop - start)

    @property
    def width(self) -> int:
        return max(len(trimmed(row)) for row in self.rows)

    @property
    def first_column(self) -> list[str]:
        return [row[0] for row in self.rows]

    def has_quoted_labels(self) -> bool:
        """Whether only the first cell of each row is in quotes, as R writes it."""
        return self.width > 1 and all(
            text.lstrip().startswith('"')
            and text.count('"') < 2 * len(row)
            and "," not in row[0]
            and "." not in row[0]
            for text, row in zip(self.texts, self.rows, strict=True)
        )

    def has_decimals_throughout(self, first: int = 0) -> bool:
        """Whether all numbers from a column on are written as floats, which integer labels are not."""
        cells = [cell for row in self.rows for cell in row[first:200] if kind_of(cell) is Kind.NUMBER]
        return bool(cells) and all(re.search("[.,ej]", cell) for cell in cells)


def counts_from(cells: Sequence[str], *starts: int) -> bool:
    return any(all(cell == str(number) for number, cell in enumerate(cells, start)) for start in starts)


def are_labels(cells: Sequence[str]) -> bool:
    """Whether a column holds words or dates, and no number."""
    kinds = {kind_of(cell) for cell in cells}
    return (
        Kind.NUMBER not in kinds
        and not kinds.isdisjoint({Kind.WORD, Kind.DATE})
        and not all(cell in IMAGINARY_UNITS or kind_of(cell) is Kind.MISSING for cell in cells)
    )


def text_columns(rows: Iterable[Sequence[str]]) -> set[int]:
    """Return the columns that begin with words or dates, unless all do."""
    columns = list(zip(*islice(rows, _SAMPLED_ROWS), strict=False))
    found = {position for position, cells in enumerate(columns[:50]) if are_labels(cells)}
    return found if len(found) < len(columns) else set()


def ambiguous_index() -> InputError:
    return InputError(
        "the first column counts the rows, and may be row labels or data; "
        "say which with --index-column or --no-index-column"
    )


def label_columns(rows: Rows, headers: list[list[str]], columns: range, options: Options) -> int:
    """Count the columns of row labels. A frame that was saved twice, or has a MultiIndex, has several."""
    if not _has_index_column(rows, headers, columns.start, options):
        return 0
    sample = Sample.of(rows, 0, len(rows), columns.start)
    first, *others = sample.first_column
    if options.index_column is None and others and all(others) and not first:
        raise InputError(
            f"{rows.where(0)} has no row label, and may hold column names; skip it with "
            f"--skip-rows {rows.lines[0]}, or take it as data with --index-column"
        )
    names = headers[0][columns.start : columns.stop] if headers else []
    count = 1
    while count < len(names) - 1 and names[-1]:
        counts = counts_from([row[count] for row in sample.rows], 0, 1)
        is_counter = names[count] in ("index", "level_0") or names[count : count + 2] == ["X", "V1"]
        is_unnamed = names[count].startswith("Unnamed: 0") or not any(names[: count + 1])
        if names[count] in options.wanted_columns or not (is_unnamed or (counts and is_counter)):
            break
        count += 1
    return count


def _has_index_column(rows: Rows, headers: list[list[str]], margin: int, options: Options) -> bool:
    """Whether the first column that is not empty holds row labels."""
    if options.index_column is not None:
        return options.index_column
    sample = Sample.of(rows, 0, len(rows), margin)
    if sample.width < 2:
        return False
    cut = [names[margin : margin + sample.width] for names in headers]
    full = [names for names in cut if len(names) == sample.width and all(names[1:])]
    name = full[0][0] if full else None
    if name and name.casefold() in map(str.casefold, options.wanted_columns):
        return False
    counts = counts_from(sample.first_column, 0, 1)
    is_first_wanted = [*map(str, options.wanted_times)] in (["1"], ["#1"])
    if name == "" and is_first_wanted and not counts and not names_times(full[0][1]):
        return not _are_times(sample)
    if name is not None and (_INDEX_NAME.fullmatch(name) or (counts and _COUNTER_NAME.fullmatch(name))):
        return not options.series or not name or not _COUNTER_NAME.fullmatch(name)
    if name is None and counts and sample.has_quoted_labels():
        return True
    if options.series:
        return False
    if sample.count > 1 and are_labels(sample.first_column):
        return True
    if counts and sample.count > 1 and sample.width > 2 and not (full and named_alike(full[0])):
        from_zero, square = sample.first_column[0] == "0", sample.count == sample.width - 1
        if name is not None and (from_zero or square) and sample.count != sample.width:
            raise ambiguous_index()
        if (
            from_zero
            and rows.delimiter != BLANKS
            and (sample.has_decimals_throughout(1) or (square and sample.count > 2))
        ):
            raise ambiguous_index()
        if from_zero:
            rows.notes.append("took the first column as data (--index-column skips it)")
    return False


def _are_times(sample: Sample) -> bool:
    """Whether --time 1 means a first column under an empty corner, and not the one after such labels."""
    first, second = (rough_numbers([[*row, ""][k] for row in sample.rows]) for k in (0, 1))
    is_dated = Kind.DATE in map(kind_of, sample.first_column)
    if not (is_dated or (first and first == sorted(first))) or not second:
        return False
    is_whole, is_rising = not is_dated and all(map(float.is_integer, first)), second == sorted(second)
    if is_whole != is_rising:
        raise InputError(
            "the first column has no name, and may be row labels or the times; "
            "say which with --index-column or --no-index-column"
        )
    return not is_whole


def named_alike(names: list[str]) -> bool:
    """Whether the first name runs on into the second, as a, b or V1, V2 do."""
    first, second = names[:2]
    return bool(first and second) and first[:-1] == second[:-1] and ord(first[-1]) + 1 == ord(second[-1])
