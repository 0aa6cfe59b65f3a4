"""The set of candidates among which the best is sought."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Literal

from hankel_exact.numbers.decimals import decimal_text, exact_text

Field = Literal["real", "complex"]
Structure = Literal["hankel", "toeplitz"]
Bounds = tuple[Fraction | None, Fraction | None]
"""The least and the greatest value, both allowed. None leaves that side open."""

OPEN: Bounds = (None, None)
NAMED_BOUNDS: dict[str, Bounds] = {"real": OPEN, "decaying": (None, Fraction(0))}
SIGNS: dict[str | None, Literal[-1, 0, 1]] = {"positive": 1, "negative": -1, None: 0}


@dataclass(frozen=True, kw_only=True)
class RealRates:
    """The curves offset + Σ amplitude·exp(rate·t) with real rates, and their limits.

    Rates are per unit of the problem's times, which count from the earliest sample.
    """

    bounds: tuple[Bounds, ...]
    """One pair for each mode, by rising rate; one pair for all, if the rank is any."""
    sign: Literal[-1, 0, 1] = 0
    """The sign of every amplitude, or 0 if they may have any."""
    through: tuple[tuple[Fraction, Fraction], ...] = ()
    """Points (t, y) that the curve must pass, at distinct times."""
    is_any_rank: bool = False
    """Whether any number of modes is allowed. The model's rank is then the number of samples and points."""

    @property
    def amplitudes(self) -> str | None:
        return next(name for name, sign in SIGNS.items() if sign == self.sign)

    def counted_from(self, start: Fraction) -> RealRates:
        return replace(self, through=tuple((time - start, value) for time, value in self.through))

    def conditions(self) -> list[str]:
        names = [name for name, pair in NAMED_BOUNDS.items() if {pair} == set(self.bounds)]
        pairs = self.bounds if len(set(self.bounds)) > 1 else self.bounds[:1]
        ranges = (":".join("" if end is None else decimal_text(end, 12) for end in pair) for pair in pairs)
        count = len(self.through)
        return [
            f"{names[0]} rates" if names else f"rates in {','.join(ranges)}",
            *[f"{self.amplitudes} amplitudes"] * bool(self.sign),
            *["one fixed point" if count == 1 else f"{count} fixed points"] * bool(count),
        ]

    def to_dict(self) -> dict[str, Any]:
        return {
            "rates": [bounds_data(pair) for pair in self.bounds],
            "amplitudes": self.amplitudes,
            "through": [list(map(exact_text, point)) for point in self.through],
        }


def bounds_data(bounds: Bounds) -> dict[str, str]:
    lower, upper = (None if end is None else exact_text(end) for end in bounds)
    return {"lower": lower or "-inf", "upper": upper or "inf"}


@dataclass(frozen=True, kw_only=True)
class Model:
    rank: int = 1
    """The most modes that a candidate may have."""
    offset: bool = False
    """Whether a constant may be added to the modes."""
    positive: bool = False
    """Whether the z of a single mode must be real and ≥ 0."""
    real_rates: RealRates | None = None
    """None for recurrences, and for one unconstrained real mode, which version 2 of the formats holds."""
    field: Field = "real"
    structure: Structure = "hankel"

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's model: one z^k alone."""
        return self == Model(field=self.field, structure=self.structure)

    @property
    def asked_rank(self) -> int | Literal["any"]:
        return "any" if self.real_rates and self.real_rates.is_any_rank else self.rank

    @property
    def has_free_rates(self) -> bool:
        return self.real_rates is None or set(self.real_rates.bounds) == {OPEN}

    def parameter_count(self, modes_found: int) -> int:
        """Return the real numbers that are free. Only any rank takes its modes from the fit."""
        limits, modes = self.real_rates, modes_found if self.asked_rank == "any" else self.rank
        count = (2 * modes + self.offset) * (1 + (self.field == "complex"))
        if limits is not None:
            count -= len(limits.through) + sum(
                low is not None and low == high for low, high in limits.bounds[:modes]
            )
        return max(count, 0)

    def with_real_rates(self) -> Model:
        """Return the model of the same rank whose rates are real, and have no other limits than before."""
        return replace(
            self, positive=False, real_rates=self.real_rates or RealRates(bounds=(OPEN,) * self.rank)
        )

    def describe(self) -> str:
        """Return words such as "2 exponentials with an offset and decaying rates"."""
        options = ["an offset"] * self.offset + ["z ≥ 0"] * self.positive
        options += self.real_rates.conditions() if self.real_rates else []
        counts = {1: "one exponential", "any": "any number of exponentials"}
        count = counts.get(self.asked_rank, f"{self.rank} exponentials")
        listed = " and ".join(filter(None, (", ".join(options[:-1]), *options[-1:])))
        return f"{count} with {listed}" if options else count

    def to_dict(self, start: Fraction) -> dict[str, Any]:
        """`start` is the earliest sample's time on the user's axis."""
        data = {"offset": self.offset, "positive": self.positive}
        return data | (self.real_rates.counted_from(-start).to_dict() if self.real_rates else {})
