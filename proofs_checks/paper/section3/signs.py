"""Corollary 3.7 and Remark 3.10: the signs of the entries give the sign of z."""

import sympy

from hankel_exact.problems.model import Field
from proofs_checks.paper.section3.common import (
    finite_z,
    needs_first_corner,
    normal_form,
    suppose_hankel_part,
    suppose_real,
)
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Matrix,
    antidiagonal_sums,
    geometric,
    matrix,
)
from proofs_checks.paper.toolkit.findings import Finding, certified, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices

corollary_3_7 = Statement("3.7", "Corollary", "The sign of the real optimum")


def _has_optimum_of_sign(lab: Lab, a: Matrix, sign: int, field: Field = "real") -> Trial:
    suppose_hankel_part(a)
    a, arranged = normal_form(a)
    result = lab.solve(a, field=field)
    if (z := finite_z(result)) is None:
        return False, "no finite z is optimal"
    point = sign * abs(lab.number(z))
    c = lab.best_c(a, point)
    return lab.close(c, abs(lab.number(result.c))), f"{arranged}z = {lab.show(point)}, c = {lab.show(c)}"


def _alternating(a: Matrix) -> Matrix:
    return a.multiply_elementwise(geometric(sympy.S.NegativeOne, *a.shape))


@corollary_3_7.printed("If no antidiagonal sum is negative, some z ≥ 0 is optimal.")
@on_matrices(families.nonnegative_matrices)
def nonnegative_sums(lab: Lab, a: Matrix) -> Trial:
    suppose_real(a)
    suppose(min(antidiagonal_sums(a)) >= 0, "an antidiagonal sum is negative")
    return _has_optimum_of_sign(lab, a, 1)


@corollary_3_7.printed("If the sums alternate in sign, starting with +, some z ≤ 0 is optimal.")
@on_matrices(lambda lab: map(_alternating, families.nonnegative_matrices(lab)))
def alternating_sums(lab: Lab, a: Matrix) -> Trial:
    suppose_real(a)
    suppose(min(antidiagonal_sums(_alternating(a))) >= 0, "the antidiagonal sums do not alternate in sign")
    # Flipping a matrix with an odd M+N would change the signs of the sums along with their order.
    is_flipped_to_negative = normal_form(a)[0] != a and (a.rows + a.cols) % 2
    return _has_optimum_of_sign(lab, -a if is_flipped_to_negative else a, -1)


@corollary_3_7.hypothesis("The condition on the signs is needed.")
def mixed_signs(lab: Lab) -> Finding:
    result = lab.solve_and_verify(families.EXAMPLE_3_9)
    all_negative = result.solutions and all(lab.number(solution.z) < 0 for solution in result.solutions)
    return certified(all_negative, "Example 3.9 has h₀ ≥ h₄ and negative sums, and no optimum z ≥ 0.")


needs_first_corner(corollary_3_7, "last-sum-is-largest", "real")

remark_3_10 = Statement("3.10", "Remark", "Non-negative matrices have a non-negative optimum")


@remark_3_10.printed("For a non-negative matrix, some z ≥ 0 with c ≥ 0 is optimal among all complex z.")
@on_matrices(families.nonnegative_matrices)
def nonnegative_optimum(lab: Lab, a: Matrix) -> Trial:
    suppose_real(a)
    suppose(min(a) >= 0, "an entry is negative")
    return _has_optimum_of_sign(lab, a, 1, field="complex")


@remark_3_10.hypothesis("Non-negative entries are needed.")
def negative_entry(lab: Lab) -> Finding:
    a = matrix([[1, 0, -1], [0, 0, 0], [-1, 0, 1]])
    real, complex_ = (lab.solve_and_verify(a, field=field).error for field in ("real", "complex"))
    story = f"{a.tolist()} has the error {lab.show(real)} for real z, and {lab.show(complex_)} for complex z."
    return certified(complex_.upper < real.lower, story)


needs_first_corner(remark_3_10, "nonnegative-with-larger-last-corner", "complex")
