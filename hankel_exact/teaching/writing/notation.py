"""Numbers, polynomials and matrices as TeX: exact where that is short, else rounded or cut."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import fmpz_poly

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.decimals import round_decimal
from hankel_exact.numbers.enclosure import ComplexNumber, Infinity, Number, RealNumber
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.teaching.writing.document import Equation, Matrix
from hankel_exact.teaching.writing.plain import plain
from hankel_exact.textbook.floating import printable

BRIEF = 6
"""Digits of a rounded matrix entry or coefficient."""
_LONGEST_INTEGER = 10**12
_LONGEST_CLOSED_FORM = 44
_LINE = 72
_MOST_TERMS = 18
_MOST_SIDE = 8


@dataclass(frozen=True)
class Value:
    tex: str
    is_exact: bool

    @property
    def stated(self) -> str:
        """The value with = or ≈ before it."""
        return f"{relation([self])} {self.tex}"

    @property
    def cell(self) -> str:
        return f"${self.tex}$"


def relation(values: Sequence[Value]) -> str:
    return "=" if all(value.is_exact for value in values) else r"\approx"


def rational(value: Fraction, digits: int = BRIEF) -> Value:
    """Write 3/4 and 7/18 as fractions, and 1.23 as it was typed."""
    top, bottom = abs(value.numerator), value.denominator
    if bottom == 1 and top < _LONGEST_INTEGER:
        return Value(str(value), True)
    if (bottom % 5 == 0 or top >= _LONGEST_INTEGER or bottom > 10**4) and round_decimal(value, 12) == value:
        return Value(RealNumber(value, value, 12).latex(), True)
    if top * bottom < _LONGEST_INTEGER:
        return Value(rf"{'-' * (value < 0)}\frac{{{top}}}{{{bottom}}}", True)
    return decimal(RealNumber(value, value, digits), digits)


def gaussian(value: Gaussian, digits: int = BRIEF) -> Value:
    real, imag = rational(value.real, digits), rational(abs(value.imag), digits)
    if not value.imag:
        return real
    sign, term = "-" if value.imag < 0 else "+", "i" if imag.tex == "1" else f"{imag.tex} i"
    tex = f"{real.tex} {sign} {term}" if value.real else sign.strip("+") + term
    return Value(tex, real.is_exact and imag.is_exact)


def decimal(number: Number | Infinity, digits: int) -> Value:
    """Write proved digits."""
    if isinstance(number, Infinity):
        return Value(number.latex(), True)
    real, imag = replace(number.real, digits=digits), replace(number.imag, digits=digits)
    is_exact = not (imag.lower or imag.upper) and real.lower == real.upper == round_decimal(
        real.lower, digits
    )
    return Value(ComplexNumber(real, imag).latex().replace(r"\,", " "), is_exact)


def enclosed(number: Number | Infinity, digits: int) -> Value:
    """Write a result's number, as a fraction if it is known to be a short one."""
    if isinstance(number, Infinity) or any(part.lower != part.upper for part in (number.real, number.imag)):
        return decimal(number, digits)
    return gaussian(Gaussian(number.real.lower, number.imag.lower), digits)


def floating(value: Any, digits: int = BRIEF) -> Value:
    """Write a double or an mpmath number."""
    return Value(decimal(printable(value, digits), digits).tex, False)


def closed_form(exact: Callable[[], Any]) -> Any:
    """Return a SymPy number if it can be written in a few radicals, else None."""
    import sympy

    try:
        value = exact()
    except ExactUnavailable:
        return None
    if value.has(sympy.CRootOf) or any(
        max(abs(x.p), x.q) >= _LONGEST_INTEGER for x in value.atoms(sympy.Rational)
    ):
        return None
    return value if len(plain(radicals(value).tex)) <= _LONGEST_CLOSED_FORM else None


def radicals(value: Any) -> Value:
    import sympy

    if value.is_Rational:
        return rational(Fraction(int(value.p), int(value.q)))
    return Value(sympy.latex(value), True)


