"""Dates and timestamps, counted from the earliest in seconds, days, months or years."""

import calendar
import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.times.counted import Times
from hankel_exact.inputs.times.moments import DAY, Moment, moment_of, parse_moment


@dataclass(frozen=True, eq=False, kw_only=True)
class Dates(Times):
    moments: Sequence[Moment]
    day_first: bool | None = None
    """None if the column has no day and month in numbers, so that a bound with them is in doubt."""
    respell: Callable[[str], str] = str

    is_numeric, is_spelt = False, True

    def text(self, row: int) -> str:
        return self.moments[row].text()

    def _test(self, bound: object, flag: str, *, is_last: bool) -> Callable[[int], bool]:
        """A bound holds all that it spells: up to 2020-03 is up to the end of March."""
        edge = self._moment_of(bound, flag)
        if edge.offset is not None and self.moments[0].offset is None:
            raise InputError(f"{flag} has a time zone, but the times have none")
        keys = [moment.wall if edge.offset is None else moment.instant for moment in self.moments]
        if is_last and edge.months is not None:
            year, month = divmod(12 * edge.date.year + edge.date.month - 1 + max(edge.months - 1, 0), 12)
            final = dt.date(year, month + 1, calendar.monthrange(year, month + 1)[1])
            end = ((final if edge.months else edge.date).toordinal() + 1) * DAY - (edge.offset or 0)
            return lambda row: keys[row] < end
        return lambda row: keys[row] <= edge.instant if is_last else keys[row] >= edge.instant

    def _moment_of(self, bound: object, flag: str) -> Moment:
        readings = {moment_of(bound)} - {None}
        if not readings:
            orders = (True, False) if self.day_first is None else (self.day_first,)
            readings = {parse_moment(self.respell(str(bound).strip()), order) for order in orders} - {None}
        edge = readings.pop() if len(readings) == 1 else None
        if edge is None or not edge.has_year:
            raise self._misspelt(bound, flag)
        return edge


def counted_dates(moments: Sequence[Moment]) -> tuple[list[Fraction], str]:
    """Return each moment's time since the earliest, and the unit."""
    if len({moment.offset is None for moment in moments}) > 1:
        raise InputError("some times have a time zone and some have none")
    if len(zones := sorted({moment.zone for moment in moments})) > 1:
        raise InputError(
            f"the times are in the zones {' and '.join(zone or 'none' for zone in zones[:4])}, "
            "whose names do not fix their offsets; write them as +01:00"
        )
    # Local midnights are dates, even where the clocks change between them.
    are_dates = all(moment.wall % DAY == 0 for moment in moments)
    seconds = [moment.wall if are_dates else moment.instant for moment in moments]
    counts, unit = seconds, "second"
    if len({second % DAY for second in seconds}) == 1:
        days = [second // DAY for second in seconds]
        counts, unit = list(days), "day"
        dates = [dt.date.fromordinal(max(day, 1)) for day in days]
        if len({date.day for date in dates}) == 1 or all(map(_ends_month, dates)):
            counts, unit = [12 * date.year + date.month for date in dates], "month"
            if len({date.month for date in dates}) == 1:
                counts, unit = [date.year for date in dates], "year"
    earliest = min(counts)
    return [Fraction(count - earliest) for count in counts], unit


def _ends_month(date: dt.date) -> bool:
    return date.day == calendar.monthrange(date.year, date.month)[1]
