"""One date or timestamp, exactly."""

import calendar
import datetime as dt
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from hankel_exact.inputs.objects.scalars import comes_from
from hankel_exact.inputs.times.units import DAY, seconds_in

Seconds = Fraction | int

_EPOCH = dt.date(1970, 1, 1).toordinal() * DAY
_END = (dt.date.max.toordinal() + 1) * DAY


class Moment(NamedTuple):
    wall: Seconds
    """Seconds on the local clock, counted as `toordinal` counts days; without a date, from midnight."""
    offset: int | None = None
    """Seconds ahead of UTC, if that is stated."""
    length: Seconds = 0
    """Of the day, month or other period that is spelt; 0 for an instant."""
    zone: str = ""
    """A name such as EST, whose offset is not known."""

    @property
    def instant(self) -> Seconds:
        return self.wall - (self.offset or 0)

    @property
    def date(self) -> dt.date:
        return dt.date.fromordinal(self.wall // DAY)

    def text(self) -> str:
        if self.wall % DAY == 0:
            return self.date.isoformat()
        zone = None if self.offset is None else dt.timezone(dt.timedelta(seconds=self.offset))
        midnight = dt.datetime.combine(self.date, dt.time(), zone)
        return (midnight + dt.timedelta(seconds=float(self.wall % DAY))).isoformat()


def period(year: int, month: int, months: int) -> Moment:
    """Return so many months from the first of this one, within one year."""
    days = sum(calendar.monthrange(year, month + later)[1] for later in range(months))
    return Moment(dt.date(year, month, 1).toordinal() * DAY, length=days * DAY)


def since_1970(seconds: Seconds, offset: int | None = None, length: Seconds = 0) -> Moment | None:
    return Moment(_EPOCH + seconds, offset, length) if DAY <= _EPOCH + seconds < _END else None


def moment_of(value: Any) -> Moment | None:
    """Convert a date, a datetime, a datetime64 or a period of pandas. Return None for anything else."""
    if isinstance(value, np.datetime64):
        if np.isnat(value):
            return None
        if np.datetime_data(value.dtype)[0] not in "YMWD":
            return since_1970(seconds_in(value))
        first, after = (seconds_in(day.astype("M8[D]")) for day in (value, value + 1))
        return since_1970(first, length=after - first)
    if isinstance(value, dt.datetime):
        if value != value:
            return None
        offset = value.utcoffset()
        wall = value.toordinal() * DAY + seconds_of_day(value)
        return Moment(wall, None if offset is None else round(offset.total_seconds()))
    if hasattr(value, "start_time") and comes_from(value, "pandas"):
        start, end = moment_of(value.start_time), moment_of((value + 1).start_time)
        return start and end and Moment(start.wall, length=end.wall - start.wall)
    return Moment(value.toordinal() * DAY, length=DAY) if isinstance(value, dt.date) else None


def seconds_of_day(value: dt.datetime | dt.time) -> Seconds:
    whole, nanoseconds = 3600 * value.hour + 60 * value.minute + value.second, getattr(value, "nanosecond", 0)
    if not (value.microsecond or nanoseconds):
        return whole
    return whole + Fraction(1000 * value.microsecond + nanoseconds, 10**9)