def both(exact: Any, number: Number | Infinity, digits: int) -> str:
    """Return "= closed form ≈ decimal", or the part of it that there is."""
    if exact is None:
        return enclosed(number, digits).stated
    form = radicals(exact)
    if exact.is_Rational:
        number = RealNumber(value := Fraction(int(exact.p), int(exact.q)), value, digits)
    is_plain = not re.search(r"\\(frac|sqrt)", form.tex)
    return form.stated if is_plain else f"{form.stated} {decimal(number, digits).stated}"


def positions(count: int, most: int, last: int = 2) -> list[int | None]:
    """Return the indices to show; None is where some are left out."""
    return (
        list(range(count)) if count <= most else [*range(most - 1 - last), None, *range(count - last, count)]
    )


def polynomial(
    left: str, terms: Sequence[tuple[int, Any]], write: Callable[[Any], Value], x: str = "z"
) -> Equation:
    """Write (power, coefficient) pairs, none zero, on a few lines; the middle of a long sum is left out."""
    for most in (_MOST_TERMS, 8, 6, 4):
        shown = [
            None if k is None else (terms[k][0], write(terms[k][1])) for k in positions(len(terms), most)
        ]
        pieces = [r"+ \dots" if term is None else _term(term[1], _power(x, term[0])) for term in shown]
        lines = _lines(relation([term[1] for term in shown if term]), pieces)
        if len(lines) <= (3 if len(terms) <= most else 2):
            break
    return Equation(left, lines)


def _lines(sign: str, pieces: Sequence[str]) -> list[str]:
    lines = [f"{sign} {pieces[0].removeprefix('+ ') if pieces else 0}"]
    for piece in pieces[1:]:
        if len(plain(f"{lines[-1]} {piece}")) > _LINE:
            lines.append(piece)
        else:
            lines[-1] += f" {piece}"
    return lines


def polynomial_in_x_and_y(left: str, integer: Any, most_lines: int) -> Equation | None:
    """Write all the terms of an integer polynomial, or return None if they do not fit."""
    if any(abs(c) >= _LONGEST_INTEGER for c in integer.coeffs()):
        return None
    pieces = [
        _term(Value(str(c), True), f"{_power('x', j)} {_power('y', k)}".strip())
        for (j, k), c in integer.terms()
    ]
    lines = _lines("=", pieces)
    return Equation(left, lines) if len(lines) <= most_lines else None


def integer_polynomial(left: str, integer: fmpz_poly, over: int = 1, x: str = "z") -> Equation:
    """Write integer / over, with the highest power first."""
    terms = [(power, c) for power, c in enumerate(integer.coeffs()) if c][::-1]

    def write(coefficient: Any) -> Value:
        value = Fraction(int(coefficient), over)
        is_integer = value.denominator == 1 and abs(value) < _LONGEST_INTEGER**2
        return Value(str(value), True) if is_integer else rational(value)

    return polynomial(left, terms, write, x)


def _power(x: str, power: int) -> str:
    return "" if power == 0 else x if power == 1 else f"{x}^{{{power}}}"


def _term(coefficient: Value, variable: str) -> str:
    if re.search(" [-+] ", coefficient.tex):
        return f"+ ({coefficient.tex}) {variable}".strip()
    size = coefficient.tex.removeprefix("-")
    body = variable if size == "1" and variable else f"{size} {variable}".strip()
    return f"{'+' if size == coefficient.tex else '-'} {body}"


def matrix(name: str, shape: tuple[int, int], entry: Callable[[int, int], Value]) -> Matrix:
    """Write a matrix, or the corners of one that is large or has long entries."""
    for most in (_MOST_SIDE, 6, 5, 4, 3):
        rows = positions(shape[0], _MOST_SIDE if shape[0] <= _MOST_SIDE else 5, 1)
        columns = positions(shape[1], most if shape[1] <= _MOST_SIDE else min(most, 5), 1)
        values = {(j, k): entry(j, k) for j in rows if j is not None for k in columns if k is not None}
        cells = [[_gap(j, k) if j is None or k is None else values[j, k].tex for k in columns] for j in rows]
        if sum(max(len(plain(cell)) + 2 for cell in column) for column in zip(*cells, strict=True)) <= 90:
            break
    return Matrix(f"{name} {relation(list(values.values()))}", cells)


def _gap(row: int | None, column: int | None) -> str:
    return r"\cdots" if row is not None else r"\ddots" if column is None else r"\vdots"


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"
