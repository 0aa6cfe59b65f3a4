"""Python's arithmetic for enclosures: exact operands give enclosures, and floats give floats."""

import numbers
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hankel_exact.numbers.enclosure import intervals
from hankel_exact.numbers.enclosure.intervals import Box
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for

Operator = Callable[[Any, Any], Any]

_FLOATING = float | complex | np.inexact | np.ndarray
_ON_BOXES: dict[Operator, Callable[[Box, Box], Box]] = {
    operator.add: intervals.add,
    operator.sub: intervals.subtract,
    operator.mul: intervals.multiply,
    operator.truediv: intervals.divide,
}
_GUARD_DIGITS = 20


def exact_box(value: object) -> Box | None:
    """Return the bounds of an enclosure or an exact number; None for a float or anything else."""
    if isinstance(value, Arithmetic):
        return value._box()
    if isinstance(value, numbers.Rational):
        return intervals.point(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal) and value.is_finite():
        return intervals.point(Fraction(value))
    return intervals.point(value.real, value.imag) if isinstance(value, Gaussian) else None


def working_bits(digits: int) -> int:
    return bits_for(max(digits, 16) + _GUARD_DIGITS)


def on_boxes(apply: Operator, left: object, right: object, digits: int) -> Box:
    first: Any = exact_box(left)
    second: Any = exact_box(right)
    if apply is operator.pow:
        return intervals.power(first, second, working_bits(digits))
    return _ON_BOXES[apply](first, second)


def _both_ways(apply: Operator) -> tuple[Operator, Operator]:
    return (
        lambda self, other: self._apply(apply, self, other),
        lambda self, other: self._apply(apply, other, self),
    )


class Arithmetic(ABC):
    __array_priority__ = 100  # NumPy's integers must defer to us, or they would round us to doubles.

    @abstractmethod
    def _box(self) -> Box | None:
        """None for ∞, which computes as the float does."""

    @abstractmethod
    def _double(self) -> float | complex: ...

    def _apply(self, apply: Operator, left: object, right: object) -> Any:
        if exact_box(left) is not None and exact_box(right) is not None:
            return self._enclose(apply, left, right)
        if not all(isinstance(x, _FLOATING | Arithmetic | numbers.Rational) for x in (left, right)):
            return NotImplemented
        return apply(*(x._double() if isinstance(x, Arithmetic) else x for x in (left, right)))

    def _enclose(self, apply: Operator, left: Any, right: Any) -> Any:
        """Return the outcome for two operands that have bounds, which ∞ has not."""
        return NotImplemented

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __pow__, __rpow__ = _both_ways(operator.pow)

    def _repr_latex_(self: Any) -> str:
        return f"${self.latex()}$"

    def __neg__(self) -> Any:
        return self._apply(operator.mul, -1, self)

    def __pos__(self) -> Any:
        return self

    def __bool__(self: Any) -> bool:
        return bool(self != 0)

    def __complex__(self) -> complex:
        return complex(self._double())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._double(), dtype=dtype)
