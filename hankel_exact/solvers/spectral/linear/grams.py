"""The integer matrix A and its branches: the Gram matrices B = AA* of A and of its transpose."""

from contextlib import suppress
from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, acb_poly, fmpz_mat

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.numbers.balls import binary_exponent, power_of_two, real_ball
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.linear.columns import adjoint, from_columns

MIN_CONVOLVED_ENTRIES = 10_000


class Gram:
    def __init__(self, entries: ExactArray, budget: Budget) -> None:
        self.entries, self.size, self.budget = entries, entries.shape[0], budget
        self.doubles, factor = entries.scaled_doubles()
        self.exponent = binary_exponent(real_ball(Fraction(factor))) - 1
        self.unit = power_of_two(self.exponent)
        """A is `doubles` times this, but for rounding."""

    def integer_parts(self) -> list[fmpz_mat]:
        parts = self.entries.real, self.entries.imag
        return [fmpz_mat(part.tolist()) for part in parts if part is not None]

    @cached_property
    def matrix(self) -> acb_mat:
        with working_precision(self.exponent + 64):
            real, *imag = map(acb_mat, self.integer_parts())
            return real + imag[0] * acb(0, 1) if imag else real

    @cached_property
    def antidiagonals(self) -> list[tuple[int, int]] | None:
        """Both parts of each, if A is Hankel."""
        parts = [part for part in (self.entries.real, self.entries.imag) if part is not None]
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
        products = (series * acb_poly(column[::-1]) for column in columns.transpose().tolist())
        places = range(columns.nrows() - 1, sum(self.entries.shape) - 1)
        return from_columns([[product[k] for k in places] for product in products])

    def image(self, columns: acb_mat) -> acb_mat:
        """Return A·columns."""
        return self.matrix * columns if self._series is None else self._convolved(self._series, columns)

    def adjoint_image(self, columns: acb_mat) -> acb_mat:
        if self._series is None:
            return adjoint(adjoint(columns) * self.matrix)
        return self._convolved(self._series, columns.conjugate()).conjugate()

    def times(self, columns: acb_mat) -> acb_mat:
        """Return B·columns."""
        self.budget.tick()
        return self.image(self.adjoint_image(columns))

    @cached_property
    def exact(self) -> tuple[Integers, Integers]:
        """The real and the imaginary part of B."""
        real, *imag = self.integer_parts()
        square, mixed = real * real.transpose(), fmpz_mat(self.size, self.size)
        if imag:
            square, mixed = square + imag[0] * imag[0].transpose(), imag[0] * real.transpose()
        first, second = (np.array(part.tolist(), object) for part in (square, mixed - mixed.transpose()))
        return first, second

    def real_form(self, is_complex: bool) -> fmpz_mat:
        """On complex vectors, B = X + iY acts as [[X, -Y], [Y, X]], which has each eigenvalue twice."""
        x, y = self.exact
        return fmpz_mat((np.block([[x, -y], [y, x]]) if is_complex else x).tolist())


class Grams:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        given = problem.in_hankel_order(problem.entries)
        imag = given.imag if given.imag is not None and given.imag.any() else None
        self.entries, self.unit = ExactArray(given.real, imag, 1), Fraction(1, given.denominator)
        """The problem's matrix is unit·A."""
        self.shape, self.is_real = problem.shape, problem.field == "real"
        first, second = Gram(self.entries, budget), Gram(self.entries.rearranged(np.transpose), budget)
        self.branches = [first] if _are_equal(first, second) else [first, second]


def _are_equal(first: Gram, second: Gram) -> bool:
    if first.size != second.size:
        return False
    if all((part == part.T).all() for part in (first.entries.real, first.entries.imag) if part is not None):
        return True
    # Equal branches that are taken for two only cost time, so doubles may spare most matrices the cubic work.
    probe = np.cos(np.arange(first.size))
    one, other = (gram.doubles @ (probe @ gram.doubles).conj() for gram in (first, second))
    if np.linalg.norm(one - other) > 1e-12 * first.size * np.linalg.norm(first.doubles) ** 2:
        return False
    with suppress(Inconclusive):
        return all(map(np.array_equal, first.exact, second.exact))
    return False
