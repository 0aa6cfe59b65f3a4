"""Section 2: what a rank-1 Hankel matrix is."""

import itertools
from typing import Any

import sympy

from proofs_checks.paper.toolkit import families
from proofs_checks.paper.toolkit.exact import (
    COMPLEX_Z,
    Matrix,
    Z,
    flipped,
    geometric,
    hankel,
    is_hankel,
    matrix,
    powers,
    rank,
    squared_length,
    squared_norm,
    vanishes,
)
from proofs_checks.paper.toolkit.findings import Finding, exactly
from proofs_checks.paper.toolkit.lab import Lab
from proofs_checks.paper.toolkit.statement import Statement, Trial, on_matrices, on_shapes

SHAPES = ((2, 2), (2, 3), (3, 3), (3, 4), (4, 4))

lemma_2_1 = Statement("2.1", "Lemma", "The form of a rank-1 Hankel matrix")


def minors(a: Matrix) -> list[Any]:
    """Return the 2×2 minors, which all vanish exactly when the rank is at most 1."""
    return [
        sympy.expand(a[j, k] * a[m, n] - a[j, n] * a[m, k])
        for j, m in itertools.combinations(range(a.rows), 2)
        for k, n in itertools.combinations(range(a.cols), 2)
    ]


@lemma_2_1.printed("c·z_M z_Nᵀ and c·e_M e_Nᵀ are Hankel matrices of rank 1.")
@on_shapes(SHAPES)
def form_is_sufficient(rows: int, columns: int) -> bool:
    forms = [geometric(z, rows, columns) for z in (COMPLEX_Z, sympy.oo)]
    return all(is_hankel(form) and not any(minors(form)) and any(form) for form in forms)


@lemma_2_1.printed("Every Hankel matrix of rank 1 has one of these two forms.")
@on_shapes(SHAPES)
def form_is_necessary(rows: int, columns: int) -> bool:
    h = sympy.symbols(f"h1:{rows + columns - 1}")
    # Scaled to h₀ = 1, the minors force the powers of z = h₁.
    scaled = hankel([1, *h], rows, columns)
    ideal = sympy.groebner(minors(scaled), *h, order="grevlex")
    is_geometric = all(ideal.contains(entry) for entry in scaled - geometric(h[0], rows, columns))
    # With h₀ = 0 they force a power of every entry but the last to vanish.
    ideal = sympy.groebner(minors(hankel([0, *h], rows, columns)), *h, order="grevlex")
    return is_geometric and all(ideal.contains(entry ** (2 ** len(h))) for entry in h[:-1])


def _of_rank_one_or_not(lab: Lab) -> list[Matrix]:
    exact_fits = [-3 * geometric(z, 2, 3) for z in (families.HALF, 1 + sympy.I, sympy.oo)]
    return [*exact_fits, matrix([[1, 2], [3, 6]]), families.EXAMPLE_5_7, *families.complex_matrices(lab)]


@lemma_2_1.printed("A matrix is at distance 0 from these forms exactly when it is Hankel of rank 1.")
@on_matrices(_of_rank_one_or_not, exact=True)
def distance_zero(lab: Lab, a: Matrix) -> Trial:
    error = lab.solve(a, field="complex").error
    story = f"rank {rank(a)}, {'Hankel' if is_hankel(a) else 'not Hankel'}, distance {lab.show(error)}"
    return (error.upper == 0) == (is_hankel(a) and rank(a) <= 1), story


@lemma_2_1.hypothesis("min(M, N) ≥ 2 is needed.")
def single_row(lab: Lab) -> Finding:
    row = matrix([[1, 0, 1]])
    has_neither_form = row not in (geometric(row[1], 1, 3), geometric(sympy.oo, 1, 3))
    return exactly(rank(row) == 1 and has_neither_form, "The row (1, 0, 1) has rank 1 and neither form.")


remark_2_2 = Statement(
    "2.2",
    "Remark",
    "Its singular value and vectors",
    note="Singular vectors are read as unit eigenvectors of HH* and H*H. "
    "To pair them as in (3.5), one of them takes the factor c/|c|.",
)


@remark_2_2.printed("c·z_M z_Nᵀ has the singular value |c|, with the singular vectors z_M and conj(z_N).")
@on_shapes(families.SYMBOLIC_SHAPES)
def singular_triple(rows: int, columns: int) -> bool:
    amplitude = sympy.Symbol("b")
    h = amplitude * geometric(COMPLEX_Z, rows, columns)
    left, right = powers(COMPLEX_Z, rows), powers(COMPLEX_Z, columns).conjugate()
    c_squared = amplitude * amplitude.conjugate() * squared_length(COMPLEX_Z, rows, columns)
    return vanishes(h * h.H * left - c_squared * left) and vanishes(h.H * h * right - c_squared * right)


remark_2_3 = Statement("2.3", "Remark", "The point z = ∞")


def limit_of_unit_vector(length: int, sign: int) -> Matrix:
    """Return the limit of z_N as z → sign·∞. With z = sign/t it is a value at t = 0."""
    t = sympy.Symbol("t", positive=True)
    direction = (t ** (length - 1) * powers(sign / t, length)).expand()
    return (direction / sympy.sqrt(squared_norm(direction))).subs(t, 0)


@remark_2_3.printed("z_N tends to e_N as |z| → ∞ and Im z → 0.")
def limit_is_last_unit_vector(lab: Lab) -> Finding:
    limit = limit_of_unit_vector(2, -1)
    return exactly(limit == powers(sympy.oo, 2), f"For N = 2 and z → -∞ the limit is {tuple(limit)}.")


@remark_2_3.correction(
    "The limit is e_N for z → +∞, and (-1)^(N-1)·e_N for z → -∞. In a matrix, c absorbs the sign.",
    of=[limit_is_last_unit_vector],
)
@on_shapes([(length, 1) for length in range(2, 7)])
def limit_up_to_sign(length: int, _: int) -> bool:
    last = powers(sympy.oo, length)
    return all(limit_of_unit_vector(length, sign) == sign ** (length - 1) * last for sign in (1, -1))


@remark_2_3.printed("The reversed vectors w_N = J z_N, with the first unit vector, give the same matrices.")
@on_shapes(SHAPES)
def reversed_form(rows: int, columns: int) -> bool:
    reciprocal = Z ** (rows + columns - 2) * geometric(1 / Z, rows, columns)
    corners_swap = flipped(geometric(sympy.S.Zero, rows, columns)) == geometric(sympy.oo, rows, columns)
    return corners_swap and vanishes(flipped(geometric(Z, rows, columns)) - reciprocal)


STATEMENTS = (lemma_2_1, remark_2_2, remark_2_3)
