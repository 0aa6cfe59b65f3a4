"""Real algebraic numbers: balls decide inequality, algebra decides equality.

A number is a way to enclose it at any precision, with a way to get a polynomial that it
annuls. The polynomial can cost seconds, so it is asked for only when balls cannot tell.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from flint import arb, fmpq_poly, fmpz_poly

from hankel_exact.numbers.algebra.real_roots import RealRoot, irreducible_factors, real_roots
from hankel_exact.numbers.balls import bounds, real_ball, to_fmpq
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision

MAX_RADICAL_LENGTH = 120
"""Characters of the longest radical expression that is preferred to a polynomial's root."""

_Item = TypeVar("_Item")


def doubling(start: int = 64) -> Iterator[int]:
    while True:
        yield start
        start *= 2


def only_one(items: Sequence[_Item], may_be: Callable[[_Item, int], bool]) -> _Item:
    """Return the one item that `may_be` keeps at every precision. Even a lone item must pass."""
    for bits in doubling():
        with working_precision(bits):
            items = [item for item in items if may_be(item, bits)]
        if len(items) <= 1:
            break
    [item] = items
    return item


class Algebraic:
    def __init__(self, enclose: Callable[[int], arb], annihilator: Callable[[], fmpz_poly]) -> None:
        """`enclose(bits)` runs at that precision, and its balls shrink to the number as bits grow."""
        self._enclose, self._annihilator = enclose, annihilator
        self._balls: dict[int, arb] = {}

    @classmethod
    def rational(cls, value: Fraction) -> Algebraic:
        return cls(lambda _: real_ball(value), lambda: fmpz_poly([-value.numerator, value.denominator]))

    @classmethod
    def root(cls, root: RealRoot) -> Algebraic:
        return cls(root.ball, lambda: root.polynomial)

    def ball(self, bits: int) -> arb:
        if bits not in self._balls:
            with working_precision(bits):
                self._balls[bits] = self._enclose(bits)
        return self._balls[bits]

    @cached_property
    def minimal_polynomial(self) -> fmpz_poly:
        """Primitive, with a positive leading coefficient."""
        factors = irreducible_factors(self._annihilator())
        return only_one(factors, lambda factor, bits: factor(self.ball(bits)).contains(0))

    def as_rational(self) -> Fraction | None:
        polynomial = self.minimal_polynomial
        return Fraction(int(-polynomial[0]), int(polynomial[1])) if polynomial.degree() == 1 else None

    def compare(self, other: Algebraic, patience: int = 1024) -> int:
        """Return the sign of self - other. Algebra starts when `patience` bits do not tell."""
        precisions = doubling()
        while True:
            bits = next(precisions)
            mine, theirs = self.ball(bits), other.ball(bits)
            if mine > theirs or mine < theirs:
                return 1 if mine > theirs else -1
            if bits >= patience and self.minimal_polynomial == other.minimal_polynomial:
                with working_precision(bits):
                    slope = self.minimal_polynomial.derivative()(mine.union(theirs))
                if slope > 0 or slope < 0:  # Then the two balls together hold only one root.
                    return 0

    def sign(self) -> int:
        return self.compare(Algebraic.rational(Fraction(0)))

    def affine(self, factor: Fraction, offset: Fraction = Fraction(0)) -> Algebraic:
        """Return factor·self + offset, for a factor other than zero."""
        inverse = fmpq_poly([to_fmpq(-offset / factor), to_fmpq(1 / factor)])
        return Algebraic(
            lambda bits: self.ball(bits) * real_ball(factor) + real_ball(offset),
            lambda: fmpq_poly(self.minimal_polynomial)(inverse).numer(),
        )

    def square(self) -> Algebraic:
        def annihilator() -> fmpz_poly:
            polynomial = self.minimal_polynomial
            return fmpz_poly((polynomial * polynomial(fmpz_poly([0, -1]))).coeffs()[::2])

        return Algebraic(lambda bits: self.ball(bits) * self.ball(bits), annihilator)

    def square_root(self) -> Algebraic:
        """Return the root ≥ 0 of a number ≥ 0."""
        return Algebraic(
            lambda bits: self.ball(bits).nonnegative_part().sqrt(),
            lambda: self.minimal_polynomial.inflate(2),
        )

    def to_sympy(self) -> Any:
        """Return radicals where they are short, else a `CRootOf` the minimal polynomial."""
        import sympy

        polynomial = sympy.Poly([int(c) for c in self.minimal_polynomial.coeffs()[::-1]], sympy.Symbol("x"))
        if polynomial.degree() == 1:
            return -polynomial.nth(0) / polynomial.nth(1)
        index = self._index_among_real_roots()
        radical = _short_radical(self.minimal_polynomial, index)
        if radical is not None:
            return radical
        # The public constructor would factor again, and may rescale the root into a product.
        return sympy.CRootOf._new(sympy.PurePoly(polynomial), index)

    def _index_among_real_roots(self) -> int:
        def may_be(root: RealRoot, bits: int) -> bool:
            if not (ball := self.ball(bits)).is_finite():
                return True
            lower, upper = map(to_fmpq, bounds(ball))
            return bool(root.lower <= upper and lower <= root.upper)

        roots = real_roots(self.minimal_polynomial)
        return roots.index(only_one(roots, may_be))


def _short_radical(minimal: fmpz_poly, index: int) -> Any:
    """Return the real root with this index, for a polynomial that is linear or quadratic in a power."""
    import sympy

    inner, exponent = minimal.deflation()
    if inner.degree() > 2 or minimal.height_bits() > 2 * MAX_RADICAL_LENGTH:
        return None
    if inner.degree() == 1:
        values = [(sympy.Rational(int(-inner[0]), int(inner[1])), inner[0] < 0)]
    else:
        c, b, a = (int(coefficient) for coefficient in inner.coeffs())
        root = sympy.sqrt(b * b - 4 * a * c)
        # The signs of the two values follow from their sum and product, as a > 0.
        values = [((-b - root) / (2 * a), c > 0 and b < 0), ((-b + root) / (2 * a), c < 0 or b < 0)]
    magnitudes = [
        (sympy.root(value if positive else -value, exponent), positive) for value, positive in values
    ]
    if exponent % 2:
        roots = [magnitude if positive else -magnitude for magnitude, positive in magnitudes]
    else:
        positives = [magnitude for magnitude, positive in magnitudes if positive]
        roots = [-magnitude for magnitude in reversed(positives)] + positives
    return roots[index] if len(str(roots[index])) <= MAX_RADICAL_LENGTH else None


def greatest(
    items: Sequence[_Item], value: Callable[[_Item], Algebraic], patience: int = 1024
) -> list[_Item]:
    """Return all items of greatest value, with ties decided exactly."""
    remaining = [(item, value(item)) for item in items]
    for bits in doubling():
        if bits > patience or len(remaining) == 1:
            break
        balls = [number.ball(bits) for _, number in remaining]
        finite = [ball for ball in balls if ball.is_finite()]
        with working_precision(bits):
            incumbent = max((ball.lower() for ball in finite), default=arb.nan())
        remaining = [pair for pair, ball in zip(remaining, balls, strict=True) if not ball < incumbent]
    best = remaining[:1]
    for pair in remaining[1:]:
        order = pair[1].compare(best[0][1], patience)
        best = [pair] if order > 0 else [*best, pair] if order == 0 else best
    return [item for item, _ in best]
