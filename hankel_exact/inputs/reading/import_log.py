"""The import log: the words that say what was read, and where in the source a fault lies."""

import contextlib
from collections.abc import Iterator, Sequence

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.reading.choosing import column_name
from hankel_exact.inputs.sources import Input
from hankel_exact.inputs.tables.decoding import ASSUMED_CODE_PAGE
from hankel_exact.inputs.tables.rows import number_list


@contextlib.contextmanager
def naming_source(given: Input, notes: list[str]) -> Iterator[None]:
    """Add the source's name to a refusal, and a guessed encoding if the refusal quotes what it made."""
    try:
        yield
    except InputError as error:
        message = str(error)
        if ASSUMED_CODE_PAGE in notes and not message.isascii():
            message += f"; the text is {ASSUMED_CODE_PAGE}"
        raise InputError(f"{given.name}: {message}" if given.name else message) from None


def line_of(grid: Grid, row: int) -> str:
    if grid.lines is None or row >= len(grid.lines) or grid.lines[row] == row + 1:
        return ""
    return f" ({grid.line_word} {grid.lines[row]})"


def described_column(grid: Grid, index: int) -> str:
    name = column_name(grid, index)
    return ("the column of labels" if index < 0 else f"column {index + 1}") + (
        f" ({quoted(name)})" if name else ""
    )


def described_columns(grid: Grid, indices: Sequence[int]) -> str:
    if len(indices) == 1:
        return described_column(grid, indices[0])
    return number_list("column", [index + 1 for index in indices])


def missing_count(entries: ExactArray) -> str:
    return "" if entries.missing is None else f" ({int(entries.missing.sum())} missing)"


def import_log(what: str, origin: Sequence[str], notes: Sequence[str]) -> str:
    place = " of ".join(filter(None, origin))
    return "; ".join([f"Read {what} from {place}" if place else f"Read {what}", *notes]) + "."
