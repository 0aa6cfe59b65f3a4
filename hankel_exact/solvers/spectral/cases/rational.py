"""Exact decisions at a rational z, which stay cheap at any size.

P(z, μ) = ψ(μ)·uᵀ(μ - B)⁻¹u is a polynomial, and between σ₁² and σ₀² it has the sign of f.
"""

from fractions import Fraction

from flint import fmpz_mat, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.algebra.real_roots import positive_roots_below, squarefree_part
from hankel_exact.numbers.algebra.regions import Cell
from hankel_exact.numbers.algebra.signs import sign_at
from hankel_exact.numbers.balls import midpoint, real_ball
from hankel_exact.solvers.spectral.pencil import Pencil

MAX_GUESSED_DENOMINATOR = 10**6


def short_rational(cell: Cell) -> Fraction | None:
    guess = midpoint(cell.ball).limit_denominator(MAX_GUESSED_DENOMINATOR)
    return guess if cell.ball.overlaps(real_ball(guess)) else None


def _sections(pencil: Pencil, gram: fmpz_mat, is_reversed: bool, x: Fraction) -> tuple[fmpz_poly, fmpz_poly]:
    """Return positive multiples of P and of its derivative along the chart, as polynomials in μ."""
    size, p, q = gram.nrows(), x.numerator, x.denominator
    values = [p**k * q ** (size - 1 - k) for k in range(size)]
    slopes = [k * value for k, value in enumerate([0, *values[:-1]])]
    left = fmpz_mat([row[:: -1 if is_reversed else 1] for row in (values, slopes)])
    right = fmpz_mat(size, 1, left.tolist()[0])
    value = slope = fmpz_poly()
    for k in range(pencil.annihilator.degree()):
        moments, tail = left * right, pencil.annihilator.right_shift(k + 1)
        value, slope, right = value + moments[0, 0] * tail, slope + moments[1, 0] * tail, gram * right
    return value, slope


def floor_margins(pencil: Pencil, is_reversed: bool, x: Fraction) -> list[int]:
    """Return, for each branch, the sign of f at σ₁²; -1 also where f has a pole there."""
    sections = [_sections(pencil, gram, is_reversed, x)[0] for gram in pencil.branches]
    return [-1 if sign_at(p, pencil.floor) else sign_at(p.derivative(), pencil.floor) for p in sections]


def critical_level(pencil: Pencil, is_reversed: bool, x: Fraction) -> Algebraic | None:
    """Return the least level at a z above the floor, unless a small step from z lowers it to first order."""
    sections = [_sections(pencil, gram, is_reversed, x) for gram in pencil.branches]
    roots = [
        next(positive_roots_below(squarefree_part(value), pencil.exponent), None) for value, _ in sections
    ]
    pairs = [(Algebraic.root(root), slope) for root, (_, slope) in zip(roots, sections, strict=True) if root]
    active = greatest(pairs, lambda pair: pair[0], 256)
    signs = {sign_at(slope, level) for level, slope in active}
    return active[0][0] if signs not in ({1}, {-1}) else None
