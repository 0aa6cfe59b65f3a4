"""Exact eigenspaces of the branches, and exact values of f at a rational z.

P(z, μ) = ψ(μ)·u*(μ - B)⁻¹u is a polynomial, and between σ₁² and σ₀² it has the sign of f.
"""

from fractions import Fraction
from itertools import count, zip_longest
from math import lcm

from flint import acb_mat, fmpq_poly, fmpz_mat, fmpz_poly

from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.algebra.real_roots import positive_roots_below, squarefree_part
from hankel_exact.numbers.algebra.signs import sign_at
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.exact.eigenvalues import TOO_LARGE, Eigenvalues
from hankel_exact.solvers.spectral.exact.field import Field, Polynomial
from hankel_exact.solvers.spectral.linear.columns import adjoint, generic_vectors

MAX_FIELD_WORK = 3 * 10**8
"""Bound on (side · degree of the eigenvalue)³ · bits of an entry."""


def _filtered(exact: Eigenvalues, side: int, left: fmpz_mat | None, right: fmpz_mat) -> list[fmpz_poly]:
    """Return the entries of left·ψ(μ)·(μ - B)⁻¹·right, as polynomials in μ."""
    psi, sums = exact.annihilator, None
    for k in range(psi.degree()):
        exact.tick()
        tail = psi.right_shift(k + 1)
        terms = [entry * tail for entry in (right if left is None else left * right).entries()]
        sums = terms if sums is None else [a + b for a, b in zip(sums, terms, strict=True)]
        right = exact.branches[side] * right
    return sums or []


def eigenspace_polynomials(
    exact: Eigenvalues, side: int, field: Field, multiplicity: int
) -> list[Polynomial]:
    """Return x*u for the x of a basis of the eigenspace of the field's generator."""
    size, width = exact.grams.branches[side].size, exact.branches[side].nrows()
    if (size * field.modulus.degree()) ** 3 * (exact.grams.branches[0].exponent + 8) > MAX_FIELD_WORK:
        raise Inconclusive(TOO_LARGE)
    for seed in count():
        starts = generic_vectors(multiplicity, width, seed).tolist()
        images = [
            _filtered(exact, side, None, fmpz_mat(width, 1, [x % 17 - 8 for x in start])) for start in starts
        ]
        parts = [[fmpq_poly(entry) % field.modulus for entry in image] for image in images]
        found = [
            [(x, -y) for x, y in zip_longest(part[:size], part[size:], fillvalue=fmpq_poly())]
            for part in parts
        ]
        with working_precision(bits := (64 + 4 * size) << seed):
            basis = acb_mat([[field.ball(c, bits) for c in polynomial] for polynomial in found])
            if abs((basis * adjoint(basis)).det()) > 0:
                break
    return found


def _sections(exact: Eigenvalues, side: int, is_reversed: bool, z: Gaussian) -> list[fmpz_poly]:
    """Return positive multiples of P, and of its derivatives in Re z and Im z."""
    size, scale = exact.grams.branches[side].size, Fraction(lcm(z.real.denominator, z.imag.denominator))
    values = [Gaussian(scale ** (size - 1))]
    for _ in range(size - 1):
        values.append(values[-1] * z)
    gradients = [Gaussian.of(k) * value for k, value in enumerate([Gaussian.of(0), *values[:-1]])]
    columns = [
        c[:: -1 if is_reversed else 1]
        for c in (values, gradients, [Gaussian.of(0, 1) * s for s in gradients])
    ]
    rows = [[int(x.real) for x in column] + [int(x.imag) for x in column] for column in columns]
    rows = [row[: exact.branches[side].nrows()] for row in rows]
    return _filtered(exact, side, fmpz_mat(rows), fmpz_mat([rows[0]]).transpose())


def sigma_1_margin(exact: Eigenvalues, is_reversed: bool, z: Gaussian) -> int:
    """Return the least sign of f at σ₁²; -1 also where f has a pole there."""
    sections = [_sections(exact, side, is_reversed, z)[0] for side in range(len(exact.branches))]
    return min(-1 if sign_at(p, exact.second) else sign_at(p.derivative(), exact.second) for p in sections)


def stationary_threshold(exact: Eigenvalues, is_reversed: bool, z: Gaussian) -> Algebraic | None:
    """Return the least threshold at a z, above σ₁², unless a small step lowers it to first order."""
    sections = [_sections(exact, side, is_reversed, z) for side in range(len(exact.branches))]
    roots = [
        next(positive_roots_below(squarefree_part(p), exact.exponent, exact.tick), None) for p, *_ in sections
    ]
    pairs = [
        (Algebraic.root(root), gradients)
        for root, (_, *gradients) in zip(roots, sections, strict=True)
        if root
    ]
    active = greatest(pairs, lambda pair: pair[0], 256)
    threshold, (a, b), (c, d) = active[0][0], active[0][1], active[-1][1]
    is_stationary = sign_at(a * c + b * d, threshold) <= 0 and sign_at(a * d - b * c, threshold) == 0
    return threshold if is_stationary else None
