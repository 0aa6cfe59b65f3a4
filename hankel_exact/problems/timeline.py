"""What the index k of a fit, or its time t, means in the user's terms."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.inputs.times.axis import TimeScale
from hankel_exact.inputs.times.units import UNITS, real_value
from hankel_exact.numbers.decimals import exact_text

_NUMBERS = TimeScale(floats="decimal")


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Sample k lies at start + its time in the problem or, if that has no times, at start + k·step."""

    start: Fraction = Fraction(0)
    start_text: str | None = None
    """The date or clock time, where the times are such."""
    step: Fraction | None = Fraction(1)
    """Of the grid on which the times lie, if they do. z and the powers of a mode count these steps."""
    origin: Fraction = Fraction(0)
    """The time from the start to that at which amplitudes and phases are given."""
    origin_text: str | None = None
    scale: TimeScale = _NUMBERS
    """Reads further times that are written as the samples' are."""
    is_given: bool = False
    """False if time only counts the samples."""
    unit: str | None = None
    time_name: str | None = None
    value_name: str | None = None
    value_unit: str | None = None
    notes: tuple[str, ...] = ()
    """How the samples were placed, in sentences."""

    @property
    def since(self) -> str:
        """The origin, as the user would write it."""
        time = self.start + self.origin
        is_long_double = len(text := exact_text(time)) > 24 and abs(time) < 1e300 and float(time) == time
        return self.origin_text or self.start_text or (repr(float(time)) if is_long_double else text)

    def texts_of(self, given: Any) -> list[str]:
        """Write times as they were given."""
        return [str(one).strip() for one in (given if np.ndim(given) else [given])]

    def with_origin(self, given: object) -> "Timeline":
        time = self.scale.value_of(given, "--origin")
        shift = f"{exact_text(time - self.start)} {self.units} after {self.since}"
        text = self.start_text and (shift if real_value(given, "decimal") == time else str(given))
        return replace(self, origin=time - self.start, origin_text=text if time != self.start else None)

    def noting(self, *sentences: str) -> "Timeline":
        return replace(self, notes=self.notes + sentences)

    @property
    def one_unit(self) -> str:
        """What follows "per"."""
        if not self.is_given:
            return "sample"
        return self.unit or f"unit of {repr(self.time_name) if self.time_name else 'time'}"

    @property
    def units(self) -> str:
        first, space, rest = self.one_unit.partition(" ")
        return f"{first}s{space}{rest}" if self.unit in (None, *UNITS) else self.one_unit

    def to_dict(self, missing: int) -> dict[str, Any]:
        step = None if self.step is None else exact_text(self.step)
        data = {"start": self.start_text or exact_text(self.start), "step": step, "missing": str(missing)}
        return data | ({"origin": self.since} if self.origin else {})


UNTIMED = Timeline()
