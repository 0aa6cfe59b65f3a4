"""What every method reports: where φ is greatest, and how a checker can be convinced."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic, only_one
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.core.outcome import Optimum
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.cost import require_affordable_value
from hankel_exact.solvers.rank_one.quotient import Quotient

Method = Literal["majorant", "plane", "resultant"]


@dataclass(frozen=True, kw_only=True)
class Maximum(Optimum[ProjectivePoint]):
    """The coordinate of each point is z, unless z = ∞."""

    method: Method = "majorant"
    """For the plane. On the real line there is only one."""
    near: list[ProjectivePoint] = field(default_factory=list)
    """Where the proof's margin is thin."""
    cells: int = 0
    """Cells that the search took."""
    border: Fraction = Fraction(1)
    """The radius at which its two charts met."""

    def times(self, factor: Fraction) -> Maximum:
        """Return the maximum of a positive multiple of φ."""
        value, bound = (None if x is None else x * factor for x in (self.rational_value, self.bound))
        return replace(
            self, exact_value=lambda: self.exact_value().affine(factor), rational_value=value, bound=bound
        )


def value_ball(quotient: Quotient, point: ProjectivePoint, bits: int) -> arb:
    with working_precision(bits):
        return quotient.chart(point).value(point.ball(bits))


def rational_value(quotient: Quotient, point: ProjectivePoint) -> Fraction | None:
    return quotient.chart(point).rational_value(point.rational)


def exact_value(quotient: Quotient, point: ProjectivePoint) -> Algebraic:
    value = rational_value(quotient, point)
    if value is not None:
        return Algebraic.rational(value)

    def ratio(x: acb, y: acb) -> tuple[acb, acb]:
        a, conjugate, d = quotient.conjugate_pair(x, y)
        return a * conjugate, d

    return point.exact().value(ratio, 2 * quotient.degree)


def attained_at(quotient: Quotient, points: list[ProjectivePoint], kind: SolutionSet) -> Maximum:
    """Return the maximum for points that are all known to attain it."""
    best = next((point for point in points if point.rational is not None), points[0])
    value = rational_value(quotient, best)

    def exact() -> Algebraic:
        if value is None:
            require_affordable_value(quotient, best.exact(), 2 * quotient.degree)
        return exact_value(quotient, best)

    return Maximum(points=points, solution_set=kind, exact_value=exact, rational_value=value, near=points)


def identify(enclose: Callable[[int], acb], points: list[Point]) -> Point:
    """Return the one of several distinct points that `enclose` is known to converge to."""
    return only_one(points, lambda point, bits: point.ball(bits).overlaps(enclose(bits)))
