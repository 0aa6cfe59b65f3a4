"""The set of candidates among which the best is sought."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

Bounds = tuple[Fraction | None, Fraction | None]
"""The least and the greatest value, both allowed. None leaves that side open."""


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
