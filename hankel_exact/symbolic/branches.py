"""The real roots x of a polynomial p(x, t) as functions of t: in radicals, or as a root object."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpq_poly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.curves import Fibres
from hankel_exact.numbers.algebra.real_roots import real_roots, squarefree_part
from hankel_exact.numbers.balls import midpoint, to_fmpq

_X, _T = sympy.Dummy("x"), sympy.Dummy("t")


def roots(polynomial: fmpz_poly) -> list[Algebraic]:
    """Return the distinct real roots, ascending."""
    found = real_roots(squarefree_part(polynomial)) if polynomial.degree() > 0 else []
    return [Algebraic.root(root) for root in found]


def at(p: Fibres, t: fmpq) -> fmpz_poly:
    return fmpq_poly([coefficient(t) for coefficient in p]).numer()


class IndexedRoot(sympy.Function):  # type: ignore[misc]
    """Real root number `index` of p(x, t), counted as in a list: 0 is the least and -1 the greatest.

    Where roots merge or run away, it is the limit as t comes from the side of the point `inside`.
    A rational t gives an exact number, and `evalf` takes any other.
    """

    @classmethod
    def eval(cls, p: Any, index: Any, t: Any, inside: Any) -> Any:
        if not (t.is_Rational or t.is_Float):
            return None
        polynomial = at(_coefficients(p), to_fmpq(_fraction(t)))
        found = roots(polynomial)
        if squarefree_part(polynomial).degree() == len(_coefficients(p)) - 1:
            if not -len(found) <= index < len(found):
                return sympy.nan
            return _float(found[index], t._prec) if t.is_Float else found[index].to_sympy()
        for near in _approaching(p, index, t, inside, 64):
            distances = {root: abs(midpoint(root.ball(128)) - midpoint(near.ball(128))) for root in found}
            nearest, second, *_ = [*sorted(distances.values()), 1, 1]
            if nearest * 2**8 < min(second, 1):
                root = min(found, key=distances.__getitem__)
                return _float(root, t._prec) if t.is_Float else root.to_sympy()
        return sympy.oo

    def _eval_evalf(self, prec: int) -> Any:
        if not self.is_number:
            return None
        (p, index, t, inside), value = self.args, sympy.nan
        for near in _approaching(p, index, t, inside, prec + 32):
            last, value = value, _float(near, prec)
            if value == last:
                break
        return value

    @property
    def is_number(self) -> bool:
        return bool(self.args[2].is_number)

    def _shown(self) -> Any:
        p, index, t, _ = self.args
        return sympy.Function("IndexedRoot")(
            p(sympy.Symbol("y" if "x" in map(str, t.free_symbols) else "x"), t), index
        )

    def _sympystr(self, printer: Any) -> Any:
        return printer.doprint(self._shown())

    def _latex(self, printer: Any, exp: str | None = None) -> Any:
        return printer._print(self._shown()) + f"^{{{exp}}}" * bool(exp)


def _fraction(value: Any) -> Fraction:
    return Fraction(*map(int, sympy.Rational(value).as_numer_denom()))


def _float(root: Algebraic, bits: int) -> Any:
    return sympy.Float(sympy.Rational(midpoint(root.ball(bits + 8))), precision=bits)


@lru_cache(maxsize=16)
def _coefficients(p: Any) -> Fibres:
    x, t = p.variables
    rows = sympy.Poly(p.expr, x).all_coeffs()[::-1]
    return [fmpz_poly([int(c) for c in sympy.Poly(row, t).all_coeffs()[::-1]]) for row in rows]


def _approaching(p: Any, index: Any, t: Any, inside: Any, bits: int) -> Iterator[Algebraic]:
    """Yield the root at points ever nearer to t, until even a multiple root moves by 2^-bits only."""
    for nearness in (bits << k for k in range(len(_coefficients(p)).bit_length() + 1)):
        point = _fraction(t if t.is_Number else t.evalf(nearness // 3 + 20))
        found = roots(at(_coefficients(p), to_fmpq(point + (_fraction(inside) - point) / 2**nearness)))
        if -len(found) <= index < len(found):
            yield found[index]


@dataclass(frozen=True)
class Arc:
    """Root number `index` of `count`, for all t from `start` to `end`. None is an infinite end."""

    start: Algebraic | None
    end: Algebraic | None
    inside: fmpq
    index: int
    count: int


def formula(p: Fibres, arcs: Sequence[Arc], t: Any) -> Any:
    """Write the function that runs through adjacent arcs of one irreducible polynomial."""
    terms = [sympy.Poly([int(c) for c in row.coeffs()[::-1]] or [0], t).as_expr() for row in p]
    if len(p) == 2:
        return sympy.factor(-terms[0] / terms[1])
    if len(p) == 3 and (radical := _quadratic_root(p, terms, arcs)) is not None:
        return radical
    polynomial = sympy.Lambda((_X, _T), sum(term.subs(t, _T) * _X**k for k, term in enumerate(terms)))
    # The index changes where other roots appear, unless it is counted from the other end.
    runs: list[tuple[set[int], Arc]] = []
    for arc in arcs:
        indices = {arc.index, arc.index - arc.count}
        runs.append((runs.pop()[0] & indices if runs and runs[-1][0] & indices else indices, arc))
    return sympy.Piecewise(
        *(
            (
                IndexedRoot(polynomial, min(indices, key=abs), t, sympy.Rational(str(arc.inside))),
                True if arc is arcs[-1] or arc.end is None else t <= arc.end.to_sympy(),
            )
            for indices, arc in runs
        )
    )


def _quadratic_root(p: Fibres, terms: list[Any], arcs: Sequence[Arc]) -> Any:
    """Return a form of the quadratic formula that never reads 0/0 on these arcs, if there is one."""
    start, end = arcs[0].start, arcs[-1].end

    def has_no_zero(coefficient: fmpz_poly, *, ends_count: bool = True) -> bool:
        return not coefficient.is_zero() and all(
            (start is not None and root.compare(start) < 1 - ends_count)
            or (end is not None and root.compare(end) > ends_count - 1)
            for root in roots(coefficient)
        )

    sign, *others = {1 if (arc.index == 1) == (p[2](arc.inside) > 0) else -1 for arc in arcs}
    if others:
        return None
    c, b, a = terms
    radical = sign * sympy.sqrt(sympy.factor(b * b - 4 * a * c))
    cannot_cancel = has_no_zero(p[0]) or (has_no_zero(p[1]) and sign * p[1](arcs[0].inside) > 0)
    if cannot_cancel and not has_no_zero(p[2]):
        return sympy.factor_terms(-2 * c / (b + radical))
    return sympy.factor_terms((radical - b) / (2 * a)) if has_no_zero(p[2], ends_count=False) else None
