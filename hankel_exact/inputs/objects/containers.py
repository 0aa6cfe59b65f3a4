"""Whatever holds the entries (lists, arrays, frames, matrices) as an `ExactArray`."""

from collections.abc import Iterable, Mapping, Set, Sized
from itertools import chain, islice
from typing import Any, get_args

import numpy as np
from numpy.typing import NDArray

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects.bulk import from_flat
from hankel_exact.inputs.objects.libraries import without_unit
from hankel_exact.inputs.objects.scalars import Floats, comes_from
from hankel_exact.inputs.objects.terms import Place


def exact_array(values: object, *, dimensions: int, floats: Floats = "binary", name: str) -> ExactArray:
    """Return the exact values of a matrix (2 dimensions) or a series (1), or raise `InputError`.

    None and NaN are missing. A series may also be one row or one column of a matrix.

    >>> array = exact_array([["1/3", 0.5], [2, None]], dimensions=2, name="matrix")
    >>> array.real.tolist(), array.denominator
    ([[2, 3], [12, 0]], 6)
    """
    check_floats(floats)
    held = getattr(values, "_exact_array_", values)
    if isinstance(held, ExactArray):
        wanted = _checked_shape(held.shape, dimensions, name)
        return held.rearranged(lambda part: part.reshape(wanted))
    flat, shape = _flattened(without_unit(values, name, floats)[0], name)
    shape = _checked_shape(shape, dimensions, name)
    return from_flat(flat, shape, floats, place_in(shape, name))


def check_floats(floats: object) -> None:
    if not isinstance(floats, str) or floats not in get_args(Floats):
        raise InputError(f"floats must be binary or decimal, not {floats!r:.40}")


def place_in(shape: tuple[int, ...], name: str) -> Place:
    """Name entries by their row and column, counted from 1."""
    if len(shape) == 1:
        return lambda index: f"position {index + 1} of the {name}"
    return lambda index: f"row {index // shape[1] + 1}, column {index % shape[1] + 1} of the {name}"


def _checked_shape(shape: tuple[int, ...], dimensions: int, name: str) -> tuple[int, ...]:
    size = "×".join(map(str, shape))
    if 0 in shape:
        raise InputError(f"there are no entries in the {name}")
    if dimensions == 1 and len(shape) == 2 and 1 in shape:
        return (max(shape),)
    if len(shape) == dimensions:
        return shape
    if len(shape) == 1:
        advice = "; for a series use fit (fit_exponential in Python)" if name == "matrix" else ""
        raise InputError(f"the {name} must have rows and columns, not be a single row of {size}{advice}")
    wanted = "one row or one column" if dimensions == 1 else "two-dimensional"
    raise InputError(f"the {name} must be {wanted}, not {size or 'a single number'}")


def is_row(value: object) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes | bytearray | Mapping | Set)
        and getattr(value, "ndim", 1) != 0
    )


def _flattened(values: Any, name: str) -> tuple[Any, tuple[int, ...]]:
    """Return the entries row by row, as a list or a flat array, and their shape."""
    if comes_from(values, "scipy") and hasattr(values, "toarray"):
        values = values.toarray()
    elif comes_from(values, "pandas") and hasattr(values, "to_numpy"):
        values = _from_pandas(values)
    elif isinstance(getattr(values, "rows", None), int) and hasattr(values, "tolist"):  # SymPy, mpmath
        limits.check_shape((values.rows, values.cols), name)
        values = values.tolist()
    elif hasattr(values, "nrows") and hasattr(values, "tolist"):  # FLINT
        limits.check_shape((values.nrows(), values.ncols()), name)
        values = values.tolist()
    elif hasattr(values, "__array__") and not comes_from(values, "sympy"):
        values = np.asanyarray(values)
    if not isinstance(values, np.ndarray):
        return _from_nested(values, name)
    limits.check_shape(values.shape, name)
    if values.dtype == object and values.ndim == 1 and len(values) and is_row(values[0]):
        return _from_nested(values, name)
    return _unmasked(values), values.shape


def _unmasked(values: NDArray[Any]) -> Any:
    flat = np.asarray(values).ravel()
    if not isinstance(values, np.ma.MaskedArray) or flat.dtype.kind in "VMm":
        return flat
    mask = np.ma.getmaskarray(values).ravel()
    if flat.dtype.kind in "fc":
        return np.where(mask, np.nan, flat)
    return np.where(mask, np.array(None), flat.astype(object))


def _from_pandas(values: Any) -> Any:
    if values.ndim == 1:
        return values.to_numpy() if isinstance(values.dtype, np.dtype) else list(values)
    kinds = set(values.dtypes)
    if len(kinds) == 1 and isinstance(kinds.pop(), np.dtype):
        return values.to_numpy()
    # Column by column: a common dtype would round large integers.
    return list(zip(*(_listed(_from_pandas(column), "") for _, column in values.items()), strict=True))


def _listed(row: Any, name: str) -> list[Any]:
    if isinstance(row, np.matrix) and len(row) == 1:
        row = np.asarray(row)[0]
    if isinstance(row, Sized):
        try:
            length = len(row)
        except OverflowError:
            length = 10**18
        limits.check_shape((length,), name)
    if type(row) is np.ndarray and (row.dtype.kind in "biu" or row.dtype in (np.float64, np.complex128)):
        return list(row.tolist())
    items = [None if item is np.ma.masked else item for item in islice(row, limits.MAX_SAMPLES + 1)]
    limits.check_shape((len(items),), name)
    return items


def _from_nested(values: Any, name: str) -> tuple[list[Any], tuple[int, ...]]:
    if isinstance(values, str) or hasattr(values, "__fspath__"):
        raise InputError(f"the {name} must hold numbers; read_matrix and read_series read files and text")
    if not is_row(values):
        raise InputError(f"the {name} must be a sequence or an array, not a {type(values).__name__}")
    items = _listed(values, name)
    if not items or not is_row(items[0]):
        return items, (len(items),)
    rows: list[list[Any]] = []
    for number, item in enumerate(items, 1):
        if not is_row(item):
            raise InputError(f"row {number} of the {name} is a {type(item).__name__}, not a row of entries")
        rows.append(_listed(item, name))
        if number == 1:
            limits.check_shape((len(items), len(rows[0])), name)
        if len(rows[-1]) != len(rows[0]):
            raise InputError(
                f"the rows of the {name} differ in length: "
                f"row {number} has length {len(rows[-1])}, but row 1 has length {len(rows[0])}"
            )
    if rows[0] and is_row(rows[0][0]):
        raise InputError(f"the {name} cannot have more than two dimensions")
    return list(chain.from_iterable(rows)), (len(rows), len(rows[0]))
