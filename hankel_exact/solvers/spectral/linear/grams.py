"""The integer matrix A and its branches: the Gram matrices B = AA* of A and of its transpose."""

from contextlib import suppress
from fractions import Fraction
from itertools import chain
from math import gcd
from operator import mul

import numpy as np
from flint import acb, acb_mat, acb_poly, fmpz_mat

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.numbers.balls import power_of_two
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.linear.columns import Doubles, adjoint, from_columns
from hankel_exact.solvers.spectral.linear.deadline import MIN_REHEARSED_SIDE, within

MIN_CONVOLVED_ENTRIES = 10_000


class Gram:
    def __init__(self, entries: ExactArray, doubles: Doubles, exponent: int, budget: Budget) -> None:
        self.entries, self.size, self.budget = entries, entries.shape[0], budget
        self.doubles, self.exponent, self.unit = doubles, exponent, power_of_two(exponent)
        """A is `doubles` times `unit`, but for rounding."""

    def integer_parts(self) -> list[fmpz_mat]:
        return [
            within(self.budget, lambda x: fmpz_mat(x.tolist()), part, order=2)
            for part in _parts(self.entries)
        ]

    @cached_property
    def matrix(self) -> acb_mat:
        def joined(real: fmpz_mat, imag: fmpz_mat | None = None) -> acb_mat:
            return acb_mat(real) if imag is None else acb_mat(real) + acb_mat(imag) * acb(0, 1)

        with working_precision(self.exponent + 64):
            return within(self.budget, joined, *self.integer_parts(), order=2)

    @cached_property
    def antidiagonals(self) -> list[tuple[int, int]] | None:
        """Both parts of each, if A is Hankel."""
        parts = _parts(self.entries)
        if not all((part[1:, :-1] == part[:-1, 1:]).all() for part in parts):
            return None
        real, *imag = (np.concatenate([part[0], part[1:, -1]]).tolist() for part in parts)
        return list(zip(real, imag[0] if imag else [0] * len(real), strict=True))

    @cached_property
    def _series(self) -> acb_poly | None:
        if self.doubles.size < MIN_CONVOLVED_ENTRIES or self.antidiagonals is None:
            return None
        return acb_poly([acb(*pair) for pair in self.antidiagonals])

    def _convolved(self, series: acb_poly, columns: acb_mat) -> acb_mat:
        """Multiply by the Hankel matrix of the series that has as many columns as these have rows."""
        products = []
        for column in columns.transpose().tolist():
            self.budget.tick()
            products.append(series * acb_poly(column[::-1]))
        indices = range(columns.nrows() - 1, sum(self.entries.shape) - 1)
        return from_columns([[product[k] for k in indices] for product in products])

    def _product(self, first: acb_mat, second: acb_mat) -> acb_mat:
        self.budget.tick()
        is_narrow = min(first.nrows(), second.ncols()) < MIN_REHEARSED_SIDE
        return first * second if is_narrow else within(self.budget, mul, first, second)

    def image(self, columns: acb_mat) -> acb_mat:
        """Return A·columns."""
        return (
            self._product(self.matrix, columns)
            if self._series is None
            else self._convolved(self._series, columns)
        )

    def adjoint_image(self, columns: acb_mat) -> acb_mat:
        if self._series is None:
            return adjoint(self._product(adjoint(columns), self.matrix))
        return self._convolved(self._series, columns.conjugate()).conjugate()

    def times(self, columns: acb_mat) -> acb_mat:
        """Return B·columns."""
        return self.image(self.adjoint_image(columns))

    @cached_property
    def exact(self) -> tuple[Integers, Integers]:
        """The real and the imaginary part of B."""
        return within(self.budget, _integer_gram, *self.integer_parts())

    def real_form(self, is_complex: bool) -> fmpz_mat:
        """On complex vectors, B = X + iY acts as [[X, -Y], [Y, X]], which has each eigenvalue twice."""
        x, y = self.exact
        return fmpz_mat((np.block([[x, -y], [y, x]]) if is_complex else x).tolist())


class Grams:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        given = problem.in_hankel_order(problem.entries)
        imag = given.imag if given.imag is not None and given.imag.any() else None
        self.entries, divisor = _primitive(ExactArray(given.real, imag, 1))
        self.unit = Fraction(divisor, given.denominator)
        """The problem's matrix is unit·A. A has no common factor, so that magnitude costs nothing."""
        self.shape, self.is_real = problem.shape, problem.field == "real"
        doubles, factor = self.entries.scaled_doubles()
        exponent = factor.numerator.bit_length() - 1
        first = Gram(self.entries, doubles, exponent, budget)
        second = Gram(self.entries.rearranged(np.transpose), doubles.T, exponent, budget)
        self.branches = [first] if _are_equal(first, second) else [first, second]

    @property
    def budget(self) -> Budget:
        return self.branches[0].budget


def _parts(entries: ExactArray) -> list[Integers]:
    return [part for part in (entries.real, entries.imag) if part is not None]


def _primitive(entries: ExactArray) -> tuple[ExactArray, int]:
    """Divide by the greatest common divisor, and return that too."""
    divisor = 0
    for row in chain(*_parts(entries)):
        if (divisor := gcd(divisor, *row.tolist())) == 1:
            break
    return (entries.rearranged(lambda part: part // divisor), divisor) if divisor > 1 else (entries, 1)


def _integer_gram(real: fmpz_mat, imag: fmpz_mat | None = None) -> tuple[Integers, Integers]:
    square, mixed = real * real.transpose(), fmpz_mat(real.nrows(), real.nrows())
    if imag is not None:
        square, mixed = square + imag * imag.transpose(), imag * real.transpose()
    first, second = (np.array(part.tolist(), object) for part in (square, mixed - mixed.transpose()))
    return first, second


def _are_equal(first: Gram, second: Gram) -> bool:
    if first.size != second.size:
        return False
    if all((part == part.T).all() for part in _parts(first.entries)):
        return True
    # Equal branches that are taken for two only cost time, so doubles may spare most matrices the cubic work.
    probe = np.cos(np.arange(first.size))
    one, other = (gram.doubles @ (probe @ gram.doubles).conj() for gram in (first, second))
    if np.linalg.norm(one - other) > 1e-12 * first.size * np.linalg.norm(first.doubles) ** 2:
        return False
    with suppress(Inconclusive):
        return all(map(np.array_equal, first.exact, second.exact))
    return False
