"""Surds and other exact constants, for algorithms that run in floating point."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.symbolic.entries import PARAMETER_ADVICE, hankel_ordered, set_aside_expressions

_MOST_HEIGHT = 2000


@dataclass(frozen=True)
class Constants:
    """A matrix of numbers, not all of them rational."""

    entries: Any
    height: int
    """The digits by which the terms of the entries may differ in size, and so hide each other."""

    @classmethod
    def of(cls, matrix: object, floats: Floats) -> "Constants | None":
        """Return None if the reader of numbers can take the matrix as it is."""
        expressions = set_aside_expressions(matrix)[1].values()
        if all(sympy.core.evalf.pure_complex(entry) for entry in expressions):
            return None
        entries = hankel_ordered(matrix, "hankel", floats)
        if not all(entry.is_number for entry in entries):
            raise InputError(f"the textbook route needs numbers, not symbols; {PARAMETER_ADVICE}")
        # Inner terms come first, so that a tower of powers is refused before it is evaluated.
        sizes = [_digits(term) for entry in entries for term in sympy.postorder_traversal(entry)]
        return cls(entries, 2 * max(sizes))

    def rounded(self, digits: int) -> Any:
        """Return rational entries that are right to `digits` digits of the smallest term."""
        unit = 10 ** (digits + self.height)

        def nearest(entry: Any) -> Any:
            parts = (entry * unit).evalf(digits + 2 * self.height + 5).as_real_imag()
            real, imag = (round(Fraction(*sympy.Rational(part).as_numer_denom())) for part in parts)
            return sympy.Rational(real, unit) + sympy.I * sympy.Rational(imag, unit)

        return self.entries.applyfunc(nearest)


def _digits(term: Any) -> int:
    """Return the length of a fraction, or else the decimal exponent of the term, without its sign."""
    if term.is_Rational:
        digits = max(abs(term.p), term.q).bit_length() * math.log10(2)
    elif not getattr(term, "is_number", False):  # Such as the polynomial of a root.
        return 0
    else:
        try:
            size = abs(term.evalf(5, strict=True, maxn=_MOST_HEIGHT))
        except sympy.PrecisionExhausted:  # A zero in disguise.
            return 0
        if not size.is_Number or not size.is_finite:
            raise InputError(f"SymPy finds no finite value for {str(term)[:40]!r}")
        digits = abs(sympy.log(size or 1)) / math.log(10)
    if 2 * digits > _MOST_HEIGHT:
        raise InputError(
            f"beside a constant such as a surd, no term may need over {_MOST_HEIGHT // 2} digits"
        )
    return int(digits) + 1
