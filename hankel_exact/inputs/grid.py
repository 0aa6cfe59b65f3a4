"""What every format is read into: rows and columns whose values are converted on request."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.bulk import from_flat, from_texts
from hankel_exact.inputs.objects.terms import Entries, Place, narrowed

Blank = Callable[[int, str], bool]
"""Tells by its row and its text whether a cell is to be taken as empty."""


@dataclass(frozen=True)
class StatedStep:
    """The step between samples, as an instrument states it apart from the data."""

    name: str
    """Of the setting, such as Increment or Delta_X."""
    value: Fraction | None
    """None if it cannot be told, as when the channels differ."""
    unit: str
    """Empty if none is stated."""


@dataclass(frozen=True, eq=False)
class Grid:
    shape: tuple[int, int]
    take: Callable[[range], ExactArray]
    """Convert a range of columns. The others may hold anything."""
    names: Sequence[Sequence[str]] = ()
    """The header rows, the one that names the columns best first."""
    lines: Sequence[int] | None = None
    """Where each row is in the file, if the format has lines."""
    line_word: str = "line"
    text_columns: Collection[int] = ()
    """Those that hold words or dates."""
    notes: Sequence[str] = ()
    """What was skipped or assumed. `take` may add to it."""
    advice: str = ""
    """Another reading to suggest if the caller cannot use this one."""
    texts: Callable[[int], Sequence[str] | None] = lambda column: None
    """The cells of a column as written, or None for binary numbers. Columns of labels count up to -1."""
    label_names: Sequence[str] = ()
    """One for each column of row labels that was split off; empty where the header has none."""
    stated_step: StatedStep | None = None
    cautions: Sequence[str] = ()
    """Doubts about the reading, for a warning."""
    take_blanked: Callable[[range, Blank], ExactArray] | None = None
    """If the cells are text: `take`, with some of them taken as empty."""

    def blanked(self, blank: Blank) -> "Grid":
        if (take := self.take_blanked) is None:
            return self

        def both(columns: range, other: Blank = blank) -> ExactArray:
            return take(columns, lambda row, cell: blank(row, cell) or other(row, cell))

        return replace(self, take=both, take_blanked=both)


@dataclass(frozen=True, eq=False)
class Variable:
    """One of the arrays in a file, not yet read."""

    load: Callable[[], Grid]
    is_array: bool = True
    """False for a lone number, a text or another thing that is read only if asked for by name."""
    is_sheet: bool = False
    """A sheet has columns of its own, and never serves as one."""


Contents = Grid | dict[str, Variable]


def unreadable(reason: str) -> Variable:
    def refuse() -> Grid:
        raise InputError(reason)

    return Variable(refuse, is_array=False)


def table_shape(shape: Sequence[int]) -> tuple[int, int]:
    """Return a declared shape as rows and columns, within the limits. A vector is one row."""
    if any(side < 0 for side in shape):
        raise InputError("the declared size is negative")
    if 0 in shape:
        raise InputError("the array has no entries")
    sides = list(shape) if len(shape) <= 2 else [side for side in shape if side != 1]
    if len(sides) > 2:
        raise InputError(f"the array has {len(sides)} dimensions; a matrix has two and a series one")
    limits.check_shape(tuple(sides), "array")
    rows, columns = [1, 1, *sides][-2:]
    return rows, columns


def place_among(columns: range) -> Place:
    return lambda index: f"row {index // len(columns) + 1}, column {columns[index % len(columns)] + 1}"


def array_grid(array: NDArray[Any], floats: Floats) -> Grid:
    table = array.reshape(table_shape(array.shape))

    def take(columns: range) -> ExactArray:
        chosen = table[:, columns.start : columns.stop]
        return from_flat(chosen.ravel(), chosen.shape, floats, place_among(columns))

    return Grid((len(table), table.shape[1]), take, texts=lambda column: array_texts(table[:, column]))


def array_texts(values: NDArray[Any]) -> list[str] | None:
    """Return strings as they are, and datetime64 as ISO text."""
    if values.dtype.kind == "S":
        return [text.decode("latin-1") for text in values.tolist()]
    return list(map(str, values)) if values.dtype.kind in "UM" else None


def exact_grid(array: ExactArray, notes: Sequence[str] = ()) -> Grid:
    rows, width = array.shape
    return Grid(
        (rows, width), lambda kept: array.rearranged(lambda a: a[:, kept.start : kept.stop]), notes=notes
    )


def text_grid(rows: Sequence[Sequence[str]], *, names: Sequence[str] = (), notes: Sequence[str] = ()) -> Grid:
    """Make a grid of rows that hold nothing but entries."""
    shape = table_shape((len(rows), len(rows[0]) if rows else 0))
    for number, row in enumerate(rows, 1):
        if len(row) != shape[1]:
            raise InputError(ragged(f"row {number}", len(row), "row 1", shape[1]))

    def take(columns: range, blank: Blank | None = None) -> ExactArray:
        texts = [cell for row in rows for cell in row[columns.start : columns.stop]]
        if blank:
            texts = ["" if blank(index // len(columns), cell) else cell for index, cell in enumerate(texts)]
        return from_texts(texts, place_among(columns)).exact((len(rows), len(columns)))

    return Grid(
        shape,
        take,
        names=[names] if names else (),
        notes=notes,
        texts=lambda column: [row[column] for row in rows],
        take_blanked=take,
    )


def ragged(odd: str, length: int, usual: str, width: int) -> str:
    entries = "1 entry" if length == 1 else f"{length} entries"
    return f"the rows are ragged: {odd} has {entries}, but {usual} has {width}"


def scattered(
    values: Entries, rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]
) -> ExactArray:
    """Build a sparse matrix from positions counted from 0. Values at one position are added."""
    if ((rows < 0) | (rows >= shape[0]) | (columns < 0) | (columns >= shape[1])).any():
        raise InputError(f"an entry lies outside the declared size of {shape[0]}×{shape[1]}")
    positions = rows * shape[1] + columns
    repeats = np.bincount(positions).max() > 1
    exact = values.exact((len(positions),))

    def spread(part: NDArray[Any]) -> NDArray[Any]:
        dense = np.zeros(math.prod(shape), dtype=object if repeats and part.dtype != bool else part.dtype)
        np.add.at(dense, positions, part.astype(dense.dtype))
        return (narrowed(dense) if dense.dtype == object else dense).reshape(shape)

    return exact.rearranged(spread)


def zero_grid(shape: tuple[int, int]) -> Grid:
    return exact_grid(ExactArray(np.zeros(shape, dtype=np.int64), None, 1))
