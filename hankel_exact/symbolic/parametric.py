"""The optimum in the Frobenius norm as a function of one parameter t.

The candidates are ∞ and the real roots z of Q(z, t). A resultant gives polynomials for their squared
errors. Between the real roots of the discriminants, and of the resultants of those polynomials with
each other, no two candidates change order. So one rational t decides for each such cell.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key
from itertools import combinations, pairwise
from typing import Any

import numpy as np
import sympy
from flint import arb_poly, fmpq, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from hankel_exact.errors import InputError
from hankel_exact.inputs.objects import Floats
from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.curves import PLANE, Fibres, X, components, fibres
from hankel_exact.numbers.algebra.real_roots import irreducible_factors
from hankel_exact.numbers.balls import bounds, from_fmpq, midpoint, power_of_two, real_ball, to_fmpq, widened
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.model import Structure
from hankel_exact.symbolic.branches import Arc, at, formula, roots
from hankel_exact.symbolic.entries import hankel_ordered

_SPACE = fmpz_mpoly_ctx.get(("x", "y", "z"), "lex")
"""For the resultant. In the plane, y is the parameter t, and x is z or the squared error."""
_MOST_SIDES, _MOST_POWER, _MOST_WORK = 16, 8, 250_000


@dataclass(frozen=True)
class Piece:
    """From `start` to `end` this `z` is optimal, and leaves this `error`. All four are SymPy's.

    Where several z tie throughout, it is the greatest finite one. At an end it may be a limit.
    """

    start: Any
    end: Any
    z: Any
    error: Any


@dataclass(frozen=True, eq=False)
class _Curve:
    """An irreducible polynomial in t and one more variable."""

    coefficients: Fibres
    singular: fmpz_poly
    """It vanishes where roots merge or run to ∞."""

    @classmethod
    def of(cls, polynomial: Any) -> _Curve:
        return cls(fibres(polynomial, 0), _resultant(polynomial, polynomial.derivative("x")))


_Branch = tuple[_Curve, Arc]


@dataclass(frozen=True)
class _Cell:
    optima: list[_Branch | None]
    """By falling z; None is ∞, and comes last."""
    error: _Branch


def pieces(matrix: object, *, structure: Structure = "hankel", floats: Floats = "binary") -> list[Piece]:
    """Return the best real rank-1 approximation in the Frobenius norm, for every value of one symbol.

    The entries are polynomials in it with rational coefficients. The pieces cover the line in order. One
    ends where the optimal z jumps, passes through ∞, or meets another root of its polynomial. The limit
    on size admits 4×5 and 5×5 for entries that are linear with short coefficients.

    >>> a = sympy.Symbol("a")
    >>> for piece in pieces([[a, 0, 0], [0, 0, 0], [0, 0, 1]]):
    ...     print(piece)
    Piece(start=-oo, end=-1, z=0, error=1)
    Piece(start=-1, end=1, z=oo, error=Abs(a))
    Piece(start=1, end=oo, z=0, error=1)
    """
    symbol, entries, denominator = _polynomial_entries(hankel_ordered(matrix, structure, floats))
    runs: list[tuple[list[_Cell], list[list[Any]]]] = []
    for cell in _cells(entries, denominator):
        paths = runs[-1][1] if runs else []
        paths = [[*path, optimum] for path in paths for optimum in cell.optima if _joins(path[-1], optimum)]
        runs.append(([*runs.pop()[0], cell], paths) if paths else ([cell], [[one] for one in cell.optima]))
    return [_piece(cells, paths[0], symbol) for cells, paths in runs]


def _polynomial_entries(entries: Any) -> tuple[Any, Any, int]:
    """Return the symbol, and the entries as integer polynomials over one denominator."""
    if len(entries.free_symbols) != 1:
        raise InputError(f"pieces needs exactly one SymPy symbol, and found {len(entries.free_symbols)}")
    [symbol] = entries.free_symbols
    if symbol.is_real is False or symbol.is_nonnegative or symbol.is_nonpositive:
        raise InputError("the pieces cover the whole real line; declare the symbol real, or nothing")
    if sum(entries.shape) > _MOST_SIDES:
        raise InputError(f"pieces takes at most {_MOST_SIDES} rows and columns together")
    if any(power.exp.is_Integer and power.exp > _MOST_POWER for power in entries.atoms(sympy.Pow)):
        raise InputError(f"pieces takes no power above {_MOST_POWER}")
    try:
        polynomials = [sympy.Poly(entry, symbol, domain=sympy.QQ) for entry in entries]
    except sympy.polys.polyerrors.BasePolynomialError:
        raise InputError("pieces needs entries that are polynomials with rational coefficients") from None
    denominator = math.lcm(*(int(c.q) for polynomial in polynomials for c in polynomial.coeffs()))
    integer = [
        PLANE.from_dict({(0, power): int(c * denominator) for (power,), c in polynomial.terms()})
        for polynomial in polynomials
    ]
    return symbol, dict(zip(np.ndindex(entries.shape), integer, strict=True)), denominator


def _resultant(first: Any, second: Any) -> fmpz_poly:
    return fibres(first.resultant(second, "x"), 0)[0]


def _factors(polynomials: Iterable[Any]) -> list[Any]:
    """Return the distinct irreducible factors that hold x."""
    found = {str(factor): factor for polynomial in polynomials for factor in components(polynomial)}
    return [factor for factor in found.values() if factor.derivative("x")]


def _values_at_roots(q: Any, top: Any, bottom: Any) -> Any:
    """Return a polynomial whose roots are the values of top/bottom at those of q."""
    x, y, z = _SPACE.gens()
    q, top, bottom = (part.compose(z, y, ctx=_SPACE) for part in (q, top, bottom))
    return q.resultant(x * bottom - top, "z").project_to_context(PLANE)


def _cells(entries: dict[tuple[int, int], Any], denominator: int) -> Iterable[_Cell]:
    a: Any = sum(entry * X ** (j + k) for (j, k), entry in entries.items())
    p_squared: Any = sum(X ** (2 * (j + k)) for j, k in entries)
    total = sum(entry * entry for entry in entries.values())
    Q = 2 * a.derivative("x") * p_squared - a * p_squared.derivative("x")
    # No root of a or p is optimal. If Q vanishes, F is constant and z = 0 stands for every z.
    stationary = [q for q in _factors([Q]) if (a * p_squared) % q] if Q else [X]
    top, bottom = total * p_squared - a * a, denominator**2 * p_squared
    _check_work(stationary, top)
    at_infinity = total - entries[max(entries)] ** 2
    eliminated = [_values_at_roots(q, top, bottom) for q in stationary]
    errors = _factors([*eliminated, X * denominator**2 - at_infinity])
    points, values = list(map(_Curve.of, stationary)), list(map(_Curve.of, errors))

    critical = [curve.singular for curve in points + values]
    critical += [_resultant(r, s) for r, s in combinations(errors, 2)]
    distinct = {str(factor): factor for one in critical for factor in irreducible_factors(one)}
    ends = sorted(
        (root for one in distinct.values() for root in roots(one)), key=cmp_to_key(Algebraic.compare)
    )
    for start, end in pairwise([None, *ends, None]):
        t = _between(start, end)
        candidates = _arcs(points, start, end, t)
        above, below = (fmpq_poly([row(t) for row in fibres(part, 0)]) for part in (top, bottom))
        squares = [_value(above, below, root) for root, _ in candidates]
        squares.append(Algebraic.rational(from_fmpq(above[below.degree()] / below.leading_coefficient())))
        known = _arcs(values, start, end, t)
        ranks = [_position(square, [root for root, _ in known]) for square in squares]
        labels = [*(label for _, label in candidates), None]
        optima = [label for label, rank in zip(labels, ranks, strict=True) if rank == max(ranks)]
        yield _Cell(optima, known[max(ranks)][1])


def _check_work(stationary: list[Any], top: Any) -> None:
    degree = sum(q.degrees()[0] for q in stationary)
    power, bits = top.degrees()[1] // 2, max((c.bit_length() for c in top.coeffs()), default=0)
    if (work := max(degree, 6) ** 3 * max(power, 1) * (bits + 20)) > _MOST_WORK:
        raise InputError(
            f"too large for pieces: with n = {max(degree, 6)} roots of Q, entries of degree d = {power} and "
            f"squares of b = {bits} bits, n³·d·(b + 20) is {work}, and the limit is {_MOST_WORK}"
        )


def _between(start: Algebraic | None, end: Algebraic | None) -> fmpq:
    """Return a short rational strictly between two numbers."""
    if start is None or end is None:
        if start is None:
            return fmpq(0 if end is None else math.floor(bounds(end.ball(64))[0]) - 1)
        return fmpq(math.ceil(bounds(start.ball(64))[1]) + 1)
    low, high = next(
        (low, high)
        for bits in doubling()
        if (low := bounds(start.ball(bits))[1]) < (high := bounds(end.ball(bits))[0])
    )
    unit = 2 ** math.ceil(2 / (high - low)).bit_length()
    return fmpq(round((low + high) / 2 * unit), unit)


def _arcs(
    curves: list[_Curve], start: Algebraic | None, end: Algebraic | None, t: fmpq
) -> list[tuple[Algebraic, _Branch]]:
    """Return the real roots of all the curves at t, the greatest first."""
    found: list[tuple[Algebraic, _Branch]] = []
    for curve in curves:
        own = roots(at(curve.coefficients, t))
        found += [(root, (curve, Arc(start, end, t, index, len(own)))) for index, root in enumerate(own)]
    order = cmp_to_key(Algebraic.compare)
    return sorted(found, key=lambda pair: order(pair[0]), reverse=True)


def _value(top: fmpq_poly, bottom: fmpq_poly, z: Algebraic) -> Algebraic:
    return Algebraic(lambda bits: arb_poly(top)(z.ball(bits)) / arb_poly(bottom)(z.ball(bits)), fmpz_poly)


def _position(value: Algebraic, distinct: list[Algebraic]) -> int:
    """Say which of the numbers the value is, given that it is one of them."""
    left, precisions = list(range(len(distinct))), doubling()
    while len(left) > 1:
        bits = next(precisions)
        left = [k for k in left if distinct[k].ball(bits).overlaps(value.ball(bits))]
    [position] = left
    return position


def _joins(left: _Branch | None, right: _Branch | None) -> bool:
    """Say whether the optima of adjacent cells are proved to be one analytic function of t."""
    if left is None or right is None or left[0] is not right[0]:
        return left is right
    (curve, before), (_, after), bits = left, right, 256
    assert before.end is not None
    if curve.singular % before.end.minimal_polynomial:
        return before.index == after.index
    # Some roots merge here. Ours does not, if a box about it holds one simple root for each t.
    middle = midpoint(before.end.ball(4 * bits))
    sides = [(middle + (from_fmpq(arc.inside) - middle) / 2**bits, arc.index) for arc in (before, after)]
    ends = [roots(at(curve.coefficients, to_fmpq(t)))[index].ball(bits) for t, index in sides]
    with working_precision(4 * bits):
        t = real_ball(sides[0][0]).union(real_ball(sides[1][0]))
        z = widened(ends[0].union(ends[1]), power_of_two(-bits // 2))
        q = arb_poly([row(t) for row in curve.coefficients])
        return bool(q(z.lower()) * q(z.upper()) < 0 and abs(q.derivative()(z)) > 0)


def _piece(cells: list[_Cell], path: list[Any], symbol: Any) -> Piece:
    t, arcs = sympy.Symbol(symbol.name, real=True), [cell.error[1] for cell in cells]
    z = sympy.oo if path[0] is None else formula(path[0][0].coefficients, [arc for _, arc in path], t)
    error = sympy.sqrt(formula(cells[0].error[0].coefficients, arcs, t))
    start, end = arcs[0].start, arcs[-1].end
    return Piece(
        -sympy.oo if start is None else start.to_sympy(),
        sympy.oo if end is None else end.to_sympy(),
        *(part.subs(t, symbol) for part in (z, error)),
    )
