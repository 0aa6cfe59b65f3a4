"""The last digits: near an optimum, a polynomial in the recurrence stays below the squared error."""

from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations_with_replacement
from math import factorial, prod
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.reading import integer, integers, rational, record, require, sequence
from proofs_checks.certificate.rules.recurrence.linear import Terms, combine, inverse, normals
from proofs_checks.certificate.rules.recurrence.means import Means, Rounded, Vector, dot, height, root_above
from proofs_checks.certificate.rules.recurrence.root_discs import require_roots_in_discs

Polynomial = dict[tuple[int, ...], Fraction]


class Region:
    """The multiples of frame[0] + Σ δ_j·frame[j] with |δ| ≤ 1. It is built only if the claim holds on it."""

    def __init__(self, data: Any, means: Means, basis: list[Vector], claim: Claim) -> None:
        report("bounding the error near an optimum")
        listed, multiplier, scale, bits, discs = record(
            data, "a region", "frame", "multiplier", "scale", "bits", "discs"
        )
        size = len(basis)
        frame = [integers(row, "a row of a frame", size) for row in sequence(listed, "a frame", size)]
        self._inverse = inverse(frame, "a frame")
        factors = [combine(row, basis) for row in frame]
        recurrence = {(j,) * (j > 0): means.recurrence(row) for j, row in enumerate(factors)}
        rounded = Rounded(means, integer(bits, "bits"))
        normal = normals(recurrence, _read_multiplier(multiplier, size), means)
        value, slope, bend = _quadratic_below(_minorant(normal, rounded, rational(scale, "scale")), size)

        require(bend > 0, "the error is not proved to grow away from the centre of a region")
        least = value - slope**2 / (4 * bend)
        require(not claim.lower or least >= rounded.level(claim.lower), "the lower bound fails in a region")
        if claim.located and (depth := rounded.level(claim.upper) - least) >= 0:
            reach = slope / (2 * bend) + root_above(
                depth / bend, 16
            )  # (L) Beyond it, the error exceeds upper.
            require_roots_in_discs(factors, reach, means.parts, claim.discs, integers(discs, "discs"))

    def holds(self, cell: list[Vector]) -> bool:
        """The region is a convex cone and its negative, so the corners decide."""
        corners = [combine(corner, self._inverse) for corner in cell]
        charge(len(cell) ** 2, max(map(height, corners)))
        return all(c[0] * corners[0][0] > 0 and c[0] ** 2 >= dot(c[1:], c[1:]) for c in corners)


def _read_multiplier(data: Any, size: int) -> Terms:
    terms = {}
    for item in sequence(data, "a multiplier"):
        listed, vector = record(item, "a term", "monomial", "vector")
        monomial = tuple(sorted(integers(listed, "a monomial")))
        require(len(monomial) <= 2 and all(0 < j < size for j in monomial), "a monomial is out of range")
        terms[monomial] = integers(vector, "a multiplier")
    return terms


def _minorant(normal: Terms, rounded: Rounded, scale: Fraction) -> Polynomial:
    """(Q) Return 2·Re Σ n·y - Σ |n|²/w for n = scale·normal."""
    gain, cost = 2 * scale / rounded.unit, scale**2 / rounded.slack_unit
    polynomial: Polynomial = defaultdict(Fraction)
    rounded.pay(len(normal), max(map(height, normal.values()), default=0))
    for monomial, vector in normal.items():
        polynomial[monomial] += gain * rounded.gain(vector)
    bits = max(map(height, normal.values()), default=0) + height(rounded.slack)
    for first, second in combinations_with_replacement(normal, 2):
        charge(2 * len(rounded.slack), bits)
        charge_division(8, 2 * bits + cost.numerator.bit_length() + cost.denominator.bit_length())
        product = rounded.product(normal[first], normal[second])
        polynomial[tuple(sorted(first + second))] -= cost * product * (1 if first == second else 2)
    return polynomial


def _quadratic_below(polynomial: Polynomial, size: int) -> tuple[Fraction, Fraction, Fraction]:
    """(G) Return value, slope and bend, with polynomial ≥ value - slope·|δ| + bend·|δ|² for |δ| ≤ 1."""
    squares: dict[int, Fraction] = defaultdict(Fraction)
    for monomial, coefficient in polynomial.items():
        orders = factorial(len(monomial)) // prod(map(factorial, Counter(monomial).values()))
        squares[len(monomial)] += coefficient**2 / orders
    variables = range(1, size)
    gershgorin = min(
        polynomial[j, j]
        - sum(abs(polynomial[min(j, k), max(j, k)]) for k in variables if k != j) / Fraction(2)
        for j in variables
    )
    rest = sum(root_above(square, 16) for degree, square in squares.items() if degree > 2)
    return polynomial[()], root_above(squares[1], 16), gershgorin - rest
