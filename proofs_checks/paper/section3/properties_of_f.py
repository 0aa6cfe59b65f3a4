"""Remark 3.2: bounds and symmetries of F."""

import sympy

from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    COMPLEX_Z,
    Matrix,
    Z,
    general,
    hankel,
    is_real,
    matrix,
    overlap,
    powers,
    projection,
    squared_length,
    vanishes,
)
from proofs_checks.paper.toolkit.families import SYMBOLIC_SHAPES
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly, require, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices, on_shapes

remark_3_2 = Statement(
    "3.2",
    "Remark",
    "Properties of F",
    note="In part 3 the reshaped matrix has M+N-1 entries, not M+N-2. That reshaping keeps the rank is "
    "meant for rank 1: a single row has no other. Part 4 points to other work, and is not checked.",
)


def printed_f(a: Matrix, z: sympy.Expr) -> sympy.Expr:
    """Return F of (3.4), z_Mᵀ conj(A) z_N, before the vectors are normalised."""
    return sympy.expand((powers(z, a.rows).T * a.conjugate() * powers(z, a.cols))[0])


@remark_3_2.printed("The optimal c is F(z), with F(z) = z_Mᵀ conj(A) z_N.")
def c_is_f(lab: Lab) -> Finding:
    a = matrix([[sympy.I, 0], [0, 0]])
    value = printed_f(a, sympy.S.Zero)
    return exactly(
        value == a[0, 0], f"A = {a.tolist()} is fitted exactly by z = 0, c = I, but F(0) = {value}."
    )


@remark_3_2.correction("With F as in (3.4), c is the conjugate of F(z).", of=[c_is_f])
@on_shapes(SYMBOLIC_SHAPES)
def c_is_conjugate_of_f(rows: int, columns: int) -> bool:
    a = general(rows, columns)
    return vanishes(printed_f(a, COMPLEX_Z).conjugate() - overlap(a, COMPLEX_Z))


@remark_3_2.printed("For symmetric or Hermitian A, F(z) lies between the extreme eigenvalues.")
def rayleigh_quotient(lab: Lab) -> Finding:
    z = sympy.I / 2
    value = printed_f(sympy.eye(2), z) / sympy.sqrt(squared_length(z, 2, 2))
    return exactly(value == 1, f"The 2×2 identity has the one eigenvalue 1, but F(i/2) = {value}.")


def _hermitian(lab: Lab) -> list[Matrix]:
    return [a + a.H for a in families.any_matrices(lab) if a.is_square]


@remark_3_2.correction("F is a Rayleigh quotient for real z only.", of=[rayleigh_quotient])
@on_matrices(_hermitian)
def rayleigh_quotient_for_real_z(lab: Lab, a: Matrix) -> Trial:
    suppose(a.is_square and vanishes(a - a.H), "the matrix is not Hermitian")
    eigenvalues = (lab.mp.eigsy if is_real(a) else lab.mp.eighe)(lab.matrix(a), eigvals_only=True)
    least, greatest, size = min(eigenvalues), max(eigenvalues), max(map(abs, eigenvalues))
    values = [lab.best_c(a, sympy.Rational(k, 4)) for k in range(-8, 9)]
    inside = all(
        lab.close(f.imag, 0, size)
        and lab.at_most(least, f.real, size)
        and lab.at_most(f.real, greatest, size)
        for f in values
    )
    return inside, f"F against [{lab.show(least)}, {lab.show(greatest)}] at {len(values)} real points"


@remark_3_2.printed("|F(z)| ≤ ‖A‖₂ everywhere.")
@on_matrices(families.any_matrices)
def f_is_bounded(lab: Lab, a: Matrix) -> Trial:
    greatest, bound = abs(lab.number(lab.solve(a, field="complex").c or 0)), lab.spectral(lab.matrix(a))
    return lab.at_most(greatest, bound), f"max |F| = {lab.show(greatest)}, ‖A‖₂ = {lab.show(bound)}"


@remark_3_2.printed("If the odd antidiagonals of a Hankel matrix vanish, -z is as good as z.")
@on_shapes(SYMBOLIC_SHAPES)
def even_symmetry(rows: int, columns: int) -> bool:
    a = hankel([0 if k % 2 else sympy.Symbol(f"h{k}") for k in range(rows + columns - 1)], rows, columns)
    return vanishes(printed_f(a, COMPLEX_Z) - printed_f(a, -COMPLEX_Z))


@remark_3_2.printed("A and its Hankel projection P(A) have the same F.")
@on_shapes(SYMBOLIC_SHAPES)
def projection_keeps_f(rows: int, columns: int) -> bool:
    a = general(rows, columns)
    return vanishes(printed_f(a, COMPLEX_Z) - printed_f(projection(a), COMPLEX_Z))


@remark_3_2.printed("The same antidiagonal sums in another shape have another optimum.")
def shape_matters(lab: Lab) -> Finding:
    square, wide = matrix([[3, 2, 1], [0, 0, 1], [0, 0, 1]]), matrix([[3, 2, 1, 1], [0, 0, 0, 1]])
    require(printed_f(square, Z) == printed_f(wide, Z), "that the two shapes share their numerator")
    first, second = (lab.solve_and_verify(a).solutions[0].z for a in (square, wide))
    story = f"The sums (3, 2, 1, 1, 1) give z = {lab.show(first)} at 3×3 and {lab.show(second)} at 2×4."
    return certified(not lab.close(first, second), story)
