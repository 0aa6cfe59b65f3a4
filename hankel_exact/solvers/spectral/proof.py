"""The certificate of a spectral optimum. docs/mathematics/certificates.md specifies each part."""

from fractions import Fraction
from math import floor, isqrt
from operator import mul
from typing import Any

from flint import acb, arb, arb_mat, fmpz_mat

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.balls import binary_exponent, power_of_two, real_ball, rounded, scaled_integer
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.certificates import CLAIM_GUARD_DIGITS, Claim, certificate_data
from hankel_exact.solvers.spectral.matrices import match
from hankel_exact.solvers.spectral.optimum import Spot
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.resolvent import generic_vectors, is_finite, shifted
from hankel_exact.solvers.spectral.search import Search


def certificate(
    problem: Problem, search: Search, bits: int, error: tuple[Fraction, Fraction], digits: int
) -> dict[str, Any]:
    """`error` holds the solver's bounds, and `bits` is the precision that gave them."""
    pencil, denominator, claim = search.pencil, problem.entries.denominator, Claim(*error, digits)
    while claim.lower and pencil.floor.compare(Algebraic.rational((claim.lower * denominator) ** 2)) == 0:
        claim = Claim(claim.lower, error[1], digits)
    margin = bits_for(digits + CLAIM_GUARD_DIGITS + 1) + 2 * max(pencil.shape).bit_length() + 8
    precisions = doubling(bits)
    while True:
        z, amplitude, is_reversed = _witness(search, next(precisions), margin)
        upper = _upper_proof(pencil, z, amplitude, is_reversed, claim.upper * denominator, margin)
        if upper is not None:
            break
    lower = _lower_proof(pencil, (claim.lower * denominator) ** 2, search.optimum(bits).spots, margin)
    return certificate_data(
        problem,
        claim,
        Gaussian(z),
        Gaussian(amplitude / denominator),
        is_reversed,
        {"lower": lower, "upper": upper},
    )


def _rounded(ball: arb, bits: int) -> Fraction:
    return rounded(acb(ball), bits).real


def _witness(search: Search, bits: int, margin: int) -> tuple[Fraction, Fraction, bool]:
    optimum = search.optimum(bits)
    if optimum.kind == "zero" or not optimum.spots:
        return Fraction(0), Fraction(0), False
    found = match(search, optimum, 0, bits)
    length = max(bits, margin) + search.pencil.bits_below_top(optimum.level) // 2
    with working_precision(length + 32):
        z = _rounded(found.spot.ball, length) if found.spot.rational is None else found.spot.rational
        return z, found.rational or _rounded(found.amplitude, length), found.spot.is_reversed


def _upper_proof(
    pencil: Pencil, z: Fraction, amplitude: Fraction, is_reversed: bool, upper: Fraction, margin: int
) -> dict[str, Any] | None:
    """Factor bound² - EEᵀ in whole numbers, or return None if the witness is not good enough."""
    rows, columns = pencil.shape
    if upper == 0:
        return {"scale": "1", "factor": [["0"] * (j + 1) for j in range(rows)]}
    scale = 2 ** max(0, margin + upper.denominator.bit_length() - upper.numerator.bit_length())
    values, numerator, denominator = [], amplitude.numerator * scale, amplitude.denominator
    for _ in range(rows + columns - 1):
        values.append(numerator // denominator)
        numerator, denominator = numerator * z.numerator, denominator * z.denominator
    values = values[::-1] if is_reversed else values
    error = fmpz_mat(
        [[scale * x - values[j + k] for k, x in enumerate(row)] for j, row in enumerate(pencil.entries)]
    )
    bound = floor(upper * scale) - max(rows, columns)
    # Each entry of the factor leaves a residual below `bound`, and the diagonal pays for a row of them.
    diagonal, factor = bound * (bound - rows), list[list[int]]()
    for j, gram_row in enumerate((error * error.transpose()).tolist()):
        row: list[int] = []
        for k, other in enumerate(factor):
            row.append((-int(gram_row[k]) - sum(map(mul, row, other))) // other[k])
        pivot = diagonal - int(gram_row[j]) - sum(map(mul, row, row))
        if pivot <= 0:
            return None
        factor.append([*row, isqrt(pivot)])
    return {"scale": integer_text(scale), "factor": [list(map(integer_text, row)) for row in factor]}


def _lower_proof(pencil: Pencil, level: Fraction, spots: list[Spot], margin: int) -> dict[str, Any]:
    if level == 0:
        return {"method": "none"}
    if pencil.floor.compare(Algebraic.rational(level)) > 0:
        vectors = _dominant_vectors(pencil, pencil.grams[0], level, [pencil.top, pencil.floor], margin)
        return {"method": "eckart-young", "vectors": vectors}
    precisions = doubling(2 * margin)
    while True:
        with working_precision(bits := next(precisions)):
            gap = pencil.gap(real_ball(level), bits)
            if gap.rel_accuracy_bits() > 8:
                break
    bits = margin + 3 * pencil.bits_below_top(gap) + 8
    sides = [_side(pencil, gram, level, bits) for gram in pencil.branches]
    with working_precision(bits + 32):
        near = [_rounded(spot.in_chart(False), bits) for spot in spots if not spot.ball.contains(0)]
    return {
        "method": "resolvent",
        "rows": sides[0],
        "columns": sides[1] if len(sides) > 1 else None,
        "near": list(map(fraction_text, near)),
    }


def _whole(matrix: arb_mat, bits: int) -> tuple[list[list[int]], int]:
    """Return the matrix times 2^shift, rounded, and the shift that gives its largest entry this many bits."""
    shift = bits - binary_exponent(max(abs(x.mid()) for x in matrix.entries()))
    return [[scaled_integer(x, shift) for x in row] for row in matrix.tolist()], shift


def _dominant_vectors(
    pencil: Pencil, gram: fmpz_mat, level: Fraction, eigenvalues: list[Algebraic], margin: int
) -> list[list[str]]:
    """Return one or two vectors, by inverse iteration, on whose span gram - level is positive definite."""
    size, precisions = gram.nrows(), doubling(margin + pencil.bits_below_top(real_ball(level)))
    while True:
        bits, vectors = next(precisions), []
        with working_precision(bits + 64):
            for index, eigenvalue in enumerate(eigenvalues):
                shift = (eigenvalue.ball(bits + 32) * (1 + power_of_two(-bits))).mid()
                start = arb_mat(generic_vectors(size, 1, bits + index))
                image = shifted(gram, shift).solve(start, nonstop=True, algorithm="approx")
                vectors += _whole(image.transpose(), bits)[0] if is_finite(image.entries()) else [[0] * size]
        basis = fmpz_mat(vectors)
        form = (basis * gram * level.denominator - basis * level.numerator) * basis.transpose()
        if form[0, 0] > 0 and form.det() > 0:
            return [list(map(integer_text, vector)) for vector in vectors]


def _side(pencil: Pencil, gram: fmpz_mat, level: Fraction, bits: int) -> dict[str, Any]:
    size = gram.nrows()
    with working_precision(2 * bits):
        inverse = shifted(gram, real_ball(level)).solve(arb_mat(size, size, 1), algorithm="approx")
        rows, shift = _whole(inverse / level.denominator, bits)
    [direction] = _dominant_vectors(pencil, gram, level, [pencil.top], 32)
    return {
        "direction": direction,
        "inverse": [list(map(integer_text, row)) for row in rows],
        "scale": integer_text(2**shift),
    }
