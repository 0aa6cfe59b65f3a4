"""The rank-1 matrix that proves the upper bound, in rational numbers."""

from fractions import Fraction

from hankel_exact.numbers.balls import rounded
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.optimum import SpectralOptimum


def rational_coordinate(point: ProjectivePoint, bits: int) -> Gaussian:
    return rounded(point.coordinate, bits) if point.rational is None else point.rational


def witness(optimum: SpectralOptimum, unit: Fraction, bits: int) -> tuple[Gaussian, Gaussian, bool]:
    """Return the coordinate, the amplitude and whether the chart is reversed."""
    if optimum.kind == "zero" or not optimum.points:
        return Gaussian.of(0), Gaussian.of(0), False
    point, amplitudes = optimum.points[0], optimum.amplitudes[0]
    with working_precision(bits + 32):
        amplitude = amplitudes.rational or rounded(
            amplitudes.disc[0] if amplitudes.disc else amplitudes.listed, bits
        )
        return rational_coordinate(point, bits), amplitude * Gaussian(unit), point.is_reversed
