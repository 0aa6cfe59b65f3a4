"""σ₀ = σ₁: no rank-1 matrix beats zero, and some may tie with it. Corollary 4.7, for any real matrix.

With a and b the parts of u and v in the top singular spaces, z ties exactly if both are zero, or
neither is and they are parallel.
"""

from fractions import Fraction
from itertools import count

from flint import acb, arb, fmpz_mpoly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.curves import Y, fibres
from hankel_exact.numbers.algebra.real_roots import Tick, irreducible_factors
from hankel_exact.numbers.algebra.signs import value_on_plane
from hankel_exact.numbers.balls import power
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.exact.curves import Curves, at_infinity, norm_at
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE
from hankel_exact.solvers.spectral.exact.elimination import Eliminated, roots_of, sign_of
from hankel_exact.solvers.spectral.optimum import Amplitudes, ExactPoint


class Ties:
    def __init__(self, curves: Curves, tick: Tick) -> None:
        """Raises `Inconclusive` if the algebra would take minutes."""
        self._exact = exact = curves.exact
        self._forms = curves.amplitude_forms
        first, second, mixed = (form for form, _ in self._forms)
        self._defect = Y * first * second - mixed * mixed  # A multiple of |a|²|b|² - (a·b)².
        polynomial = norm_at(self._defect, exact.top, tick)
        if polynomial.is_zero():
            integers = (Algebraic.rational(Fraction(k)) for k in count(1))
            points: list[ExactPoint] = [next(z for z in integers if self._vanishing(z) == (False, False))]
        else:
            points = [z for z in [*roots_of(irreducible_factors(polynomial), tick), None] if self._ties(z)]
        self.optimum = Eliminated(
            "zero", exact.top, points, "continuum" if polynomial.is_zero() else "finite"
        )

    def _is_zero(self, polynomial: fmpz_mpoly, degree: int, z: ExactPoint) -> bool:
        self._exact.tick()
        sign = sign_of(polynomial, degree, z, self._exact.top)
        if sign is None:
            raise Inconclusive(TOO_LARGE)
        return sign == 0

    def _vanishing(self, z: ExactPoint) -> tuple[bool, bool]:
        first, second = (self._is_zero(*form, z) for form in self._forms[:2])
        return first, second

    def _ties(self, z: ExactPoint) -> bool:
        return self._is_zero(self._defect, 2 * self._forms[2][1], z) and len(set(self._vanishing(z))) == 1

    def amplitudes(self, z: ExactPoint, point: ProjectivePoint, bits: int) -> Amplitudes:
        """The listed amplitude is half of an end of those that tie with zero."""
        threshold = self._exact.top.ball(bits)
        derivative = self._exact.annihilator.derivative()(threshold)
        p1, p2, mixed = (self._value(p, degree, z, point, bits) for p, degree in self._forms)
        f1, f2, g = (
            -self._value(p.derivative(1), degree, z, point, bits) / derivative for p, degree in self._forms
        )
        if self._vanishing(z)[0]:
            radius = (threshold * f1 * f2).sqrt()
            ends = 1 / (g - radius), 1 / (g + radius)
        else:  # The poles of g and of λ·√(f₁f₂) cancel at one end, and send the other to 0.
            ends = arb(0), 1 / (g + mixed * (1 / (threshold * derivative) - f1 / p1 - f2 / p2) / 2)
        return Amplitudes(acb(ends[1] / 2), ends=ends)

    def _value(
        self, polynomial: fmpz_mpoly, degree: int, z: ExactPoint, point: ProjectivePoint, bits: int
    ) -> arb:
        threshold = self._exact.top.ball(bits)
        if z is None or polynomial.is_zero():
            return arb(at_infinity(polynomial, degree)(threshold))
        value = value_on_plane(fibres(polynomial), z.ball(bits), threshold)
        return value * power(point.coordinate.real, degree) if point.is_reversed else value
