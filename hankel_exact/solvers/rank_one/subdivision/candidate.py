"""A stationary point of φ that a scan has isolated."""

from __future__ import annotations

from abc import ABC, abstractmethod
from fractions import Fraction

from flint import acb, arb

from hankel_exact.numbers.balls import complex_ball
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.rank_one.quotient import Quotient

MAX_GUESSED_DENOMINATOR = 10**6


class Candidate(ABC):
    """Coordinates are those of its chart, unless a name says z."""

    def __init__(self, quotient: Quotient, is_reversed: bool) -> None:
        self.is_reversed = is_reversed
        self._chart = quotient.reversed if is_reversed else quotient

    @abstractmethod
    def ball(self, bits: int) -> acb:
        """Enclose the point to `bits` binary places."""

    @abstractmethod
    def is_at(self, is_reversed: bool, point: acb, value: arb) -> bool:
        """Decide positively that a stationary point, with this value of φ, is this one."""

    @abstractmethod
    def _as_rational(self) -> Gaussian | None: ...

    @cached_property
    def rational(self) -> Gaussian | None:
        """The point, if it is a short rational. Zero is always recognised."""
        return self._as_rational()

    def is_near(self, is_reversed: bool, centre: complex) -> bool:
        """Say whether `is_at` is worth asking."""
        return True

    def may_be(self, other: Candidate) -> bool:
        """Say whether the scan may have found this point a second time, as the other."""
        return False

    def z(self, bits: int) -> acb:
        ball = self.ball(bits) if self.rational is None else complex_ball(self.rational)
        return 1 / ball if self.is_reversed else ball

    def value(self, bits: int) -> arb:
        with working_precision(bits):
            return self._chart.value(self.ball(bits))

    def exact_value(self) -> Fraction | None:
        if self.rational is None:
            return None
        a, d = self._chart.exact_parts(self.rational)
        return a.norm() / d
