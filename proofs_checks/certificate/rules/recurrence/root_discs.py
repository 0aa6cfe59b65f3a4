"""From a small ball of recurrences to discs that hold all their roots, by Rouché's theorem."""

from itertools import combinations
from math import ceil

from proofs_checks.certificate.claim import Disc
from proofs_checks.certificate.core.numbers import (
    ZERO,
    Complex,
    Integer,
    Rational,
    root_above,
    squared_modulus,
)
from proofs_checks.certificate.core.rejection import require
from proofs_checks.certificate.core.vectors import Vector, dot

BITS = 32


def require_roots_in_discs(
    rows: list[Vector], distance: Rational, parts: int, discs: tuple[Disc, ...], indices: list[int]
) -> None:
    """Return only if the chosen discs hold all roots of rows[0] + Σ δ_j·rows[j], for |δ| ≤ distance."""
    degree = len(rows[0]) // parts - 1
    require(len(indices) <= degree and all(0 <= k < len(discs) for k in indices), "a region names no disc")
    chosen = [discs[k] for k in indices]
    unit = Integer(1) << BITS + max(0, distance.denominator.bit_length() - distance.numerator.bit_length())
    distance = Rational(ceil(distance * unit), unit)  # A short bound costs less.
    require(all(_are_apart(*pair) for pair in combinations(chosen, 2)), "two discs of one optimum overlap")
    real, imag = rows[0][::parts], rows[0][1::2] if parts == 2 else [0] * (degree + 1)
    q = list(zip(map(Rational, real), map(Rational, imag), strict=True))
    change = distance * root_above(sum(dot(row, row) for row in rows[1:]), BITS)  # Of any one coefficient.
    counts = [
        _count(q if centre else q[::-1], change, centre or (ZERO, ZERO), size) for centre, size in chosen
    ]
    require(sum(counts) == degree, "an optimum may have a z outside the discs")


def _modulus(z: Complex) -> Rational:
    return root_above(squared_modulus(z), BITS)


def _are_apart(first: Disc, second: Disc) -> bool:
    if first.centre and second.centre:
        (a, b), (c, d) = first.centre, second.centre
        return (a - c) ** 2 + (b - d) ** 2 > (first.radius + second.radius) ** 2
    finite, infinite = (first, second) if first.centre else (second, first)
    return finite.centre is not None and (_modulus(finite.centre) + finite.radius) * infinite.radius < 1


def _count(q: list[Complex], change: Rational, centre: Complex, radius: Rational) -> int:
    """(P) Return k if the Taylor term k outweighs all others, and the change, on the circle. Else 0."""
    (x, y), q = centre, list(q)
    for start in range(len(q) - 1):
        for k in reversed(range(start, len(q) - 1)):
            (a, b), (c, d) = q[k], q[k + 1]
            q[k] = a + c * x - d * y, b + c * y + d * x
    sizes = [_modulus(term) * radius**k for k, term in enumerate(q)]
    total = sum(sizes) + change * sum((_modulus(centre) + radius) ** k for k in range(len(q)))
    leading = (
        k for k, (a, b) in enumerate(q) if (a * a + b * b) * radius ** (2 * k) > (total - sizes[k]) ** 2
    )
    return next(leading, 0)
