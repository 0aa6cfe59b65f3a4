"""Proof that at every point of the real line, and at ∞, one of some polynomials is not negative."""

from collections.abc import Sequence
from functools import partial

from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.cover import UNIT_DISC, Cell, Sphere
from proofs_checks.certificate.core.numbers import ZERO, Rational
from proofs_checks.certificate.core.polynomials import Polynomial
from proofs_checks.certificate.core.quadratics import Quadratic
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.taylor import Expander
from proofs_checks.certificate.core.vectors import Vector, height


def cover_line(polynomials: Sequence[Polynomial], hints: Sequence[Rational]) -> None:
    """Return only if at each real z and at ∞ some polynomial is ≥ 0. Each has an odd length."""
    report("covering the real line")
    if not all(map(any, polynomials)):
        return
    length = max(map(len, polynomials))
    bits = height(*polynomials) + 2 * length.bit_length() + 64
    Sphere(True, length, bits, 20_000 + 20 * bits + 100 * length).cover(
        lambda step: (partial(_holds, [_Series(p[::step]) for p in polynomials]), UNIT_DISC),
        [(z, ZERO) for z in hints],
    )


class _Series:
    def __init__(self, polynomial: Polynomial) -> None:
        self._order = max(len(polynomial), 2) if len(polynomial) <= 64 else 12
        self._bits = 80 + len(polynomial).bit_length()
        self._values, self._majorant = Expander(polynomial), Expander(list(map(abs, polynomial)))

    def on(self, cell: Cell) -> tuple[Vector, int]:
        """Return the Taylor coefficients on the cell, each within 2, and Lagrange's remainder."""
        terms = self._values.at(cell.centre, range(self._order), cell.depth, self._bits)
        remainder = self._majorant.above(cell.outer, cell.centre[2], self._order, cell.depth, self._bits)
        return [value for value, _ in terms], remainder


def _holds(polynomials: list[_Series], cell: Cell) -> bool:
    expansions = [polynomial.on(cell) for polynomial in polynomials]
    require(
        any(terms[0] + 2 >= 0 for terms, _ in expansions),
        "the proof of the lower bound fails at a real point",
    )
    return all(any(_holds_on_side(*each, is_left) for each in expansions) for is_left in (True, False))


def _holds_on_side(terms: Vector, remainder: int, is_left: bool) -> bool:
    """Decide positively that the polynomial is ≥ 0 on one half of the cell."""
    least = [(-term if is_left and k % 2 else term) - 2 for k, term in enumerate(terms)]
    square = -remainder
    for term in reversed(least[2:]):
        square = term + min(0, square)
    return Quadratic(least[0], least[1], square).minimum() >= 0
