"""Exact linear algebra, and polynomials whose coefficients are vectors."""

from fractions import Fraction
from math import lcm
from operator import add

from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.reading import require
from proofs_checks.certificate.rules.recurrence.means import Means, Vector, convolve, dot, height

Terms = dict[tuple[int, ...], Vector]
"""Each monomial, as the sorted numbers of its variables, with its coefficient."""


def combine(factors: Vector, rows: list[Vector]) -> Vector:
    charge(len(rows) * len(rows[0]), height(factors), max(map(height, rows)))
    return [dot(factors, list(column)) for column in zip(*rows, strict=True)]


def inverse(matrix: list[Vector], name: str) -> list[Vector]:
    """Return a positive multiple of the inverse, or reject a singular matrix."""
    size = len(matrix)
    charge_division(8 * size**3, size * max(map(height, matrix)))
    rows = [[*map(Fraction, row), *(Fraction(j == k) for j in range(size))] for k, row in enumerate(matrix)]
    for k in range(size):
        rows[k:] = sorted(rows[k:], key=lambda row: not row[k])
        require(rows[k][k], f"{name} is singular")
        pivot = [x / rows[k][k] for x in rows[k]]
        rows = [[x - row[k] * y for x, y in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    common = lcm(*(x.denominator for row in rows for x in row))
    return [[int(x * common) for x in row[size:]] for row in rows]


def normals(recurrence: Terms, multiplier: Terms, means: Means) -> Terms:
    """(N) Return n = p∗λ. Whatever λ is, Σ n·x = 0 for every x with the recurrence p."""
    total: Terms = {}
    for first, p in recurrence.items():
        for second, vector in multiplier.items():
            require(
                len(p) + len(vector) - means.parts == len(means.weights), "a multiplier has the wrong length"
            )
            key, term = tuple(sorted(first + second)), convolve(p, vector, means.parts)
            total[key] = list(map(add, total[key], term)) if key in total else term
    return total
