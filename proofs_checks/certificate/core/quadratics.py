"""The last step of every local test: a function is above a quadratic in the distance from a centre."""

from typing import NamedTuple

from proofs_checks.certificate.core.numbers import ONE, Rational, root_above


class Quadratic(NamedTuple):
    """constant + linear·s + square·s², for 0 ≤ s ≤ 1."""

    constant: Rational | int
    linear: Rational | int
    square: Rational | int

    def minimum(self, start: Rational | int = 0) -> Rational | int:
        """Return the least value for start ≤ s ≤ 1, exactly."""
        constant, linear, square = self
        if 2 * square * start < -linear < 2 * square:
            return constant - Rational(linear * linear, 4 * square)
        return min(constant + (linear + square * start) * start, constant + linear + square)

    def positive_beyond(self) -> Rational | None:
        """Return an s ≤ 1 beyond which the value is positive, or None if it is positive throughout."""
        constant, linear, square = self
        if self.minimum() > 0:
            return None
        if 2 * square <= -linear or square <= 0:
            return ONE
        return min(
            (root_above(Rational(linear) ** 2 - 4 * square * constant, 16) - linear) / (2 * square), ONE
        )
