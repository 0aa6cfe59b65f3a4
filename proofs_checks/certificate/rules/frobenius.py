"""Both bounds in the Frobenius norm, where error² = ‖A‖² - max |a(z)|² / D(|z|²)."""

from fractions import Fraction
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import charge, charge_division, report
from proofs_checks.certificate.core.polynomials import (
    Expander,
    combine,
    evaluate,
    height,
    in_square,
    modulus_above,
    multiply,
)
from proofs_checks.certificate.core.reading import (
    complex_number,
    integer,
    integers,
    over_common_denominator,
    rational,
    record,
    require,
    require_room,
    sequence,
)
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.discs import SHORT
from proofs_checks.certificate.rules.line import cover_line
from proofs_checks.certificate.rules.one_mode import Witness, read_witness
from proofs_checks.certificate.rules.plane import cover_plane, covers_line
from proofs_checks.certificate.rules.resultant import cover_by_resultant
from proofs_checks.certificate.sums import Sums, antidiagonal_sums


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    sums = antidiagonal_sums(problem)
    check_witness(problem, sums, read_witness(witness, problem), claim.upper)
    check_lower(sums, claim.lower, proof)


def check_witness(problem: Problem, sums: Sums, witness: Witness, upper: Fraction) -> None:
    """Check total - 2 Re(α·a(z)) + |α|²·D(|z|²) ≤ upper², with α the amplitude in the sums' units."""
    report("checking the witness")
    step = -1 if witness.reversed else 1
    a_real, a_imag, weights = sums.real[::step], sums.imag[::step], sums.weights[::step]
    x, y, q = over_common_denominator(witness.z)
    real, imag, divisor = over_common_denominator(witness.amplitude)
    real, imag = real * problem.entries.denominator, imag * problem.entries.denominator
    needed = _squared_gain(sums, upper)

    def is_enough(a: tuple[int, int], a_error: int, d: int, unit: int) -> bool:
        """a(z) is within a_error/unit of a/unit, and D(|z|²) ≤ d/unit²."""
        common = divisor * unit  # Reducing fractions of this length would take far longer.
        charge(4, height([*a, d, common]), height([real, imag, common, *needed.as_integer_ratio()]))
        linear = real * a[0] - imag * a[1] - (abs(real) + abs(imag)) * a_error
        gain = 2 * linear * common - (real * real + imag * imag) * d
        return gain * needed.denominator >= needed.numerator * common**2

    # Exact values are as long as all the powers of z together, so a long problem tries enclosures first.
    if len(weights) > SHORT and (x * x + y * y) * len(weights) <= q * q * (len(weights) + 8):
        bits = (
            2 * height([real, imag]) + height([sums.total, *weights]) + needed.denominator.bit_length() + 96
        )
        [(first, second, a_error)] = Expander(a_real, a_imag).at(witness.z, (0,), bits)
        [(d, _, d_error)] = Expander(weights).at((Fraction(x * x + y * y, q * q), Fraction(0)), (0,), bits)
        if is_enough((first, second), a_error, d + d_error << bits, 1 << bits):
            return
    d, _ = evaluate(weights, [0] * len(weights), x * x + y * y, 0, q * q)
    is_within = is_enough(evaluate(a_real, a_imag, x, y, q), 0, d, q ** (len(weights) - 1))
    require(is_within, "the witness's error exceeds upper")


def _squared_gain(sums: Sums, error: Fraction) -> Fraction:
    """Return ‖A‖² - error², in the sums' units."""
    charge_division(1, 2 * error.denominator.bit_length(), sums.scale.bit_length())
    charge(4, height([*error.as_integer_ratio(), sums.total]))
    return sums.total - error**2 * sums.scale


def check_lower(sums: Sums, lower: Fraction, proof: Any) -> None:
    method = proof["method"]
    if method == "none":
        record(proof, "proof", "method")
        require(lower == 0, "a lower bound above zero needs a proof")
        return
    ceiling = _squared_gain(sums, lower)
    # Unweighted antidiagonals at the ends only put a common power of z into |a|² and D.
    weighted = [k for k, weight in enumerate(sums.weights) if weight]
    real, imag, weights = (
        part[weighted[0] : weighted[-1] + 1] for part in (sums.real, sums.imag, sums.weights)
    )
    require_room("the proof", len(weights), *ceiling.as_integer_ratio(), sums.total, max(weights))

    if method in ("line", "majorant"):
        _, near = record(proof, "proof", "method", "near")
        if method == "majorant":
            bits = ceiling.numerator.bit_length() + max(weights).bit_length() + 64
            charge_division(2 * len(real), bits + height(real + imag))
            real = [modulus_above(x << bits, y << bits) for x, y in zip(real, imag, strict=True)]
            ceiling *= 4**bits
        points = [rational(z, "near") for z in sequence(near, "near")]
        # Keeping a and D apart is faster. Their difference as one polynomial also copes with a flat one.
        if len(real) <= SHORT or not covers_line(real, weights, ceiling, points):
            square = multiply(real, real)
            cover_line([combine(ceiling.numerator, in_square(weights), -ceiling.denominator, square)], points)
    elif method == "plane":
        proof = {"border": "1"} | proof
        _, near, cells, border = record(proof, "proof", "method", "near", "cells", "border")
        hints = [complex_number(z, "near") for z in sequence(near, "near")]
        cover_plane(real, imag, weights, ceiling, hints, integer(cells, "cells"), rational(border, "border"))
    else:
        _, listed, cuts = record(proof, "proof", "method", "factors", "cuts")
        pairs = [record(item, "a factor", "coefficients", "power") for item in sequence(listed, "factors")]
        factors = [(integers(factor, "a factor"), integer(power, "a power")) for factor, power in pairs]
        points = [rational(cut, "cuts") for cut in sequence(cuts, "cuts")]
        cover_by_resultant(real, imag, weights, ceiling, factors, points)
