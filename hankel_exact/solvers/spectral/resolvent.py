"""f(z, μ) = uᵀ(B - μ)⁻¹u on balls, and the optimal amplitudes that follow from it."""

import random
from collections.abc import Iterable, Sequence
from typing import TypeVar

from flint import arb, arb_mat, fmpz_mat

from hankel_exact.numbers.algebra.regions import Cell
from hankel_exact.numbers.balls import powers
from hankel_exact.solvers.spectral.pencil import Pencil

_Number = TypeVar("_Number", int, arb)


def antidiagonal_sums(rows: Sequence[Sequence[_Number]]) -> list[_Number]:
    """Return the coefficients of uᵀ·matrix·v."""
    sums = [0 * rows[0][0]] * (len(rows) + len(rows[0]) - 1)
    for j, row in enumerate(rows):
        sums[j : j + len(row)] = [a + b for a, b in zip(sums[j:], row, strict=False)]
    return sums


def column(entries: Iterable[arb]) -> arb_mat:
    return arb_mat([[entry] for entry in entries])


def dot(first: arb_mat, second: arb_mat) -> arb:
    return (first.transpose() * second)[0, 0]


def structured(cell: Cell, size: int) -> arb_mat:
    """Return (1, z, z², ...), in the reversed chart divided by its last entry."""
    return column(powers(cell.ball, size)[:: -1 if cell.is_reversed else 1])


def shifted(gram: fmpz_mat, level: arb) -> arb_mat:
    matrix = arb_mat(gram)
    for k in range(gram.nrows()):
        matrix[k, k] -= level
    return matrix


def generic_vectors(size: int, count: int, seed: int) -> fmpz_mat:
    rng = random.Random(seed)
    return fmpz_mat(size, count, [rng.randint(-(2**20), 2**20) for _ in range(size * count)])


def deflated(pencil: Pencil, gram: fmpz_mat, bits: int) -> tuple[arb_mat, arb_mat]:
    """Return W and B - σ₁² + σ₁²·WWᵀ, for any W with as many columns as σ₁² has multiplicity.

    If that has an inverse G, then GW spans the eigenspace, and on vectors orthogonal to the
    eigenspace G has the pseudo-inverse's quadratic form.
    """
    border = arb_mat(generic_vectors(gram.nrows(), pencil.floor_count, bits)) / 2**20
    floor = pencil.floor.ball(bits)
    return border, shifted(gram, floor) + border * border.transpose() * floor.mid()


def solved(matrix: arb_mat, right: arb_mat | None = None) -> arb_mat:
    """Enclose matrix⁻¹·right, or the inverse; with NaN if the matrix is not proved regular."""
    size = matrix.nrows()
    if right is None:
        right = arb_mat(size, size, 1)
    return matrix.solve(right, nonstop=True, algorithm="lu" if size <= 64 else "precond")


def is_finite(balls: Iterable[arb]) -> bool:
    return all(ball.is_finite() for ball in balls)


def amplitudes(pencil: Pencil, cell: Cell, level: arb, at_floor: bool, bits: int) -> tuple[arb, arb]:
    """Return g and r such that the error is at most √level for 1/amplitude in [g - r, g + r].

    The amplitude is that of the cell's chart. Above the floor r is 0 at every optimum.
    """
    u, v = (structured(cell, size) for size in pencil.shape)

    def image(side: int, vector: arb_mat) -> arb_mat:
        gram = pencil.grams[side]
        return solved(deflated(pencil, gram, bits)[1] if at_floor else shifted(gram, level), vector)

    right = image(1, v)
    centre = dot(u, arb_mat(pencil.matrix) * right)
    if not at_floor:
        return centre, arb(0)
    if len(pencil.branches) == 1:
        return centre, level.sqrt() * dot(v, right)
    return centre, (level * dot(u, image(0, u)) * dot(v, right)).sqrt()
