"""All complex roots of a squarefree integer polynomial, to thousands of digits.

FLINT isolates them quickly but refines them slowly, so Newton's method does that here.
"""

from flint import acb, fmpz_poly

from hankel_exact.numbers.balls import BallPolynomial, is_accurate, widened
from hankel_exact.numbers.precision import working_precision


class Conjugates:
    def __init__(self, polynomial: fmpz_poly) -> None:
        self._degree = polynomial.degree()
        self._value, self._slope = (BallPolynomial(p.coeffs()) for p in (polynomial, polynomial.derivative()))
        self._polynomial = polynomial
        with working_precision(128):
            self._isolated = [root for root, _ in polynomial.complex_roots()]

    def upper_half(self, bits: int) -> list[acb]:
        """Enclose the real roots, with imaginary part exactly 0, and one of each conjugate pair."""
        roots = [self._refined(root, bits) for root in self._isolated if not root.imag < 0]
        if any(root is None for root in roots):
            with working_precision(bits):
                self._isolated = [root for root, _ in self._polynomial.complex_roots()]
            return [root for root in self._isolated if not root.imag < 0]
        return roots

    def _refined(self, root: acb, bits: int) -> acb | None:
        z, correct, guard = root.mid(), 64, 64
        for _ in range(2 * bits.bit_length() + 8):
            with working_precision(min(2 * correct, bits) + guard):
                step = self._value(z) / self._slope(z)
                # Some root lies within degree·|step| of z. If the disc meets no other root's, it is this one.
                radius = self._degree * abs(step)
                ball = acb(widened(z.real, radius), 0 if root.imag.is_zero() else widened(z.imag, radius))
                if is_accurate(ball, bits):
                    box = acb(ball.real, widened(z.imag, radius))
                    is_alone = not any(other is not root and other.overlaps(box) for other in self._isolated)
                    return ball if is_alone else None
                if step.rel_accuracy_bits() < 16:
                    guard *= 2
                if step.is_finite():
                    z, correct = (z - step).mid(), min(2 * correct, bits)
        return None
