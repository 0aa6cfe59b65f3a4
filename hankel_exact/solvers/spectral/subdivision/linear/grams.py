"""The whole matrix A and its branches: the Gram matrices B = AA* of A and of its transpose."""

from fractions import Fraction

import numpy as np
from flint import acb, acb_mat, fmpz_mat

from hankel_exact.inputs.exact_array import ExactArray, Integers
from hankel_exact.numbers.balls import binary_exponent, power_of_two, real_ball
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.spectral.subdivision.linear.columns import adjoint, from_doubles


class Gram:
    def __init__(self, entries: ExactArray) -> None:
        self.entries, self.size = entries, entries.shape[0]
        self.doubles, factor = entries.scaled_doubles()
        self.exponent = binary_exponent(real_ball(Fraction(factor))) - 1
        self.unit = power_of_two(self.exponent)
        """A is `doubles` times this, but for rounding."""

    def _whole_parts(self) -> list[fmpz_mat]:
        parts = self.entries.real, self.entries.imag
        return [fmpz_mat(part.tolist()) for part in parts if part is not None]

    @cached_property
    def matrix(self) -> acb_mat:
        with working_precision(self.exponent + 64):
            real, *imag = map(acb_mat, self._whole_parts())
            return real + imag[0] * acb(0, 1) if imag else real

    def adjoint_times(self, columns: acb_mat) -> acb_mat:
        return adjoint(adjoint(columns) * self.matrix)

    def times(self, columns: acb_mat) -> acb_mat:
        return self.matrix * self.adjoint_times(columns)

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
    def __init__(self, problem: Problem) -> None:
        given = problem.in_hankel_order(problem.entries)
        imag = given.imag if given.imag is not None and given.imag.any() else None
        self.entries = ExactArray(given.real, imag, 1)
        self.shape, self.is_real = problem.shape, problem.field == "real"
        first, second = Gram(self.entries), Gram(self.entries.rearranged(np.transpose))
        self.branches = [first] if _are_equal(first, second) else [first, second]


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
