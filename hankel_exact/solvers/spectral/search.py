"""The optimum of a pencil, by the cheapest method that settles it."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import pairwise

from flint import arb

from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.balls import midpoint
from hankel_exact.numbers.caching import cached_property
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.spectral.algebra.curves import Curves
from hankel_exact.solvers.spectral.algebra.elimination import (
    ExactOptimum,
    Place,
    above_by_algebra,
    floor_by_algebra,
)
from hankel_exact.solvers.spectral.cases.above import Descent
from hankel_exact.solvers.spectral.cases.floor import floor_spots, guard_bits
from hankel_exact.solvers.spectral.cases.ties import settle
from hankel_exact.solvers.spectral.cases.zero import Ties
from hankel_exact.solvers.spectral.optimum import Optimum, Spot
from hankel_exact.solvers.spectral.pencil import Pencil

EARLY_RESOLUTION, FULL_RESOLUTION = 10, 60
"""Bits of bisection before algebra is tried, and before the search ends as incomplete."""


class Search:
    def __init__(self, pencil: Pencil, budget: Budget) -> None:
        self.pencil, self.curves, self._budget = pencil, Curves(pencil), budget
        self.ties: Ties | None = None
        self._exact: ExactOptimum | None = None
        self._is_above = pencil.floor_count == 0
        self.optimum: Callable[[int], Optimum] = cache(self._optimum)
        """The optimum with z to about this many binary places; the level and c have no fewer."""

    @cached_property
    def _descent(self) -> Descent:
        return Descent(self.pencil, self._budget)

    @property
    def places(self) -> list[Place] | None:
        """The spots as exact numbers, if algebra has found them."""
        exact = self._exact if self.ties is None else self.ties.optimum
        return None if exact is None else exact.places

    def _optimum(self, bits: int) -> Optimum:
        pencil = self.pencil
        if pencil.top_count != 1:
            return self._zero(bits)
        if pencil.floor_count == 0 and (spot := self._exact_fit(bits)) is not None:
            return Optimum("exact", arb(0), [spot], "finite", pencil.floor)
        if self._exact is not None:
            return self._exact.enclosed(bits)
        try:
            return (None if self._is_above else self._at_floor(bits)) or self._above(bits)
        except Inconclusive:
            return self._bounds_only(bits)

    def _zero(self, bits: int) -> Optimum:
        top = self.pencil.top
        if self.pencil.top_count == 0:
            return Optimum("zero", arb(0), [], "finite", top)
        try:
            self.ties = self.ties or Ties(self.curves, self._budget.tick)
        except Inconclusive:
            return Optimum("zero", top.ball(bits), [], "unresolved", top)
        return self.ties.optimum.enclosed(bits)

    def _exact_fit(self, bits: int) -> Spot | None:
        """Return the z of a matrix of rank 1 if it is Hankel."""
        rows = self.pencil.entries
        if any(upper[1:] != lower[:-1] for upper, lower in pairwise(rows)):
            return None
        with working_precision(bits):
            return Spot.of(Algebraic.rational(Fraction(rows[0][1], rows[0][0])) if rows[0][0] else None, bits)

    def _by_algebra(self, method: Callable[..., ExactOptimum | None], bits: int) -> Optimum | None:
        self._budget.report("solving by exact algebra")
        self._exact = method(self.curves, self._budget.share(0.6).tick)
        return None if self._exact is None else self._exact.enclosed(bits)

    def _at_floor(self, bits: int) -> Optimum | None:
        pencil = self.pencil
        self._budget.report("testing the second singular value")
        level = pencil.floor.ball(bits + guard_bits(pencil))
        found = None
        for precision in (bits, 2 * bits + 4 * pencil.exponent):
            found = floor_spots(pencil, precision, self._budget.share(0.5))
            if found is not None and not found[1]:
                self._is_above = not found[0]
                return Optimum("floor", level, found[0], "finite", pencil.floor) if found[0] else None
        try:
            exact = self._by_algebra(floor_by_algebra, bits)
        except Inconclusive:
            if found is None or not found[0]:
                return None  # A proof above the floor, if one is found, settles this too.
            spots = [*found[0], *(Spot(cell.is_reversed, cell.ball) for cell in found[1])]
            return Optimum("floor", level, spots, "unresolved", pencil.floor)
        self._is_above = exact is None
        return exact

    def _above(self, bits: int) -> Optimum:
        self._budget.report("descending to the least level")
        found = None
        with suppress(Inconclusive):
            found = self._by_descent(bits, EARLY_RESOLUTION)
        if self._is_above and (found is None or found.solution_set == "unresolved"):
            with suppress(Inconclusive):
                found = self._by_algebra(above_by_algebra, bits)
        return found or self._by_descent(bits, FULL_RESOLUTION)

    def _by_descent(self, bits: int, resolution: int) -> Optimum:
        found = settle(self.pencil, self._descent.enclose(bits, resolution))
        if found.solution_set == "unresolved":
            with suppress(Inconclusive):
                finer = self._descent.enclose(2 * bits + self.pencil.exponent, resolution)
                return settle(self.pencil, finer)
        return found

    def _bounds_only(self, bits: int) -> Optimum:
        """Return the bracket as it stands; if no level is known to be reached, zero's error is the bound."""
        descent, pencil = self._descent, self.pencil
        least = pencil.floor.ball(bits) if descent.missed_level is None else descent.missed_level
        if descent.best is None:
            return Optimum("incomplete", pencil.top.ball(bits), [], "unresolved", least=least)
        with working_precision(bits + descent.best.ball.bits()):
            spot = Spot.at(descent.best.is_reversed, midpoint(descent.best.ball))
        return Optimum("incomplete", descent.best_level, [spot], "unresolved", least=least)
