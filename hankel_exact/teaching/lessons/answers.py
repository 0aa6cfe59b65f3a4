"""A student's answer as SymPy values, in whatever form it was typed. Text is read, and never evaluated."""

from decimal import Decimal
from typing import Any

import numpy as np
import sympy

from hankel_exact import symbolic
from hankel_exact.errors import InputError
from hankel_exact.inputs.number_text import is_number, parse_number
from hankel_exact.inputs.objects.scalars import shortest_decimal
from hankel_exact.numbers.enclosure import ComplexNumber, RealNumber

DIGITS = 6
"""A decimal that is rounded to this many digits counts as equal."""


def expression(answer: Any) -> Any:
    """A float stands for the decimal that was typed, and any symbol for z."""
    if isinstance(answer, sympy.Poly):
        answer = answer.as_expr()
    if isinstance(answer, sympy.Expr) and not answer.is_Matrix:
        if len(answer.free_symbols) > 1:
            raise InputError("this holds more than one symbol")
        decimals = {x: sympy.Rational(str(x)) for x in answer.atoms(sympy.Float)}
        return answer.xreplace(decimals | dict.fromkeys(answer.free_symbols, symbolic.z))
    if isinstance(answer, complex | np.complexfloating | ComplexNumber):
        return expression(answer.real) + sympy.I * expression(answer.imag)
    if isinstance(answer, RealNumber):
        answer = answer.midpoint
    if hasattr(answer, "denominator") and not isinstance(answer, bool):
        return sympy.Rational(int(answer.numerator), int(answer.denominator))
    if isinstance(answer, float | np.floating):
        answer = shortest_decimal(answer)
    if isinstance(answer, str | Decimal) or hasattr(answer, "_mpf_"):
        if not is_number(str(answer)):
            raise InputError("this is no plain number; write a formula without quotes, as in sp.sqrt(2) / 3")
        value = parse_number(str(answer))
        return sympy.Rational(value.real) + sympy.I * sympy.Rational(value.imag)
    raise InputError(f"one number or formula is wanted, not a {type(answer).__name__}")


def number(answer: Any) -> Any:
    value = expression(answer)
    if not (value.is_number and value.is_finite):
        raise InputError("a finite number is wanted")
    return value


def matrix(answer: Any) -> Any:
    rows = np.array(answer.tolist() if hasattr(answer, "tolist") else answer, dtype=object)
    if rows.ndim not in (1, 2):
        raise InputError("a list of numbers or of rows is wanted")
    return sympy.Matrix(np.frompyfunc(number, 1, 1)(rows).tolist())


def are_equal(given: Any, right: Any, digits: int = DIGITS) -> bool:
    """Compare two numbers, or two polynomials term by term."""
    if right.free_symbols:
        given = sympy.cancel(given)
        if not given.is_polynomial(symbolic.z):
            return False
        ours, theirs = (sympy.Poly(side, symbolic.z).all_coeffs() for side in (given, right))
        return len(ours) == len(theirs) and all(map(are_equal, ours, theirs, [digits] * len(ours)))
    return bool(abs((number(given) - right).evalf(30)) <= 5 * 10.0**-digits * (abs(right) or 1e-6))
