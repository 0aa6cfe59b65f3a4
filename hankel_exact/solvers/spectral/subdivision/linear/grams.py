"""The whole matrix A and its branches: the Gram matrices B = AA* of A and of its transpose."""

from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, acb_poly, fmpz_mat

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.numbers.algebra.real_roots import Tick, no_limit
from hankel_exact.numbers.balls import binary_exponent, power_of_two, real_ball
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.spectral.subdivision.linear.columns import adjoint, from_columns, from_doubles

MIN_CONVOLVED_ENTRIES = 10_000


class Gram:
    def __init__(self, entries: ExactArray) -> None:
        self.entries, self.size = entries, entries.shape[0]
        self.doubles, factor = entries.scaled_doubles()
        self.exponent = binary_exponent(real_ball(Fraction(factor))) - 1
        self.unit = power_of_two(self.exponent)
        """A is `doubles` times this, but for rounding."""
        self.tick: Tick = no_limit

    def _whole_parts(self) -> list[fmpz_mat]:
        parts = self.entries.real, self.entries.imag
        return [fmpz_mat(part.tolist()) for part in parts if part is not None]

    @cached_property
    def matrix(self) -> acb_mat:
        with working_precision(self.exponent + 64):
            real, *imag = map(acb_mat, self._whole_parts())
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
        self.tick()
        return self.image(self.adjoint_image(columns))

    @cached_property
    def exact(self) -> tuple[Integers, Integers]:
        """The real and the imaginary part of B."""
        real, *imag = self._whole_parts()
        square, mixed = real * real.transpose(), fmpz_mat(self.size, self.size)
        if imag:
            square, mixed = square + imag[0] * imag[0].transpose(), imag[0] * real.transpose()
        first, second = (np.array(part.tolist(), object) for part in (square, mixed - mixed.transpose()))
        return first, second


class Grams:
    def __init__(self, problem: Problem, tick: Tick = no_limit) -> None:
        given = problem.in_hankel_order(problem.entries)
        imag = given.imag if given.imag is not None and given.imag.any() else None
        self.entries = ExactArray(given.real, imag, 1)
        self.shape, self.is_real = problem.shape, problem.field == "real"
        first, second = Gram(self.entries), Gram(self.entries.rearranged(np.transpose))
        self.branches = [first] if _are_equal(first, second) else [first, second]
        first.tick = second.tick = tick


def _are_equal(first: Gram, second: Gram) -> bool:
    if first.size != second.size:
        return False
    if all((part == part.T).all() for part in (first.entries.real, first.entries.imag) if part is not None):
        return True
    with working_precision(2 * first.exponent + 128):  # One product spares most matrices the cubic work.
        probe = from_doubles(np.cos(np.arange(first.size))[:, None])
        difference = first.times(probe) - second.times(probe)
        if not all(x.contains(0) for x in difference.entries()):
            return False
    return all((mine == other).all() for mine, other in zip(first.exact, second.exact, strict=True))
