"""The exact value of one entry, of any type that users hold."""

import functools
import math
import numbers
import sys
from collections.abc import Hashable
from decimal import Decimal
from typing import Any, Literal, cast

import numpy as np

from hankel_exact.errors import InputError
from hankel_exact.inputs import limits
from hankel_exact.inputs.number_text import UNIT, Parts, Term, is_missing, parse_parts
from hankel_exact.numbers.doubles import require_no_flushing
from hankel_exact.numbers.enclosure import ComplexNumber, RealNumber
from hankel_exact.numbers.gaussian import Gaussian

Floats = Literal["binary", "decimal"]
"""What a float means: its exact binary value, or the shortest decimal that rounds to it."""

_MAX_NUMBER_BITS = math.ceil(limits.MAX_NUMBER_DIGITS * math.log2(10))
INFINITE = "the value is infinite"


def comes_from(value: object, package: str) -> bool:
    """Whether the value's class descends from a package's, without importing that package."""
    return package in _packages(cast(Hashable, type(value)))


@functools.lru_cache(maxsize=256)
def _packages(kind: Any) -> set[str]:
    return {str(base.__module__).partition(".")[0] for base in kind.__mro__}


def is_quantity(value: Any) -> bool:
    return comes_from(value, "pint") or (comes_from(value, "astropy") and hasattr(value, "to_value"))


def shortest_decimal(value: Any) -> str:
    """Return the shortest decimal that rounds to a float, in the float's own precision."""
    return float.__repr__(value) if isinstance(value, float) else np.format_float_scientific(value)


def scalar_parts(value: Any, floats: Floats) -> Parts | None:
    """Return the value of an entry, or None if it is missing."""
    if isinstance(value, str):
        return None if is_missing(value) else parse_parts(value)
    if isinstance(value, int | float | None):
        real = _real_term(value, floats)
        return real and (real, None)
    if is_quantity(value):  # It would pass for its magnitude.
        raise InputError("the entry has a unit, but the first has none; give one to all or to none")
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return None if np.ma.is_masked(value) else scalar_parts(value[()], floats)
    if isinstance(value, Decimal):
        return None if value.is_nan() else parse_parts(str(value))
    if hasattr(value, "free_symbols") and comes_from(value, "sympy"):
        return _sympy_parts(value)
    if isinstance(value, complex | np.complexfloating | Gaussian | ComplexNumber) or hasattr(value, "_mpc_"):
        return _complex_parts(value.real, value.imag, floats)
    real = _real_term(value, floats)
    return real and (real, None)


def _complex_parts(real: object, imag: object, floats: Floats) -> Parts | None:
    first, second = _real_term(real, floats), _real_term(imag, floats)
    return None if first is None or second is None else (first, second)


def _sympy_parts(value: Any) -> Parts | None:
    if value.free_symbols:
        raise InputError("the entry holds a symbol; hankel_exact.symbolic takes those")
    if not getattr(value, "is_number", False):
        raise InputError(f"a {type(value).__name__} is not a number")
    if value is sys.modules["sympy"].nan:
        return None
    if value.is_infinite:
        raise InputError(INFINITE)
    real, imag = value.as_real_imag()
    if not all(part.is_Rational or part.is_Float for part in (real, imag)):
        raise InputError("the entry is not rational; round it first, for example with evalf")
    parts = _complex_parts(real, imag, "binary")
    return parts and (parts[0], None if imag.is_zero else parts[1])


def _real_term(value: Any, floats: Floats) -> Term | None:
    if isinstance(value, float | np.floating):
        if value != value:
            return None
        if value in (math.inf, -math.inf):
            raise InputError(INFINITE)
        if -1e-37 < float(value) < 1e-37:
            require_no_flushing(np.array([value]))
        if floats == "decimal":
            return parse_parts(shortest_decimal(value))[0]
        numerator, denominator = value.as_integer_ratio()
        return numerator, (1, 2, 1 - denominator.bit_length())
    if value is None or type(value).__name__ == "NAType":
        return None
    if isinstance(value, numbers.Integral | np.bool_) and not isinstance(value, np.timedelta64):
        return _bounded(int(value)), UNIT
    if isinstance(value, RealNumber):
        if value.lower != value.upper:
            raise InputError("the entry is an enclosure, not one number; pass its str() or its midpoint")
        value = value.lower
    if hasattr(value, "denominator") and not isinstance(value, np.timedelta64 | type):
        return _bounded(int(value.numerator)), (_bounded(int(value.denominator)), 10, 0)
    if hasattr(value, "_mpf_") and not hasattr(value, "_mpi_"):
        return _binary_term(*value._mpf_)
    raise InputError(f"a {type(value).__name__} is not a number")


def _binary_term(sign: int, mantissa: int, exponent: int, _: int) -> Term | None:
    if not mantissa and exponent:
        from mpmath.libmp import fnan

        if exponent == fnan[2]:
            return None
        raise InputError(INFINITE)
    if abs(exponent + int(mantissa).bit_length()) > _MAX_NUMBER_BITS:
        raise InputError(f"the exponent is past the limit of ±{limits.MAX_NUMBER_DIGITS:,}")
    return _bounded(-int(mantissa) if sign else int(mantissa)), (1, 2, int(exponent))


def _bounded(value: int) -> int:
    # Twice the limit, so that whatever can be written as text can also be given as a Fraction.
    if value.bit_length() > 2 * _MAX_NUMBER_BITS:
        raise InputError(f"the number has more digits than the limit of {limits.MAX_NUMBER_DIGITS:,}")
    return value
