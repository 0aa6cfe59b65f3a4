"""Lemma 5.2 and Remark 5.6: how the rank-1 matrices meet the Hankel matrices."""

from collections.abc import Iterator
from typing import Any

import sympy

from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    Matrix,
    general,
    geometric,
    hankel,
    is_hankel,
    matrix,
    powers,
    projection,
    rank,
    squared_norm,
    vanishes,
)
from proofs_checks.paper.toolkit.findings import Finding, exactly, instances, suppose
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices, on_shapes

POINTS = (families.HALF, sympy.Integer(-2), sympy.I, sympy.S.Zero, sympy.oo)

lemma_5_2 = Statement("5.2", "Lemma", "The Hankel projection shrinks norms")


@lemma_5_2.printed("‖P(A)‖_F² = ‖A‖_F² - ‖A - P(A)‖_F², so the norm shrinks unless A is Hankel.")
@on_shapes((*families.SYMBOLIC_SHAPES, (2, 5), (3, 4)))
def pythagoras(rows: int, columns: int) -> bool:
    a, h = general(rows, columns), hankel(sympy.symbols(f"h:{rows + columns}"), rows, columns)
    splits = vanishes(squared_norm(a) - squared_norm(projection(a)) - squared_norm(a - projection(a)))
    return splits and is_hankel(projection(a)) and vanishes(projection(h) - h)


@lemma_5_2.printed("‖P(A)‖_F ≤ ‖A‖_F, with equality exactly for Hankel matrices.")
@on_matrices(lambda lab: [families.EXAMPLE_4_10, *families.any_matrices(lab)], exact=True)
def projection_shrinks(lab: Lab, a: Matrix) -> Trial:
    loss = squared_norm(a) - squared_norm(projection(a))
    return loss >= 0 and (loss == 0) == is_hankel(a), f"‖A‖_F² - ‖P(A)‖_F² = {lab.show(loss)}"


@lemma_5_2.printed("‖P(ab*)‖₂ ≤ ‖P(ab*)‖_F ≤ ‖ab*‖_F = ‖ab*‖₂.")
@on_matrices(lambda lab: [(a[:, 0] * a[0, :]).expand() for a in families.any_matrices(lab)])
def chain_of_norms(lab: Lab, a: Matrix) -> Trial:
    suppose(rank(a) == 1, "the matrix is not of rank 1")
    product = lab.matrix(a)
    image = lab.projection(product)
    norms = lab.spectral(image), lab.frobenius(image), lab.frobenius(product), lab.spectral(product)
    holds = lab.at_most(*norms[:2]) and lab.at_most(*norms[1:3]) and lab.close(*norms[2:])
    return holds, f"the four norms are {', '.join(map(lab.show, norms))}"


@lemma_5_2.printed("P keeps the norm of ab* only if a = z_M and b = conj(z_N), or a = e_M and b = e_N.")
def equality_without_factors(lab: Lab) -> Finding:
    a, b = matrix([-1, 0]), matrix([1, 0])
    keeps_norm = squared_norm(projection(a * b.T)) == squared_norm(a * b.T)
    story = "For a = (-1, 0) and b = (1, 0) the norm is kept. But no z_M or e_M has a negative first entry."
    return exactly(not keeps_norm or a[0] >= 0, story)


def _products(lab: Lab) -> Iterator[tuple[Matrix, bool]]:
    """Yield matrices ab*, and whether a and b were built as multiples of z_M and conj(z_N)."""
    rng = lab.rng("products")
    for z, (rows, columns) in zip(POINTS, families.SHAPES, strict=False):
        factor = families.random_matrix(rng, 1, 1, imag=9)[0]
        yield (factor * geometric(z, rows, columns)).expand(), True
        yield (factor * powers(z, rows) * powers(sympy.Integer(3), columns).T).expand(), False
        yield (factor * powers(z, rows) * matrix([1, 1, 2]).T).expand(), False


@lemma_5_2.correction(
    "Equality holds, in either norm, exactly if a and b are scalar multiples of those vectors, or ab* = 0.",
    of=[equality_without_factors],
)
def equality_with_factors(lab: Lab) -> Finding:
    def test(case: tuple[Matrix, bool]) -> bool:
        product, is_structured = case
        image = projection(product)
        loss = squared_norm(product) - squared_norm(image)
        # The spectral norm is at most the Frobenius norm, and equal to it at rank 1.
        return bool(loss == 0 and rank(image) == 1 if is_structured else loss > 0)

    return instances(test, _products(lab))


@lemma_5_2.hypothesis("M ≥ 2 is needed.")
def row_keeps_its_norm(lab: Lab) -> Finding:
    row = matrix([[1, 0, 1]])
    story = "P leaves the row (1, 0, 1) as it is, though it is no multiple of a z_N or of e_N."
    return exactly(projection(row) == row and row != geometric(row[1], 1, 3), story)


remark_5_6 = Statement(
    "5.6",
    "Remark",
    "Why general results on alternating projections do not apply",
    note="With two rows or two columns the manifolds do meet transversally. "
    "What the cited papers require is taken from the remark, and not checked.",
)


def tangent_ranks(z: Any, rows: int, columns: int) -> tuple[int, int]:
    """Return the dimensions of the sum and the intersection of the two tangent spaces at z_M z_Nᵀ."""
    a, b = powers(z, rows), powers(z, columns)
    to_rank_one = [sympy.eye(rows)[:, j] * b.T for j in range(rows)]
    to_rank_one += [a * sympy.eye(columns)[k, :] for k in range(columns)]
    to_hankel = [hankel(unit, rows, columns) for unit in sympy.eye(rows + columns - 1).tolist()]
    first, second, both = (
        rank(matrix([list(direction) for direction in directions]))
        for directions in (to_rank_one, to_hankel, to_rank_one + to_hankel)
    )
    return both, first + second - both


def _meetings(shapes: Any) -> list[tuple[Any, int, int]]:
    return [(z, rows, columns) for z in POINTS for rows, columns in shapes]


@remark_5_6.printed("The two manifolds are not transversal in general: not for M, N ≥ 3.")
def not_transversal(lab: Lab) -> Finding:
    cases = _meetings([(3, 3), (3, 4), (4, 5)])
    return instances(lambda case: tangent_ranks(*case)[0] < case[1] * case[2], cases)


@remark_5_6.support(
    "The tangent spaces share only the two directions of the rank-1 Hankel matrices. So the angle that "
    "the remark leaves open is positive there, and for M = 2 the manifolds are transversal."
)
def clean_intersection(lab: Lab) -> Finding:
    cases = _meetings([(2, 2), (2, 5), (3, 3), (4, 5)])
    return instances(lambda case: tangent_ranks(*case) == (2 * (case[1] + case[2]) - 4, 2), cases)
