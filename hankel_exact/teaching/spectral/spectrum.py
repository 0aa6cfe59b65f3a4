"""What the spectral steps need to know of a matrix: its spectrum, and which case holds."""

from __future__ import annotations

from fractions import Fraction
from functools import cmp_to_key
from typing import Any, Literal

import numpy as np

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.real_roots import real_roots
from hankel_exact.numbers.balls import bounds
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.enclosure import RealNumber
from hankel_exact.numbers.precision import bits_for
from hankel_exact.results.result import Result
from hankel_exact.solvers.effort import Effort
from hankel_exact.solvers.spectral.pencil import Pencil
from hankel_exact.solvers.spectral.search import Search
from hankel_exact.teaching.writing import notation
from hankel_exact.textbook.floating import context, height, mp_entries
from hankel_exact.textbook.spectral import Pairs

Case = Literal["exact", "floor", "above", "zero", "incomplete"]

_MOST_SIDE, _MOST_HEIGHT = 16, 80
"""Rows, and digits of an entry, up to which all eigenvalues and eigenvectors are found."""


class Spectrum:
    def __init__(self, result: Result) -> None:
        self.result, self.problem, self.pencil = result, result._problem, Pencil(result._problem)
        self.is_symmetric = bool(self.pencil.matrix == self.pencil.matrix.transpose())
        self.height = height(self.problem)
        self.is_small = max(result.shape) <= _MOST_SIDE and self.height <= _MOST_HEIGHT
        self._unit = Fraction(1, self.problem.entries.denominator)
        self.first, self.second = map(self._singular_value, (self.pencil.top, self.pencil.floor))
        self.names = (
            (r"\lvert \lambda_0 \rvert", r"\lvert \lambda_1 \rvert")
            if self.is_symmetric
            else (r"\sigma_0", r"\sigma_1")
        )
        """Of `first` and `second`, the two largest singular values."""

    def _singular_value(self, square: Algebraic) -> Algebraic:
        return square.square_root().affine(self._unit)

    @cached_property
    def case(self) -> Case:
        """The solver's own verdict. It is asked again only where the result's digits leave it open."""
        result = self.result
        if result.status != "optimal":
            return "zero" if result.status == "zero" else "incomplete"
        if result.error.lower > self.number(self.second).upper:
            return "above"
        if any(solution.c_range for solution in result.solutions):
            return "floor"
        return Search(self.pencil, Effort()).optimum(128).kind

    def number(self, value: Algebraic) -> RealNumber:
        return RealNumber(*bounds(value.ball(bits_for(self.result.digits) + 64)), self.result.digits)

    def stated(self, value: Algebraic) -> str:
        exact = notation.closed_form(value.to_sympy) if self.is_small else None
        return notation.both(exact, self.number(value), self.result.digits)

    def values(self) -> list[tuple[Algebraic, int]]:
        """Return the eigenvalues, or else the singular values, by falling modulus and with multiplicities."""
        matrix = (
            self.pencil.matrix if self.is_symmetric else min(self.pencil.grams, key=lambda gram: gram.nrows())
        )
        roots = [
            (Algebraic.root(root), int(count))
            for factor, count in matrix.charpoly().factor()[1]
            for root in real_roots(factor)
        ]

        def order(left: tuple[Algebraic, int], right: tuple[Algebraic, int]) -> int:
            a, b = (x.affine(Fraction(x.sign() or 1)) for x in (left[0], right[0]))
            return b.compare(a) or right[0].compare(left[0])

        return [
            (root.affine(self._unit) if self.is_symmetric else self._singular_value(root), count)
            for root, count in sorted(roots, key=cmp_to_key(order))
        ]

    @cached_property
    def mp(self) -> Any:
        return context(4 * (self.height + 15))

    @cached_property
    def bases(self) -> list[Pairs]:
        """In floating point: A's eigenpairs, or its singular values with left and with right vectors."""
        mp = self.mp
        A = mp.matrix(np.frompyfunc(mp.re, 1, 1)(mp_entries(mp, self.problem)).tolist())
        bases = []
        for matrix in [A] if self.is_symmetric else [A * A.T, A.T * A]:
            values, vectors = mp.eigsy(matrix)
            pairs = [
                (value if self.is_symmetric else mp.sqrt(abs(value)), np.array(list(vectors.column(j))))
                for j, value in enumerate(values)
            ]
            bases.append(sorted(pairs, key=lambda pair: -abs(pair[0])))
        return bases
