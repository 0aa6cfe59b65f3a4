"""What the spectral steps need to know of a matrix: its spectrum, and which case holds."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cmp_to_key
from typing import Any, Literal

import numpy as np
from flint import fmpz_mat

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.real_roots import real_roots
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.numbers.precision import bits_for
from hankel_exact.results.internal import problem_of
from hankel_exact.results.result import Result
from hankel_exact.solvers.core.reporting import real_number
from hankel_exact.solvers.spectral.answer import attains_sigma_1
from hankel_exact.teaching.writing import notation
from hankel_exact.textbook.floating import context, height, mp_entries
from hankel_exact.textbook.spectral import Pairs, eigenpairs

Case = Literal["exact", "at σ₁", "above", "near", "zero", "incomplete"]
"""`near`: the error is σ₁, or above it by less than the digits show."""

_MOST_SIDE, _MOST_HEIGHT = 16, 80
"""Rows, and digits of an entry, up to which all eigenvalues and eigenvectors are found."""
_MOST_EXACT_HEIGHT = 2000
_BLUR = Fraction(1, 10**10)
"""The fraction of σ₀ that is far more than the error of a singular value in doubles."""


class Spectrum:
    def __init__(self, result: Result) -> None:
        self.result, self.problem = result, problem_of(result)
        self.entries = self.problem.in_hankel_order(self.problem.entries)
        self.is_complex = result.field == "complex"
        self.is_symmetric = not self.is_complex and np.array_equal(self.entries.real, self.entries.real.T)
        """Whether the paper's own theory applies."""
        self.height = height(self.problem)
        self.is_exact = max(result.shape) <= _MOST_SIDE and self.height <= _MOST_EXACT_HEIGHT
        """Whether the singular values are found exactly, and not in doubles."""
        self.is_small = self.is_exact and self.height <= _MOST_HEIGHT
        self.names = (
            (r"\lvert \lambda_0 \rvert", r"\lvert \lambda_1 \rvert")
            if self.is_symmetric
            else (r"\sigma_0", r"\sigma_1")
        )
        """Of the two largest singular values."""
        self.star = r"^{\ast}" if self.is_complex else "^T"
        self.right = r"\overline{\mathbf{z}_N}" if self.is_complex else r"\mathbf{z}_N"

    @cached_property
    def values(self) -> list[tuple[Algebraic, int]]:
        """The eigenvalues, or else the singular values, by falling modulus and with multiplicities."""
        real, imag = self.entries.real.astype(object), self.entries.imag
        # As a real matrix of twice the size, a complex one has each of its singular values twice.
        whole = real if imag is None else np.block([[real, -imag.astype(object)], [imag, real]])
        matrix = fmpz_mat((real if self.is_symmetric else min(whole, whole.T, key=len)).tolist())
        copies = 1 if self.is_symmetric or imag is None else 2
        square = matrix if self.is_symmetric else matrix * matrix.transpose()
        roots = [
            (Algebraic.root(root), int(count) // copies)
            for factor, count in square.charpoly().factor()[1]
            for root in real_roots(factor)
        ]

        def order(left: tuple[Algebraic, int], right: tuple[Algebraic, int]) -> int:
            return _modulus(right[0]).compare(_modulus(left[0])) or right[0].compare(left[0])

        unit = Fraction(1, self.entries.denominator)
        return [
            ((root if self.is_symmetric else root.square_root()).affine(unit), count)
            for root, count in sorted(roots, key=cmp_to_key(order))
        ]

    @cached_property
    def _moduli(self) -> list[Algebraic]:
        return [modulus for value, count in self.values for modulus in [_modulus(value)] * count]

    @cached_property
    def largest(self) -> list[RealNumber]:
        """σ₀ and σ₁. Unless `is_exact`, they are doubles, widened by their blur."""
        if self.is_exact:
            return [self.number(value) for value in self._moduli[:2]]
        doubles, scale = self.entries.scaled_doubles()
        values = [Fraction(value) * scale for value in np.linalg.svdvals(doubles)[:2]]
        blur = values[0] * _BLUR
        return [RealNumber(max(value - blur, Fraction(0)), value + blur, 7) for value in values]

    @cached_property
    def sigma_1_count(self) -> int:
        """How many singular values after the first are σ₁. For exact ones only."""
        return sum(value.compare(self._moduli[1]) == 0 for value in self._moduli[1:])

    @property
    def has_rank_one(self) -> bool:
        return self.is_exact and not self._moduli[1].sign()

    @property
    def spread_bits(self) -> int:
        """Bits by which σ₀ - σ₁ falls short of σ₀; at least those of the digits, if these do not show it."""
        first, second = self.largest
        spread = max(first.lower - second.upper, first.upper / 2 ** (bits_for(self.result.digits) + 64))
        return math.ceil(first.upper / spread).bit_length()

    @cached_property
    def case(self) -> Case:
        """The solver's own verdict. It is asked again only where the result's digits leave it open."""
        result = self.result
        if result.status != "optimal":
            return "zero" if result.status == "zero" else "incomplete"
        if not result.error.upper:
            return "exact"
        if any(one.c_range is not None or one.c_disc is not None for one in result.solutions):
            return "at σ₁"
        if result.error.lower > self.largest[1].upper:
            return "above"
        if self.is_complex or not self.is_exact:
            return "near"
        return "at σ₁" if attains_sigma_1(self.problem) else "above"

    def number(self, value: Algebraic) -> RealNumber:
        return real_number(value.ball(bits_for(self.result.digits) + 64), self.result.digits)

    def stated(self, value: Algebraic) -> str:
        exact = notation.closed_form(value.to_sympy) if self.is_small else None
        return notation.both(exact, self.number(value), self.result.digits)

    @cached_property
    def mp(self) -> Any:
        return context(4 * (self.height + 15))

    @cached_property
    def bases(self) -> list[Pairs]:
        """In floating point: the eigenpairs of ±A with λ₀ > 0, or the singular pairs of each side.

        The left ones are conjugated, so that the part of z_M or z_N along any of them is a plain product.
        """
        mp, entries = self.mp, mp_entries(self.mp, self.problem)
        A = mp.matrix((entries if self.is_complex else np.frompyfunc(mp.re, 1, 1)(entries)).tolist())
        if self.is_symmetric:
            return [eigenpairs(mp, A)[1]]
        squares = A.conjugate() * A.T, A.H * A
        return [[(mp.sqrt(abs(value)), v) for value, v in eigenpairs(mp, square)[1]] for square in squares]


def _modulus(value: Algebraic) -> Algebraic:
    return value.affine(Fraction(value.sign() or 1))
