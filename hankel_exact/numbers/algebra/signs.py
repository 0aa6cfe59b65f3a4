"""The exact sign of an integer polynomial at real algebraic numbers."""

from flint import arb, fmpz_mpoly, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.algebra.curves import Fibres, divides, fibres
from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.precision import working_precision

MAX_SEPARATION_BITS = 1_000_000


def _known_sign(value: arb) -> int | None:
    return 1 if value > 0 else -1 if value < 0 else 0 if value.is_zero() else None


def sign_at(polynomial: fmpz_poly, x: Algebraic) -> int:
    precisions = doubling(128)
    while True:
        with working_precision(bits := next(precisions)):
            sign = _known_sign(arb(polynomial(x.ball(bits))))
        if sign is not None:
            return sign
        if bits == 256 and divides(x.minimal_polynomial, polynomial):
            return 0


def value_on_plane(parts: Fibres, x: arb, y: arb) -> arb:
    total = arb(0)
    for part in reversed(parts):
        total = total * y + part(x)
    return total


def _length_bits(coefficients: list[int]) -> int:
    return int(sum(map(abs, coefficients)).bit_length())


def sign_on_plane(polynomial: fmpz_mpoly, x: Algebraic, y: Algebraic) -> int | None:
    """Return the sign at (x, y), or None if proving a zero there would take too long.

    By Liouville's inequality, a value that is not zero exceeds 2^-separation.
    """
    if polynomial.is_zero():
        return 0
    parts, (x_degree, y_degree) = fibres(polynomial), polynomial.degrees()
    first, second = x.minimal_polynomial, y.minimal_polynomial
    separation = int(
        first.degree() * second.degree() * _length_bits(polynomial.coeffs())
        + x_degree * second.degree() * _length_bits(first.coeffs())
        + y_degree * first.degree() * _length_bits(second.coeffs())
    )
    precisions = doubling(128)
    while True:
        with working_precision(bits := next(precisions)):
            value = value_on_plane(parts, x.ball(bits), y.ball(bits))
            sign = 0 if value.abs_upper() < power_of_two(-separation) else _known_sign(value)
        if sign is not None or (separation > MAX_SEPARATION_BITS and bits >= 2**14):
            return sign
