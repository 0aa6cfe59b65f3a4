"""Real and complex numbers with rational bounds."""

from __future__ import annotations

import math
import numbers
import sys
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.decimals import decimal_exponent, round_to_place, scaled_text
from hankel_exact.numbers.enclosure import intervals
from hankel_exact.numbers.enclosure.comparing import exact_operation
from hankel_exact.numbers.enclosure.formatting import finest_place, formatted, formatted_pair
from hankel_exact.numbers.enclosure.intervals import Box
from hankel_exact.numbers.enclosure.operators import Arithmetic, Operator, exact_box, on_boxes, working_bits
from hankel_exact.numbers.enclosure.ordering import Ordered
from hankel_exact.numbers.gaussian import Gaussian


def _latex(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


def _exactly(value: float, digits: int) -> RealNumber:
    return RealNumber(Fraction(repr(value)), Fraction(repr(value)), digits)


class _Finite(Arithmetic):
    is_infinite = False

    def __repr__(self) -> str:
        return str(self)

    def __eq__(self: Any, other: Any) -> Any:
        """True only if proved."""
        if isinstance(other, np.ndarray):
            return np.vectorize(lambda entry: self == entry, otypes=[bool])(other)
        if isinstance(other, _Finite | Gaussian | complex | np.complexfloating):
            pair: Any = other
            return self.real._sign_against(pair.real) == 0 and self.imag._sign_against(pair.imag) == 0
        sign = self.real._sign_against(other)
        return sign if sign is NotImplemented else sign == 0 and self.imag._sign_against(0) == 0

    def __ne__(self, other: object) -> Any:
        is_equal = self.__eq__(other)
        return is_equal if is_equal is NotImplemented else is_equal ^ True

    def _enclose(self, apply: Operator, left: Any, right: Any) -> Number:
        operands: list[Any] = [x for x in (left, right) if isinstance(x, _Finite)]
        digits = min(x.real.digits for x in operands)
        real, imag = on_boxes(apply, left, right, digits)
        if imag != intervals.ZERO or any(isinstance(x, ComplexNumber) for x in operands):
            return ComplexNumber(RealNumber(*real, digits), RealNumber(*imag, digits))
        return RealNumber(*real, digits)


@dataclass(frozen=True, eq=False, repr=False)
class RealNumber(_Finite, Ordered):
    """A real number known to lie in [lower, upper]. It compares and computes as numbers do."""

    lower: Fraction
    upper: Fraction
    digits: int
    _exact: Callable[[], Algebraic] | None = None

    @property
    def real(self) -> RealNumber:
        return self

    @property
    def imag(self) -> RealNumber:
        return RealNumber(Fraction(0), Fraction(0), self.digits)

    @property
    def midpoint(self) -> Fraction:
        return (self.lower + self.upper) / 2

    def exact(self) -> Any:
        """Return a SymPy algebraic number: radicals if short, else a root of the minimal polynomial.

        Raises `ExactUnavailable` where that would take minutes.
        """
        if self.lower == self.upper:
            import sympy

            return sympy.Rational(self.lower.numerator, self.lower.denominator)
        if self._exact is None:
            raise ExactUnavailable("no exact form is known for this number; use its bounds")
        return self._exact().to_sympy()

    def conjugate(self) -> RealNumber:
        return self

    def _box(self) -> Box:
        return (self.lower, self.upper), intervals.ZERO

    def _ball(self) -> arb:
        return intervals.ball((self.lower, self.upper))

    def _double(self) -> float:
        return float(self)

    def _enclose(self, apply: Operator, left: Any, right: Any) -> Number:
        """Carry the exact form through a step with a fraction, so that error**2 == 47/16 is decided."""
        outcome, exact = super()._enclose(apply, left, right), self._exact
        other = exact_box(right if left is self else left)
        if other is None or other != intervals.point(fraction := other[0][0]):
            return outcome
        if isinstance(outcome, RealNumber):
            if exact is not None and (carry := exact_operation(apply, fraction, is_left=left is self)):
                outcome = RealNumber(outcome.lower, outcome.upper, outcome.digits, lambda: carry(exact()))
            outcome._derive(self, (apply.__name__, left is self, fraction))
        return outcome

    def __hash__(self) -> int:
        return self._comparable.hash

    def __abs__(self) -> RealNumber:
        if self.lower < 0 < self.upper:
            return RealNumber(Fraction(0), self._magnitude(), self.digits)
        size: RealNumber = self if self.lower >= 0 else -self
        return size

    def __round__(self, places: int | None = None) -> Any:
        """Round to an integer; with `places`, to a float, or an enclosure if no float holds it."""
        if places is None:
            return self._integer(round)
        value = self._comparable.rational
        lower, upper = (round(end if value is None else value, places) for end in (self.lower, self.upper))
        if lower == upper and abs(lower) < 10**300 and Fraction(repr(float(lower))) == lower:
            return float(lower)
        return RealNumber(lower, upper, self.digits)

    def _last_place(self, scale: Fraction) -> int:
        """Return the place of the last digit shown: `digits` below the lead of `scale`, if that is proved."""
        place, finest = decimal_exponent(scale) - self.digits + 1, finest_place(self.lower, self.upper)
        return place if finest is None else max(place, finest)

    def _text(self, scale: Fraction, *, trim: bool) -> str:
        if scale == 0:
            return "0"
        place = self._last_place(scale)
        mantissa = round_to_place(self.midpoint, place)
        is_exact = self.lower == self.upper and mantissa * Fraction(10) ** place == self.lower
        return scaled_text(mantissa, place, trim=trim or is_exact)

    def _magnitude(self) -> Fraction:
        return max(abs(self.lower), abs(self.upper))

    def to_dict(self) -> dict[str, str]:
        return {"re": self._text(self._magnitude(), trim=True), "im": "0"}

    def latex(self) -> str:
        return _latex(str(self))

    def __str__(self) -> str:
        text = self._text(self._magnitude(), trim=False)
        if text != "0" or self.lower == self.upper:
            return text
        place = decimal_exponent(self._magnitude()) - 2
        lower, upper = round_to_place(self.lower, place, "down"), round_to_place(self.upper, place, "up")
        return f"[{scaled_text(lower, place)}, {scaled_text(upper, place)}]"

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        return formatted(
            self.lower, self.upper, self._last_place(self._magnitude() or Fraction(1)), specification
        )

    def __float__(self) -> float:
        try:
            return float(self.midpoint)
        except OverflowError:
            return math.inf if self.midpoint > 0 else -math.inf

    def __deepcopy__(self, memo: object = None) -> RealNumber:
        return self

    __copy__ = __deepcopy__

    def _sympy_(self) -> Any:
        import sympy

        value = sympy.Rational(self.midpoint.numerator, self.midpoint.denominator)
        return value if self.lower == self.upper else value.evalf(self.digits)

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        import mpmath

        value = self.midpoint
        rounded = mpmath.libmp.from_rational(value.numerator, value.denominator, precision, rounding or "n")
        return mpmath.mp.make_mpf(rounded)


@dataclass(frozen=True, eq=False, repr=False)
class ComplexNumber(_Finite):
    """A complex number with enclosed parts. Its digits count from the larger part."""

    real: RealNumber
    imag: RealNumber

    def exact(self) -> Any:
        """Return re + I·im, each part as in `RealNumber.exact`."""
        import sympy

        return self.real.exact() + sympy.I * self.imag.exact()

    def conjugate(self) -> ComplexNumber:
        return ComplexNumber(self.real, -self.imag)

    def _box(self) -> Box:
        return self.real._box()[0], self.imag._box()[0]

    def _double(self) -> complex:
        return complex(float(self.real), float(self.imag))

    def __hash__(self) -> int:
        # As Python's complex numbers do, so that equal numbers of any type have equal hashes.
        half = 1 << (sys.hash_info.width - 1)
        return (hash(self.real) + sys.hash_info.imag * hash(self.imag) + half) % (2 * half) - half

    def __abs__(self) -> RealNumber:
        if self.imag.lower == self.imag.upper == 0:
            return abs(self.real)
        return RealNumber(
            *intervals.modulus(self._box(), working_bits(self.real.digits))[0], self.real.digits
        )

    def __round__(self, places: int | None = None) -> Any:
        """Round each part as a `RealNumber` does."""
        real, imag = round(self.real, places or 0), round(self.imag, places or 0)
        if isinstance(real, float) and isinstance(imag, float):
            return complex(real, imag)
        parts = (x if isinstance(x, RealNumber) else _exactly(x, self.real.digits) for x in (real, imag))
        return ComplexNumber(*parts)

    def _texts(self, *, trim: bool) -> tuple[str, str]:
        scale = max(self.real._magnitude(), self.imag._magnitude())
        return self.real._text(scale, trim=trim), self.imag._text(scale, trim=trim)

    def _joined(self, write: Callable[[str], str], unit: str) -> str:
        real, imag = self._texts(trim=False)
        if imag == "0":
            return write(real)
        if real == "0":
            return write(imag) + unit
        return f"{write(real)} {'-' if imag[0] == '-' else '+'} {write(imag.lstrip('-'))}{unit}"

    def to_dict(self) -> dict[str, str]:
        return dict(zip(("re", "im"), self._texts(trim=True), strict=True))

    def latex(self) -> str:
        return self._joined(_latex, r"\,i")

    def __str__(self) -> str:
        return self._joined(str, "i")

    def __format__(self, specification: str) -> str:
        if not specification:
            return str(self)
        place = self.real._last_place(max(self.real._magnitude(), self.imag._magnitude()) or Fraction(1))
        return formatted_pair(self._box(), place, specification)

    def __float__(self) -> float:
        if self.imag._magnitude():
            raise TypeError("this number is not known to be real; use complex()")
        return float(self.real)

    def _sympy_(self) -> Any:
        import sympy

        return self.real._sympy_() + sympy.I * self.imag._sympy_()

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        import mpmath

        real, imag = self.real._mpmath_(precision, rounding), self.imag._mpmath_(precision, rounding)
        return mpmath.mp.make_mpc((real._mpf_, imag._mpf_)) if imag else real


Number = RealNumber | ComplexNumber

numbers.Real.register(RealNumber)
numbers.Complex.register(ComplexNumber)
