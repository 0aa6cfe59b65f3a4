"""Polynomials in z over the field Q(μ, i), for a real algebraic μ."""

from collections.abc import Iterable

from flint import acb, arb_poly, fmpq_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.real_roots import Tick
from hankel_exact.numbers.balls import to_fmpq
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision

Element = tuple[fmpq_poly, fmpq_poly]
"""The real and the imaginary part, as polynomials in μ."""
Polynomial = list[Element]
"""Lowest power first."""


def is_zero(element: Element) -> bool:
    return bool(element[0].is_zero() and element[1].is_zero())


def constant(value: Gaussian) -> Element:
    return fmpq_poly([to_fmpq(value.real)]), fmpq_poly([to_fmpq(value.imag)])


def conjugate(element: Element) -> Element:
    return element[0], -element[1]


def total(elements: Iterable[Element]) -> Element:
    real, imag = zip(*elements, strict=True)
    return sum(real, fmpq_poly()), sum(imag, fmpq_poly())


def trimmed(polynomial: Polynomial) -> Polynomial:
    return polynomial[: max((k + 1 for k, c in enumerate(polynomial) if not is_zero(c)), default=0)]


class Field:
    def __init__(self, generator: Algebraic, tick: Tick) -> None:
        self.generator, self._tick = generator, tick
        self.modulus = fmpq_poly(generator.minimal_polynomial)

    def times(self, a: Element, b: Element) -> Element:
        return (a[0] * b[0] - a[1] * b[1]) % self.modulus, (a[0] * b[1] + a[1] * b[0]) % self.modulus

    def inverse(self, a: Element) -> Element:
        scale = ((a[0] * a[0] + a[1] * a[1]) % self.modulus).xgcd(self.modulus)[1]
        return a[0] * scale % self.modulus, -a[1] * scale % self.modulus

    def less(self, first: Polynomial, factor: Element, second: Polynomial) -> Polynomial:
        """Return first - factor·second, for equal lengths."""
        self._tick()
        products = (self.times(factor, c) for c in second)
        return [(a[0] - b[0], a[1] - b[1]) for a, b in zip(first, products, strict=True)]

    def divided(self, first: Polynomial, second: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Return the quotient and the remainder."""
        quotient, rest, scale = list[Element](), list(first), self.inverse(second[-1])
        while len(rest) >= len(second):
            quotient.insert(0, self.times(rest[-1], scale))
            rest[-len(second) :] = self.less(rest[-len(second) :], quotient[0], second)[:-1]
        return quotient, trimmed(rest)

    def gcd(self, *polynomials: Polynomial) -> Polynomial:
        common: Polynomial = []
        for other in map(trimmed, polynomials):
            while other and len(common) != 1:
                scale = self.inverse(other[-1])
                other = [self.times(scale, c) for c in other]
                common, other = other, self.divided(common, other)[1]
        return common

    def squarefree(self, polynomial: Polynomial) -> Polynomial:
        derivative = [(k * real, k * imag) for k, (real, imag) in enumerate(polynomial)][1:]
        return self.divided(polynomial, self.gcd(polynomial, derivative))[0]

    def value(self, polynomial: Polynomial, z: Gaussian) -> Element:
        found, point = constant(Gaussian.of(0)), constant(z)
        for c in reversed(polynomial):
            found = total([self.times(found, point), c])
        return found

    def vanishes(self, polynomial: Polynomial, is_reversed: bool, z: Gaussian) -> bool:
        return is_zero(self.value(polynomial[::-1] if is_reversed else polynomial, z))

    def ball(self, element: Element, bits: int) -> acb:
        bits += max(part.numer().height_bits() for part in element)
        with working_precision(bits):
            return acb(*(arb_poly(part)(self.generator.ball(bits)) for part in element))
