"""The variables of a .mat file of versions 5 to 7."""

import math
from functools import partial
from itertools import islice

import numpy as np

from hankel_exact.inputs import limits
from hankel_exact.inputs.formats.matlab.arrays import by_columns, dense, not_numbers
from hankel_exact.inputs.formats.matlab.elements import (
    DENSE,
    SPARSE,
    STRUCT,
    Array,
    Element,
    next_element,
    stored_arrays,
)
from hankel_exact.inputs.grid import Grid, Variable, table_shape
from hankel_exact.inputs.objects import Floats

_DOUBLES = 9


def variables(content: bytes, floats: Floats) -> dict[str, Variable]:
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
    limits.check_variables(len(found) + 1, depth)
    array = Array.of(element)
    name = array.name if name is None else name
    if array.kind == SPARSE or array.kind in DENSE:
        found[name] = Variable(partial(_grid, element, floats), is_array=math.prod(array.shape) > 1)
    elif array.kind == STRUCT and math.prod(array.shape) == 1:
        length = int(next_element(array.rest).integers()[:1].sum())
        fields = bytes(next_element(array.rest).data)
        for start in range(0, len(fields), max(length, 1)):
            field = fields[start : start + length].partition(b"\0")[0].decode("utf-8", "replace")
            _collect(next_element(array.rest), f"{name}.{field}", depth + 1, floats, found)
    else:
        found[name] = not_numbers(name)


def _grid(element: Element, floats: Floats) -> Grid:
    array = Array.of(element)
    shape = table_shape(array.shape)
    # Octave gives a logical sparse array the class of a full one, so only its three elements tell.
    is_sparse = array.kind == SPARSE or (array.is_logical and len([*islice(Array.of(element).rest, 3)]) == 3)
    if not is_sparse:
        return dense(array.parts(), shape, floats)
    rows, starts = (next_element(array.rest).integers() for _ in range(2))
    if not array.is_logical:
        return by_columns(array.parts(), rows, starts, shape, floats)
    # MATLAB tags these values as doubles, but writes one byte for each. It stores none that is false.
    stored = next_element(array.rest)
    values = np.ones(min(len(stored.data), len(rows)), bool) if stored.kind == _DOUBLES else stored.numbers()
    return by_columns([values], rows, starts, shape, floats)
