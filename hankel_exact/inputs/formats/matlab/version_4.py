"""The variables of a .mat file of version 4: five integers, a name and the numbers, for each."""

import struct
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.inputs import limits
from hankel_exact.inputs.formats.matlab.arrays import damaged, dense, not_numbers, sparse
from hankel_exact.inputs.grid import Grid, Variable, table_shape
from hankel_exact.inputs.objects import Floats

_STORED_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_TEXT, _SPARSE = 1, 2


def header(data: memoryview) -> tuple[str, int, int, int, int, int] | None:
    """Return the dtype, the class, the rows, the columns, the number of parts and the name's length."""
    for order, machine in (("<", 0), (">", 1000)):
        if len(data) > 20:
            code, rows, columns, imaginary, length = struct.unpack_from(order + "5I", data)
            stored, kind = divmod(code - machine, 10)
            if 0 <= stored < len(_STORED_TYPES) and kind <= _SPARSE and imaginary <= 1 and 1 < length <= 256:
                count = 1 if kind == _SPARSE else 1 + imaginary  # A sparse one has a fourth column instead.
                return order + _STORED_TYPES[stored], kind, rows, columns, count, length
    return None


def variables(content: bytes, floats: Floats) -> dict[str, Variable]:
    data = memoryview(content)
    found: dict[str, Variable] = {}
    while data:
        if (fields := header(data)) is None:
            raise damaged()
        dtype, kind, rows, columns, count, length = fields
        name = bytes(data[20 : 19 + length]).decode("utf-8", "replace")
        end = 20 + length + count * rows * columns * int(dtype[2])
        if end > len(data):
            table_shape((rows, columns))
            raise damaged()
        parts = np.split(np.frombuffer(data[20 + length : end], dtype), count)
        load = partial(_sparse if kind == _SPARSE else _dense, parts, (rows, columns), floats)
        found[name] = not_numbers(name) if kind == _TEXT else Variable(load, is_array=rows * columns > 1)
        limits.check_variables(len(found))
        data = data[end:]
    return found


def _dense(parts: list[NDArray[Any]], shape: tuple[int, int], floats: Floats) -> Grid:
    return dense(parts, table_shape(shape), floats)


def _sparse(parts: list[NDArray[Any]], stored: tuple[int, int], floats: Floats) -> Grid:
    """Read lines of a row, a column and a value's parts. The last line gives the size."""
    if stored[0] < 1 or stored[1] not in (3, 4):
        raise damaged()
    table = parts[0].reshape(stored[::-1])
    positions = table[:2].astype(float)
    if not (np.abs(positions) < 2**53).all() or (positions % 1).any():
        raise damaged()
    rows, columns = positions.astype(np.int64)
    shape = table_shape((int(rows[-1]), int(columns[-1])))
    return sparse(list(table[2:]), rows[:-1] - 1, columns[:-1] - 1, shape, floats)
