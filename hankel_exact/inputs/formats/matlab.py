"""MATLAB's binary .mat files, versions 4 to 7.

`scipy.io.loadmat` is not used: a damaged file can crash it, and it builds an array of whatever size a
file declares.
"""

import math
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.formats.mat_elements import (
    COMPLEX_FLAG,
    Element,
    damaged,
    elements,
    is_version_5,
    next_element,
    stored_arrays,
)
from hankel_exact.inputs.grid import (
    Grid,
    Variable,
    exact_grid,
    place_among,
    scattered,
    table_shape,
    unreadable,
    zero_grid,
)
from hankel_exact.inputs.number_text import quoted
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.bulk import from_array
from hankel_exact.inputs.objects.terms import Entries, Place

_VERSION_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_STRUCT, _SPARSE = 2, 5
_NUMERIC_CLASSES = range(5, 16)
_MOST_VARIABLES = 10_000


def is_version_4(content: bytes) -> bool:
    return _version_4_header(memoryview(content)) is not None


def variables(content: bytes, floats: Floats) -> dict[str, Variable]:
    if not is_version_5(content):
        return _version_4_variables(memoryview(content), floats)
    found: dict[str, Variable] = {}
    for element in stored_arrays(content):
        _collect(element, None, 1, floats, found)
    found.pop("", None)  # MATLAB's own data on objects
    return found


def _collect(
    element: Element, name: str | None, depth: int, floats: Floats, found: dict[str, Variable]
) -> None:
    """Add an array, or the fields of a struct as name.field."""
    if not element.data:
        return
    if depth > limits.MAX_NESTING or len(found) > _MOST_VARIABLES:
        raise InputError(
            f"the structs are past the limit of {limits.MAX_NESTING} levels or {_MOST_VARIABLES:,} arrays"
        )
    parts = elements(element.data, element.order)
    flags = int(next_element(parts).integers()[:1].sum())
    if flags & 0xFF > _NUMERIC_CLASSES[-1]:  # Objects and function handles have another layout.
        return
    shape = tuple(next_element(parts).integers()[:64].tolist())
    own_name = bytes(next_element(parts).data).decode("utf-8", "replace")
    name = own_name if name is None else name
    if flags & 0xFF in _NUMERIC_CLASSES:
        found[name] = Variable(partial(_numeric, parts, flags, shape, floats), is_array=math.prod(shape) > 1)
    elif flags & 0xFF == _STRUCT and math.prod(shape) == 1:
        length, fields = int(next_element(parts).integers()[:1].sum()), bytes(next_element(parts).data)
        for start in range(0, len(fields), max(length, 1)):
            field = fields[start : start + length].partition(b"\0")[0].decode("utf-8", "replace")
            _collect(next_element(parts), f"{name}.{field}", depth + 1, floats, found)
    else:
        found[name] = unreadable(
            f"{quoted(name)} is text, a cell array or an object, not an array of numbers"
        )


def _entries(parts: list[NDArray[Any]], floats: Floats, place: Place) -> Entries:
    """Convert the real and any imaginary part apart: joined as complex doubles, int64 would be rounded."""
    if len(parts) == 1:
        return from_array(parts[0], floats, place)
    missing = np.isnan(parts[0]) | np.isnan(parts[1])
    real, imag = (from_array(np.where(missing, 0, part), floats, place).real for part in parts)
    return Entries(real, imag, missing)


def _dense(parts: list[NDArray[Any]], shape: tuple[int, int], floats: Floats) -> Grid:
    if any(len(part) != math.prod(shape) for part in parts):
        raise damaged()
    tables = [part.reshape(shape, order="F") for part in parts]

    def take(columns: range) -> ExactArray:
        chosen = [table[:, columns.start : columns.stop].ravel() for table in tables]
        return _entries(chosen, floats, place_among(columns)).exact((shape[0], len(columns)))

    return Grid(shape, take)


def _sparse(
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


def _numeric(parts: Iterator[Element], flags: int, declared: tuple[int, ...], floats: Floats) -> Grid:
    shape = table_shape(declared)
    positions = [next_element(parts).integers() for _ in range(2 if flags & 0xFF == _SPARSE else 0)]
    values = [next_element(parts).numbers() for _ in range(2 if flags & COMPLEX_FLAG else 1)]
    if not positions:
        return _dense(values, shape, floats)
    rows, starts = positions
    if (
        len(starts) != shape[1] + 1
        or starts[0]
        or starts.max() > len(rows)
        or starts.min() < 0
        or (np.diff(starts) < 0).any()
    ):
        raise damaged()
    return _sparse(values, rows, np.repeat(np.arange(shape[1]), np.diff(starts)), shape, floats)


def _version_4_header(data: memoryview) -> tuple[str, int, int, int, int, int] | None:
    """Return the dtype, the class, the rows, the columns, the number of parts and the name's length."""
    for order, machine in (("<", 0), (">", 1000)):
        if len(data) > 20:
            code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", data)
            stored, kind = divmod(code - machine, 10)
            if 0 <= stored < len(_VERSION_4_TYPES) and kind <= 2 and imaginary <= 1 and 1 < length <= 256:
                return order + _VERSION_4_TYPES[stored], kind, rows, columns, 1 + imaginary, length
    return None


def _version_4_variables(data: memoryview, floats: Floats) -> dict[str, Variable]:
    found: dict[str, Variable] = {}
    while data:
        header = _version_4_header(data)
        if header is None or len(found) > _MOST_VARIABLES:
            raise damaged()
        dtype, kind, rows, columns, count, length = header
        name = bytes(data[20 : 19 + length]).decode("utf-8", "replace")
        end = 20 + length + count * rows * columns * int(dtype[2])
        if end > len(data):
            table_shape((rows, columns))
            raise damaged()
        parts = np.split(np.frombuffer(data[20 + length : end], dtype), count)
        if kind:
            found[name] = unreadable(f"{quoted(name)} is text, or sparse in version 4; save it with -v7")
        else:
            found[name] = Variable(
                partial(_version_4_grid, parts, (rows, columns), floats), rows * columns > 1
            )
        data = data[end:]
    return found


def _version_4_grid(parts: list[NDArray[Any]], shape: tuple[int, int], floats: Floats) -> Grid:
    return _dense(parts, table_shape(shape), floats)
