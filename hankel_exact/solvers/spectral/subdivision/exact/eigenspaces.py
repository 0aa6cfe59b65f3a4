"""Exact eigenvalues and eigenspaces of the branches, and exact values of f at a rational z."""

from fractions import Fraction
from itertools import count
from math import lcm

import numpy as np
from flint import acb_mat, fmpq_poly, fmpz_mat, fmpz_poly

from hankel_exact.inputs.exact_array import ExactArray
from hankel_exact.numbers.algebra.algebraic import Algebraic, greatest
from hankel_exact.numbers.algebra.real_roots import positive_roots_below, squarefree_part
from hankel_exact.numbers.algebra.signs import sign_at
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.resolvent import generic_vectors
from hankel_exact.solvers.spectral.subdivision.exact.field import Field, Polynomial
from hankel_exact.solvers.spectral.subdivision.linear.columns import adjoint
from hankel_exact.solvers.spectral.subdivision.linear.grams import Grams

MAX_PENCIL_WORK = 2 * 10**10
"""Bound on side⁴ · bits of an entry, at which the characteristic polynomial takes seconds."""
MAX_FIELD_WORK = 3 * 10**8
"""Bound on (side · degree of the eigenvalue)³ · bits of an entry."""


class Eigenspaces:
    """A complex matrix X + iY acts as [[X, -Y], [Y, X]], which has each singular value twice."""

    def __init__(self, problem: Problem, grams: Grams) -> None:
        self._grams, real, imag = grams, grams.entries.real, grams.entries.imag
        self._bits = grams.branches[0].exponent + 8
        if (2 * max(grams.shape)) ** 4 * self._bits > MAX_PENCIL_WORK:
            raise Inconclusive("too large for exact algebra")
        real, imag = real.astype(object), 0 * real if imag is None else imag.astype(object)
        doubled = ExactArray(np.block([[real, -imag], [imag, real]]), None, 1)
        self.pencil = Pencil(problem.with_hankel_entries(doubled), copies=2)
        self._matrices = [
            fmpz_mat(np.block([[x, -y], [y, x]]).tolist()) for x, y in (gram.exact for gram in grams.branches)
        ]

    def _filtered(self, side: int, left: fmpz_mat | None, right: fmpz_mat) -> list[fmpz_poly]:
        """Return the entries of left·ψ(μ)·(μ - B)⁻¹·right, as polynomials in μ."""
        psi, sums = self.pencil.annihilator, None
        for k in range(psi.degree()):
            tail = psi.right_shift(k + 1)
            terms = [entry * tail for entry in (right if left is None else left * right).entries()]
            sums = terms if sums is None else [a + b for a, b in zip(sums, terms, strict=True)]
            right = self._matrices[side] * right
        return sums or []

    def polynomials(self, side: int, field: Field, multiplicity: int) -> list[Polynomial]:
        """Return x*u for the x of a basis of the eigenspace of the field's generator."""
        size = self._grams.branches[side].size
        if (size * field.modulus.degree()) ** 3 * self._bits > MAX_FIELD_WORK:
            raise Inconclusive("too large for exact algebra")
        for seed in count():
            starts = generic_vectors(multiplicity, 2 * size, seed).tolist()
            images = [
                self._filtered(side, None, fmpz_mat(2 * size, 1, [x % 17 - 8 for x in start]))
                for start in starts
            ]
            parts = [[fmpq_poly(entry) % field.modulus for entry in image] for image in images]
            found = [[(x, -y) for x, y in zip(part[:size], part[size:], strict=True)] for part in parts]
            with working_precision(bits := (64 + 4 * size) << seed):
                basis = acb_mat([[field.ball(c, bits) for c in polynomial] for polynomial in found])
                if abs((basis * adjoint(basis)).det()) > 0:
                    break
        return found

    def _sections(self, side: int, is_reversed: bool, z: Gaussian) -> list[fmpz_poly]:
        """Return positive multiples of P = -ψ·f, and of its derivatives in Re z and Im z."""
        size, scale = self._grams.branches[side].size, Fraction(lcm(z.real.denominator, z.imag.denominator))
        values = [Gaussian(scale ** (size - 1))]
        for _ in range(size - 1):
            values.append(values[-1] * z)
        slopes = [Gaussian.of(k) * value for k, value in enumerate([Gaussian.of(0), *values[:-1]])]
        columns = [
            c[:: -1 if is_reversed else 1] for c in (values, slopes, [Gaussian.of(0, 1) * s for s in slopes])
        ]
        rows = [[int(x.real) for x in column] + [int(x.imag) for x in column] for column in columns]
        return self._filtered(side, fmpz_mat(rows), fmpz_mat(2 * size, 1, rows[0]))

    def floor_margin(self, is_reversed: bool, z: Gaussian) -> int:
        """Return the least sign of f at σ₁²; -1 also where f has a pole there."""
        sections = [self._sections(side, is_reversed, z)[0] for side in range(len(self._matrices))]
        floor = self.pencil.floor
        return min(-1 if sign_at(p, floor) else sign_at(p.derivative(), floor) for p in sections)

    def stationary_level(self, is_reversed: bool, z: Gaussian) -> Algebraic | None:
        """Return the least level at a z above the floor, unless a small step lowers it to first order."""
        sections = [self._sections(side, is_reversed, z) for side in range(len(self._matrices))]
        roots = [
            next(positive_roots_below(squarefree_part(p), self.pencil.exponent), None) for p, *_ in sections
        ]
        pairs = [
            (Algebraic.root(root), slopes) for root, (_, *slopes) in zip(roots, sections, strict=True) if root
        ]
        active = greatest(pairs, lambda pair: pair[0], 256)
        level, (a, b), (c, d) = active[0][0], active[0][1], active[-1][1]
        is_stationary = sign_at(a * c + b * d, level) <= 0 and sign_at(a * d - b * c, level) == 0
        return level if is_stationary else None
