"""Remark 3.8: antidiagonal sums that decrease."""

import itertools
from collections.abc import Sequence

import sympy

from proofs_checks.paper.section3.common import (
    stationarity,
    suppose_real,
)
from proofs_checks.paper.toolkit.exact import (
    Matrix,
    Z,
    antidiagonal_sums,
    antidiagonals,
    hankel,
)
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly, require, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

remark_3_8 = Statement("3.8", "Remark", "Decreasing coefficients give one zero in (0, 1)")


def _square_with_sums(sums: Sequence[int]) -> Matrix:
    size = (len(sums) + 1) // 2
    counts = map(len, antidiagonals(sympy.zeros(size)))
    return hankel([sympy.Rational(*pair) for pair in zip(sums, counts, strict=True)], size, size)


def _decreasing(lab: Lab) -> list[Matrix]:
    rng = lab.rng("decreasing")
    drawn = [sorted((rng.randint(0, 9) for _ in range(2 * n - 1)), reverse=True) for n in (2, 3, 4, 5, 6, 8)]
    return [_square_with_sums(sums) for sums in ([1, 1, 0, 0, 0], [5, 5, 5, 5, 4], *drawn)]


def _suppose_decreasing(a: Matrix) -> None:
    suppose_real(a)
    suppose(a.is_square, "the matrix is not square")
    h = antidiagonal_sums(a)
    is_decreasing = all(left >= right >= 0 for left, right in itertools.pairwise(h))
    suppose(is_decreasing, "the antidiagonal sums are not non-negative and decreasing")
    suppose(h[1] > 0 and h[0] > h[-1], "h₁ = 0 or all sums are equal, the cases that the correction excludes")


@remark_3_8.printed("For a square matrix with non-negative decreasing sums, an optimal z lies in (0, 1).")
def weakly_decreasing(lab: Lab) -> Finding:
    results = [lab.solve_and_verify(_square_with_sums(sums)) for sums in ([1, 1, 1], [1, 0, 0])]
    require(all(len(result.solutions) == 1 for result in results), "that the optima are unique")
    constant, single = (result.solutions[0].z.exact() for result in results)
    story = f"The sums (1, 1, 1) give only z = {constant}, and (1, 0, 0) only z = {single}."
    return certified(0 < constant < 1 and 0 < single < 1, story)


@remark_3_8.correction(
    "Assume also h₁ > 0 and h₀ > h_(2N-2), as strictly decreasing sums have. "
    "Then the optimum is the only positive zero of Q, and lies in (0, 1).",
    of=[weakly_decreasing],
)
@on_matrices(_decreasing)
def one_positive_zero(lab: Lab, a: Matrix) -> Trial:
    _suppose_decreasing(a)
    q, z = stationarity(a), lab.number(lab.solve(a).z)
    count = len(sympy.Poly(q, Z).intervals(inf=0))
    return count == 1 and 0 < z < 1 and lab.is_root(q, z), f"z = {lab.show(z)}; positive zeros of Q: {count}"


@remark_3_8.printed("Newton's method for Q, started at 1, finds it.")
@on_matrices(_decreasing)
def newton_from_one(lab: Lab, a: Matrix) -> Trial:
    _suppose_decreasing(a)
    coefficients = [lab.number(value) for value in sympy.Poly(stationarity(a), Z).all_coeffs()]
    optimum, z = lab.solve(a).z, lab.mp.one
    for step in range(1, 100 + 20 * a.rows):
        value, slope = lab.mp.polyval(coefficients, z, derivative=True)
        z -= value / slope
        if lab.close(z, optimum, 1):
            return True, f"{step} steps"
    return False, f"it reaches {lab.show(z)}, not {lab.show(optimum)}"


@remark_3_8.hypothesis("The sums must decrease for the zero to be the only positive one.")
def sums_that_rise_again(lab: Lab) -> Finding:
    count = sympy.Poly(stationarity(_square_with_sums([9, 1, 0, 1, 8])), Z).count_roots(0)
    return exactly(count > 1, f"For the sums (9, 1, 0, 1, 8), Q has {count} positive zeros.")


@remark_3_8.hypothesis("The sums must not be negative.")
def sums_that_fall_below_zero(lab: Lab) -> Finding:
    result = lab.solve_and_verify(_square_with_sums([2, 1, 0, -9, -10]))
    z = result.solutions[0].z
    story = f"The decreasing sums (2, 1, 0, -9, -10) give only z = {lab.show(z)}."
    return certified(len(result.solutions) == 1 and lab.number(z) > 1, story)
