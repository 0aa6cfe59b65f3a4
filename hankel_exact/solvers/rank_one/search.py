"""The maximum of a quotient, by the cheapest method that settles it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import isqrt

import numpy as np
from flint import acb

from hankel_exact.errors import ExactUnavailable
from hankel_exact.numbers.algebra.algebraic import Algebraic
from hankel_exact.numbers.algebra.points import Point
from hankel_exact.numbers.balls import bounds, midpoint, rounded
from hankel_exact.numbers.gaussian import Gaussian
from hankel_exact.numbers.precision import working_precision
from hankel_exact.solvers.core.budget import Budget, Inconclusive
from hankel_exact.solvers.rank_one import cost
from hankel_exact.solvers.rank_one.exact import algebra
from hankel_exact.solvers.rank_one.exact.aligned import align, spread
from hankel_exact.solvers.rank_one.exact.closed_forms import exact_fit
from hankel_exact.solvers.rank_one.maximum import (
    INFINITY,
    ORIGIN,
    Maximum,
    Method,
    Place,
    identify,
    settled,
    value_ball,
)
from hankel_exact.solvers.rank_one.quotient import Quotient
from hankel_exact.solvers.rank_one.subdivision.balance import balanced_peaks
from hankel_exact.solvers.rank_one.subdivision.candidate import Candidate
from hankel_exact.solvers.rank_one.subdivision.line import LineScan
from hankel_exact.solvers.rank_one.subdivision.peaks import Peak
from hankel_exact.solvers.rank_one.subdivision.scan import MAX_TIMED_CELLS, Disc, Scan, default_cells
from hankel_exact.solvers.rank_one.ties import are_tied, highest

BOUNDING_CELLS = 20_000
"""Cells spent on an incomplete result's bound. The checker must redo them, far more slowly."""


