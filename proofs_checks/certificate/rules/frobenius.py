"""Both bounds in the Frobenius norm, where error² = ‖A‖² - max |a(z)|² / D(|z|²)."""

from fractions import Fraction
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.polynomials import (
    combine,
    evaluate,
    in_square,
    modulus_above,
    multiply,
)
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.reading import (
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
from proofs_checks.certificate.rules.line import cover_line
from proofs_checks.certificate.rules.one_mode import Witness, read_witness
from proofs_checks.certificate.rules.plane import cover_plane
from proofs_checks.certificate.rules.resultant import cover_by_resultant
from proofs_checks.certificate.sums import Sums, antidiagonal_sums


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    sums = antidiagonal_sums(problem)
    check_witness(problem, sums, read_witness(witness, problem), claim.upper)
    check_lower(sums, claim.lower, proof)


def check_witness(problem: Problem, sums: Sums, witness: Witness, upper: Fraction) -> None:
    """Check total - 2 Re(α·a(z)) + |α|²·D(|z|²) ≤ upper², with α the amplitude in the sums' units."""
    step = -1 if witness.reversed else 1
    x, y, q = over_common_denominator(witness.z)
    a_real, a_imag = evaluate(sums.real[::step], sums.imag[::step], x, y, q)
    d, _ = evaluate(sums.weights[::step], [0] * len(sums.weights), x * x + y * y, 0, q * q)
    real, imag, divisor = over_common_denominator(witness.amplitude)
    real, imag = real * problem.entries.denominator, imag * problem.entries.denominator
    # Denominators are cleared by hand: reducing fractions of this length would take far longer.
    common = divisor * q ** (len(sums.weights) - 1)
    gain = 2 * (real * a_real - imag * a_imag) * common - (real * real + imag * imag) * d
    needed = sums.total - upper**2 * sums.scale
    require(gain * needed.denominator >= needed.numerator * common**2, "the witness's error exceeds upper")


def check_lower(sums: Sums, lower: Fraction, proof: Any) -> None:
    method = proof["method"]
    if method == "none":
        record(proof, "proof", "method")
        require(lower == 0, "a lower bound above zero needs a proof")
        return
    ceiling = sums.total - lower**2 * sums.scale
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
            real = [modulus_above(x << bits, y << bits) for x, y in zip(real, imag, strict=True)]
            ceiling *= 4**bits
        difference = combine(
            ceiling.numerator, in_square(weights), -ceiling.denominator, multiply(real, real)
        )
        cover_line([difference], [rational(z, "near") for z in sequence(near, "near")])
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
