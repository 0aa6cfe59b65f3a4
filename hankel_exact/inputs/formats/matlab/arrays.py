"""What the versions share: arrays listed column by column, with their imaginary parts apart."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.grid import Grid, Variable, exact_grid, place_among, scattered, unreadable, zero_grid
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.bulk import from_array
from hankel_exact.inputs.objects.terms import Entries, Place


def damaged() -> InputError:
    return InputError("the .mat file is damaged or cut short")


def not_numbers(name: str) -> Variable:
    return unreadable(f"{quoted(name)} is text, a cell array or an object, not an array of numbers")


def _entries(parts: list[NDArray[Any]], floats: Floats, place: Place) -> Entries:
    """Convert the real and any imaginary part apart: joined as complex doubles, int64 would be rounded."""
    if len(parts) == 1:
        return from_array(parts[0], floats, place)
    missing = np.isnan(parts[0]) | np.isnan(parts[1])
    real, imag = (from_array(np.where(missing, 0, part), floats, place).real for part in parts)
    return Entries(real, imag, missing)


def dense(parts: list[NDArray[Any]], shape: tuple[int, int], floats: Floats) -> Grid:
    if any(len(part) != math.prod(shape) for part in parts):
        raise damaged()
    tables = [part.reshape(shape, order="F") for part in parts]

    def take(columns: range) -> ExactArray:
        chosen = [table[:, columns.start : columns.stop].ravel() for table in tables]
        return _entries(chosen, floats, place_among(columns)).exact((shape[0], len(columns)))

    return Grid(shape, take)


def sparse(
    parts: list[NDArray[Any]],
    rows: NDArray[Any],
    columns: NDArray[Any],
    shape: tuple[int, int],
    floats: Floats,
) -> Grid:
    if not len(columns):
        return zero_grid(shape)
    if any(len(part) < len(columns) for part in (*parts, rows)):
        raise damaged()
    values = _entries(
        [part[: len(columns)] for part in parts],
        floats,
        lambda k: f"row {rows[k] + 1}, column {columns[k] + 1}",
    )
    return exact_grid(scattered(values, rows[: len(columns)], columns, shape))


def by_columns(
    parts: list[NDArray[Any]],
    rows: NDArray[Any],
    starts: NDArray[Any],
    shape: tuple[int, int],
    floats: Floats,
) -> Grid:
    """Build a sparse array from the row of each value, and the index at which each column starts."""
    if len(starts) != shape[1] + 1 or starts[0] or starts[-1] > len(rows) or (starts[1:] < starts[:-1]).any():
        raise damaged()
    return sparse(parts, rows, np.repeat(np.arange(shape[1]), np.diff(starts)), shape, floats)
