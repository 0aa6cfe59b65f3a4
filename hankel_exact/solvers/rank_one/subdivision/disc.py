"""The maximiser inside a disc that branch and bound has found, to any precision."""

from flint import acb, arb

from hankel_exact.numbers.balls import (
    complex_ball,
    midpoint,
    power_of_two,
    real_ball,
    squared_modulus,
    widened,
)
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.branch_and_bound import Disc
from hankel_exact.solvers.rank_one.subdivision.candidate import MAX_GUESSED_DENOMINATOR, Candidate


class MaximumInDisc(Candidate):
    def __init__(self, quotient: Quotient, disc: Disc) -> None:
        super().__init__(quotient, disc.is_reversed)
        self.disc = disc
        self._guess, self._guess_bits = acb(disc.centre), 45
        self._enclosure, self._radius = acb(disc.centre), arb(disc.radius)

    def _contains(self, point: acb) -> bool:
        return bool(abs(point - acb(self.disc.centre)) < self.disc.radius)

    def _step(self, enough: arb) -> None:
        """Enclose the maximiser about the guess. If that is not enough, improve it by Newton's method."""
        z, chart = self._guess, self.chart
        (a0, d0), norm = chart.parts(z), squared_modulus(z)
        a_first, a_second, d_first, d_second = chart.derivatives
        a1, d1 = a_first(z), d_first(acb(norm))
        value = squared_modulus(a0) / d0
        g = value * d1 * z.conjugate() - a0.conjugate() * a1
        # G = value·D - |a|² is 0 here and ≤ 0 at the maximiser, so convexity bounds their distance.
        radius = (2 * abs(g) / real_ball(self.disc.convexity)).abs_upper()
        if self._contains(z) and value > real_ball(self.disc.threshold) and radius < self._radius:
            self._enclosure, self._radius = z, radius
        if self._radius < enough:
            return
        a2, d2 = a_second(z), d_second(acb(norm))
        r = value * (d1 + norm * d2) - squared_modulus(a1)
        w = value * d2 * z.conjugate() * z.conjugate() - a0.conjugate() * a2
        if chart.is_complex:
            step = (w.conjugate() * g - r * g.conjugate()) / (r * r - squared_modulus(w))
        else:
            step = -g / (r + w)
        self._guess = (z + step).mid()

    def ball(self, bits: int) -> acb:
        guard = 40 + 2 * self.chart.degree.bit_length()
        with working_precision(bits + guard):
            for attempt in range(60):
                if self._radius < power_of_two(-bits):
                    return self._box()
                self._guess_bits = min(2 * self._guess_bits, bits)
                with working_precision(self._guess_bits + guard + 8 * attempt):
                    self._step(power_of_two(-bits))
        raise Inconclusive("Newton's method does not converge")

    def _box(self) -> acb:
        box = acb(widened(self._enclosure.real, self._radius), widened(self._enclosure.imag, self._radius))
        # With real coefficients the mirror image is a maximiser too, and the disc has only one.
        is_real = not self.chart.is_complex or (not any(self.chart.imag) and self._contains(box.conjugate()))
        return acb(box.real) if is_real else box

    @cached_property
    def rational(self) -> Gaussian | None:
        ball = self.ball(64)
        guess = Gaussian(
            *(midpoint(x).limit_denominator(MAX_GUESSED_DENOMINATOR) for x in (ball.real, ball.imag))
        )
        with working_precision(256):
            point = complex_ball(guess)
            if not (ball.overlaps(point) and self.chart.is_short(guess) and self.chart.is_stationary(guess)):
                return None
            if self._contains(point) and self.chart.value(point) > real_ball(self.disc.threshold):
                return guess
        raise Inconclusive("a stationary point cannot be isolated")

    def is_at(self, point: ProjectivePoint, value: arb) -> bool:
        return self._contains(point.in_chart(self.is_reversed)) and bool(
            value > real_ball(self.disc.threshold)
        )

    def is_near(self, is_reversed: bool, centre: complex, radius: float = 0) -> bool:
        """Return False only if this disc is far from that one."""
        disc = self.disc
        if is_reversed == self.is_reversed:
            return abs(centre - disc.centre) <= 2 * (disc.radius + radius)
        return abs(centre * disc.centre - 1) <= 4 * (
            disc.radius * (abs(centre) + radius) + radius * abs(disc.centre)
        )

    def may_be(self, other: Candidate) -> bool:
        return isinstance(other, MaximumInDisc) and self.is_near(
            other.is_reversed, other.disc.centre, other.disc.radius
        )
