"""What every method reports: where φ is greatest, and how a checker can be convinced."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from flint import acb, arb

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.balls import complex_ball
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.results.result import SolutionSet
from hankel_exact.solvers.rank_one.cost import require_affordable_value
from hankel_exact.solvers.rank_one.quotient import Quotient

Method = Literal["line", "majorant", "plane", "resultant"]


@dataclass(frozen=True, eq=False)
class Place:
    """One z. `enclose(bits)` runs at that precision, and its balls shrink to z as bits grow."""

    enclose: Callable[[int], acb]
    exact: Callable[[], Point]
    rational: Gaussian | None = None
    """z itself where it is known to be rational; always so for z = 0."""

    @classmethod
    def at(cls, z: Gaussian) -> Place:
        return cls(lambda _: complex_ball(z), lambda: Point.rational(z), z)

    @classmethod
    def of(cls, point: Point) -> Place:
        z = point.as_rational()
        return cls(point.ball, lambda: point) if z is None else cls.at(z)

    def ball(self, bits: int) -> acb:
        with working_precision(bits):
            return self.enclose(bits)


ORIGIN = Place.at(Gaussian.of(0))
INFINITY = Place.at(Gaussian.of(0))
"""z = ∞, told apart by identity. Its coordinate is that of 1/z."""


@dataclass(frozen=True)
class Maximum:
    places: list[Place]
    solution_set: SolutionSet
    method: Method
    exact_value: Callable[[], Algebraic]
    """May raise `ExactUnavailable`."""
    rational_value: Fraction | None = None
    ceiling: Fraction | None = None
    """Set when the search was cut short: `places` then holds the best point found, and φ ≤ ceiling."""
    hints: list[Place] = field(default_factory=list)
    """Where the proof's margin is thin."""
    cells: int = 0
    """Cells that the search took."""
    border: Fraction = Fraction(1)
    """The radius at which its two charts met."""


def chart_of(quotient: Quotient, place: Place) -> Quotient:
    return quotient.reversed if place is INFINITY else quotient


def value_ball(quotient: Quotient, place: Place, bits: int) -> arb:
    with working_precision(bits):
        return chart_of(quotient, place).value(place.ball(bits))


def rational_value(quotient: Quotient, place: Place) -> Fraction | None:
    if place.rational is None or not quotient.is_short(place.rational):
        return None
    a, d = chart_of(quotient, place).exact_parts(place.rational)
    return a.norm() / d


def exact_value(quotient: Quotient, place: Place) -> Algebraic:
    value = rational_value(quotient, place)
    if value is not None:
        return Algebraic.rational(value)

    def ratio(x: acb, y: acb) -> tuple[acb, acb]:
        a, conjugate, d = quotient.conjugate_pair(x, y)
        return a * conjugate, d

    return place.exact().value(ratio, 2 * quotient.degree)


def settled(quotient: Quotient, places: list[Place], solution_set: SolutionSet, method: Method) -> Maximum:
    """Return the maximum for places that are all known to attain it."""
    best = next((place for place in places if place.rational is not None), places[0])
    value = rational_value(quotient, best)

    def exact() -> Algebraic:
        if value is None:
            require_affordable_value(quotient, best.exact(), 2 * quotient.degree)
        return exact_value(quotient, best)

    return Maximum(places, solution_set, method, exact, value, hints=places)


def identify(enclose: Callable[[int], acb], points: list[Point]) -> Point:
    """Return the one of several distinct points that `enclose` is known to converge to."""
    precisions = doubling()
    while len(points) > 1:
        with working_precision(bits := next(precisions)):
            points = [point for point in points if point.ball(bits).overlaps(enclose(bits))]
    [point] = points
    return point
