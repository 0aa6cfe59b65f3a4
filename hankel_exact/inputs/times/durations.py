"""Times that are written with their unit: 30 min, 2h, Day 3."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from hankel_exact.errors import InputError
from hankel_exact.inputs.times.counted import SECONDS_IN, Times, unit_in

_NUMBER = r"(?P<number>-?[0-9]{1,15}(?:\.[0-9]{1,15})?)"
_UNIT = r"(?P<unit>[^\W\d_]{1,12})"
_FORMS = re.compile(f"{_NUMBER} ?{_UNIT}"), re.compile(f"{_UNIT}[ _]?{_NUMBER}")
_MONTHS_IN = {"month": Fraction(1), "year": Fraction(12)}

Duration = tuple[Fraction, str]


def duration(text: str) -> Duration | None:
    """Return the number and its unit. A letter in front, as in s1 and s2, is only a name.

    >>> duration("1.5h"), duration("Day 3"), duration("s1")
    ((Fraction(3, 2), 'hour'), (Fraction(3, 1), 'day'), None)
    """
    after, before = (form.fullmatch(text) for form in _FORMS)
    found = after or before
    unit = found and unit_in(f"t ({found['unit']})" if after else found["unit"])
    return (Fraction(found["number"]), unit) if found and unit else None


def _counted(span: Duration, unit: str | None) -> Fraction | None:
    """Return None between months and days, whose ratio varies."""
    sizes = SECONDS_IN if span[1] in SECONDS_IN else _MONTHS_IN
    return span[0] * sizes[span[1]] / sizes[unit] if unit is not None and unit in sizes else None


@dataclass(frozen=True, eq=False, kw_only=True)
class _Durations(Times):
    is_numeric = False

    def _value_of(self, bound: object, flag: str, *, is_last: bool) -> Fraction:
        span = duration(str(bound).strip())
        value = _counted(span, self.unit) if span else None
        return super()._value_of(bound, flag, is_last=is_last) if value is None else value


def durations(spans: Sequence[Duration]) -> Times:
    """Count them in the least of their units."""
    unit = next(unit for unit in (*SECONDS_IN, *_MONTHS_IN) if any(unit == own for _, own in spans))
    values = [value for span in spans if (value := _counted(span, unit)) is not None]
    if len(values) < len(spans):
        raise InputError(f"months and years have no fixed number of {unit}s; write the times in one unit")
    return _Durations(values=values, unit=unit)
