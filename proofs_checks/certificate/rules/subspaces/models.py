"""Quadratic models of a barrier on a disc, in the disc's own coordinate t, with |t| ≤ 1."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from proofs_checks.certificate.core.polynomials import modulus_above
from proofs_checks.certificate.rules.subspaces.vectors import Pair, times


class Jet(NamedTuple):
    """A polynomial is within tail·|t|³ + error of terms[0] + terms[1]·t + terms[2]·t²."""

    terms: list[Pair]
    tail: int
    error: int

    def modulus_bounds(self) -> tuple[int, int]:
        """(Modulus)"""
        n0, n1, n2 = (modulus_above(*term) for term in self.terms)
        change = n1 + n2 + self.tail + self.error
        return max(0, n0 - 1 - change), n0 + change

    def squared(self) -> Model:
        """(Square)"""
        (a0, a1, a2), tail, error = self
        n0, n1, n2 = (modulus_above(*term) for term in self.terms)
        slack = 2 * (n0 * tail + n1 * n2 + n1 * tail) + (n2 + tail) ** 2
        rounding = (2 * (n0 + n1 + n2 + tail) + error) * error
        return Model(times(a0, a0)[0], *times(a1, a0), times(a1, a1)[0], *times(a2, a0), slack, rounding)


class Model(NamedTuple):
    """A function within slack·|t|² + error of value + 2·Re(slope·t) + mixed·|t|² + 2·Re(square·t²)."""

    value: int
    slope_real: int
    slope_imag: int
    mixed: int
    square_real: int
    square_imag: int
    slack: int
    error: int

    @property
    def slope(self) -> Pair:
        return self.slope_real, self.slope_imag

    @property
    def bend(self) -> int:
        """Bounds all but the linear part and the error, over |t|²."""
        return abs(self.mixed) + 2 * modulus_above(self.square_real, self.square_imag) + self.slack

    def product(self, other: Model) -> Model:
        """(Product)"""
        (a, b), (c, d) = self.slope, other.slope
        mine, theirs = (abs(model.value) + 2 * modulus_above(*model.slope) for model in (self, other))
        return Model(
            self.value * other.value,
            self.value * c + other.value * a,
            self.value * d + other.value * b,
            2 * (a * c + b * d),
            a * c - b * d,
            a * d + b * c,
            mine * other.bend + theirs * self.bend + self.bend * other.bend,
            self.error * (theirs + other.bend + other.error) + other.error * (mine + self.bend),
        )

    def is_positive(self, is_real: bool, start: Fraction | int = 0) -> bool:
        """(Quadratic) Decide positively that the function is > 0 wherever start ≤ |t| ≤ 1."""
        value = self.value - self.error
        slope = abs(self.slope_real) if is_real else modulus_above(*self.slope)
        turn = self.square_real if is_real else -modulus_above(self.square_real, self.square_imag)
        bend = self.mixed + 2 * turn - self.slack
        if bend * start < slope < bend:  # The least value is at the vertex.
            return value * bend > slope * slope
        return all(value - 2 * slope * t + bend * t * t > 0 for t in (start, 1))


def combined(*parts: tuple[int, Model]) -> Model:
    """Return the model of Σ weight·function."""
    signed = (sum(weight * model[k] for weight, model in parts) for k in range(6))
    return Model(*signed, *(sum(abs(weight) * model[k] for weight, model in parts) for k in (6, 7)))
