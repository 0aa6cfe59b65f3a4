"""The certificate of a Frobenius maximum: a rational witness, and a guide to the lower bound."""

from fractions import Fraction

from flint import fmpz_poly

from hankel_exact.numbers.algebra.algebraic import doubling
from hankel_exact.numbers.algebra.curves import eliminate
from hankel_exact.numbers.algebra.real_roots import no_limit, separating_cuts
from hankel_exact.numbers.balls import (
    complex_ball,
    from_fmpq,
    power,
    real_ball,
    rounded,
    squared_modulus,
    to_fmpq,
)
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.reduction import Reduction
from hankel_exact.solvers.core.certificates import Claim, certificate_data, claim_of, number_data
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.rank_one.exact.algebra import on_plane, radial
from hankel_exact.solvers.rank_one.maximum import Maximum
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.segments import MIN_LENGTH

Witness = tuple[Gaussian, Gaussian, bool]
"""A coordinate, the amplitude in its chart, and whether that chart is reversed."""


def certificate(
    data: Reduction,
    quotient: Quotient,
    maximum: Maximum,
    loss: tuple[Fraction, Fraction],
    digits: int,
    bits: int,
) -> Data:
    """`loss` holds the solver's bounds, and `bits` is the precision that gave them."""
    claim = claim_of(data.problem, loss, digits)
    witness = None if maximum.points else (Gaussian.of(0), Gaussian.of(0), False)
    if witness is None and not loss[1] and (witness := _exact_witness(quotient, maximum.points)) is None:
        # No rational matrix attains the error zero.
        size = Fraction(2) ** ((data.total.bit_length() - data.scale.bit_length()) // 2 - 2)
        claim = Claim(Fraction(0), size / 10**digits, 0)
    needed, bound = (data.total - error**2 * data.scale for error in (claim.upper, claim.lower))
    z, amplitude, is_reversed = witness or _rounded_witness(quotient, maximum.points, needed, bits)
    proof = _lower_proof(quotient, maximum, bound, bits) if claim.lower else {"method": "none"}
    unit = Gaussian.of(data.problem.entries.denominator)
    return certificate_data(data.problem, claim, z, amplitude / unit, is_reversed, proof)


def _exact_witness(quotient: Quotient, points: list[ProjectivePoint]) -> Witness | None:
    """Return a matrix that fits exactly: its first weighted antidiagonal is the data's."""
    for point in points:
        chart = quotient.chart(point)
        if point.rational is not None and (point.rational or not chart.skipped[0]):
            mean = chart.coefficient(0).conjugate() / Gaussian.of(chart.weights[0])
            return point.rational, mean / point.rational ** chart.skipped[0], point.is_reversed
    return None


def _rounded_witness(
    quotient: Quotient, points: list[ProjectivePoint], needed: Fraction, bits: int
) -> Witness:
    """Round an optimum, ever more finely, until φ is proved to reach what the claim needs."""
    precisions = doubling(bits // 2 + 16)
    while True:
        length = next(precisions)
        for point in points:
            with working_precision(2 * length + 64):
                ball = point.ball(length + 32)
                is_reversed = point.is_reversed or bool(abs(ball) > 1)
                ball = ball if is_reversed == point.is_reversed else 1 / ball
                if not ball.is_finite():
                    continue
                chart = quotient.reversed if is_reversed else quotient
                z, skipped = rounded(ball, length), chart.skipped[0]
                if skipped and not z:  # The optimum is only approached.
                    z = Gaussian(Fraction(1, 2**length))
                (a, d), first_power = chart.parts(complex_ball(z)), power(complex_ball(z), skipped)
                amplitude = rounded(a.conjugate() / (d * first_power), length)
                first = complex_ball(amplitude) * first_power
                if 2 * (first * a).real - squared_modulus(first) * d >= real_ball(needed):
                    return z, amplitude, is_reversed


def _lower_proof(quotient: Quotient, maximum: Maximum, bound: Fraction, bits: int) -> Data:
    """Return what a checker needs to prove φ ≤ bound."""
    with working_precision(bits + 32):
        balls = [point.ball(bits + 32) for point in maximum.near if not point.is_infinite]
        near = [rounded(ball, bits) for ball in balls if ball.is_finite()]
    method = maximum.method if quotient.is_complex else "line"
    if method == "resultant":
        return _resultant_proof(quotient, bound, near)
    proof: Data = {"method": method, "near": [number_data(z) for z in near]}
    if method == "plane":
        # The checker has no bound by segments, so it covers the whole unit circle with small cells.
        degree = quotient.degree
        proof["cells"] = str(100_000 + 20 * maximum.cells + 2000 * degree * (degree >= MIN_LENGTH))
        if maximum.border != 1:
            proof["border"] = fraction_text(maximum.border)
    return proof


def _resultant_proof(quotient: Quotient, bound: Fraction, near: list[Gaussian]) -> Data:
    real, imag = on_plane(quotient.real, quotient.imag)
    difference = bound.numerator * radial(quotient.weights) - bound.denominator * (real * real + imag * imag)
    factors = eliminate(difference, difference.derivative(1), 1, no_limit).factor_squarefree()[1]
    product = fmpz_poly([1])
    for factor, _ in factors:
        product *= factor
    cuts = separating_cuts(product, [to_fmpq(z.real) for z in near])
    return {
        "method": "resultant",
        "factors": [
            {"coefficients": list(map(integer_text, f.coeffs())), "power": str(power)} for f, power in factors
        ],
        "cuts": [fraction_text(from_fmpq(cut)) for cut in cuts],
    }
