"""Exact forms of an optimum, on demand. Those that need elimination exist only on the real line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from math import prod

from flint import arb, fmpq_poly, fmpz_poly

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.real_roots import no_limit
from hankel_exact.numbers.balls import real_ball, to_fmpq
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.core.outcome import no_exact_form
from hankel_exact.solvers.spectral.exact.relations import amplitude_relation, annihilator
from hankel_exact.solvers.spectral.optimum import SpectralOptimum
from hankel_exact.solvers.spectral.search import Search
from hankel_exact.solvers.spectral.values import values_of


class ExactForms:
    def __init__(self, problem: Problem, search: Search, optimum: SpectralOptimum, bits: int) -> None:
        self._problem, self._space, self._optimum, self._bits = problem, search.space, optimum, bits
        self._search = cache(lambda finer: optimum if finer <= bits else search.optimum(finer))
        self._special = cache(lambda: search.space.curves.special(1, no_limit))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        rows, columns = self._problem.shape
        if self._optimum.kind == "incomplete":
            raise ExactUnavailable("the result is incomplete, so the optimum has no known exact form")
        try:
            yield
        except Inconclusive:
            raise ExactUnavailable(
                f"the exact form is estimated to take minutes or more: the matrix is {rows}×{columns}, "
                f"with entries of about {self._space.grams.branches[0].exponent} bits; use the bounds"
            ) from None

    def _finer(self, bits: int) -> SpectralOptimum:
        with suppress(Inconclusive):
            return self._search(bits)
        raise ExactUnavailable("the optimum could not be refined enough to identify it")

    def _root_among(self, polynomials: list[fmpz_poly], enclose: Callable[[int], arb]) -> Algebraic:
        with working_precision(self._bits):
            ball = enclose(self._bits)
            possible = [polynomial for polynomial in polynomials if polynomial(ball).contains(0)]
        return Algebraic(enclose, lambda: prod(possible))

    @cached_property
    def value(self) -> Algebraic:
        """The least squared error of the integer matrix."""
        with self._refusing():
            if self._optimum.exact_value is not no_exact_form or not self._space.has_line:
                return self._optimum.exact_value()
            polynomials = self._space.curves.threshold_polynomials(no_limit)
            return self._root_among(polynomials, lambda bits: self._finer(bits).value)

    def number(self, index: int, position: int) -> Algebraic:
        """Return the number at this position in `values_of` a point."""
        point, kind, unit = self._optimum.points[index], self._optimum.kind, self._space.grams.unit

        def enclose(bits: int) -> arb:
            finer = self._finer(bits)
            with working_precision(max(bits, self._bits)):
                [k] = [k for k, other in enumerate(finer.points) if other.meets(point)]
                value = values_of(self._problem, unit, finer.points[k], finer.amplitudes[k])[position]
                return real_ball(value.real) if isinstance(value, Gaussian) else value.real

        with self._refusing():
            if self._optimum.solution_set == "unresolved":
                raise ExactUnavailable("it is not known whether this z is optimal; use the bounds")
            if position == 0:
                return self._z(index, enclose)
            z = None if point.is_infinite else self.number(index, 0)
            relation = amplitude_relation(self._space.curves, kind, z, self.value)
            polynomial = annihilator(relation, z, self.value, self._problem.shape if position > 1 else None)
            # The listed amplitude of a tie with zero is half an end of the range.
            scale = (2 if kind == "zero" and position < 3 else 1) / unit
            return Algebraic(enclose, lambda: fmpq_poly(polynomial)(fmpq_poly([0, to_fmpq(scale)])).numer())

    def _z(self, index: int, enclose: Callable[[int], arb]) -> Algebraic:
        point, known = self._optimum.points[index], self._optimum.exact_points
        if point.rational is not None:
            return Algebraic.rational(point.rational.real ** (-1 if point.is_reversed else 1))
        if known is not None and (z := known[index]) is not None:
            return z
        if self._optimum.kind == "sigma_1":
            return self._root_among([self._space.curves.sigma_1_polynomial(no_limit)], enclose)
        return self._root_among(self._special(), enclose)
