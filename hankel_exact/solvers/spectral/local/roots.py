"""Roots of a polynomial with ball coefficients: where the error is σ₁, u is orthogonal to an eigenvector."""

from math import comb, ldexp

from flint import acb, acb_mat, arb, arb_poly

from hankel_exact.numbers.balls import binary_exponent, powers
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.covering.neighbourhood import LEAST_RADIUS, Neighbourhood, widest_radius
from hankel_exact.solvers.spectral.linear.columns import blurred, from_columns

MAX_SLOW_STEPS = 6
ORDER = 6
"""That of the Taylor term which is bounded by moduli."""


class Roots:
    def __init__(self, coefficients: list[acb], threshold: arb, is_real: bool) -> None:
        self._threshold, self._is_real, self._size = threshold, is_real, len(coefficients)
        self._rows, self._majorants = [], []
        for part in (coefficients, coefficients[::-1]):
            rows = [[comb(j, k) * c for j, c in enumerate(part)][k:] for k in range(ORDER + 1)]
            self._majorants.append(arb_poly([c.abs_upper() for c in rows.pop()]))
            self._rows.append(acb_mat([row + [acb(0)] * (self._size - len(row)) for row in rows]))

    def neighbourhood(self, is_reversed: bool, z: acb, bits: int) -> Neighbourhood:
        """Run Newton's method, and prove a disc in which the derivative stays within half of itself."""
        correct, slow_steps = 0, 0
        while slow_steps < MAX_SLOW_STEPS:
            value, derivative, *rest = (
                self._rows[is_reversed] * from_columns([powers(z, self._size)])
            ).entries()
            step, radius = (value / derivative).mid(), widest_radius(z, self._size)
            if not (abs(derivative) > 0 and abs(step) < 8 * radius):
                break
            reached = bits if value.contains(0) else -binary_exponent(abs(step))
            if reached >= bits:
                terms = [c.abs_upper() for c in (*rest, self._majorants[is_reversed](abs(z) + radius))]
                change = arb_poly([0, 0, *terms]).derivative()
                while radius > LEAST_RADIUS and not change(arb(radius)) < abs(derivative) / 2:
                    radius /= 2
                distance = 2 * value.abs_upper() / derivative.abs_lower()
                if radius > LEAST_RADIUS and distance < radius * ldexp(1, -20):
                    return Neighbourhood(
                        is_reversed, blurred(z, distance, self._is_real), radius, self._threshold, arb(0)
                    )
                break
            slow_steps += reached < max(8, 1.4 * correct)
            z, correct = (z - step).mid(), reached
        raise Inconclusive("no simple root is near")
