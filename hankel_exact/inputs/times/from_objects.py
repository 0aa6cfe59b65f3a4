"""Times from what Python holds: numbers, text, dates, timedeltas, and the indexes of pandas."""

import datetime as dt
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.number_text import is_number
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.containers import is_row, unit_of
from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.inputs.times.counted import SECONDS_IN, Times, real_value, unit_in
from hankel_exact.inputs.times.dates import Dates, counted_dates
from hankel_exact.inputs.times.moments import DAY, moment_of, seconds_in
from hankel_exact.inputs.times.spelling import RowName, are_dates_not_numbers, times_of_texts

_SPANS = dt.timedelta | np.timedelta64


@dataclass(frozen=True, eq=False, kw_only=True)
class _Spans(Times):
    is_numeric = False

    def _value_of(self, bound: object, flag: str, *, is_last: bool) -> Fraction:
        if isinstance(bound, _SPANS):
            return span_in_unit(bound, self.unit, flag)[0]
        return super()._value_of(bound, flag, is_last=is_last)


def _position(row: int) -> str:
    return f"position {row + 1}"


def times_of(given: Any, floats: Floats) -> Times:
    if isinstance(given, Times):
        return given
    if not is_row(given):
        raise InputError(f"times must hold one time for each sample, not be a {type(given).__name__}")
    unit = unit_of(given)
    if comes_from(given, "xarray") or comes_from(given, "pint"):
        given = given.data if hasattr(given, "dims") else given.magnitude
    is_numbers = getattr(getattr(given, "dtype", None), "kind", "O") in "biufc"
    items = given if is_numbers else _items(given)
    if not is_numbers and items and (spelt := _spelt_times(items)):
        return spelt
    array = exact_array(items, dimensions=1, floats=floats, name="times")
    return numeric_times(array, _position, unit and (unit_in(f"t ({unit})") or unit), floats)


def _items(given: Any) -> list[Any]:
    limits.check_shape(tuple(getattr(given, "shape", ())), "times")
    items = list(given.ravel() if isinstance(given, np.ndarray) and 1 in given.shape else given)
    for row, item in enumerate(items):
        if (
            item is None
            or item is np.ma.masked
            or (isinstance(item, dt.date | _SPANS | np.datetime64) and item != item)
        ):
            raise InputError(f"the time in {_position(row)} is missing")
    return items


def _spelt_times(items: list[Any]) -> Times | None:
    """Return None for numbers."""
    if all(isinstance(item, str | dt.time) for item in items):
        texts = list(map(str, items))
        is_plain = is_number(texts[0]) and not are_dates_not_numbers(texts)
        return None if is_plain else times_of_texts(texts, range(len(texts)), _position, None)
    if all(isinstance(item, _SPANS) for item in items):
        return _spans(items)
    if not any(isinstance(item, dt.date | np.datetime64) or hasattr(item, "start_time") for item in items):
        return None
    moments = []
    for row, item in enumerate(items):
        if (moment := moment_of(getattr(item, "start_time", item))) is None:
            raise InputError(f"the time in {_position(row)} is no date from the year 1 to 9999")
        moments.append(moment)
    values, unit = counted_dates(moments)
    return Dates(values=values, unit=unit, moments=moments)


def _spans(items: list[Any]) -> Times:
    _, unit = span_in_unit(items[0], None, "times")
    if unit in SECONDS_IN:
        unit = "day" if all(seconds_in(item) % DAY == 0 for item in items) else "second"
    return _Spans(values=[span_in_unit(item, unit, "times")[0] for item in items], unit=unit)


def span_in_unit(span: Any, unit: str | None, name: str) -> tuple[Fraction, str]:
    """Count a timedelta in a unit or, if that is None, in the one that suits it."""
    code = np.datetime_data(span.dtype)[0] if isinstance(span, np.timedelta64) else "s"
    if code == "generic" or span != span:
        raise InputError(f"{name} holds a timedelta without a unit or a value")
    if code in ("Y", "M") and unit in (None, "month", "year"):
        unit = unit or ("year" if code == "Y" else "month")
        return Fraction(int(span.astype("m8[M]").astype(np.int64)), 12 if unit == "year" else 1), unit
    if code in ("Y", "M") or (unit is not None and unit not in SECONDS_IN):
        raise InputError(f"{name} cannot be counted in the unit of the times, the {unit}; give a number")
    unit = unit or ("second" if seconds_in(span) % DAY else "day")
    return seconds_in(span) / SECONDS_IN[unit], unit


def exact_step(step: Any, unit: str | None = None) -> tuple[Fraction, str | None]:
    """Return the time between samples and its unit, or refuse it. A float means its shortest decimal."""
    value: Fraction | None
    if isinstance(step, _SPANS):
        value, unit = span_in_unit(step, unit, "the step")
    elif own := unit_of(step):
        value = real_value(step.magnitude if hasattr(step, "magnitude") else step.value, "decimal")
        own = unit_in(f"t ({own})") or own
        if unit not in (None, own) and not (unit in SECONDS_IN and own in SECONDS_IN):
            raise InputError(f"the step is in the unit {own}, but the times are in the unit {unit}")
        if value and unit and unit != own:
            value *= SECONDS_IN[own] / SECONDS_IN[unit]
        unit = unit or own
    else:
        value = real_value(step, "decimal")
    if not value:
        raise InputError(f"the step must be a real number other than zero, not {step!r:.40}")
    return value, unit


def numeric_times(array: ExactArray, name: RowName, unit: str | None, floats: Floats) -> Times:
    for faults, fault in ((array.missing, "missing"), (array.imag, "not real")):
        if faults is not None and faults.any():
            raise InputError(f"the time in {name(int(np.flatnonzero(faults)[0]))} is {fault}")
    values = [Fraction(numerator, array.denominator) for numerator in array.real.tolist()]
    return Times(values=values, unit=unit, floats=floats)
