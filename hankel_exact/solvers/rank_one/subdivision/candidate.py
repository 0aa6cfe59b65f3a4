"""Stationary points of φ that are isolated: which are highest, and whether they are exactly as high."""

from __future__ import annotations

from abc import ABC, abstractmethod

from flint import acb, arb

from hankel_exact.numbers.balls import complex_ball
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.core.symmetry import symmetries_of_sums
from hankel_exact.solvers.rank_one.quotient import Quotient

MAX_GUESSED_DENOMINATOR = 10**6


class Candidate(ABC):
    """Coordinates are those of its chart, unless a name says z."""

    def __init__(self, quotient: Quotient, is_reversed: bool) -> None:
        self.is_reversed = is_reversed
        self.chart = quotient.reversed if is_reversed else quotient

    @abstractmethod
    def ball(self, bits: int) -> acb:
        """Enclose the point to `bits` fractional bits."""

    @abstractmethod
    def is_at(self, point: ProjectivePoint, value: arb) -> bool:
        """Decide positively that a stationary point, with this value of φ, is this one."""

    @property
    @abstractmethod
    def rational(self) -> Gaussian | None:
        """The point, if it is a short rational. Zero is always recognised."""

    def is_near(self, is_reversed: bool, centre: complex) -> bool:
        """Say whether `is_at` is worth asking."""
        return True

    def may_be(self, other: Candidate) -> bool:
        """Say whether the search may have found this point a second time, as the other."""
        return False

    def point(self, bits: int) -> ProjectivePoint:
        return ProjectivePoint.within(self.ball(bits), self.is_reversed)

    def z(self, bits: int) -> acb:
        ball = self.ball(bits) if self.rational is None else complex_ball(self.rational)
        return 1 / ball if self.is_reversed else ball

    def value(self, bits: int) -> arb:
        return self.chart.value(self.ball(bits))


def highest(candidates: list[Candidate], bits: int) -> list[Candidate]:
    """Drop those that are proved lower than another, and second copies of one point."""
    if len(candidates) == 1:
        return candidates
    with working_precision(bits):
        values = [candidate.value(bits) for candidate in candidates]
        incumbent = max(value.lower() for value in values if value.is_finite())
        kept: list[Candidate] = []
        for candidate, value in zip(candidates, values, strict=True):
            if value < incumbent:
                continue
            point, near = candidate.point(bits), [other for other in kept if candidate.may_be(other)]
            if not any(other.is_at(point, value) for other in near):
                if any(point.meets(other.point(bits)) for other in near):
                    raise Inconclusive("two local maxima cannot be told apart")
                kept.append(candidate)
    exact = [candidate.chart.rational_value(candidate.rational) for candidate in kept]
    top = max((value for value in exact if value is not None), default=None)
    return [candidate for candidate, value in zip(kept, exact, strict=True) if value is None or value == top]


def are_tied(quotient: Quotient, candidates: list[Candidate], bits: int) -> bool:
    """Decide positively that all have one value: rational and equal, or images under a symmetry."""
    if len(candidates) == 1:
        return True
    rational = [one for one in candidates if one.rational is not None]  # `highest` leaves only equal ones.
    sources = rational or candidates[:1]
    left = [one for one in candidates if one not in sources]
    with working_precision(bits):
        sums = quotient.real, [-y for y in quotient.imag], quotient.weights, quotient.is_complex
        for source in sources if left else ():
            point, value = source.point(bits), source.value(bits)
            for image in (symmetry(point) for symmetry in symmetries_of_sums(*sums)):
                rough = image.is_reversed, complex(image.coordinate)
                left = [one for one in left if not (one.is_near(*rough) and one.is_at(image, value))]
    return not left
