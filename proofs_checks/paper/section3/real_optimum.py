"""Theorem 3.6: the optimum over the real line."""

import sympy

from proofs_checks.paper.section3.common import (
    finite_z,
    needs_first_corner,
    normal_form,
    stationarity,
    suppose_hankel_part,
    suppose_real,
)
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Expression,
    Matrix,
    Z,
    general,
    geometric,
    overlap,
    powers,
    squared_length,
    squared_norm,
    vanishes,
)
from proofs_checks.paper.toolkit.findings import Finding, exactly
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices, on_shapes

theorem_3_6 = Statement("3.6", "Theorem", "A real optimum is a zero of Q")


def printed_q(numerator: Expression, rows: int, columns: int) -> Expression:
    p = sympy.sqrt(squared_length(Z, rows, columns))
    return numerator.diff(Z) * p - numerator * p.diff(Z)


@theorem_3_6.printed("Q(z) = 0 at the optimum, where both sums in a(z) run to N-1.")
def both_sums_to_n(lab: Lab) -> Finding:
    a = 8 * geometric(families.HALF, 3, 2)
    value = printed_q(overlap(a[:2, :], Z), 3, 2).subs(Z, families.HALF)
    return exactly(value == 0, f"z = 1/2 fits {a.tolist()} exactly, but the printed Q(1/2) is {value}.")


@theorem_3_6.correction("The sum over j in a(z) runs to M-1, as it does in (3.7).", of=[both_sums_to_n])
@on_matrices(families.real_matrices)
def optimum_is_stationary(lab: Lab, a: Matrix) -> Trial:
    suppose_real(a)
    suppose_hankel_part(a)
    a, arranged = normal_form(a)
    if (z := finite_z(lab.solve(a))) is None:
        return False, "no finite z is optimal"
    return lab.is_root(stationarity(a), z), f"{arranged}Q at the real optimum z = {lab.show(z)}"


@theorem_3_6.support(
    "F' = Q/p². For M ≠ N, Q holds square roots; p·Q is a polynomial with the same real zeros."
)
@on_shapes((*families.SYMBOLIC_SHAPES, (2, 4), (4, 4)))
def derivative_of_f(rows: int, columns: int) -> bool:
    a, length = general(rows, columns, real=True), squared_length(Z, rows, columns)
    p = sympy.Symbol("p", positive=True)
    quotient = overlap(a, Z) / p
    slope = quotient.diff(Z) + quotient.diff(p) * length.diff(Z) / (2 * p)
    cleared = sympy.expand(slope * p**3).subs(p**2, length)
    p_if_square = squared_norm(powers(Z, rows)) if rows == columns else 1
    return vanishes(cleared - stationarity(a) * p_if_square)


@theorem_3_6.hypothesis("The search must be restricted to real z.")
def complex_optimum_is_no_zero(lab: Lab) -> Finding:
    a = families.EXAMPLE_3_9
    z = lab.solve_and_verify(a, field="complex").solutions[0].z
    story = f"Q does not vanish at the complex optimum {lab.show(z)} of Example 3.9."
    return exactly(not vanishes(stationarity(a).subs(Z, z.exact())), story)


needs_first_corner(theorem_3_6, "no-finite-optimum", "real")
