"""The maximum of a quotient, by the cheapest method that certifies it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import gcd, isqrt

from flint import acb

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.balls import bounds, midpoint, rounded
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.core.point import INFINITY, ONE, ORIGIN, ProjectivePoint
from hankel_exact.solvers.rank_one import cost
from hankel_exact.solvers.rank_one.exact import algebra
from hankel_exact.solvers.rank_one.exact.aligned import align, spread
from hankel_exact.solvers.rank_one.exact.closed_forms import exact_fit
from hankel_exact.solvers.rank_one.maximum import (
    Maximum,
    attained_at,
    identify,
    value_ball,
)
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.balance import balanced_discs
from hankel_exact.solvers.rank_one.subdivision.branch_and_bound import (
    MAX_TIMED_CELLS,
    BranchAndBound,
    Disc,
    default_cells,
)
from hankel_exact.solvers.rank_one.subdivision.candidate import Candidate, are_tied, highest
from hankel_exact.solvers.rank_one.subdivision.disc import MaximumInDisc
from hankel_exact.solvers.rank_one.subdivision.line import BranchAndBoundInBalls

BOUNDING_CELLS = 20_000
"""Cells spent on an incomplete result's bound. The checker must redo them, far more slowly."""


class QuotientSearch:
    """The search for the maximum of one quotient, which is not zero."""

    def __init__(self, quotient: Quotient, bits: int, budget: Budget) -> None:
        self._quotient, self._bits, self._budget = quotient, bits, budget
        self._by_algebra = cache(self._exact_maximum)

    def maximum(self) -> Maximum:
        quotient, budget = self._quotient, self._budget
        unit = gcd(*quotient.real, *quotient.imag)
        if unit > 2**64:  # Then magnitude costs no method its chance.
            real, imag = ([x // unit for x in part] for part in (quotient.real, quotient.imag))
            return (
                QuotientSearch(replace(quotient, real=real, imag=imag), self._bits, budget)
                .maximum()
                .times(Fraction(unit**2))
            )
        if (fit := exact_fit(quotient)) is not None:
            return fit
        if not quotient.is_complex and algebra.is_flat(quotient):
            return attained_at(quotient, [ONE], "continuum")
        if quotient.is_complex and (alignment := align(quotient)) is not None:
            return spread(
                alignment, QuotientSearch(alignment.radial, self._bits, budget).maximum(), self._identify
            )
        search = BranchAndBound(quotient)
        # Time goes to more cells only where algebra cannot take over.
        is_open_ended = budget.is_timed and quotient.is_complex and not cost.is_affordable(quotient, budget)
        cells = MAX_TIMED_CELLS if is_open_ended else default_cells(quotient)
        with suppress(Inconclusive):
            return self._in_discs(search.discs(cells, budget.share(0.7)), search.cells)
        with suppress(Inconclusive):
            if not quotient.is_complex:
                return self._among(BranchAndBoundInBalls(quotient, budget.share(0.6)).candidates())
            if not cost.is_affordable(quotient, budget):  # The checker follows algebra far more quickly.
                return self._in_discs(*balanced_discs(quotient, cells, budget.share(0.6)))
        try:
            return algebra.maximum_by_algebra(quotient, budget.share(0.8))
        except Inconclusive:
            return self._bounds_only(search)

    def _in_discs(self, discs: list[Disc], cells: int, border: Fraction = Fraction(1)) -> Maximum:
        self._budget.report("refining the local maxima")
        return replace(
            self._among([MaximumInDisc(self._quotient, disc) for disc in discs]), cells=cells, border=border
        )

    def _among(self, candidates: list[Candidate]) -> Maximum:
        quotient = self._quotient
        best = highest(candidates, 160)
        is_tie = are_tied(quotient, best, 160)
        for bits in cost.comparison_bits(quotient, self._budget, self._bits, len(best)):
            if not is_tie:
                best = highest(best, bits)
                is_tie = are_tied(quotient, best, bits)
        best[0].ball(self._bits + 48)  # Its digits are needed anyway, and come cheapest in one go.
        near = [self._point(candidate) for candidate in candidates]
        points = [self._point(candidate) for candidate in best]
        if is_tie:
            found = attained_at(quotient, points, "finite")
        else:
            with suppress(Inconclusive):
                return replace(
                    algebra.maximum_by_algebra(quotient, self._budget.share(0.9)), method="plane", near=near
                )
            found = Maximum(points=points, solution_set="unresolved")
        exact = self._exact_value if found.rational_value is None else found.exact_value
        return replace(found, exact_value=exact, method="plane", near=near)

    def _point(self, candidate: Candidate) -> ProjectivePoint:
        if candidate.rational is None:
            return ProjectivePoint(candidate.z, exact=lambda: self._identify(candidate.z))
        if not candidate.is_reversed:
            return ProjectivePoint.at(candidate.rational)
        return ProjectivePoint.at(Gaussian.of(1) / candidate.rational) if candidate.rational else INFINITY

    def _exact_maximum(self) -> Maximum:
        try:
            return algebra.maximum_by_algebra(self._quotient, Budget())
        except Inconclusive:
            raise cost.refusal(self._quotient) from None

    def _exact_value(self) -> Algebraic:
        return self._by_algebra().exact_value()

    def _identify(self, enclose: Callable[[int], acb]) -> Point:
        return identify(
            enclose, [point.exact() for point in self._by_algebra().points if not point.is_infinite]
        )

    def _bounds_only(self, search: BranchAndBound) -> Maximum:
        """Return the best point known and the least upper bound that can be proved in the time left."""
        quotient, budget = self._quotient, self._budget
        budget.report("bounding the error")
        # Cauchy-Schwarz bounds φ by Σ|a_l|²/d_l; a little more leaves the checker a margin.
        terms = zip(quotient.real, quotient.imag, quotient.weights, strict=True)
        bound = Fraction(65 * sum(((x * x + y * y) << 64) // d + 1 for x, y, d in terms if d), 2**70)
        best = Maximum(points=[], solution_set="unresolved")
        points = [ORIGIN, INFINITY, ONE, ProjectivePoint.at(Gaussian.of(-1))]
        if quotient.is_complex and not budget.is_spent:
            with suppress(Inconclusive):
                by_moduli, near = self._bound_by_moduli()
                if by_moduli < bound:
                    bound, best = by_moduli, replace(best, near=near)
                points += [self._best_on_axis()] if any(quotient.real) else []
        with suppress(Inconclusive):
            for slack in (0.25**k for k in range(1, 16)):
                proved = search.upper_bound(slack, min(BOUNDING_CELLS, default_cells(quotient)), budget)
                if proved < bound:
                    bound, best = proved, replace(best, method="plane", near=[], cells=search.cells)
        points += search.best_points()
        points.sort(key=lambda point: -midpoint(value_ball(quotient, point, self._bits)))
        return replace(best, points=points, bound=bound, exact_value=_incomplete)

    def _bound_by_moduli(self) -> tuple[Fraction, list[ProjectivePoint]]:
        """Bound φ through |a(z)| ≤ Σ|a_l||z|^l, and say where that bound is reached."""
        quotient, bits = self._quotient, self._bits
        squares = [(x * x + y * y) << 2 * bits for x, y in zip(quotient.real, quotient.imag, strict=True)]
        moduli = [isqrt(square - 1) + 1 if square else 0 for square in squares]
        majorant = Quotient(moduli, [0] * len(moduli), quotient.weights, False)
        radial = QuotientSearch(majorant, bits, self._budget.share(0.4)).maximum()
        bound = radial.bound or max(bounds(value_ball(majorant, p, 2 * bits))[1] for p in radial.points)
        return bound / 4**bits, radial.near

    def _best_on_axis(self) -> ProjectivePoint:
        on_axis = replace(self._quotient, imag=[0] * len(self._quotient.imag), is_complex=False)
        point = QuotientSearch(on_axis, self._bits, self._budget.share(0.5)).maximum().points[0]
        with working_precision(2 * self._bits):
            return (
                point
                if point.rational is not None
                else ProjectivePoint.at(rounded(point.coordinate, self._bits))
            )


def _incomplete() -> Algebraic:
    raise ExactUnavailable("the result is incomplete, so the optimum has no known exact form")
