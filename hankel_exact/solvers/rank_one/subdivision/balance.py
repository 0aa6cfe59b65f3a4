"""Branch and bound whose two charts meet on the circle where D's first and last terms are equal.

Where the last term dominates inside the unit disc, or the first outside, |a|² and D share a high power of z.
It cancels in φ but not in the Taylor bounds, which then need too many cells.
"""

from dataclasses import replace
from fractions import Fraction
from math import floor, log2

from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.branch_and_bound import BranchAndBound, Disc

MIN_TILT_BITS = 6
"""Bits by which the end weights must differ."""
MAX_RADIUS_BITS = 32
MAX_SIZE = 4 * 10**8
"""Bound on the bits that stretching adds to all weights together."""


def balanced_discs(quotient: Quotient, cells: int, budget: Budget) -> tuple[list[Disc], int, Fraction]:
    """Return what `BranchAndBound.discs` would, the cells taken, and the circle's radius."""
    degree, tilt = quotient.degree, log2(quotient.weights[0]) - log2(quotient.weights[-1])
    exponent, bits = tilt / (2 * degree), degree.bit_length() + 2
    if abs(tilt) < MIN_TILT_BITS or abs(exponent) > MAX_RADIUS_BITS or 2 * degree**2 * bits > MAX_SIZE:
        raise Inconclusive("the charts cannot be balanced")
    radius = round(2 ** (exponent % 1 + bits)) * Fraction(2) ** (floor(exponent) - bits)
    search = BranchAndBound(_stretched(quotient, radius, budget))
    return [_restored(disc, radius, degree) for disc in search.discs(cells, budget)], search.cells, radius


def _stretched(quotient: Quotient, radius: Fraction, budget: Budget) -> Quotient:
    """Return φ in the variable z / radius."""
    factor, real, imag, weights = radius.denominator**quotient.degree, [], [], []
    square = factor**2
    for x, y, d in zip(quotient.real, quotient.imag, quotient.weights, strict=True):
        budget.tick()
        real.append(x * factor)
        imag.append(y * factor)
        weights.append(d * square)
        factor = factor // radius.denominator * radius.numerator
        square = square // radius.denominator**2 * radius.numerator**2
    return replace(quotient, real=real, imag=imag, weights=weights)


def _restored(disc: Disc, radius: Fraction, degree: int) -> Disc:
    """Return the disc in z or 1/z. It shrinks by more than its centre is rounded.

    The maximiser stays inside: the search proves that φ is below the threshold beyond 0.71 of the radius.
    """
    scale = 1 / radius if disc.is_reversed else radius
    return replace(
        disc,
        centre=disc.centre * float(scale),
        radius=0.9 * disc.radius * float(scale),
        convexity=disc.convexity / (scale * scale.denominator**degree) ** 2,
    )
