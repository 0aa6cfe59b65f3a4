"""Optima that are read off: an exact fit, and a z that is a short rational."""

from fractions import Fraction
from itertools import pairwise

from hankel_exact.numbers.balls import complex_ball, midpoint
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.spectral.cases.rational import MAX_GUESSED_DENOMINATOR
from hankel_exact.solvers.spectral.subdivision.linear.grams import Grams
from hankel_exact.solvers.spectral.subdivision.optimum import Amplitudes, Point


def exact_fit(grams: Grams) -> tuple[Point, Amplitudes] | None:
    """Return the z and the amplitude of a Hankel matrix of rank 1. The matrix is not zero."""
    if (pairs := grams.branches[0].antidiagonals) is None:
        return None
    values = [Gaussian.of(*pair) for pair in pairs]
    is_reversed = values[-1].norm() > values[0].norm()
    first, *rest = values[::-1] if is_reversed else values
    if not first:
        return None
    z = rest[0] / first
    if any(before * z != after for before, after in pairwise(rest)):
        return None
    return Point.at(is_reversed, z), Amplitudes(complex_ball(first), rational=first)


def short_rational(point: Point) -> Gaussian | None:
    real, imag = (
        Fraction(midpoint(part)).limit_denominator(MAX_GUESSED_DENOMINATOR)
        for part in (point.z.real, point.z.imag)
    )
    return Gaussian(real, imag) if point.z.overlaps(complex_ball(Gaussian(real, imag))) else None
