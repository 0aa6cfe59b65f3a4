"""From dates and clock times to numbers, which count from the earliest."""

import calendar
import datetime as dt
import itertools
from collections.abc import Sequence
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.times.axis import TimeAxis, TimeScale, position
from hankel_exact.inputs.times.timestamps import Moment, Seconds
from hankel_exact.inputs.times.units import DAY

_LEAP_DAY = 59


def _zones(moments: Sequence[Moment]) -> tuple[tuple[int, ...], str]:
    offsets = dict.fromkeys(moment.offset for moment in moments)
    if None in offsets and len(offsets) > 1:
        raise InputError("some times have a time zone and some have none")
    if len(zones := sorted({moment.zone for moment in moments})) > 1:
        raise InputError(
            f"the times are in the zones {' and '.join(zone or 'none' for zone in zones[:4])}, "
            "whose names do not fix their offsets; write them as +01:00"
        )
    return tuple(offset for offset in offsets if offset is not None), zones[0]


def date_axis(moments: Sequence[Moment], forms: tuple[str, ...] = ()) -> TimeAxis:
    """Count in seconds; or in days, months or years, if all the times lie so far apart."""
    offsets, zone = _zones(moments)
    # Local midnights are dates, even where the clocks change between them.
    is_local = not offsets or all(moment.wall % DAY == 0 for moment in moments)
    seconds = [moment.wall if is_local else moment.instant for moment in moments]
    counts, unit, ends_months = seconds, "second", False
    if all((second - seconds[0]) % DAY == 0 for second in seconds):
        days = [second // DAY for second in seconds]
        counts, unit = list(days), "day"
        dates = [dt.date.fromordinal(min(max(day, 1), dt.date.max.toordinal())) for day in days]
        ends_months = all(date.day == calendar.monthrange(date.year, date.month)[1] for date in dates)
        if ends_months or all(date.day == dates[0].day for date in dates):
            counts, unit = [12 * date.year + date.month for date in dates], "month"
            if all(date.month == dates[0].month for date in dates):
                counts, unit = [date.year for date in dates], "year"
    scale = TimeScale(
        kind="date",
        unit=unit,
        example=moments[0].text(),
        forms=forms,
        origin=min(seconds),
        offsets=offsets,
        is_local=is_local,
        zone=zone,
        ends_months=ends_months,
    )
    earliest = min(counts)
    return TimeAxis([Fraction(count - earliest) for count in counts], scale, moments)


def cyclic_axis(
    moments: Sequence[Moment], texts: Sequence[str], forms: tuple[str, ...], *, turns: bool
) -> TimeAxis:
    """Count times that lack their date or their year. With `turns` they may pass midnight or New Year."""
    offsets, zone = _zones(moments)
    if moments[0].length > DAY:
        unit, cycle = "month", 12
    elif moments[0].wall < dt.date(1999, 1, 1).toordinal() * DAY:
        unit, cycle = "second", DAY
    else:
        unit, cycle = ("day", 366) if all(moment.length for moment in moments) else ("second", 366 * DAY)
    turn, lack = ("midnight", "dates") if cycle == DAY else ("New Year", "years")
    positions = [position(moment, unit) for moment in moments]
    counts = _turns(positions, cycle) if turns else [0] * len(positions)
    if counts is None:
        raise InputError(
            f"the times are out of order, and {turn} may lie between them; they need their {lack}"
        )
    passed = max(counts) - min(counts)
    values = [own + count * cycle for own, count in zip(positions, counts, strict=True)]
    earliest, span, day = min(values), max(values) - min(values), cycle // 366
    if (
        cycle % 366 == 0
        and (_LEAP_DAY * day - earliest) % cycle < span
        and (span > cycle or all(own // day != _LEAP_DAY for own in positions))
    ):
        raise InputError("the dates pass the end of February, so they need their years")
    scale = TimeScale(
        kind="cycle",
        unit=unit,
        example=texts[0],
        forms=forms,
        origin=positions[values.index(earliest)],
        offsets=offsets,
        zone=zone,
        cycle=cycle * bool(passed),
        span=span,
    )
    notes = (f"{turn} was passed {'once' if passed == 1 else f'{passed} times'}",) * bool(passed)
    return TimeAxis([Fraction(value - earliest) for value in values], scale, texts, notes)


def _turns(positions: Sequence[Seconds], cycle: int) -> list[int] | None:
    """Count the turns: a step of more than half a cycle against the run of the times is one."""
    steps = [later - earlier for earlier, later in itertools.pairwise(positions)]
    if 2 * (max(positions) - min(positions)) < cycle or max(positions) > cycle or min(steps) >= 0:
        return [0] * len(positions)
    for direction in (1, -1):
        if all(direction * step >= 0 or -2 * direction * step > cycle for step in steps):
            return list(
                itertools.accumulate((direction * (direction * step < 0) for step in steps), initial=0)
            )
    return None
