"""Optima that are read off: an exact fit, and a z that is a short rational."""

from fractions import Fraction
from itertools import pairwise

from hankel_exact.numbers.balls import complex_ball, midpoint
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.linear.grams import Grams
from hankel_exact.solvers.spectral.optimum import Amplitudes

MAX_GUESSED_DENOMINATOR = 10**6


def exact_fit(grams: Grams) -> tuple[ProjectivePoint, Amplitudes] | None:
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
    return ProjectivePoint.at(z, is_reversed), Amplitudes(complex_ball(first), rational=first)


def short_rational(point: ProjectivePoint) -> Gaussian | None:
    """Return a short rational that the coordinate may be."""
    if point.rational is not None:
        return point.rational
    real, imag = (
        Fraction(midpoint(part)).limit_denominator(MAX_GUESSED_DENOMINATOR)
        for part in (point.coordinate.real, point.coordinate.imag)
    )
    return Gaussian(real, imag) if point.coordinate.overlaps(complex_ball(Gaussian(real, imag))) else None
