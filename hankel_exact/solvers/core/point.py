"""A point of the projective line: one z, which may be ∞.

Two charts cover the line, with the coordinates z and 1/z. Reversing the data takes one to the other
(Theorem 3.4), so a solver keeps a pair of whatever it evaluates, and a point picks its member.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeVar

from flint import acb, ctx

from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.balls import complex_ball
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.outcome import no_exact_form

_Member = TypeVar("_Member")


@dataclass(frozen=True, eq=False)
class ProjectivePoint:
    enclose: Callable[[int], acb]
    """Encloses the coordinate; it runs at the precision that it is given."""
    is_reversed: bool = False
    """Whether the coordinate is 1/z."""
    rational: Gaussian | None = None
    """The coordinate, where it is known to be rational; always so for z = 0 and z = ∞."""
    exact: Callable[[], Point] = no_exact_form

    @classmethod
    def at(cls, coordinate: Gaussian, is_reversed: bool = False) -> Self:
        return cls(
            lambda _: complex_ball(coordinate), is_reversed, coordinate, lambda: Point.rational(coordinate)
        )

    @classmethod
    def within(cls, box: acb, is_reversed: bool = False) -> Self:
        """Return a point of which only this box is known."""
        return cls(lambda _: box, is_reversed)

    @classmethod
    def of(cls, point: Point) -> ProjectivePoint:
        z = point.as_rational()
        return cls(point.ball, exact=lambda: point) if z is None else cls.at(z)

    @property
    def coordinate(self) -> acb:
        """At the working precision."""
        return self.enclose(ctx.prec)

    def ball(self, bits: int) -> acb:
        """Enclose the coordinate at this precision."""
        with working_precision(bits):
            return self.enclose(bits)

    @property
    def is_at_end(self) -> bool:
        """Whether z is 0 or ∞, where a mode is a single antidiagonal."""
        return self.rational is not None and not self.rational

    @property
    def is_infinite(self) -> bool:
        return self.is_reversed and self.is_at_end

    def chart(self, pair: Sequence[_Member]) -> _Member:
        """Choose from what holds for z and what holds for 1/z."""
        return pair[self.is_reversed]

    def in_chart(self, is_reversed: bool) -> acb:
        return self.coordinate if is_reversed == self.is_reversed else 1 / self.coordinate

    def meets(self, other: ProjectivePoint) -> bool:
        """Return False only if the two are proved distinct."""
        if self.is_reversed == other.is_reversed:
            return bool(self.coordinate.overlaps(other.coordinate))
        return bool((self.coordinate * other.coordinate).contains(1))


ORIGIN = ProjectivePoint.at(Gaussian.of(0))
ONE = ProjectivePoint.at(Gaussian.of(1))
INFINITY = ProjectivePoint.at(Gaussian.of(0), is_reversed=True)
