"""Quotients whose maximum needs no search in the plane: exact fits, and aligned phases."""

from fractions import Fraction
from functools import cache, partial
from math import lcm

from flint import acb

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.curves import intersections
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.algebra.progressions import common_ratio, rational_roots, roots
from hankel_exact.numbers.algebra.real_roots import no_limit
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.solvers.core.point import INFINITY, ONE, ORIGIN, ProjectivePoint
from hankel_exact.solvers.rank_one.exact.algebra import on_plane
from hankel_exact.solvers.rank_one.maximum import Maximum, identify
from hankel_exact.solvers.rank_one.quotient import Quotient

MAX_EXACT_ROOT_ORDER = 16


def root_points(value: Gaussian, order: int, *, real: bool) -> list[ProjectivePoint]:
    """Return the points with z^order = value."""
    balls = cache(lambda _: roots(value, order, real=real))

    @cache
    def exact_roots() -> list[Point]:
        if order > MAX_EXACT_ROOT_ORDER:
            raise ExactUnavailable(f"z is a root of order {order}, whose exact parts would take too long")
        common, middle = lcm(value.real.denominator, value.imag.denominator), [0] * (order - 1)
        parts = on_plane(
            [-int(value.real * common), *middle, common], [-int(value.imag * common), *middle, 0]
        )
        return intersections(*parts, no_limit)

    def point(index: int) -> ProjectivePoint:
        def enclose(bits: int) -> acb:
            return balls(bits)[index]

        return ProjectivePoint(enclose, exact=lambda: identify(enclose, exact_roots()))

    rationals = rational_roots(value, order, real=real)
    return [point(index) if z is None else ProjectivePoint.at(z) for index, z in enumerate(rationals)]


def exact_fit(quotient: Quotient) -> Maximum | None:
    """Return the maximum if the antidiagonal means are geometric: Cauchy-Schwarz is then an equality."""
    support, weights = quotient.support, quotient.weights
    if quotient.degree == 0:
        points = [ONE]
    elif support in ([0], [quotient.degree]):
        points = [ORIGIN if support == [0] else INFINITY]
    elif len(support) < len(weights) - weights.count(0):
        return None
    else:
        found = common_ratio((k, quotient.real[k], -quotient.imag[k], weights[k]) for k in support)
        points = [] if found is None else root_points(found[1], found[0], real=not quotient.is_complex)
        if not points:
            return None
    sums: dict[int, int] = {}
    for k in support:
        sums[weights[k]] = sums.get(weights[k], 0) + quotient.real[k] ** 2 + quotient.imag[k] ** 2
    value = sum((Fraction(total, weight) for weight, total in sums.items()), Fraction(0))
    return Maximum(
        points=points,
        solution_set="finite" if quotient.degree else "continuum",
        exact_value=partial(Algebraic.rational, value),
        rational_value=value,
    )
