"""Complex quotients whose terms all share one phase along some rays (Remark 3.10, generalised).

Then |a(z)| ≤ Σ|a_l||z|^l is an equality on just those rays, and the problem is a real one.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isqrt

from flint import acb

from hankel_exact.numbers.algebra.algebraic import doubling
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.algebra.progressions import common_ratio
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.exact.closed_forms import root_points
from hankel_exact.solvers.rank_one.maximum import Maximum
from hankel_exact.solvers.rank_one.quotient import Quotient


@dataclass(frozen=True)
class Alignment:
    radial: Quotient
    """`factor` times φ along a ray."""
    factor: int
    rays: list[ProjectivePoint]
    """Their unit points; none if a has a single term, when every ray serves."""


def align(quotient: Quotient) -> Alignment | None:
    """Return the alignment, if the phases have one and the moduli are rational multiples of each other."""
    first = quotient.support[0]
    factor, moduli = quotient.real[first] ** 2 + quotient.imag[first] ** 2, [0] * (quotient.degree + 1)
    for k in quotient.support:
        square = (quotient.real[k] ** 2 + quotient.imag[k] ** 2) * factor
        moduli[k] = isqrt(square)
        if moduli[k] ** 2 != square:
            return None
    found = common_ratio((k, quotient.real[k], quotient.imag[k], moduli[k]) for k in quotient.support)
    if found is None:
        return None
    order, turn = found
    rays = root_points(turn.conjugate(), order, real=False) if order else []
    return Alignment(Quotient(moduli, [0] * len(moduli), quotient.weights, False), factor, rays)


def _is_negative(point: ProjectivePoint) -> bool:
    if point.rational is not None:
        return point.rational.real < 0
    balls = (point.ball(bits).real for bits in doubling())
    return bool(next(ball for ball in balls if ball < 0 or ball > 0) < 0)


def _along(
    ray: ProjectivePoint, radius: ProjectivePoint, exact: Callable[[Callable[[int], acb]], Point]
) -> ProjectivePoint:
    one = Gaussian.of(1)
    if one in (ray.rational, radius.rational):
        return radius if ray.rational == one else ray
    if ray.rational is not None and radius.rational is not None:
        return ProjectivePoint.at(ray.rational * radius.rational)

    def enclose(bits: int) -> acb:
        return ray.ball(bits) * radius.ball(bits)

    return ProjectivePoint(enclose, exact=lambda: exact(enclose))


def spread(alignment: Alignment, radial: Maximum, exact: Callable[[Callable[[int], acb]], Point]) -> Maximum:
    """Turn the maximum of the radial problem into that of the complex one. `exact` identifies a maximiser."""
    points, solution_set = [], radial.solution_set
    radii = [point for point in radial.points if radial.bound is not None or not _is_negative(point)]
    for radius in radii:
        if radius.is_at_end:
            points.append(radius)
        elif alignment.rays:
            points += [_along(ray, radius, exact) for ray in alignment.rays]
        else:
            points.append(radius)
            solution_set = "continuum" if solution_set == "finite" else solution_set
    return replace(
        radial.times(Fraction(1, alignment.factor)),
        points=points,
        solution_set=solution_set,
        method="majorant",
    )
