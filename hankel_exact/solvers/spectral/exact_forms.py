"""Exact forms of a spectral optimum, on demand."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from math import prod

from flint import arb, fmpz_poly

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.real_roots import no_limit
from hankel_exact.numbers.balls import real_ball
from hankel_exact.numbers.precision import working_precision
from hankel_exact.problems.problem import Problem
from hankel_exact.solvers.core.budget import Inconclusive
from hankel_exact.solvers.spectral.algebra.relations import amplitude_relation, annihilator
from hankel_exact.solvers.spectral.matrices import match, numbers_of
from hankel_exact.solvers.spectral.optimum import Optimum
from hankel_exact.solvers.spectral.search import Search


class ExactForms:
    def __init__(self, problem: Problem, search: Search, optimum: Optimum, bits: int) -> None:
        self._problem, self._search, self._optimum, self._bits = problem, search, optimum, bits
        self._known = search.places
        self.level: Callable[[], Algebraic] = cache(self._level)
        self._places = cache(lambda: search.curves.special(1, no_limit))

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        rows, columns = self._problem.shape
        if self._optimum.kind == "incomplete":
            raise ExactUnavailable("the result is incomplete, so the optimum has no known exact form")
        try:
            yield
        except Inconclusive:
            raise ExactUnavailable(
                f"the exact form would take minutes or more: the matrix is {rows}×{columns}, "
                f"with entries of about {self._search.pencil.exponent // 2} bits; use the bounds"
            ) from None

    def _finer(self, bits: int) -> Optimum:
        optimum = self._search.optimum(max(bits, self._bits))
        if optimum.kind == "incomplete":
            raise ExactUnavailable("the optimum could not be refined enough to identify it")
        return optimum

    def _root_among(self, polynomials: list[fmpz_poly], enclose: Callable[[int], arb]) -> Algebraic:
        with working_precision(self._bits):
            ball = enclose(self._bits)
            possible = [polynomial for polynomial in polynomials if polynomial(ball).contains(0)]
        return Algebraic(enclose, lambda: prod(possible))

    def _level(self) -> Algebraic:
        with self._refusing():
            return self._optimum.exact_level or self._root_among(
                self._search.curves.level_polynomials(no_limit), lambda bits: self._finer(bits).level
            )

    def number(self, index: int, place: int) -> Algebraic:
        """Return the number at this place in `numbers_of` a spot."""
        spot, search = self._optimum.spots[index], self._search

        def enclose(bits: int) -> arb:
            finer = self._finer(bits)
            [position] = [k for k, other in enumerate(finer.spots) if other.meets(spot)]
            with working_precision(bits := max(bits, self._bits)):
                value = numbers_of(self._problem, match(search, finer, position, bits))[place]
                return real_ball(value) if isinstance(value, Fraction) else value

        with self._refusing():
            if self._optimum.solution_set == "unresolved":
                raise Inconclusive("it is not known whether this z is optimal")
            if place == 0:
                return self._z(index, enclose)
            z = None if spot.is_reversed and spot.rational == 0 else self.number(index, 0)
            relation = amplitude_relation(search.curves, self._optimum.kind, z, self.level())
            polynomial = annihilator(relation, z, self.level(), search.pencil.shape if place > 1 else None)
            # The listed amplitude of a tie with zero is half an end of the range.
            scale = self._problem.entries.denominator * (
                2 if self._optimum.kind == "zero" and place < 3 else 1
            )
            return Algebraic(enclose, lambda: polynomial(fmpz_poly([0, scale])))

    def _z(self, index: int, enclose: Callable[[int], arb]) -> Algebraic:
        spot, curves = self._optimum.spots[index], self._search.curves
        if spot.rational is not None:
            return Algebraic.rational(1 / spot.rational if spot.is_reversed else spot.rational)
        if self._known is not None and (known := self._known[index]) is not None:
            return known
        is_floor = self._optimum.kind == "floor"
        return self._root_among([curves.floor_polynomial(no_limit)] if is_floor else self._places(), enclose)
