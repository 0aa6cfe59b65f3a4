"""Times that start again: the clock at midnight, and months or days without their year."""

import datetime as dt
import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.times.counted import Times
from hankel_exact.inputs.times.moments import DAY, month_number, parse_moment, seconds_of_day

_CLOCK = re.compile(
    r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?(?:[.,]([0-9]{1,30}))? ?(?:([ap])\.?m\.?)?", re.I
)
_LEAP_DAY = 59


def _clock(text: str) -> Fraction | None:
    if not (found := _CLOCK.fullmatch(text)):
        return None
    first, second, third, digits, half = found.groups("")
    fraction = Fraction(int(digits or 0), 10 ** len(digits))
    if digits and not third:  # A stopwatch: minutes, seconds and their fraction.
        return None if half else 60 * int(first) + int(second) + fraction
    if half and not 1 <= int(first) <= 12:
        return None
    hours = int(first) % 12 + 12 * (half.lower() == "p") if half else int(first)
    return 3600 * hours + 60 * int(second) + int(third or 0) + fraction


def _month(text: str) -> Fraction | None:
    number = month_number(text)
    return None if number is None else Fraction(number - 1)


def _day(text: str) -> Fraction | None:
    moment = parse_moment(text, True)
    if moment is None or moment.has_year or moment.months != 0:
        return None
    return Fraction(moment.date.timetuple().tm_yday - 1)  # In a leap year.


@dataclass(frozen=True)
class Cycle:
    position: Callable[[str], Fraction | None]
    length: int
    unit: str
    turn: str
    lack: str


CLOCK = Cycle(_clock, DAY, "second", "midnight", "dates")
CYCLES = CLOCK, Cycle(_month, 12, "month", "New Year", "years"), Cycle(_day, 366, "day", "New Year", "years")


@dataclass(frozen=True, eq=False, kw_only=True)
class CyclicTimes(Times):
    cycle: Cycle
    texts: Sequence[str]
    origin: Fraction
    """The position of the earliest time in its cycle."""

    is_numeric, is_spelt = False, True

    def text(self, row: int) -> str:
        return self.texts[row]

    def _value_of(self, bound: object, flag: str, *, is_last: bool) -> Fraction:
        """Of the turns in which the bound falls among the times, take the widest window."""
        position = (
            seconds_of_day(bound) if isinstance(bound, dt.time) else self.cycle.position(str(bound).strip())
        )
        if position is None:
            raise self._misspelt(bound, flag)
        value, span = position - self.origin, max(self.values)
        turns = int((self.origin + span) // self.cycle.length) if _is_wrapped(self) else 0
        options = [value + turn * self.cycle.length for turn in range(turns + 1)]
        return min(options[::-1] if is_last else options, key=lambda option: max(-option, option - span, 0))


def _is_wrapped(times: CyclicTimes) -> bool:
    last = times.values.index(max(times.values))
    return times.cycle.position(times.texts[last]) != times.origin + times.values[last]


def cyclic_times(cycle: Cycle, texts: Sequence[str], positions: Sequence[Fraction]) -> CyclicTimes:
    notes = []
    if cycle is CLOCK and all(text.count(":") == 1 for text in texts):
        if len({bool(re.search("[.,][0-9]", text)) for text in texts}) > 1 or (
            max(positions) > DAY and not re.search("[.,][0-9]", texts[0])
        ):
            raise InputError("the times may be hours:minutes or minutes:seconds; write them as 0:45:10")
        notes.append(
            f"read the times as {'minutes:seconds' if re.search('[.,][0-9]', texts[0]) else 'hours:minutes'}"
        )
    turns = _turns(cycle, positions)
    if passed := max(turns) - min(turns):
        notes.append(f"{cycle.turn} was passed {'once' if passed == 1 else f'{passed} times'}")
    values = [position + turn * cycle.length for position, turn in zip(positions, turns, strict=True)]
    earliest, span = min(values), max(values) - min(values)
    if (
        cycle.unit == "day"
        and (_LEAP_DAY - earliest) % 366 < span
        and (span > 366 or _LEAP_DAY not in positions)
    ):
        raise InputError("the dates pass the end of February, so they need their years")
    return CyclicTimes(
        values=[value - earliest for value in values],
        unit=cycle.unit,
        notes=tuple(notes),
        cycle=cycle,
        texts=texts,
        origin=positions[values.index(earliest)],
    )


def _turns(cycle: Cycle, positions: Sequence[Fraction]) -> list[int]:
    """Count the turns: a step of more than half a cycle against the run of the times is one."""
    steps = [later - earlier for earlier, later in itertools.pairwise(positions)]
    is_close = 2 * (max(positions) - min(positions)) < cycle.length
    if is_close or max(positions) > cycle.length or min(steps) >= 0:
        return [0] * len(positions)
    for direction in (1, -1):
        if all(direction * step >= 0 or 2 * abs(step) > cycle.length for step in steps):
            return list(
                itertools.accumulate((direction * (direction * step < 0) for step in steps), initial=0)
            )
    raise InputError(
        f"the times are out of order, and {cycle.turn} may lie between them; they need their {cycle.lack}"
    )
