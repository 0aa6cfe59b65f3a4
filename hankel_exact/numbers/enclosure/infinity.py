"""The point z = ∞."""

from __future__ import annotations

import functools
import math
import numbers
from dataclasses import dataclass
from typing import Any

from hankel_exact.numbers.enclosure.operators import Arithmetic


@functools.total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class Infinity(Arithmetic):
    """The point z = ∞, whose matrix has a single entry, in the last corner. It computes as the float."""

    is_infinite = True

    def exact(self) -> Any:
        import sympy

        return sympy.oo

    _sympy_ = exact

    def to_dict(self) -> str:
        return "inf"

    def latex(self) -> str:
        return r"\infty"

    def __repr__(self) -> str:
        return "inf"

    def __format__(self, specification: str) -> str:
        return format(math.inf, specification)

    def __float__(self) -> float:
        return math.inf

    _double = __float__

    def _box(self) -> None:
        return None

    def __abs__(self) -> Infinity:
        return self

    def __eq__(self, other: object) -> Any:
        return isinstance(other, Infinity) or other == math.inf

    def __lt__(self, other: object) -> Any:
        return False if isinstance(other, Infinity | numbers.Real) else NotImplemented

    def __hash__(self) -> int:
        return hash(math.inf)

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        import mpmath

        return mpmath.inf
