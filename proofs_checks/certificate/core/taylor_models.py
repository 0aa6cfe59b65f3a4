"""Taylor models on a cell, in its own coordinate t with |t| ≤ 1: a cubic and a bound on what is left.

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
    """A function within remainder·|t|² + error of this, whose cubic terms may still cancel in a sum:

    constant + mixed·|t|² + 2·Re(linear·t + square·t² + cube·t³ + mixed_cube·t·|t|²).
    """

    constant: int
    linear_real: int
    linear_imag: int
    mixed: int
    square_real: int
    square_imag: int
    cube_real: int
    cube_imag: int
    mixed_cube_real: int
    mixed_cube_imag: int
    remainder: int
    error: int

    @property
    def linear(self) -> Pair:
        return self.linear_real, self.linear_imag

    @property
    def beyond_quadratic(self) -> int:
        """Bounds the cubic terms and the remainder, over |t|²."""
        cubes = (self.cube_real, self.cube_imag), (self.mixed_cube_real, self.mixed_cube_imag)
        return 2 * sum(modulus_above(*cube) for cube in cubes) + self.remainder

    @property
    def curvature(self) -> int:
        """Bounds all but the linear part and the error, over |t|²."""
        return abs(self.mixed) + 2 * modulus_above(self.square_real, self.square_imag) + self.beyond_quadratic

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
            *(0, 0, 0, 0),
            mine * others + theirs * own + own * others,
            self.error * (theirs + others + other.error) + other.error * (mine + own),
        )

    def is_positive(self, is_real: bool, start: Rational | int = 0) -> bool:
        """(Quadratic) Decide positively that the function is > 0 wherever start ≤ |t| ≤ 1."""
        charge_division(4, height(self), overhead=100)
        linear = abs(self.linear_real) if is_real else modulus_above(*self.linear)
        square = self.square_real if is_real else -modulus_above(self.square_real, self.square_imag)
        minorant = Quadratic(
            self.constant - self.error, -2 * linear, self.mixed + 2 * square - self.beyond_quadratic
        )
        return minorant.minimum(start) > 0


def combined(weights: Sequence[int], models: Sequence[Model]) -> Model:
    """Return the model of Σ weight·function."""
    charge(12 * len(models), height(weights), height(*models), overhead=50)
    signed = list(map(int, weights))
    factors = [signed] * 10 + [list(map(abs, signed))] * 2
    return Model._make(map(unpaid_dot, factors, zip(*models, strict=True)))


class SquaredModulus:
    """|p(z)|² for a polynomial p. Beyond its cubic term, the polynomial of moduli bounds p's series."""

    def __init__(self, parts: Parts) -> None:
        self.values, self._moduli = Expander(*parts), Expander(moduli_above(parts, 8))

    def majorant(self, x: int, q: int, order: int, depth: int, bits: int) -> int:
        """Bound a Taylor coefficient of p, scaled as by `Expander.at`, wherever |z| ≤ x/q."""
        return self._moduli.above(x, q, order, depth, bits - 8)

    def on(self, cell: Cell, bits: int) -> tuple[int, int, Model]:
        """Return a lower bound, an upper bound and the model, all times 4^bits."""
        a0, a1, a2, a3 = terms = self.values.at(cell.centre, range(4), cell.depth, bits)
        tail, error = self.majorant(cell.outer, cell.centre[2], 4, cell.depth, bits), 8  # (Tail)
        charge_division(12, height([tail], *terms), overhead=200)
        n0, n1, n2, n3 = (modulus_above(*term) for term in terms)
        change = n1 + n2 + n3 + tail + error  # (Modulus)
        model = Model._make(  # (Square)
            (
                _times(a0, a0)[0],
                *_times(a0, a1),
                _times(a1, a1)[0],
                *_times(a0, a2),
                *_times(a0, a3),
                *_times(a1, a2),
                2 * (n0 * tail + n1 * (n3 + tail)) + (n2 + n3 + tail) ** 2,
                2 * (n0 + change) * error,
            )
        )
        return max(0, n0 - 1 - change) ** 2, (n0 + change) ** 2, model


def _times(first: Pair, second: Pair) -> Pair:
    """Return conj(first)·second."""
    (a, b), (c, d) = first, second
    return a * c + b * d, a * d - b * c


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
        d0, d1, d2, d3 = (d for d, _ in self._values.at((square, 0, q * q), range(4), depth, bits))
        d4 = self._values.above(outer * outer, q * q, 4, depth, bits)
        charge(30, height([d0, d1, d2, d3, d4]) + 3 * shift)
        conjugate = x, -y
        second = _times((x, y), conjugate)

        def term(factor: int, power: Pair, order: int) -> Pair:
            return factor * power[0] >> order * shift, factor * power[1] >> order * shift

        return Model._make(
            (
                d0,
                *term(d1, conjugate, 1),
                (d1 >> depth) + (2 * d2 * square >> 2 * shift),
                *term(d2, second, 2),
                *term(d3, _times((x, y), second), 3),
                *term((2 * d2 << 2 * shift - depth) + 3 * d3 * square, conjugate, 3),
                (abs(d2) >> 2 * depth)
                + (12 * outer**2 * abs(d3) >> 2 * shift + depth)
                + (16 * outer**4 * d4 >> 4 * shift)
                + 3,
                600,
            )
        )
