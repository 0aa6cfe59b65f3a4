"""The maximum by exact algebra: all stationary points, compared exactly. Slow, but never confused."""

from dataclasses import replace

from flint import fmpz_mpoly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import greatest
from hankel_exact.numbers.algebra.curves import PLANE, X, Y, components, curve_points, intersections
from hankel_exact.numbers.algebra.points import on_axis
from hankel_exact.numbers.algebra.real_roots import irreducible_factors, real_roots
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.point import INFINITY, ONE, ProjectivePoint
from hankel_exact.solvers.rank_one.cost import is_affordable
from hankel_exact.solvers.rank_one.maximum import Maximum, attained_at, exact_value
from hankel_exact.solvers.rank_one.quotient import Quotient, derivative


def stationarity_polynomial(quotient: Quotient) -> fmpz_poly:
    """Return a polynomial whose real roots include every finite maximiser of a real quotient.

    It is zero exactly when the quotient is constant. Theorem 3.6, cleared of square roots.
    """
    a, e = fmpz_poly(quotient.real), fmpz_poly(quotient.weights).inflate(2)
    return 2 * a.derivative() * e - a * e.derivative()


def is_flat(quotient: Quotient) -> bool:
    """Decide whether a real quotient is constant."""
    a, d = quotient.real, quotient.weights
    ends_agree = a[0] ** 2 * d[-1] == a[-1] ** 2 * d[0]
    return ends_agree and fmpz_poly(a) ** 2 * d[0] == fmpz_poly(d).inflate(2) * a[0] ** 2


def on_plane(real: list[int], imag: list[int]) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Return the real and imaginary part of a polynomial at x + iy."""
    re = im = PLANE.constant(0)
    for a, b in zip(reversed(real), reversed(imag), strict=True):
        re, im = re * X - im * Y + a, re * Y + im * X + b
    return re, im


def radial(coefficients: list[int]) -> fmpz_mpoly:
    """Return a polynomial at x² + y²."""
    total = PLANE.constant(0)
    for coefficient in reversed(coefficients):
        total = total * (X * X + Y * Y) + coefficient
    return total


def maximum_by_algebra(quotient: Quotient, budget: Budget) -> Maximum:
    """Return the maximum of a quotient that is not zero, or raise `Inconclusive` if it is too large."""
    if not is_affordable(quotient, budget):
        raise Inconclusive("too large for exact algebra")
    budget.report("solving by exact algebra")
    try:
        on_arcs, isolated = (complex_candidates if quotient.is_complex else _real_candidates)(
            quotient, budget
        )
        candidates = [*on_arcs, *isolated, INFINITY]
        patience = max(1024, 8 * quotient.height)
        points = greatest(candidates, lambda point: exact_value(quotient, point), patience)
    finally:
        budget.lift()
    arcs = [point for point in points if point in on_arcs]
    points = [min(arcs, key=_awkwardness)] if arcs else points
    return replace(attained_at(quotient, points, "continuum" if arcs else "finite"), method="resultant")


def _awkwardness(point: ProjectivePoint) -> int:
    """Rank the representatives of a curve: a rational z is best, unless it is 0."""
    return 2 if point.rational is None else 0 if point.rational else 1


def _real_candidates(
    quotient: Quotient, budget: Budget
) -> tuple[list[ProjectivePoint], list[ProjectivePoint]]:
    polynomial = stationarity_polynomial(quotient)
    if polynomial.is_zero():
        return [ONE], []
    roots = [root for factor in irreducible_factors(polynomial) for root in real_roots(factor, budget.tick)]
    return [], [ProjectivePoint.of(on_axis(root)) for root in roots]


def complex_candidates(
    quotient: Quotient, budget: Budget
) -> tuple[list[ProjectivePoint], list[ProjectivePoint]]:
    """Solve a'(z)·D = a(z)·conj(z)·D', split into its real and imaginary part."""
    (re, im), d = on_plane(quotient.real, quotient.imag), radial(quotient.weights)
    d_slope = radial(derivative(quotient.weights))
    first = re.derivative(0) * d - (re * X + im * Y) * d_slope
    second = im.derivative(0) * d - (im * X - re * Y) * d_slope
    common = first.gcd(second)
    points, on_arcs = intersections(first / common, second / common, budget.tick), []
    for curve in components(common):  # φ is constant along each arc of these curves.
        inside, special = curve_points(curve, budget.tick)
        on_arcs += inside
        points += special
    return [ProjectivePoint.of(point) for point in on_arcs], _distinct(
        [ProjectivePoint.of(point) for point in points], common
    )


def _distinct(points: list[ProjectivePoint], common: fmpz_mpoly) -> list[ProjectivePoint]:
    """Drop repeats; only a point on a curve can come from two systems."""
    if common.is_constant():
        return points
    kept: list[ProjectivePoint] = []
    for point in points:
        exact = point.exact()
        near = [other.exact() for other in kept if other.ball(256).overlaps(point.ball(256))]
        if not any(exact.x.compare(other.x) == 0 == exact.y.compare(other.y) for other in near):
            kept.append(point)
    return kept
