"""Taylor models on a cell, in its own coordinate t with |t| ≤ 1: a quadratic and a bound on what is left.

Each name in brackets is explained in docs/mathematics/certificates.md, under "Taylor models".
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from proofs_checks.certificate.core.budget import charge, charge_division
from proofs_checks.certificate.core.cover import Cell
from proofs_checks.certificate.core.numbers import Rational
from proofs_checks.certificate.core.polynomials import moduli_above, modulus_above
from proofs_checks.certificate.core.quadratics import Quadratic
from proofs_checks.certificate.core.taylor import Expander
from proofs_checks.certificate.core.vectors import Pair, Parts, height, unpaid_dot


class Model(NamedTuple):
    """Within remainder·|t|² + error of constant + 2·Re(linear·t) + mixed·|t|² + 2·Re(square·t²)."""

    constant: int
    linear_real: int
    linear_imag: int
    mixed: int
    square_real: int
    square_imag: int
    remainder: int
    error: int

    @property
    def linear(self) -> Pair:
        return self.linear_real, self.linear_imag

    @property
    def curvature(self) -> int:
        """Bounds all but the linear part and the error, over |t|²."""
        return abs(self.mixed) + 2 * modulus_above(self.square_real, self.square_imag) + self.remainder

    def product(self, other: Model) -> Model:
        """(Product)"""
        charge_division(30, height(self, other))
        (a, b), (c, d), own, others = self.linear, other.linear, self.curvature, other.curvature
        mine, theirs = (abs(model.constant) + 2 * modulus_above(*model.linear) for model in (self, other))
        return Model(
            self.constant * other.constant,
            self.constant * c + other.constant * a,
            self.constant * d + other.constant * b,
            2 * (a * c + b * d),
            a * c - b * d,
            a * d + b * c,
            mine * others + theirs * own + own * others,
            self.error * (theirs + others + other.error) + other.error * (mine + own),
        )

    def is_positive(self, is_real: bool, start: Rational | int = 0) -> bool:
        """(Quadratic) Decide positively that the function is > 0 wherever start ≤ |t| ≤ 1."""
        charge_division(8, height(self))
        linear = abs(self.linear_real) if is_real else modulus_above(*self.linear)
        square = self.square_real if is_real else -modulus_above(self.square_real, self.square_imag)
        minorant = Quadratic(
            self.constant - self.error, -2 * linear, self.mixed + 2 * square - self.remainder
        )
        return minorant.minimum(start) > 0


def combined(weights: Sequence[int], models: Sequence[Model]) -> Model:
    """Return the model of Σ weight·function."""
    charge(8 * len(models), height(weights), height(*models), overhead=50)
    signed = list(map(int, weights))
    factors = [signed] * 6 + [list(map(abs, signed))] * 2
    return Model._make(map(unpaid_dot, factors, zip(*models, strict=True)))


class SquaredModulus:
    """|p(z)|² for a polynomial p. Beyond `order` terms, the polynomial of moduli bounds p's series."""

    def __init__(self, parts: Parts, order: int) -> None:
        self.values, self._order = Expander(*parts), order
        self._moduli = Expander(moduli_above(parts, 8))

    def majorant(self, x: int, q: int, order: int, depth: int, bits: int) -> int:
        """Bound a Taylor coefficient of p, scaled as by `Expander.at`, wherever |z| ≤ x/q."""
        return self._moduli.above(x, q, order, depth, bits - 8)

    def on(self, cell: Cell, bits: int) -> tuple[int, int, Model]:
        """Return a lower bound, an upper bound and the model, all times 4^bits."""
        terms = self.values.at(cell.centre, range(self._order), cell.depth, bits)
        tail = self.majorant(cell.outer, cell.centre[2], self._order, cell.depth, bits)
        charge_division(20 + 4 * self._order, height([tail], *terms))
        n0, n1, n2, *higher = (modulus_above(*term) for term in terms)
        tail, error = tail + sum(higher) + 2 * len(higher), 6  # (Tail)
        change = n1 + n2 + tail + error  # (Modulus)
        (a, b), (c, d), (e, f) = terms[:3]
        remainder = 2 * (n0 * tail + n1 * n2 + n1 * tail) + (n2 + tail) ** 2  # (Square)
        quadratic = a * a + b * b, a * c + b * d, a * d - b * c, c * c + d * d, a * e + b * f, a * f - b * e
        model = Model(*quadratic, remainder, 2 * (n0 + change) * error)
        return max(0, n0 - 1 - change) ** 2, (n0 + change) ** 2, model


class Radial:
    """D(|z|²) for a polynomial D with no negative coefficient. Values are times 2^bits."""

    def __init__(self, coefficients: Sequence[int]) -> None:
        self._values = Expander(coefficients)

    def below(self, x: int, q: int, bits: int) -> int:
        """Bound it from below wherever |z| ≥ x/q."""
        charge(2, q.bit_length())
        return self._values.above(x * x, q * q, 0, 0, bits) - 4

    def on(self, cell: Cell, bits: int) -> Model:
        """(Radial)"""
        (x, y, q), depth, outer = cell.centre, cell.depth, cell.outer
        shift, square = q.bit_length() - 1, x * x + y * y
        (d0, _), (d1, _), (d2, _) = self._values.at((square, 0, q * q), range(3), depth, bits)
        d3 = self._values.above(outer * outer, q * q, 3, depth, bits)
        charge(20, height([d0, d1, d2, d3, square]))
        mixed = (d1 >> depth) + (2 * d2 * square >> 2 * shift)
        turning = d2 * (x * x - y * y) >> 2 * shift, -2 * d2 * x * y >> 2 * shift
        remainder = (4 * outer * abs(d2) >> shift + depth) + (8 * outer**3 * d3 >> 3 * shift) + 2
        return Model(d0, d1 * x >> shift, -d1 * y >> shift, mixed, *turning, remainder, 100)
