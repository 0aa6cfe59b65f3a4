"""The last digits: near an optimum, a polynomial in the recurrence stays below the squared error."""

from collections import Counter, defaultdict
from math import factorial, prod
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.matrices import inverse
from proofs_checks.certificate.core.numbers import Rational, root_above
from proofs_checks.certificate.core.quadratics import Quadratic
from proofs_checks.certificate.core.reading import integer, integers, rational, record, require, sequence
from proofs_checks.certificate.core.vectors import Vector, dot, gram, transposed
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded, Terms
from proofs_checks.certificate.rules.recurrence.root_discs import require_roots_in_discs

Polynomial = dict[tuple[int, ...], Rational]


class Region:
    """The multiples of frame[0] + Σ δ_j·frame[j] with |δ| ≤ 1. It is built only if the claim holds on it."""

    def __init__(self, data: Any, means: Means, basis: list[Vector], claim: Claim) -> None:
        report("bounding the error near an optimum")
        listed, multiplier, scale, bits, discs = record(
            data, "a region", "frame", "multiplier", "scale", "bits", "discs"
        )
        size = len(basis)
        frame = [integers(row, "a row of a frame", size) for row in sequence(listed, "a frame", size)]
        self._inverse = transposed(inverse(frame, "a frame"))
        polynomials = gram(frame, transposed(basis))
        recurrence = {(j,) * (j > 0): means.recurrence(row) for j, row in enumerate(polynomials)}
        rounded = Rounded(means, integer(bits, "bits"))
        normal = means.normals(recurrence, _read_multiplier(multiplier, size))
        below = _quadratic_below(_minorant(normal, rounded, rational(scale, "scale")), size)

        require(below.square > 0, "the error is not proved to grow away from the centre of a region")
        is_above = not claim.lower or below.minimum() >= rounded.threshold(claim.lower)
        require(is_above, "the proof of the lower bound fails in a region")
        if claim.located:  # (L) Beyond the radius, the error exceeds upper.
            radius = below._replace(
                constant=below.constant - rounded.threshold(claim.upper)
            ).positive_beyond()
            if radius is not None:
                require_roots_in_discs(
                    polynomials, radius, means.parts, claim.discs, integers(discs, "discs")
                )

    def holds(self, cell: list[Vector]) -> bool:
        """The region is a convex cone and its negative, so the corners decide."""
        corners = gram(cell, self._inverse)
        is_one_half = all(c[0] > 0 for c in corners) or all(c[0] < 0 for c in corners)
        return is_one_half and all(dot(c[:1], c[:1]) >= dot(c[1:], c[1:]) for c in corners)


def _read_multiplier(data: Any, size: int) -> Terms:
    terms = {}
    for item in sequence(data, "a multiplier"):
        listed, vector = record(item, "a term", "monomial", "vector")
        monomial = tuple(sorted(integers(listed, "a monomial")))
        require(len(monomial) <= 2 and all(0 < j < size for j in monomial), "a monomial is out of range")
        terms[monomial] = integers(vector, "a multiplier")
    return terms


def _minorant(normal: Terms, rounded: Rounded, scale: Rational) -> Polynomial:
    """(Q) Return 2·Re Σ n·y - Σ |n|²/w for n = scale·normal."""
    gain, cost = 2 * scale / rounded.unit, scale**2 / rounded.slack_unit
    polynomial: Polynomial = defaultdict(Rational)
    rounded.require_zero_at_gaps(normal.values())
    terms = list(normal.items())
    for j, (first, vector) in enumerate(terms):
        others = [other for _, other in terms[: j + 1]]
        polynomial[first] += gain * dot(vector, rounded.values)
        for (second, _), product in zip(terms, gram([rounded.weighted(vector)], others)[0], strict=False):
            polynomial[tuple(sorted(first + second))] -= cost * (product if first == second else 2 * product)
    return polynomial


def _quadratic_below(polynomial: Polynomial, size: int) -> Quadratic:
    """(G) Return a quadratic in |δ| that stays below the polynomial for |δ| ≤ 1."""
    squares: dict[int, Rational] = defaultdict(Rational)
    for monomial, coefficient in polynomial.items():
        orders = factorial(len(monomial)) // prod(map(factorial, Counter(monomial).values()))
        squares[len(monomial)] += coefficient**2 / orders
    variables = range(1, size)
    gershgorin = min(
        polynomial[j, j]
        - sum(abs(polynomial[min(j, k), max(j, k)]) for k in variables if k != j) / Rational(2)
        for j in variables
    )
    rest = sum(root_above(square, 16) for degree, square in squares.items() if degree > 2)
    return Quadratic(polynomial[()], -root_above(squares[1], 16), gershgorin - rest)
