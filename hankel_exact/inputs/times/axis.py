"""The time axis of a series: a time for each sample, and the scale that reads further times alike."""

import calendar
import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.inputs.objects.containers import is_row
from hankel_exact.inputs.objects.libraries import without_unit
from hankel_exact.inputs.times import patterns
from hankel_exact.inputs.times.directives import LEAP_YEAR, moment_in
from hankel_exact.inputs.times.timestamps import Moment, Seconds, moment_of, seconds_of_day
from hankel_exact.inputs.times.units import DAY, SECONDS_IN, converted, duration_of, full_name, real_value
from hankel_exact.numbers.decimals import exact_text

_NEW_YEAR = dt.date(LEAP_YEAR, 1, 1).toordinal() * DAY


@dataclass(frozen=True, kw_only=True)
class TimeScale:
    """How a time becomes a number. The fields are plain values, since stored results hold them."""

    kind: Literal["number", "duration", "date", "cycle"] = "number"
    """The times of a cycle lack their date or their year."""
    unit: str | None = None
    example: str = "0"
    floats: Floats = "binary"
    has_decimal_commas: bool = False
    forms: tuple[str, ...] = ()
    """Those of the pattern that the times were read by."""
    origin: Seconds = 0
    """The earliest date or time of day, which counts as 0."""
    offsets: tuple[int, ...] = ()
    """From UTC, if the times have any."""
    is_local: bool = True
    """Whether dates count by the local clock, and else by UTC."""
    zone: str = ""
    ends_months: bool = False
    is_fiscal: bool = False
    """Whether the quarters and years are other than the calendar's."""
    cycle: int = 0
    """The length of the cycle in the unit, if the times start again."""
    span: Seconds = 0

    def values_of(self, times: Any, name: str) -> list[Fraction]:
        """Count one or more times. Among dates, a plain number counts from the earliest."""
        items, unit = without_unit(times, name)
        if not is_row(items):
            return [self.value_of(times, name)]
        if unit is None:
            return [self.value_of(item, name) for item in items]
        size = converted((Fraction(1), full_name(unit) or unit), self.unit, name)
        return [size * self._number(item, name) for item in items]

    def value_of(self, time: Any, name: str) -> Fraction:
        """Count a time that is spelt as those of the samples are."""
        # A number counts units. Only as text may it be a year, or a date that is run together.
        is_short = isinstance(time, str) and len(time) < 6 and self.unit not in ("month", "year")
        is_count = (is_short or not isinstance(time, str)) and real_value(time, self.floats) is not None
        if self.kind in ("date", "cycle") and not is_count and (moment := self.moment(time, name)):
            return self.in_cycle(moment, is_last=False) if self.kind == "cycle" else self._date(moment, name)
        duration = duration_of(time, self.floats, name)
        return converted(duration, self.unit, name) if duration else self._number(time, name)

    def _number(self, time: Any, name: str) -> Fraction:
        is_respelt = self.has_decimal_commas and isinstance(time, str)
        value = real_value(time.replace(",", ".") if is_respelt else time, self.floats)
        if value is None:
            raise self.misspelt(time, name)
        return value

    def misspelt(self, time: object, name: str) -> InputError:
        return InputError(
            f"{name} must be written as the times are, such as {self.example}, not {time!r:.40}"
        )

    def moment(self, time: Any, name: str) -> Moment | None:
        time = without_unit(time, name)[0]
        if isinstance(time, dt.time):
            return Moment(seconds_of_day(time)) if self.kind == "cycle" and self.unit == "second" else None
        moment = moment_of(time) if self.kind == "date" else None
        if moment is None:
            moment = self._spelt(str(time).strip())
            if moment and self.is_fiscal and moment.length > 31 * DAY:
                raise InputError(
                    f"the periods are not those of the calendar; give {name} as a Period or a date"
                )
        if moment and (
            (moment.offset is not None and not self.offsets) or moment.zone not in ("", self.zone)
        ):
            raise InputError(
                f"{name} has a time zone, but the times have {'another' if moment.zone else 'none'}"
            )
        return moment

    def _spelt(self, text: str) -> Moment | None:
        """Where the times do not tell whether the day or the month comes first, the text must."""
        usual = (patterns.DAY_FIRST, patterns.MONTH_FIRST) if self.kind == "date" else ()
        for rivals in ((patterns.Pattern(self.forms),), usual):
            readings = set()
            for found in filter(None, (pattern.match(text) for pattern in rivals)):
                try:
                    readings.add(moment_in(found))
                except ValueError:
                    continue
            if len(readings) == 1:
                return readings.pop()
        return None

    def _date(self, moment: Moment, name: str) -> Fraction:
        if moment.offset is None and not self.is_local and len(self.offsets) > 1:
            raise InputError(f"the times have several offsets from UTC, so {name} needs its own")
        offset = self.offsets[0] if moment.offset is None and self.offsets else moment.offset or 0
        seconds = moment.wall if self.is_local else moment.wall - offset
        if self.is_local and self.offsets and offset not in self.offsets:
            seconds += self.offsets[0] - offset
        if self.unit in SECONDS_IN:
            return (seconds - self.origin) / SECONDS_IN[self.unit]
        start, date = Moment(self.origin).date, Moment(seconds).date
        months = 12 * (date.year - start.year) + date.month - start.month
        months -= self._after(months) > seconds
        before, after = self._after(months), self._after(months + 1)
        return (months + Fraction(seconds - before) / (after - before)) / (12 if self.unit == "year" else 1)

    def _after(self, months: int) -> Seconds:
        """Return the origin, so many months later."""
        start = Moment(self.origin).date
        year, month = divmod(12 * start.year + start.month - 1 + months, 12)
        last = calendar.monthrange(year, month + 1)[1]
        date = dt.date(min(max(year, 1), 9999), month + 1, last if self.ends_months else min(start.day, last))
        return (date.toordinal() + 365 * (year - date.year)) * DAY + self.origin % DAY

    def in_cycle(self, moment: Moment, *, is_last: bool) -> Fraction:
        """Of the turns in which a time falls among the samples, take the first or the last."""
        value = position(moment, self.unit) - self.origin
        turns = int((self.origin + self.span) // self.cycle) if self.cycle else 0
        options = [Fraction(value + turn * self.cycle) for turn in range(turns + 1)]
        return min(options[::-1] if is_last else options, key=lambda one: max(-one, one - self.span, 0))


def position(moment: Moment, unit: str | None) -> Seconds:
    """Return where a time lies in its day or its year."""
    if unit == "month":
        return moment.date.month - 1
    seconds = moment.instant - _NEW_YEAR * (moment.wall >= _NEW_YEAR)
    return Fraction(seconds) / DAY if unit == "day" else seconds


@dataclass(frozen=True, eq=False)
class TimeAxis:
    values: Sequence[Fraction]
    scale: TimeScale = TimeScale()
    spellings: Sequence[Any] = ()
    """Each time as a `Moment` for dates, and as its text for a cycle."""
    notes: tuple[str, ...] = ()
    """How they were read."""

    @property
    def unit(self) -> str | None:
        return self.scale.unit

    @property
    def is_numeric(self) -> bool:
        return self.scale.kind == "number"

    @property
    def is_spelt(self) -> bool:
        return bool(self.spellings)

    def text(self, row: int) -> str:
        spelt = self.spellings[row] if self.spellings else exact_text(self.values[row])
        return spelt if isinstance(spelt, str) else str(spelt.text())

    def within(self, first: object, last: object) -> list[int]:
        """Return the rows from the time `first` to `last`, both included. None is no bound."""
        tests = [
            self._test(bound, flag, is_last=flag == "--to")
            for bound, flag in ((first, "--from"), (last, "--to"))
            if bound is not None
        ]
        return [row for row in range(len(self.values)) if all(test(row) for test in tests)]

    def _test(self, bound: object, flag: str, *, is_last: bool) -> Callable[[int], bool]:
        """A date holds all that it spells: up to 2020-03 is up to the end of March."""
        scale = replace(self.scale, example=self.text(0))
        keys: Sequence[Seconds] = self.values
        edge: Seconds
        if not self.is_spelt:
            edge = scale.value_of(bound, flag)
        elif (moment := scale.moment(bound, flag)) is None:
            raise scale.misspelt(bound, flag)
        elif scale.kind == "cycle":
            edge = scale.in_cycle(moment, is_last=is_last)
        else:
            keys = [own.wall if moment.offset is None else own.instant for own in self.spellings]
            edge = moment.instant
            if is_last and moment.length:
                return lambda row: keys[row] < edge + moment.length
        return lambda row: keys[row] <= edge if is_last else keys[row] >= edge
