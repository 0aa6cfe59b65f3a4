"""The function φ(z) = |a(z)|² / D(|z|²), whose maximum solves every Frobenius problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from flint import acb, arb

from hankel_exact.numbers.balls import BallPolynomial, squared_modulus
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.point import ProjectivePoint

MAX_EXACT_BITS = 40_000
"""Length of the longest power of a rational z that is computed only to make a result tidier."""


def derivative(coefficients: Sequence[int]) -> list[int]:
    return [k * c for k, c in enumerate(coefficients)][1:] or [0]


def _exact_value(real: Sequence[int], imag: Sequence[int], z: Gaussian) -> Gaussian:
    q = lcm(z.real.denominator, z.imag.denominator)
    x, y = int(z.real * q), int(z.imag * q)
    re, im, unit = real[-1], imag[-1], 1
    for a, b in zip(real[-2::-1], imag[-2::-1], strict=True):
        unit *= q
        re, im = re * x - im * y + a * unit, re * y + im * x + b * unit
    return Gaussian(Fraction(re, unit), Fraction(im, unit))


@dataclass(frozen=True, eq=False)
class Quotient:
    """a has the coefficients real + i·imag, and D the `weights`, of which the first and last are positive."""

    real: list[int]
    imag: list[int]
    weights: list[int]
    is_complex: bool
    """Whether z ranges over the plane. If not, `imag` is zero."""
    skipped: tuple[int, int] = (0, 0)
    """Powers of z without weight at the start and at the end, which a and D leave out."""

    @classmethod
    def of(cls, data: Reduction) -> Quotient:
        """With this φ, scale·error² = total - max φ."""
        return cls(data.real, [-y for y in data.imag], data.weights, data.is_complex, data.skipped)

    @property
    def degree(self) -> int:
        return len(self.weights) - 1

    @cached_property
    def height(self) -> int:
        return max(max(map(abs, part)) for part in (self.real, self.imag, self.weights)).bit_length()

    @cached_property
    def support(self) -> list[int]:
        return [k for k, (x, y) in enumerate(zip(self.real, self.imag, strict=True)) if x or y]

    @cached_property
    def reversed(self) -> Quotient:
        """The same function in the variable 1/z (Theorem 3.4)."""
        return Quotient(
            self.real[::-1], self.imag[::-1], self.weights[::-1], self.is_complex, self.skipped[::-1]
        )

    def chart(self, point: ProjectivePoint) -> Quotient:
        """Return the function of the point's coordinate."""
        return self.reversed if point.is_reversed else self

    def coefficient(self, index: int) -> Gaussian:
        return Gaussian.of(self.real[index], self.imag[index])

    @cached_property
    def a(self) -> BallPolynomial:
        return BallPolynomial(self.real, self.imag)

    @cached_property
    def d(self) -> BallPolynomial:
        return BallPolynomial(self.weights)

    @cached_property
    def _slopes(self) -> Quotient:
        return Quotient(derivative(self.real), derivative(self.imag), derivative(self.weights), True)

    @property
    def derivatives(self) -> tuple[BallPolynomial, ...]:
        """a', a'', D' and D''."""
        first, second = self._slopes, self._slopes._slopes
        return first.a, second.a, first.d, second.d

    def parts(self, z: acb) -> tuple[acb, arb]:
        """Enclose a(z) and D(|z|²)."""
        return self.a(z), self.d.on_line(squared_modulus(z)).real

    def value(self, z: acb) -> arb:
        a, d = self.parts(z)
        return squared_modulus(a) / d

    def conjugate_pair(self, x: acb, y: acb) -> tuple[acb, acb, acb]:
        """Return a(z), its conjugate and D(|z|²) as polynomials in x and y, which may be complex here."""
        z, w = x + acb(0, 1) * y, x - acb(0, 1) * y
        return self.a(z), self.a(w.conjugate()).conjugate(), self.d(x * x + y * y)

    def is_short(self, z: Gaussian) -> bool:
        """Say whether exact values at z are cheap."""
        return (z.norm() in (0, 1) and z.height() == 1) or self.degree * z.height() <= MAX_EXACT_BITS

    def exact_parts(self, z: Gaussian) -> tuple[Gaussian, Fraction]:
        d = _exact_value(self.weights, [0] * len(self.weights), Gaussian(z.norm()))
        return _exact_value(self.real, self.imag, z), d.real

    def rational_value(self, z: Gaussian | None) -> Fraction | None:
        """Return φ exactly, where z is given and that is cheap."""
        if z is None or not self.is_short(z):
            return None
        a, d = self.exact_parts(z)
        return a.norm() / d

    def is_stationary(self, z: Gaussian) -> bool:
        """Decide a'(z)·D = a(z)·conj(z)·D'."""
        a, d = self.exact_parts(z)
        a_slope, d_slope = self._slopes.exact_parts(z)
        return a_slope * Gaussian(d) == a * z.conjugate() * Gaussian(d_slope)
