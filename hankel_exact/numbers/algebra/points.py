"""Points of the real plane with algebraic coordinates, and exact values of functions at them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from flint import acb, arb, arb_poly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.conjugates import Conjugates
from hankel_exact.numbers.algebra.real_roots import RealRoot, real_roots
from hankel_exact.numbers.balls import binary_exponent, complex_ball, real_ball, squared_modulus
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision

Ratio = Callable[[acb, acb], tuple[acb, acb]]
"""Numerator and denominator of a rational function of x and y, both with integer coefficients."""


class Point:
    """A point (x, y) whose coordinates are rational functions of one real algebraic number t."""

    def __init__(
        self,
        parameter: RealRoot,
        coordinates: Callable[[acb], tuple[acb, acb]],
        x_annihilator: Callable[[], fmpz_poly],
        y_annihilator: Callable[[], fmpz_poly],
    ) -> None:
        """`parameter` is t, as a root of an irreducible polynomial."""
        self._parameter, self._coordinates = parameter, coordinates
        self.x = Algebraic(lambda bits: self.ball(bits).real, x_annihilator)
        self.y = Algebraic(lambda bits: self.ball(bits).imag, y_annihilator)

    @classmethod
    def rational(cls, z: Gaussian) -> Point:
        x, y = (Algebraic.rational(part).minimal_polynomial for part in (z.real, z.imag))
        return cls(
            real_roots(x)[0],
            lambda _: (acb(complex_ball(z).real), acb(complex_ball(z).imag)),
            lambda: x,
            lambda: y,
        )

    @property
    def degree(self) -> int:
        return int(self._parameter.polynomial.degree())

    def ball(self, bits: int) -> acb:
        """Enclose x + iy."""
        with working_precision(bits):
            x, y = self._coordinates(acb(self._parameter.ball(bits)))
            return acb(x.real, y.real)

    def as_rational(self) -> Gaussian | None:
        """Return x + iy if t is rational."""
        if self.degree > 1:
            return None
        x, y = self.x.as_rational(), self.y.as_rational()
        return None if x is None or y is None else Gaussian(x, y)

    @cached_property
    def _common_denominator(self) -> int:
        """An integer that clears the denominators of a product of one x and one y per conjugate."""
        minimal = self.x.minimal_polynomial, self.y.minimal_polynomial
        x, y = (int(p.leading_coefficient()) ** (self.degree // p.degree()) for p in minimal)
        return int(x * y)

    def value_work(self, degree: int, bits: int) -> int:
        """Estimate the cost of a `value`'s polynomial, for a function with coefficients of this many bits."""
        length = (
            2 * degree * self._parameter.polynomial.leading_coefficient().bit_length() + self.degree * bits
        )
        return int(self.degree**2 * length)

    def value(self, ratio: Ratio, degree: int) -> Algebraic:
        """Return a rational function's value here; `degree` bounds its parts' degrees in x and in y."""

        def enclose(bits: int) -> arb:
            z = self.ball(bits)
            numerator, denominator = ratio(acb(z.real), acb(z.imag))
            return (numerator / denominator).real

        def annihilator() -> fmpz_poly:
            # The product of denominator·v - numerator over all conjugates has rational coefficients,
            # and integer ones after this scaling; so narrow balls identify them.
            scale = self._common_denominator**degree
            bits = 256
            while True:
                with working_precision(bits):
                    product = self._norm(ratio, bits) * scale
                    width = max(c.rad() for c in product.coeffs())
                    if width < 0.25:
                        return fmpz_poly([c.unique_fmpz() for c in product.coeffs()])
                bits += binary_exponent(width) + 64 if width.is_finite() else bits

        return Algebraic(enclose, annihilator)

    @cached_property
    def _conjugates(self) -> Conjugates:
        return Conjugates(self._parameter.polynomial)

    def _norm(self, ratio: Ratio, bits: int) -> arb_poly:
        """Enclose the product of denominator·v - numerator over all conjugates of this point."""
        factors = []
        for t in self._conjugates.upper_half(bits):
            top, bottom = ratio(*self._coordinates(t))
            if t.imag.is_zero():
                factors.append(arb_poly([-top.real, bottom.real]))
            else:
                mixed = -2 * (top * bottom.conjugate()).real
                factors.append(arb_poly([squared_modulus(top), mixed, squared_modulus(bottom)]))
        while len(factors) > 1:
            factors = [*factors[2:], factors[0] * factors[1]]
        return factors[0]


def on_axis(root: RealRoot) -> Point:
    """Return the point (root, 0), for a root of an irreducible polynomial."""
    return Point(root, lambda t: (t, acb(0)), lambda: root.polynomial, lambda: fmpz_poly([0, 1]))


def on_line(root: RealRoot, intercept: Fraction, shear: int) -> Point:
    """Return the point with y = root and x + shear·y = intercept."""
    x = Algebraic.root(root).affine(Fraction(-shear), intercept) if shear else Algebraic.rational(intercept)
    return Point(
        root,
        lambda t: (real_ball(intercept) - shear * t, t),
        lambda: x.minimal_polynomial,
        lambda: root.polynomial,
    )
