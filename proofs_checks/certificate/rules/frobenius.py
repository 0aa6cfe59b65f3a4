"""Both bounds in the Frobenius norm, where error² = ‖A‖² - max |a(z)|² / D(|z|²)."""

from contextlib import suppress
from typing import Any

from proofs_checks.certificate.claim import Claim
from proofs_checks.certificate.core.budget import report
from proofs_checks.certificate.core.numbers import ZERO, Integer, Rational, over_common_denominator
from proofs_checks.certificate.core.polynomials import Polynomial, evaluate, in_square, moduli_above, multiply
from proofs_checks.certificate.core.reading import (
    complex_number,
    integer,
    integers,
    rational,
    record,
    require,
    require_room,
    sequence,
)
from proofs_checks.certificate.core.rejection import Inconclusive
from proofs_checks.certificate.core.taylor import Expander
from proofs_checks.certificate.core.vectors import combine, height
from proofs_checks.certificate.problem import Problem
from proofs_checks.certificate.rules.line import cover_line
from proofs_checks.certificate.rules.one_mode import Witness, read_witness
from proofs_checks.certificate.rules.plane import SHORT, cover_field, cover_plane
from proofs_checks.certificate.rules.resultant import cover_by_resultant
from proofs_checks.certificate.sums import Sums, antidiagonal_sums

LINE_CELLS = 600


def check(problem: Problem, claim: Claim, witness: Any, proof: Any) -> None:
    sums = antidiagonal_sums(problem)
    check_witness(problem, sums, read_witness(witness, problem), claim.upper)
    check_lower(sums, claim.lower, proof)


def check_witness(problem: Problem, sums: Sums, witness: Witness, upper: Rational) -> None:
    """Check total - 2 Re(α·a(z)) + |α|²·D(|z|²) ≤ upper², with α the amplitude in the sums' units."""
    report("checking the witness")
    step = -1 if witness.reversed else 1
    a_real, a_imag, weights = sums.real[::step], sums.imag[::step], sums.weights[::step]
    x, y, q = over_common_denominator(witness.z)
    real, imag, divisor = over_common_denominator(witness.amplitude)
    real, imag = real * problem.entries.denominator, imag * problem.entries.denominator
    numerator, denominator = sums.gain(upper).as_integer_ratio()

    def is_enough(a: tuple[int, int], a_error: int, d: int, unit: int) -> bool:
        """a(z) is within a_error/unit of a/unit, and D(|z|²) ≤ d/unit²."""
        common = divisor * unit  # Reducing fractions of this length would take far longer.
        linear = real * a[0] - imag * a[1] - (abs(real) + abs(imag)) * a_error
        gain = 2 * linear * common - (real * real + imag * imag) * d
        return gain * denominator >= numerator * common**2

    # Exact values are as long as all the powers of z together, so a long problem tries enclosures first.
    if len(weights) > SHORT and (x * x + y * y) * len(weights) <= q * q * (len(weights) + 8):
        bits = 2 * height([real, imag]) + denominator.bit_length() + 96
        [a] = Expander(a_real, a_imag).at((x, y, q), range(1), 0, bits)
        d = Expander(weights).above(x * x + y * y, q * q, 0, 0, bits)
        if is_enough(a, 2, Integer(d) << bits, Integer(1) << bits):
            return
    d, _ = evaluate(weights, [0] * len(weights), x * x + y * y, 0, q * q)
    is_within = is_enough(evaluate(a_real, a_imag, x, y, q), 0, d, q ** (len(weights) - 1))
    require(is_within, "the witness's error exceeds upper")


def check_lower(sums: Sums, lower: Rational, proof: Any) -> None:
    report("preparing the lower bound")
    method = proof["method"]
    if method == "none":
        record(proof, "proof", "method")
        require(lower == 0, "a lower bound above zero needs a proof")
        return
    threshold = sums.gain(lower)
    # Unweighted antidiagonals at the ends only put a common power of z into |a|² and D.
    weighted = [k for k, weight in enumerate(sums.weights) if weight]
    real, imag, weights = (
        part[weighted[0] : weighted[-1] + 1] for part in (sums.real, sums.imag, sums.weights)
    )
    require_room("the proof", len(weights), *threshold.as_integer_ratio(), sums.total, max(weights))

    if method in ("line", "majorant"):
        _, near = record(proof, "proof", "method", "near")
        if method == "majorant":
            bits = threshold.numerator.bit_length() + max(weights).bit_length() + 64
            real, threshold = moduli_above((real, imag), bits), threshold * Integer(4) ** bits
        _cover_real_line(real, weights, threshold, [rational(z, "near") for z in sequence(near, "near")])
    elif method == "plane":
        proof = {"border": "1"} | proof
        _, near, cells, border = record(proof, "proof", "method", "near", "cells", "border")
        hints = [complex_number(z, "near") for z in sequence(near, "near")]
        cover_plane(
            (real, imag), weights, threshold, hints, integer(cells, "cells"), rational(border, "border")
        )
    else:
        _, listed, cuts = record(proof, "proof", "method", "factors", "cuts")
        pairs = [record(item, "a factor", "coefficients", "power") for item in sequence(listed, "factors")]
        factors = [(integers(factor, "a factor"), integer(power, "a power")) for factor, power in pairs]
        points = [rational(cut, "cuts") for cut in sequence(cuts, "cuts")]
        cover_by_resultant(real, imag, weights, threshold, factors, points)


def _cover_real_line(a: Polynomial, weights: Polynomial, threshold: Rational, hints: list[Rational]) -> None:
    """Keeping a and D apart is faster. Their difference as one polynomial also copes with a flat one."""
    if len(a) > SHORT:
        report("covering the real line")
        with suppress(Inconclusive):
            return cover_field((a, ()), weights, threshold, [(z, ZERO) for z in hints], LINE_CELLS)
    numerator, denominator = threshold.as_integer_ratio()
    return cover_line([combine([numerator, -denominator], [in_square(weights), multiply(a, a)])], hints)
