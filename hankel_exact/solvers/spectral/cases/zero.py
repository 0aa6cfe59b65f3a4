"""σ₀ = σ₁: no rank-1 matrix beats zero, and some may tie with it. Corollary 4.7, for any real matrix.

With a and b the parts of u and v in the top singular spaces, z ties exactly if both are zero, or
neither is and they are parallel.
"""

from fractions import Fraction
from itertools import count

from flint import arb, fmpz_mpoly

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.curves import Y, fibres
from hankel_exact.numbers.algebra.real_roots import Tick, irreducible_factors
from hankel_exact.numbers.algebra.signs import value_on_plane
from hankel_exact.numbers.balls import power
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.algebra.curves import Curves, at_infinity, form, norm_at
from hankel_exact.solvers.spectral.algebra.elimination import ExactOptimum, Place, roots_of, sign_of
from hankel_exact.solvers.spectral.optimum import Spot


class Ties:
    def __init__(self, curves: Curves, tick: Tick) -> None:
        """Raises `Inconclusive` if the algebra would take minutes."""
        self._pencil = pencil = curves.pencil
        rows, columns = pencil.shape
        self._forms = curves.forms[0], curves.forms[-1], form(pencil, pencil.matrix, pencil.grams[1])
        self._degrees = 2 * rows - 2, 2 * columns - 2, rows + columns - 2
        first, second, mixed = self._forms
        self._defect = Y * first * second - mixed * mixed  # A multiple of |a|²|b|² - (a·b)².
        polynomial = norm_at(self._defect, pencil.top, tick)
        if polynomial.is_zero():
            whole = (Algebraic.rational(Fraction(k)) for k in count(1))
            places: list[Place] = [next(z for z in whole if self._vanishing(z) == (False, False))]
        else:
            places = [z for z in [*roots_of(irreducible_factors(polynomial), tick), None] if self._ties(z)]
        self.optimum = ExactOptimum(
            "zero", pencil.top, places, "continuum" if polynomial.is_zero() else "finite"
        )

    def _is_zero(self, polynomial: fmpz_mpoly, degree: int, z: Place) -> bool:
        sign = sign_of(polynomial, degree, z, self._pencil.top)
        if sign is None:
            raise Inconclusive("too large for exact algebra")
        return sign == 0

    def _vanishing(self, z: Place) -> tuple[bool, bool]:
        first, second = (self._is_zero(self._forms[k], self._degrees[k], z) for k in (0, 1))
        return first, second

    def _ties(self, z: Place) -> bool:
        return self._is_zero(self._defect, 2 * self._degrees[2], z) and len(set(self._vanishing(z))) == 1

    def amplitude_range(self, index: int, spot: Spot, bits: int) -> tuple[arb, arb]:
        """Return the ends of the amplitudes, in the spot's chart, that tie with zero. The second is not 0."""
        z, level = self.optimum.places[index], self._pencil.top.ball(bits)
        slope = self._pencil.annihilator.derivative()(level)
        pairs = list(zip(self._forms, self._degrees, strict=True))
        p1, p2, mixed = (self._value(p, degree, z, spot, bits) for p, degree in pairs)
        f1, f2, g = (-self._value(p.derivative(1), degree, z, spot, bits) / slope for p, degree in pairs)
        if self._vanishing(z)[0]:
            radius = (level * f1 * f2).sqrt()
            return 1 / (g - radius), 1 / (g + radius)
        # The poles of g and of λ·√(f₁f₂) cancel at one end, and send the other to 0.
        return arb(0), 1 / (g + mixed * (1 / (level * slope) - f1 / p1 - f2 / p2) / 2)

    def _value(self, polynomial: fmpz_mpoly, degree: int, z: Place, spot: Spot, bits: int) -> arb:
        level = self._pencil.top.ball(bits)
        if z is None or polynomial.is_zero():
            return arb(at_infinity(polynomial, degree)(level))
        value = value_on_plane(fibres(polynomial), z.ball(bits), level)
        return value * power(spot.ball, degree) if spot.is_reversed else value
