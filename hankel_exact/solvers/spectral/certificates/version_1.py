"""Certificates of version 1. docs/mathematics/spectral-rules.md specifies each part."""

from fractions import Fraction
from math import floor, isqrt
from operator import mul

from flint import arb_mat, fmpz_mat

from hankel_exact.numbers.algebra.algebraic import Algebraic, doubling
from hankel_exact.numbers.balls import binary_exponent, power_of_two, real_ball, rounded, scaled_integer
from hankel_exact.numbers.decimals import fraction_text, integer_text
from hankel_exact.numbers.precision import bits_for, working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget
from hankel_exact.solvers.core.certificates import CLAIM_GUARD_DIGITS, certificate_data, claim_of
from hankel_exact.solvers.core.outcome import Data
from hankel_exact.solvers.core.point import ProjectivePoint
from hankel_exact.solvers.spectral.certificates.witness import witness
from hankel_exact.solvers.spectral.exact.eigenvalues import Eigenvalues
from hankel_exact.solvers.spectral.line.direct import shifted, solved
from hankel_exact.solvers.spectral.linear.columns import generic_vectors, is_finite
from hankel_exact.solvers.spectral.linear.deadline import within
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.search import Search
from hankel_exact.solvers.spectral.workspace import Workspace


def version_1(problem: Problem, search: Search, optimum: SpectralOptimum, digits: int, bits: int) -> Data:
    """`bits` is the precision that gave the optimum."""
    space, unit = search.space, search.space.grams.unit
    claim = claim_of(problem, loss := optimum.loss(unit), digits)
    while claim.lower and space.exact.second.compare(Algebraic.rational((claim.lower / unit) ** 2)) == 0:
        claim = claim_of(problem, (claim.lower**2, loss[1]), digits)
    margin = bits_for(digits + CLAIM_GUARD_DIGITS + 1) + 2 * max(problem.shape).bit_length() + 8
    lost = max(0, space.grams.branches[0].exponent - binary_exponent(optimum.value) // 2) + 8
    finer, precisions = optimum, doubling(2 * bits)
    while True:
        z, amplitude, is_reversed = witness(finer, unit, max(bits, margin) + lost)
        if upper := _upper_proof(
            problem, z.real, amplitude.real, is_reversed, claim.upper, margin, space.budget
        ):
            break
        finer = search.optimum(bits := next(precisions))
    lower = (
        _lower_proof(problem, space, claim.lower, optimum.points, margin)
        if claim.lower
        else {"method": "none"}
    )
    return certificate_data(problem, claim, z, amplitude, is_reversed, {"lower": lower, "upper": upper})


def _upper_proof(
    problem: Problem,
    z: Fraction,
    amplitude: Fraction,
    is_reversed: bool,
    upper: Fraction,
    margin: int,
    budget: Budget,
) -> Data | None:
    """Factor bound² - EEᵀ in integers, or return None if the witness is not good enough."""
    (rows, columns), entries = problem.shape, problem.in_hankel_order(problem.entries)
    amplitude, upper = amplitude * entries.denominator, upper * entries.denominator
    if upper == 0:
        return {"scale": "1", "factor": [["0"] * (j + 1) for j in range(rows)]}
    scale = 2 ** max(0, margin + upper.denominator.bit_length() - upper.numerator.bit_length())
    values, numerator, denominator = [], amplitude.numerator * scale, amplitude.denominator
    for _ in range(rows + columns - 1):
        values.append(numerator // denominator)
        numerator, denominator = numerator * z.numerator, denominator * z.denominator
    values = values[::-1] if is_reversed else values
    error = fmpz_mat(
        [
            [scale * x - values[j + k] for k, x in enumerate(row)]
            for j, row in enumerate(entries.real.tolist())
        ]
    )
    bound = floor(upper * scale) - max(rows, columns)
    # Each entry of the factor leaves a residual below `bound`, and the diagonal pays for a row of them.
    diagonal, factor = bound * (bound - rows), list[list[int]]()
    for j, gram_row in enumerate(within(budget, mul, error, error.transpose()).tolist()):
        budget.tick()
        row: list[int] = []
        for k, other in enumerate(factor):
            row.append((-int(gram_row[k]) - sum(map(mul, row, other))) // other[k])
        pivot = diagonal - int(gram_row[j]) - sum(map(mul, row, row))
        if pivot <= 0:
            return None
        factor.append([*row, isqrt(pivot)])
    return {"scale": integer_text(scale), "factor": [list(map(integer_text, row)) for row in factor]}


def _lower_proof(
    problem: Problem, space: Workspace, lower: Fraction, points: list[ProjectivePoint], margin: int
) -> Data:
    exact, threshold = space.exact, (lower / space.grams.unit) ** 2
    if exact.second.compare(Algebraic.rational(threshold)) > 0:
        vectors = _dominant_vectors(exact, exact.branches[0], threshold, [exact.top, exact.second], margin)
        return {"method": "eckart-young", "vectors": vectors}
    bits = margin + 3 * exact.bits_from_spectrum(Algebraic.rational(threshold)) + 8
    # The checker's K is this multiple of B - threshold.
    given = (lower * problem.entries.denominator) ** 2
    sides = [_side(exact, gram, threshold, given.numerator / threshold, bits) for gram in exact.branches]
    with working_precision(bits + 32):
        near = [
            rounded(point.in_chart(False), bits).real for point in points if not point.coordinate.contains(0)
        ]
    return {
        "method": "resolvent",
        "rows": sides[0],
        "columns": sides[1] if len(sides) > 1 else None,
        "near": list(map(fraction_text, near)),
    }


def _integers(matrix: arb_mat, bits: int) -> tuple[list[list[int]], int]:
    """Return the matrix times 2^shift, rounded, and the shift that gives its largest entry this many bits."""
    shift = bits - binary_exponent(max(abs(x.mid()) for x in matrix.entries()))
    return [[scaled_integer(x, shift) for x in row] for row in matrix.tolist()], shift


def _dominant_vectors(
    exact: Eigenvalues, gram: fmpz_mat, threshold: Fraction, eigenvalues: list[Algebraic], margin: int
) -> list[list[str]]:
    """Return one or two vectors, by inverse iteration, on whose span B - μ is positive definite."""
    size, precisions = gram.nrows(), doubling(margin + exact.bits_below_top(real_ball(threshold)))
    while True:
        bits, vectors = next(precisions), []
        with working_precision(bits + 64):
            for index, eigenvalue in enumerate(eigenvalues):
                shift = (eigenvalue.ball(bits + 32) * (1 + power_of_two(-bits))).mid()
                start = arb_mat(generic_vectors(size, 1, bits + index))
                image = solved(shifted(gram, shift), start, exact.grams.budget)
                vectors += (
                    _integers(image.transpose(), bits)[0] if is_finite(image.entries()) else [[0] * size]
                )
        basis = fmpz_mat(vectors)
        form = (basis * gram * threshold.denominator - basis * threshold.numerator) * basis.transpose()
        if form[0, 0] > 0 and form.det() > 0:
            return [list(map(integer_text, vector)) for vector in vectors]


def _side(exact: Eigenvalues, gram: fmpz_mat, threshold: Fraction, multiple: Fraction, bits: int) -> Data:
    size = gram.nrows()
    with working_precision(2 * bits):
        inverse = solved(shifted(gram, real_ball(threshold)), arb_mat(size, size, 1), exact.grams.budget)
        rows, shift = _integers(inverse / real_ball(multiple), bits)
    [direction] = _dominant_vectors(exact, gram, threshold, [exact.top], 32)
    return {
        "direction": direction,
        "inverse": [list(map(integer_text, row)) for row in rows],
        "scale": integer_text(2**shift),
    }
