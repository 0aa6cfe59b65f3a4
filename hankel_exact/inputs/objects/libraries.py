"""The containers of other libraries, as NumPy arrays or lists. Units come off here, and no digit is lost."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.objects.bulk import from_flat
from hankel_exact.inputs.objects.scalars import Floats, comes_from, is_quantity
from hankel_exact.numbers.gaussian import Gaussian


def without_unit(given: Any, name: str, floats: Floats = "binary") -> tuple[Any, str | None]:
    """Return the plain values, and their unit if they have one."""
    if type(given) in (str, int, float, Fraction):
        return given, None
    if isinstance(given, list | tuple):
        return _in_one_unit(given, name, floats) if _holds_quantities(given) else (given, None)
    shape, attributes = getattr(given, "shape", None), getattr(given, "attrs", None)
    if isinstance(shape, tuple):
        limits.check_shape(shape, name)
    unit = attributes.get("units") if isinstance(attributes, Mapping) else None
    if comes_from(given, "xarray"):
        if not hasattr(given, "dtype"):
            raise InputError(
                f"a {type(given).__name__} has several variables; pass one of them as the {name}"
            )
        given = given.data
    if comes_from(getattr(given, "dtype", None), "pint_pandas"):
        given = getattr(given, "array", given).quantity
    if comes_from(given, "astropy") and hasattr(given, "jd1"):
        given = given.datetime64 if hasattr(given, "isot") else given.to("s")
    if comes_from(given, "pint"):
        given, unit = given.magnitude, given.units
    elif comes_from(given, "astropy") and hasattr(given, "__array__"):
        mask, unit = getattr(given, "mask", False), getattr(given, "unit", None)
        given = np.asarray(getattr(given, "unmasked", given))
        given = np.ma.MaskedArray(given, mask) if np.any(mask) else given
    elif comes_from(given, "polars") or comes_from(given, "pyarrow"):
        given = _from_columns(given)
    if str(getattr(given, "dtype", "")) == "object" and given.ndim and _holds_quantities(np.ravel(given)):
        return _in_one_unit(np.asarray(given).tolist(), name, floats)
    is_scalar = isinstance(given, np.ndarray) and given.ndim == 0
    return given[()] if is_scalar else given, None if unit is None else str(unit) or None


def _from_columns(given: Any) -> Any:
    """Convert what Polars or Arrow holds. Their own conversions round to doubles or to microseconds."""
    if hasattr(given, "get_columns") or hasattr(given, "num_columns"):
        columns = given.get_columns() if hasattr(given, "get_columns") else given.columns
        return list(zip(*map(_from_columns, columns), strict=True))
    if hasattr(given, "as_py"):
        return given.as_py()
    is_polars = hasattr(given, "to_list") and not hasattr(given, "to_pylist")
    if not (is_polars or hasattr(given, "to_pylist")):
        raise InputError(f"a {type(given).__name__} holds no values; collect it, and pass one of its columns")
    kind = given.dtype if is_polars else given.type
    # NumPy has no time zones and no times of day, but their text is exact.
    if getattr(kind, "time_zone" if is_polars else "tz", None) or str(kind).lower().startswith(
        ("time3", "time6")
    ):
        return given.cast(str).to_list() if is_polars else given.cast("string").to_pylist()
    if str(kind) == "Time":
        return given.dt.to_string("%H:%M:%S%.f").to_list()
    values = np.asarray(given)
    if values.dtype.kind in "biuMm" or str(kind).lower().startswith(("float", "double", "half")):
        return values
    return given.to_list() if is_polars else given.to_pylist()


def _holds_quantities(items: Any) -> bool:
    """The first entry that is not missing tells. A quantity among plain numbers is refused later."""
    rows = (row if isinstance(row, list | tuple) else [row] for row in items)
    entries = (
        item for row in rows for item in row if not (item is None or (type(item) is float and item != item))
    )
    return is_quantity(next(entries, None))


def _in_one_unit(items: Any, name: str, floats: Floats) -> tuple[list[Any], str | None]:
    """Convert a list of quantities, or of rows of them, to the unit of the first."""
    rows = [item if isinstance(item, list | tuple) else [item] for item in items]
    first = next(item for row in rows for item in row if is_quantity(item))
    unit = first.units if comes_from(first, "pint") else first.unit

    def plain(item: Any) -> Any:
        if not is_quantity(item):
            if item is None or item != item:
                return None
            raise InputError(f"only some entries of the {name} have a unit; give it to all or to none")
        value, factor = without_unit(item, name)[0], _factor(item, unit, name)
        if factor == 1:
            return value
        exact = from_flat(np.ravel(value), (np.size(value),), floats, lambda _: f"an entry of the {name}")
        scaled = [_times(exact.entry(index), factor) for index in range(exact.shape[0])]
        return scaled if np.ndim(value) else scaled[0]

    values = [[*map(plain, item)] if isinstance(item, list | tuple) else plain(item) for item in items]
    return values, str(unit) or None


def _times(value: Gaussian | None, factor: Fraction) -> Gaussian | Fraction | None:
    if value is None or not value.imag:
        return None if value is None else value.real * factor
    return Gaussian(value.real * factor, value.imag * factor)


def _factor(quantity: Any, unit: Any, name: str) -> Fraction:
    """Return the exact ratio of two units. The libraries give it as a double."""
    own = quantity.units if comes_from(quantity, "pint") else quantity.unit
    if own == unit:
        return Fraction(1)
    try:
        one, two = (float(without_unit(type(quantity)(size, own).to(unit), name)[0]) for size in (1.0, 2.0))
    except (TypeError, ValueError, AttributeError):
        one, two = 1, 1
    for ratio in (Fraction(f"{one:.11g}"), 1 / Fraction(f"{1 / one:.11g}")) if one > 0 else ():
        if abs(ratio / one - 1) < 1e-14 and abs(two / one - 2) < 1e-14:
            return ratio
    raise InputError(f"the {name} has the units {unit} and {own}, with no exact ratio; convert them to one")
