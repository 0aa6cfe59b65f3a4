"""The seeded matrices on which claims are tried, and the paper's own."""

import random
from collections.abc import Sequence

import sympy

from hankel_exact import examples
from proofs_checks.paper.toolkit.exact import Matrix, flipped, geometric, hankel, matrix, powers, squared_norm
from proofs_checks.paper.toolkit.lab import Lab

EXAMPLE_3_9, EXAMPLE_4_10, EXAMPLE_5_7 = (matrix(examples[name]) for name in ("3.9", "4.10", "5.7"))
ANTISYMMETRIC = matrix([[0, 1], [-1, 0]])
MINUS_ONES = matrix([[-1, -1], [-1, -1]])
RANGE_OF_C = hankel([2, 1, 1, 1, 2], 3, 3)
"""Its spectral optima are z = 1 with every c from 3 to 9/2."""

SHAPES = ((2, 2), (2, 3), (3, 2), (3, 3), (3, 4), (4, 4), (5, 3), (2, 5))
SYMBOLIC_SHAPES = ((2, 2), (2, 3), (3, 2), (3, 3))
HALF = sympy.S.Half


def random_matrix(rng: random.Random, rows: int, columns: int, *, low: int = -9, imag: int = 0) -> Matrix:
    """Return integer entries from `low` to 9 with imaginary parts up to `imag`; the first is not 0."""
    entries = [rng.randint(low, 9) + sympy.I * rng.randint(-imag, imag) for _ in range(rows * columns)]
    return sympy.ImmutableMatrix(rows, columns, [entries[0] or 1, *entries[1:]])


def with_first_corner_largest(a: Matrix) -> Matrix:
    """Return A or J A J, whichever has |a₀₀| at least the modulus of its last entry."""
    return a if squared_norm(a[:1, :1]) >= squared_norm(a[-1:, -1:]) else flipped(a)


def real_matrices(lab: Lab) -> list[Matrix]:
    rng = lab.rng("real")
    return [with_first_corner_largest(random_matrix(rng, *shape)) for shape in SHAPES]


def complex_matrices(lab: Lab) -> list[Matrix]:
    rng = lab.rng("complex")
    return [with_first_corner_largest(random_matrix(rng, *shape, imag=9)) for shape in SHAPES[:5]]


def any_matrices(lab: Lab) -> list[Matrix]:
    return real_matrices(lab)[:5] + complex_matrices(lab)


def nonnegative_matrices(lab: Lab) -> list[Matrix]:
    rng = lab.rng("non-negative")
    return [with_first_corner_largest(random_matrix(rng, *shape, low=0)) for shape in SHAPES]


def _across(z: sympy.Expr, length: int) -> Matrix:
    """Return the projection on the complement of (1, z, z², ...)."""
    vector = powers(z, length)
    return sympy.eye(length) - vector * vector.H / squared_norm(vector)


def _with_hankel_top(rest: Matrix, z: sympy.Expr, amplitude: sympy.Expr) -> Matrix:
    rows, columns = rest.shape
    return (
        amplitude * geometric(z, rows, columns) + _across(z, rows) * rest * _across(z, columns).T
    ).expand()


def with_hankel_svd(lab: Lab) -> list[Matrix]:
    """Return matrices whose best unstructured rank-1 approximation is Hankel."""
    rng = lab.rng("Hankel SVD")
    points = (HALF, -HALF, sympy.S.Zero, sympy.I / 2, (1 + sympy.I) / 3)
    amplitudes = (50, -50, 40, 50 * sympy.I, -60)
    return [
        _with_hankel_top(random_matrix(rng, *shape), z, amplitude)
        for shape, z, amplitude in zip(SHAPES, points, amplitudes, strict=False)
    ]


def _random_symmetric(rng: random.Random, size: int) -> Matrix:
    half = random_matrix(rng, size, size)
    return half + half.T


def symmetric_with_hankel_svd(lab: Lab) -> list[Matrix]:
    rng = lab.rng("symmetric, Hankel SVD")
    cases = ((2, HALF), (3, -HALF), (3, sympy.Integer(2)), (4, sympy.oo))
    return [_with_hankel_top(_random_symmetric(rng, size), z, 80) for size, z in cases]


def random_symmetric_matrices(lab: Lab) -> list[Matrix]:
    rng = lab.rng("symmetric")
    return [_random_symmetric(rng, size) for size in (2, 3, 3, 3, 4, 4, 4, 5)]


def symmetric_matrices(lab: Lab) -> list[Matrix]:
    """The fixed ones make sure that both cases of Theorem 4.5 occur, whatever the seed."""
    return [RANGE_OF_C, EXAMPLE_4_10, EXAMPLE_5_7, *random_symmetric_matrices(lab)]


def with_eigenvalues(rng: random.Random, eigenvalues: Sequence[int]) -> Matrix:
    """Return a rational symmetric matrix: the diagonal one, turned by a reflection."""
    normal = random_matrix(rng, len(eigenvalues), 1)
    reflection = sympy.eye(len(eigenvalues)) - 2 * normal * normal.T / squared_norm(normal)
    return sympy.ImmutableMatrix(reflection * sympy.diag(*eigenvalues) * reflection)
