"""Times from what Python holds: numbers, text, dates, timedeltas, quantities and indexes."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.inputs.objects import Floats, exact_array
from hankel_exact.inputs.objects.containers import is_row
from hankel_exact.inputs.objects.libraries import without_unit
from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale
from hankel_exact.inputs.times.counting import date_axis
from hankel_exact.inputs.times.from_texts import Spelling, duration_axis, spelt_axis
from hankel_exact.inputs.times.timestamps import moment_of
from hankel_exact.inputs.times.units import Timedelta, converted, duration_of, full_name, real_value


def _position(row: int) -> str:
    return f"position {row + 1}"


def axis_of(given: Any, floats: Floats) -> TimeAxis:
    items, unit = without_unit(given, "times", floats)
    if not is_row(items):
        raise InputError(f"times must hold one time for each sample, not be a {type(given).__name__}")
    if getattr(getattr(items, "dtype", None), "kind", "O") not in "biufc":
        items, own = without_unit(_items(items), "times", floats)
        unit = unit or own
        if items and (axis := _axis_of_objects(items)):
            return axis
    array = exact_array(items, dimensions=1, floats=floats, name="times")
    return numeric_axis(array, _position, TimeScale(unit=full_name(unit), floats=floats))


def _items(given: Any) -> list[Any]:
    if comes_from(given, "pandas") and given.ndim == 2 and given.shape[1] == 1:
        given = given.iloc[:, 0]
    items = list(given.ravel() if isinstance(given, np.ndarray) and 1 in given.shape else given)
    for row, item in enumerate(items):
        if isinstance(item, list | tuple) and len(item) == 1:
            item = items[row] = item[0]
        if type(item) not in (str, int, float) and not isinstance(item, dt.date):
            item = items[row] = item if without_unit(item, "times")[1] else without_unit(item, "times")[0]
        is_not_a_time = isinstance(item, dt.date | Timedelta | np.datetime64) and item != item
        if item is None or item is np.ma.masked or is_not_a_time:
            raise InputError(f"the time in {_position(row)} is missing")
    return items


def _axis_of_objects(items: list[Any]) -> TimeAxis | None:
    """Return None for numbers."""
    if all(isinstance(item, str | dt.time) for item in items):
        return spelt_axis(list(map(str, items)), range(len(items)), _position, Spelling())
    if all(isinstance(item, Timedelta) for item in items):
        return duration_axis([own for item in items if (own := duration_of(item, "binary", "times"))])
    if all(comes_from(item, "cftime") for item in items):  # Its calendars have years of 360 or 365 days.
        if len({item.calendar for item in items}) > 1:
            raise InputError("the times are in several calendars; convert them to one")
        start = min(items)
        axis = axis_of([item - start for item in items], "binary")
        return replace(axis, notes=(f"time counts from {start}, in the calendar {start.calendar}",))
    if not any(isinstance(item, dt.date | np.datetime64) or hasattr(item, "start_time") for item in items):
        return None
    moments = []
    for row, item in enumerate(items):
        if (moment := moment_of(item)) is None:
            raise InputError(f"the time in {_position(row)} is no date from the year 1 to 9999")
        moments.append(moment)
    axis, frequency = date_axis(moments), getattr(items[0], "freqstr", None) or ""
    is_fiscal = frequency.startswith(("Q", "Y", "A")) and not frequency.endswith("DEC")
    return replace(axis, scale=replace(axis.scale, is_fiscal=is_fiscal))


def exact_step(step: Any, unit: str | None = None) -> tuple[Fraction, str | None]:
    """Return the time between samples and its unit, or refuse it. A float means its shortest decimal."""
    if duration := duration_of(step, "decimal", "the step"):
        unit = unit or duration[1]
    value = converted(duration, unit, "the step") if duration else real_value(step, "decimal")
    if not value:
        raise InputError(f"the step must be a real number other than zero, not {step!r:.40}")
    return value, unit


def numeric_axis(array: ExactArray, name: Callable[[int], str], scale: TimeScale) -> TimeAxis:
    for faults, fault in ((array.missing, "missing"), (array.imag, "not real")):
        if faults is not None and faults.any():
            raise InputError(f"the time in {name(int(np.flatnonzero(faults)[0]))} is {fault}")
    return TimeAxis([Fraction(numerator, array.denominator) for numerator in array.real.tolist()], scale)
