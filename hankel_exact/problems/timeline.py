"""What the index k of a fit, or its time t, means in the user's terms."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hankel_exact.inputs.times.counted import UNITS
from hankel_exact.numbers.decimals import exact_text


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """Sample k lies at start + k·step or, without a step, at start + its time in the problem."""

    start: Fraction = Fraction(0)
    start_text: str | None = None
    """The date or clock time, where the times are such."""
    step: Fraction | None = Fraction(1)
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
        return self.start_text or exact_text(self.start)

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
        return {"start": self.since, "step": step, "missing": str(missing)}
