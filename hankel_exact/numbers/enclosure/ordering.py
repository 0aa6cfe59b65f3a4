"""Python's comparisons and roundings to integers, for real enclosures. None of them guesses."""

import math
import operator
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import intervals
from hankel_exact.numbers.enclosure.comparing import Comparable, Provenance
from hankel_exact.numbers.enclosure.infinity import Infinity
from hankel_exact.numbers.enclosure.operators import Arithmetic, Operator, exact_box


def _comparable_of(value: object) -> Comparable | float | None:
    """Return a float for infinities and NaN, and None for what is no real number."""
    if isinstance(value, Ordered):
        return value._comparable
    if isinstance(value, Infinity):
        return math.inf
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            return float(value)
        value = Fraction(*value.as_integer_ratio())
    elif hasattr(value, "_mpf_") and not hasattr(value, "is_Float"):
        return _mpmath_value(value)
    box = None if isinstance(value, Arithmetic) else exact_box(value)
    return None if box is None or box[1] != intervals.ZERO else Comparable(*box[0])


def _mpmath_value(value: Any) -> Comparable | float:
    is_negative, mantissa, exponent, _ = value._mpf_
    if exponent and not mantissa:
        return float(value)
    exact = int(-mantissa if is_negative else mantissa) * Fraction(2) ** int(exponent)
    return Comparable(exact, exact)


class Ordered:
    lower: Fraction
    upper: Fraction
    _exact: Callable[[], Algebraic] | None

    @cached_property
    def _comparable(self) -> Comparable:
        return Comparable(self.lower, self.upper)

    def _adopt(self, provenance: Provenance) -> None:
        """Record what this number encloses, before anyone compares it."""
        vars(self).setdefault("_comparable", Comparable(self.lower, self.upper, provenance, self._exact))

    def _derive(self, source: "Ordered", how: Hashable) -> None:
        """Record that this number follows from `source`, in the way that `how` names."""
        known = source._comparable
        if known.provenance is not None:
            self._adopt(Provenance(lambda: (known.identity, how), known.provenance.is_cheap, (source, how)))

    def _sign_against(self, other: object) -> Any:
        """Return the sign of self - other; None if undecided, NaN against NaN, or NotImplemented."""
        theirs = _comparable_of(other)
        if isinstance(theirs, Comparable):
            return self._comparable.compare(theirs)
        return NotImplemented if theirs is None else -theirs

    def _relation(self, holds: Operator, other: Any) -> Any:
        if isinstance(other, np.ndarray):
            return np.vectorize(lambda entry: holds(self, entry), otypes=[bool])(other)
        theirs = _comparable_of(other)
        if isinstance(theirs, Comparable):
            # Bounds that only touch may still decide, as for an error between 0 and 1 that is ≥ 0.
            at_ends = {holds(self.lower, theirs.upper), holds(self.upper, theirs.lower)}
            if len(at_ends) == 1:
                return at_ends.pop()
        sign = self._sign_against(other)
        if sign is None:
            raise ExactUnavailable(
                f"the order of {self!s:.40} and {other!s:.40} is not decided: their bounds overlap, and no "
                "cheap exact form tells; ask for more digits, or compare .lower and .upper"
            )
        return sign if sign is NotImplemented else holds(sign, 0)

    def __lt__(self, other: object) -> Any:
        return self._relation(operator.lt, other)

    def __le__(self, other: object) -> Any:
        return self._relation(operator.le, other)

    def __gt__(self, other: object) -> Any:
        return self._relation(operator.gt, other)

    def __ge__(self, other: object) -> Any:
        return self._relation(operator.ge, other)

    def __floor__(self) -> int:
        return self._integer(math.floor)

    def __ceil__(self) -> int:
        return self._integer(math.ceil)

    def __trunc__(self) -> int:
        return self._integer(math.trunc)

    __int__ = __trunc__

    def _integer(self, rounded: Callable[[Fraction], int]) -> int:
        if rounded(self.lower) == rounded(self.upper):
            return rounded(self.lower)
        if self._comparable.rational is None:
            raise ExactUnavailable(f"the bounds of {self} round to different integers; ask for more digits")
        return rounded(self._comparable.rational)
