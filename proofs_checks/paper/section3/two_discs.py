"""Theorem 3.4 and Remark 3.5: two unit discs cover the plane."""

import sympy

from proofs_checks.paper.section3.common import always_rank_one, grid_maximum, suppose_hankel_part
from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    COMPLEX_Z,
    Matrix,
    flipped,
    general,
    geometric,
    overlap,
    squared_length,
    vanishes,
)
from proofs_checks.paper.toolkit.findings import Finding, certified
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices, on_shapes

theorem_3_4 = Statement(
    "3.4",
    "Theorem",
    "The optimum lies in one of two unit discs",
    note="In the proof, J z_N(z) equals z_N(1/z) up to a factor of modulus 1, which does no harm. "
    "Its last step has the two unit vectors the other way round: z_N(0) is the first.",
)


def _either_corner_largest(lab: Lab) -> list[Matrix]:
    matrices = families.any_matrices(lab)
    return [*matrices[::2], *map(flipped, matrices[1::2]), sympy.ImmutableMatrix(sympy.diag(1, 2))]


@theorem_3_4.printed("|F₁(z)| = |F(1/z)|.")
@on_shapes(families.SYMBOLIC_SHAPES)
def flip_inverts_z(rows: int, columns: int) -> bool:
    # Numerator and denominator each gain a factor of modulus |z|^(M+N-2).
    a, z, degree = general(rows, columns), COMPLEX_Z, rows + columns - 2
    numerators = overlap(flipped(a), z) - z.conjugate() ** degree * overlap(a, 1 / z)
    inverted = (z * z.conjugate()) ** degree * squared_length(1 / z, rows, columns)
    return vanishes(numerators) and vanishes(squared_length(z, rows, columns) - inverted)


any_rank = theorem_3_4.printed("For every A of rank at least 1 the rule gives an optimal matrix of rank 1.")


@theorem_3_4.correction(
    "Assume P(A) ≠ 0, as for Theorem 3.1. If |F₁| is greatest at 0, read 1/0 as z = ∞.",
    of=[any_rank(always_rank_one)],
)
@on_matrices(_either_corner_largest)
def larger_disc_wins(lab: Lab, a: Matrix) -> Trial:
    suppose_hankel_part(a)
    solution = lab.solve(a, field="complex").solutions[0]
    z, optimum = lab.number(solution.z), abs(lab.number(solution.c))
    winner, point, name = (a, z, "F") if abs(z) <= 1 else (flipped(a), 1 / z, "F₁")
    is_attained = lab.close(abs(lab.best_c(winner, point)), optimum)
    is_unbeaten = all(lab.at_most(grid_maximum(lab, side), optimum) for side in (a, flipped(a)))
    return is_attained and is_unbeaten, f"|{name}| is greatest, {lab.show(optimum)}, at {lab.show(point)}"


remark_3_5 = Statement("3.5", "Remark", "Searching the unit disc is enough")


@remark_3_5.printed("A search of the unit disc for both F and F₁ finds the optimum; a grid comes within 2%.")
@on_matrices(_either_corner_largest)
def search_of_two_discs(lab: Lab, a: Matrix) -> Trial:
    suppose_hankel_part(a)
    found = max(grid_maximum(lab, a), grid_maximum(lab, flipped(a)))
    optimum = abs(lab.number(lab.solve(a, field="complex").c))
    story = f"the grids reach {lab.show(found)}, the optimum is {lab.show(optimum)}"
    return 0.98 * optimum <= found and lab.at_most(found, optimum), story


@remark_3_5.hypothesis("F₁ is needed.")
def one_disc(lab: Lab) -> Finding:
    result = lab.solve_and_verify(geometric(sympy.Integer(2), 2, 2), field="complex")
    is_outside = len(result.solutions) == 1 and result.solutions[0].z.exact() == 2
    return certified(is_outside, "The only optimum of [[1, 2], [2, 4]] is z = 2, outside the disc.")