class Search:
    """The search for the maximum of one quotient, which is not zero."""

    def __init__(self, quotient: Quotient, bits: int, budget: Budget) -> None:
        self._quotient, self._bits, self._budget = quotient, bits, budget
        self._method: Method = "plane" if quotient.is_complex else "line"
        self._by_algebra = cache(self._exact_maximum)

    def maximum(self) -> Maximum:
        quotient, budget = self._quotient, self._budget
        if (fit := exact_fit(quotient)) is not None:
            return fit
        if not quotient.is_complex and algebra.is_flat(quotient):
            return settled(quotient, [Place.at(Gaussian.of(1))], "continuum", "line")
        if quotient.is_complex and (alignment := align(quotient)) is not None:
            return spread(alignment, Search(alignment.radial, self._bits, budget).maximum(), self._identify)
        scan = Scan(quotient)
        # Time goes to more cells only where algebra cannot take over.
        is_open_ended = budget.is_timed and quotient.is_complex and not cost.is_affordable(quotient, budget)
        cells = MAX_TIMED_CELLS if is_open_ended else default_cells(quotient)
        with suppress(Inconclusive):
            return self._in_discs(scan.peaks(cells, budget.share(0.7)), scan.cells)
        with suppress(Inconclusive):
            if not quotient.is_complex:
                return self._among(LineScan(quotient, budget.share(0.6)).candidates())
            if not cost.is_affordable(quotient, budget):  # The checker follows algebra far more quickly.
                return self._in_discs(*balanced_peaks(quotient, cells, budget.share(0.6)))
        try:
            return algebra.maximum_by_algebra(quotient, budget.share(0.8))
        except Inconclusive:
            return self._bounds_only(scan)

    def _in_discs(self, discs: list[Disc], cells: int, border: Fraction = Fraction(1)) -> Maximum:
        self._budget.report("refining the peaks")
        return replace(
            self._among([Peak(self._quotient, disc) for disc in discs]), cells=cells, border=border
        )

    def _among(self, peaks: list[Candidate]) -> Maximum:
        quotient = self._quotient
        leaders = highest(peaks, 160)
        is_settled = are_tied(quotient, leaders, 160)
        for bits in cost.comparison_bits(quotient, self._budget, self._bits, len(leaders)):
            if not is_settled:
                leaders = highest(leaders, bits)
                is_settled = are_tied(quotient, leaders, bits)
        with suppress(Inconclusive):  # Its digits are needed anyway, and come cheapest in one go.
            leaders[0].ball(self._bits + 48)
        hints = [self._place(peak) for peak in peaks]
        if not is_settled:
            try:
                exact = algebra.maximum_by_algebra(quotient, self._budget.share(0.9))
                return replace(exact, method=self._method, hints=hints)
            except Inconclusive:
                pass
        places = [self._place(peak) for peak in leaders]
        if not is_settled:
            return Maximum(places, "unresolved", self._method, self._exact_value, hints=hints)
        found = replace(settled(quotient, places, "finite", self._method), hints=hints)
        return found if found.rational_value is not None else replace(found, exact_value=self._exact_value)

    def _place(self, peak: Candidate) -> Place:
        if peak.rational is None:
            return Place(peak.z, lambda: self._identify(peak.z))
        if not peak.is_reversed:
            return Place.at(peak.rational)
        return Place.at(Gaussian.of(1) / peak.rational) if peak.rational else INFINITY

    def _exact_maximum(self) -> Maximum:
        try:
            return algebra.maximum_by_algebra(self._quotient, Budget())
        except Inconclusive:
            raise cost.refusal(self._quotient) from None

    def _exact_value(self) -> Algebraic:
        return self._by_algebra().exact_value()

    def _identify(self, enclose: Callable[[int], acb]) -> Point:
        return identify(
            enclose, [place.exact() for place in self._by_algebra().places if place is not INFINITY]
        )

    def _bounds_only(self, scan: Scan) -> Maximum:
        """Return the best point known and the least ceiling that can be proved in the time left."""
        quotient = self._quotient
        self._budget.report("bounding the error")
        # Cauchy-Schwarz bounds φ by Σ|a_l|²/d_l; a little more leaves the checker a margin.
        terms = zip(quotient.real, quotient.imag, quotient.weights, strict=True)
        crude = Fraction(sum(((x * x + y * y) << 64) // d + 1 for x, y, d in terms if d), 2**64) * Fraction(
            65, 64
        )
        best = Maximum(
            [], "unresolved", "majorant" if quotient.is_complex else "line", _unsettled, ceiling=crude
        )
        places = [ORIGIN, INFINITY, Place.at(Gaussian.of(1)), Place.at(Gaussian.of(-1))]
        if quotient.is_complex:
            with suppress(Inconclusive):
                self._budget.tick()
                best, places = self._by_real_problems(best, places)
        ceiling = crude if best.ceiling is None else best.ceiling
        for slack in 0.25 ** np.arange(1, 16):
            try:
                proved = scan.ceiling(
                    float(slack), min(BOUNDING_CELLS, default_cells(quotient)), self._budget
                )
            except Inconclusive:
                break
            if proved < ceiling:
                ceiling, best = (
                    proved,
                    replace(best, method=self._method, ceiling=proved, hints=[], cells=scan.cells),
                )
        places += [Place.at(Gaussian.of(1) / z if flip else z) for flip, z in scan.best_points() if z]
        return replace(
            best, places=sorted(places, key=lambda p: -midpoint(value_ball(quotient, p, self._bits)))
        )

    def _by_real_problems(self, best: Maximum, places: list[Place]) -> tuple[Maximum, list[Place]]:
        """Improve the ceiling by |a(z)| ≤ Σ|a_l||z|^l, and the best point by the real axis."""
        quotient, bits, zeros = self._quotient, self._bits, [0] * len(self._quotient.real)
        squares = [(x * x + y * y) << 2 * bits for x, y in zip(quotient.real, quotient.imag, strict=True)]
        majorant = Quotient([isqrt(s - 1) + 1 if s else 0 for s in squares], zeros, quotient.weights, False)
        radial = Search(majorant, bits, self._budget.share(0.4)).maximum()
        ceiling = radial.ceiling or max(bounds(value_ball(majorant, p, 2 * bits))[1] for p in radial.places)
        if best.ceiling is not None and ceiling / 4**bits < best.ceiling:
            best = replace(best, ceiling=ceiling / 4**bits, hints=radial.hints)
        if any(quotient.real):
            on_axis = Search(
                replace(quotient, imag=zeros, is_complex=False), bits, self._budget.share(0.5)
            ).maximum()
            place = on_axis.places[0]
            with working_precision(2 * bits):
                places = [
                    *places,
                    place if place.rational is not None else Place.at(rounded(place.ball(2 * bits), bits)),
                ]
        return best, places


def _unsettled() -> Algebraic:
    raise ExactUnavailable("the result is incomplete, so the optimum has no known exact form")
