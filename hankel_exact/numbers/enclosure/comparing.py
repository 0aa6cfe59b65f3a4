"""Order and equality of real enclosures: by their bounds, then by their exact forms where those are cheap."""

from __future__ import annotations

import contextlib
import math
import operator
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.decimals import round_decimal
from hankel_exact.numbers.enclosure.operators import Operator

_HASHED_DIGITS = 8
_SIMPLE = 2**8
"""A fraction is worth an exact test if it is this many times shorter than chance would make it."""


@dataclass(frozen=True)
class Provenance:
    """Which quantity of which problem a number encloses. Numbers of one provenance are equal."""

    identify: Callable[[], Hashable]
    is_cheap: bool
    """Whether its exact form takes about a second at most."""
    source: tuple[object, Hashable] | None = None
    """From what, and how, it can be computed again: a problem and a role, or a number and an operation."""


@dataclass(frozen=True, eq=False)
class Comparable:
    lower: Fraction
    upper: Fraction
    provenance: Provenance | None = None
    exact: Callable[[], Algebraic] | None = None

    @cached_property
    def _form(self) -> Algebraic | None:
        if self.lower == self.upper:
            return Algebraic.rational(self.lower)
        if self.exact is not None and self.provenance is not None and self.provenance.is_cheap:
            with contextlib.suppress(ExactUnavailable):
                form = self.exact()
                return form if form.minimal_polynomial else None
        return None

    @cached_property
    def rational(self) -> Fraction | None:
        """The value, if it is known to be a fraction."""
        if self.lower == self.upper:
            return self.lower
        longest = math.isqrt(math.floor(1 / (self.upper - self.lower))) // _SIMPLE
        guess = ((self.lower + self.upper) / 2).limit_denominator(max(longest, 1))
        if self.lower <= guess <= self.upper and self._form is not None:
            return self._form.as_rational()
        return None

    @cached_property
    def hash(self) -> int:
        """That of the fraction if it is one, and else that of the true value's leading digits."""
        if self.rational is not None:
            return hash(self.rational)
        below, above = (round_decimal(end, _HASHED_DIGITS, "down") for end in (self.lower, self.upper))
        is_above = below != above and self.compare(Comparable(above, above)) == 1
        return hash(("about", above if is_above else below))

    @cached_property
    def identity(self) -> Hashable:
        return None if self.provenance is None else (self.provenance.identify(), self.lower, self.upper)

    def compare(self, other: Comparable) -> int | None:
        """Return the sign of self - other, or None if it is not decided."""
        if self.lower > other.upper or self.upper < other.lower:
            return 1 if self.lower > other.upper else -1
        if self is other or (self.identity is not None and self.identity == other.identity):
            return 0
        if self.rational is not None and other.rational is not None:
            return (self.rational > other.rational) - (self.rational < other.rational)
        if self._form is None or other._form is None:
            return None
        sign = self._form.compare(other._form)
        # A long fraction hashes as an irrational number does, so it may not be called equal to one.
        return None if sign == 0 and (self.rational is None) != (other.rational is None) else sign


def exact_operation(
    apply: Operator, fraction: Fraction, *, is_left: bool
) -> Callable[[Algebraic], Algebraic] | None:
    """Return x ↦ apply(x, fraction), or apply(fraction, x) if x is not on the left, where that is cheap."""
    if apply is operator.pow:
        return Algebraic.square if is_left and fraction == 2 else None
    if apply is operator.truediv and not is_left:
        return None
    at_zero, at_one = (apply(x, fraction) if is_left else apply(fraction, x) for x in map(Fraction, (0, 1)))
    return None if at_zero == at_one else lambda form: form.affine(at_one - at_zero, at_zero)
