"""Theorems 3.1 and 3.3: the optimum over the complex plane."""

import sympy

from proofs_checks.paper.section3.common import (
    CORNERS_ARE_NEEDED,
    always_rank_one,
    finite_z,
    grid_maximum,
    needs_first_corner,
    normal_form,
    suppose_hankel_part,
)
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    COMPLEX_Z,
    Matrix,
    flipped,
    general,
    geometric,
    matrix,
    overlap,
    powers,
    squared_length,
    squared_norm,
    vanishes,
)
from proofs_checks.paper.toolkit.families import SYMBOLIC_SHAPES
from proofs_checks.paper.toolkit.findings import Finding, certified, exactly, require, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices, on_shapes

theorem_3_1 = Statement("3.1", "Theorem", "The Frobenius optimum maximises |F|")


@theorem_3_1.printed("‖A - c·z_M z_Nᵀ‖² = ‖A‖² - |F|² + |c - F|², with F = z_M* A conj(z_N).")
@on_shapes(SYMBOLIC_SHAPES)
def error_splits(rows: int, columns: int) -> bool:
    # Multiplied by p², and with c = amplitude·p, it holds no square root.
    a, amplitude = general(rows, columns), sympy.Symbol("b")
    length, best = squared_length(COMPLEX_Z, rows, columns), overlap(a, COMPLEX_Z)
    error = squared_norm(a - amplitude * geometric(COMPLEX_Z, rows, columns))
    miss = squared_norm(matrix([amplitude * length - best]))
    return vanishes((error - squared_norm(a)) * length + squared_norm(matrix([best])) - miss)


any_rank = theorem_3_1.printed(
    "For every A of rank at least 1 the formula gives an optimal matrix of rank 1."
)


@theorem_3_1.correction(
    "Assume P(A) ≠ 0, that some antidiagonal sum is not zero, in place of rank(A) ≥ 1.",
    of=[any_rank(always_rank_one)],
)
@on_matrices(families.any_matrices)
def maximiser_is_optimal(lab: Lab, a: Matrix) -> Trial:
    suppose_hankel_part(a)
    a, arranged = normal_form(a)
    result = lab.solve(a, field="complex")
    if (z := finite_z(result)) is None:
        return False, "no finite z is optimal"
    c, size = lab.best_c(a, z), lab.frobenius(lab.matrix(a))
    attains_error = lab.close(lab.frobenius(lab.residual(a, z, c)), result.error, size)
    is_maximum = all(lab.at_most(grid_maximum(lab, side), abs(c)) for side in (a, flipped(a)))
    story = f"{arranged}z = {lab.show(z)}, c = {lab.show(c)}, error {lab.show(result.error)}"
    return c != 0 and attains_error and is_maximum, story


needs_first_corner(theorem_3_1, "larger-last-corner", "complex")

theorem_3_3 = Statement("3.3", "Theorem", "When the Hankel optimum is as good as the SVD")


@theorem_3_3.printed("If the error is that of the SVD, then u₀ = z_M and v₀ = conj(z_N) satisfy (3.5).")
def singular_vectors_are_structured(lab: Lab) -> Finding:
    a, z = families.MINUS_ONES, sympy.S.One
    require(a == -geometric(z, 2, 2), "that z = 1 fits exactly")
    image = a * powers(z, 2) / sympy.sqrt(squared_norm(a))
    story = f"A = {a.tolist()} is fitted exactly, by z = 1 alone. But A conj(z_N)/σ₀ = -z_M."
    return exactly(image == powers(z, 2), story)


def _with_and_without_hankel_svd(lab: Lab) -> list[Matrix]:
    return families.with_hankel_svd(lab) + families.any_matrices(lab)


@theorem_3_3.correction(
    "The error is that of the SVD only if u₀ = (c/|c|)·z_M and v₀ = conj(z_N) are singular vectors "
    "for σ₀: a factor of modulus 1 is needed, and if σ₀ is multiple they are one pair among many.",
    of=[singular_vectors_are_structured],
)
@on_matrices(_with_and_without_hankel_svd)
def svd_error_needs_structure(lab: Lab, a: Matrix) -> Trial:
    suppose_hankel_part(a)
    entries, solution = lab.matrix(a), lab.solve(a, field="complex").solutions[0]
    top, c = lab.spectral(entries), lab.number(solution.c)
    left, right = c / abs(c) * lab.unit(solution.z, a.rows), lab.unit(solution.z, a.cols).conjugate()
    defect = lab.frobenius(entries * right - top * left) + lab.frobenius(entries.H * left - top * right)
    is_pair, reaches_svd = lab.close(defect, 0, top), lab.close(abs(c), top)
    story = f"|c| = {lab.show(abs(c))} and σ₀ = {lab.show(top)}; {'a' if is_pair else 'no'} singular pair"
    return is_pair == reaches_svd, story


@theorem_3_3.printed("If u₀v₀* is Hankel, the error is that of the SVD: its square is ‖A‖_F² - σ₀².")
@on_matrices(families.with_hankel_svd)
def structure_gives_svd_error(lab: Lab, a: Matrix) -> Trial:
    suppose_hankel_part(a)
    top, _, direction = lab.top_triple(lab.matrix(a))
    suppose(lab.close(lab.distance_from_hankel(direction), 0, 1), "u₀v₀* is not Hankel")
    error = lab.number(lab.solve(a, field="complex").error)
    return lab.close(error**2 + top**2, squared_norm(a)), f"error {lab.show(error)}, σ₀ = {lab.show(top)}"


@theorem_3_3.hypothesis(CORNERS_ARE_NEEDED)
def svd_in_last_corner(lab: Lab) -> Finding:
    result = lab.solve_and_verify(matrix([[1, 0], [0, 2]]), field="complex")
    story = "diag(1, 2) has the error 1 of the SVD, but u₀ = e_M is no z_M with a finite z."
    return certified(result.error.exact() == 1 and finite_z(result) is None, story)
