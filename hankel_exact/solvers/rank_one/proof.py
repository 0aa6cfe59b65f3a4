"""The certificate of a Frobenius maximum: a rational witness, and hints for the lower bound."""

from fractions import Fraction
from typing import Any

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
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.certificates import Claim, certificate_data, claim_of, number_data
from hankel_exact.solvers.rank_one.exact.algebra import on_plane, radial
from hankel_exact.solvers.rank_one.maximum import INFINITY, Maximum, Place
from hankel_exact.solvers.rank_one.reduction import Reduction
from hankel_exact.solvers.rank_one.subdivision.segments import MIN_LENGTH


def certificate(
    problem: Problem,
    reduction: Reduction,
    maximum: Maximum,
    loss: tuple[Fraction, Fraction],
    digits: int,
    bits: int,
) -> dict[str, Any]:
    """`loss` holds the solver's bounds, and `bits` is the precision that gave them."""
    claim, zero, unit = (
        claim_of(problem, loss, digits),
        Gaussian.of(0),
        Gaussian.of(problem.entries.denominator),
    )
    if not maximum.places:
        return certificate_data(
            problem, claim, zero, zero, False, _lower_proof(reduction, maximum, claim, bits)
        )
    witness = _exact_witness(reduction, maximum.places) if loss[1] == 0 else None
    if witness is None:
        if loss[1] == 0:  # No rational matrix attains the error zero.
            size = Fraction(2) ** ((reduction.total.bit_length() - reduction.scale.bit_length()) // 2 - 2)
            claim = Claim(Fraction(0), size / 10**digits, 0)
        witness = _rounded_witness(reduction, maximum.places, claim, bits)
    z, amplitude, is_reversed = witness
    return certificate_data(
        problem, claim, z, amplitude / unit, is_reversed, _lower_proof(reduction, maximum, claim, bits)
    )


def _exact_witness(reduction: Reduction, places: list[Place]) -> tuple[Gaussian, Gaussian, bool] | None:
    """Return a matrix that fits exactly: its first weighted antidiagonal is the data's."""
    for place in places:
        is_reversed = place is INFINITY
        chart, skipped = (
            reduction.quotient.reversed if is_reversed else reduction.quotient,
            reduction.skipped[is_reversed],
        )
        if place.rational is not None and (place.rational or not skipped):
            mean = chart.coefficient(0).conjugate() / Gaussian.of(chart.weights[0])
            return place.rational, mean / place.rational**skipped, is_reversed
    return None


def _rounded_witness(
    reduction: Reduction, places: list[Place], claim: Claim, bits: int
) -> tuple[Gaussian, Gaussian, bool]:
    """Round an optimum, ever more finely, until its error is proved to be within the claim."""
    needed = reduction.total - claim.upper**2 * reduction.scale
    precisions = doubling(bits // 2 + 16)
    while True:
        length = next(precisions)
        for place in places:
            with working_precision(2 * length + 64):
                ball = place.ball(length + 32)
                is_reversed = place is INFINITY or bool(abs(ball) > 1)
                ball = 1 / ball if is_reversed and place is not INFINITY else ball
                if not ball.is_finite():
                    continue
                chart = reduction.quotient.reversed if is_reversed else reduction.quotient
                z, skipped = rounded(ball, length), reduction.skipped[is_reversed]
                if skipped and not z:  # The optimum is only approached.
                    z = Gaussian(Fraction(1, 2**length))
                (a, d), first_power = chart.parts(complex_ball(z)), power(complex_ball(z), skipped)
                amplitude = rounded(a.conjugate() / (d * first_power), length)
                first = complex_ball(amplitude) * first_power
                if 2 * (first * a).real - squared_modulus(first) * d >= real_ball(needed):
                    return z, amplitude, is_reversed


def _lower_proof(reduction: Reduction, maximum: Maximum, claim: Claim, bits: int) -> dict[str, Any]:
    if claim.lower == 0:
        return {"method": "none"}
    with working_precision(bits + 32):
        balls = [place.ball(bits + 32) for place in maximum.hints if place is not INFINITY]
        hints = [rounded(ball, bits) for ball in balls if ball.is_finite()]
    if maximum.method == "resultant":
        return _resultant_proof(reduction, reduction.total - claim.lower**2 * reduction.scale, hints)
    proof: dict[str, Any] = {"method": maximum.method, "near": [number_data(z) for z in hints]}
    if maximum.method == "plane":
        # The checker has no bound by segments, so it covers the whole unit circle with small cells.
        degree = reduction.quotient.degree
        proof["cells"] = str(100_000 + 20 * maximum.cells + 2000 * degree * (degree >= MIN_LENGTH))
        if maximum.border != 1:
            proof["border"] = fraction_text(maximum.border)
    return proof


def _resultant_proof(reduction: Reduction, ceiling: Fraction, hints: list[Gaussian]) -> dict[str, Any]:
    quotient = reduction.quotient
    real, imag = on_plane(quotient.real, quotient.imag)
    difference = ceiling.numerator * radial(quotient.weights) - ceiling.denominator * (
        real * real + imag * imag
    )
    factors = eliminate(difference, difference.derivative(1), 1, no_limit).factor_squarefree()[1]
    product = fmpz_poly([1])
    for factor, _ in factors:
        product *= factor
    cuts = separating_cuts(product, [to_fmpq(z.real) for z in hints])
    return {
        "method": "resultant",
        "factors": [
            {"coefficients": list(map(integer_text, f.coeffs())), "power": str(power)} for f, power in factors
        ],
        "cuts": [fraction_text(from_fmpq(cut)) for cut in cuts],
    }
